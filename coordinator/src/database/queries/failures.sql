SELECT instance, solver, seed, state,
    (SELECT count(*) FROM attempts WHERE job = jobs.id AND NOT of_part) AS attempts, latest.*
FROM whole_jobs AS jobs, LATERAL (
    SELECT worker, reason FROM attempts
    WHERE job = ANY(jobs.id || ARRAY(SELECT part.id FROM jobs AS part WHERE part.whole = jobs.id))
        AND reason IS NOT NULL
    ORDER BY started_at DESC LIMIT 1
) AS latest
WHERE campaign_id = :id AND state <> 'done'
ORDER BY state, instance, solver, seed
