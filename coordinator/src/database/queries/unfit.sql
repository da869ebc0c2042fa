WITH live AS (
    SELECT widest, capabilities FROM workers
    WHERE trouble IS NULL AND heard_at > now() - :lease AND (campaign = :id) IS NOT FALSE
), waiting AS (
    SELECT solver, threads, (SELECT capability FROM solvers WHERE id = solver_id), count(*) AS jobs,
        min(instance) AS instance
    FROM whole_jobs WHERE campaign_id = :id AND state = 'pending'
    GROUP BY solver, solver_id, threads
)
SELECT solver, threads, jobs, instance AS "first instance",
    CASE WHEN capability IS NULL OR EXISTS (SELECT FROM live WHERE capability = ANY(capabilities))
        THEN 'too few cores'
        WHEN capability = 'lp=highs' THEN 'no live worker was built with HiGHS'
        ELSE 'no live worker has the program ' || capability
    END AS cause
FROM waiting
WHERE NOT EXISTS (
    SELECT FROM live WHERE threads <= widest AND (capability IS NULL OR capability = ANY(capabilities)))
ORDER BY solver
