WITH arrival AS (DELETE FROM arriving_handovers WHERE ticket = $1 RETURNING *)
SELECT arrival.ticket, attempts.job, whole, split, instance_id AS instance, ending IS NULL AS is_live,
    cost::float8, tour, measurements,
    whole IS NULL AND (SELECT proof FROM solvers WHERE id = solver_id) AS must_begin_certificate,
    ARRAY(
        SELECT arrival.data_key WHERE arrival.data_key IS NOT NULL AND NOT EXISTS (
            SELECT FROM arriving_handovers WHERE data_key = arrival.data_key AND ticket <> $1)
        UNION ALL
        SELECT data_key FROM parts WHERE job = named_jobs.id AND NOT EXISTS (
            SELECT FROM parts AS twin WHERE twin.data_key = parts.data_key AND twin.job <> parts.job)
    ) AS keys
FROM arrival JOIN attempts USING (ticket) JOIN named_jobs ON named_jobs.id = attempts.job
