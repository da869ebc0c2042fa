WITH live AS (
    SELECT widest, programs FROM workers
    WHERE trouble IS NULL AND heard_at > now() - :lease AND (campaign = :id) IS NOT FALSE
), waiting AS (
    SELECT solver, threads, settings ->> 'program' AS program, count(*) AS jobs, min(instance) AS instance
    FROM named_jobs WHERE campaign_id = :id AND state = 'pending'
    GROUP BY 1, 2, 3
)
SELECT solver, threads, jobs, instance AS "first instance",
    CASE WHEN program IS NOT NULL AND NOT EXISTS (SELECT FROM live WHERE program = ANY(programs))
        THEN 'no live worker has the program ' || program
        ELSE 'too few cores'
    END AS cause
FROM waiting
WHERE NOT EXISTS (SELECT FROM live WHERE threads <= widest AND (program IS NULL OR program = ANY(programs)))
ORDER BY solver
