WITH ended AS (
    UPDATE attempts SET ending = $2, blame = $3, reason = $4, ended_at = clock_timestamp()
    WHERE ticket = ANY($1) AND ending IS NULL
    RETURNING job, worker, blame,
        (blame IN ('job', 'unknown') IS TRUE)::integer AS failure,
        (ending = 'lost' OR blame IN ('machine', 'cluster') IS TRUE)::integer AS loss
)
UPDATE jobs SET ticket = DEFAULT, interrupted = true,
    failures = failures + failure, losses = losses + loss,
    state = CASE
        WHEN greatest(failures + failure, losses + loss) >= $6 THEN 'failed'
        WHEN failure = 0 OR failures + failure < $5 THEN 'pending'
        WHEN ended.blame = 'job' THEN 'failed'
        -- This statement does not yet see the attempt as ended.
        WHEN (
            SELECT ending = 'finished' FROM attempts
            WHERE worker = ended.worker AND job <> jobs.id
                AND (ending = 'finished' OR blame IN ('unknown', 'machine'))
            ORDER BY started_at DESC LIMIT 1
        ) THEN 'failed'
        WHEN EXISTS (
            SELECT FROM workers, solvers
            WHERE solvers.id = jobs.solver AND trouble IS NULL AND threads <= widest
                AND (capability IS NULL OR capability = ANY(capabilities))
                AND (workers.campaign = solvers.campaign) IS NOT FALSE
                AND name <> ended.worker AND name NOT IN (
                    SELECT worker FROM attempts
                    WHERE job = jobs.id AND blame IN ('job', 'unknown', 'machine'))
        ) THEN 'pending'
        ELSE 'failed'
    END
FROM ended WHERE id = ended.job
