-- The failures that may be their worker's fault, among its last $2 outcomes, the latest first.
WITH recent AS (
    SELECT recent.*, bool_and(ending <> 'finished') OVER since AS in_a_row
    FROM unnest($1::text[]) AS beating (name), LATERAL (
        SELECT * FROM attempts
        WHERE worker = name AND (ending = 'finished' OR blame IN ('unknown', 'machine'))
        ORDER BY started_at DESC LIMIT $2
    ) AS recent
    WHERE EXISTS (SELECT FROM attempts WHERE worker = name AND blame IN ('unknown', 'machine'))
    WINDOW since AS (PARTITION BY worker ORDER BY ended_at DESC)
)
SELECT failure.worker, failure.ticket, failure.reason, failure.job, jobs.solver, jobs.instance,
    in_a_row, elsewhere.*
FROM recent AS failure
JOIN jobs ON jobs.id = failure.job
CROSS JOIN LATERAL (
    -- An attempt that has long outlasted the failure is as good as done.
    WITH others AS NOT MATERIALIZED (
        SELECT kin.id AS job, kin.instance, blame IN ('unknown', 'machine') AS failed,
            ending = 'finished' OR ending IS NULL AND heard_at - started_at
                > 2 * (failure.ended_at - failure.started_at) + interval '5 s' AS done
        FROM jobs AS kin JOIN attempts ON attempts.job = kin.id
        WHERE kin.solver = jobs.solver AND worker <> failure.worker
    )
    SELECT EXISTS (SELECT FROM others WHERE job = jobs.id AND done) AS job_done,
        EXISTS (SELECT FROM others WHERE job = jobs.id AND failed) AS job_failed,
        in_a_row AND EXISTS (SELECT FROM others WHERE instance = jobs.instance AND done) AS kind_done,
        in_a_row AND EXISTS (SELECT FROM others WHERE instance = jobs.instance AND failed) AS kind_failed,
        in_a_row AND EXISTS (SELECT FROM others WHERE done) AS solver_done
) AS elsewhere
WHERE ending = 'failed'
ORDER BY ended_at DESC
