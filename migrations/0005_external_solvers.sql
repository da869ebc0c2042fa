ALTER TABLE solvers ADD program text GENERATED ALWAYS AS (settings ->> 'program') STORED;

-- The names of the outside programs that it runs.
ALTER TABLE workers ADD programs text[] NOT NULL DEFAULT '{}';

CREATE OR REPLACE VIEW runs AS
SELECT jobs.campaign,
    jobs.instance,
    jobs.solver,
    jobs.seed,
    jobs.state,
    (SELECT count(*) FROM attempts WHERE job = jobs.id) AS attempts,
    CASE WHEN proof.holds THEN 'optimal' WHEN jobs.state = 'done' THEN 'feasible' END AS status,
    results.cost::float8,
    bound.value AS lower_bound,
    results.seconds::float8,
    results.seconds_to_best::float8,
    results.cpu_seconds::float8,
    attempts.worker,
    attempts.version,
    attempts.git_commit,
    CASE WHEN proof.holds THEN 0 ELSE gap_percent(results.cost, bound.value) END AS gap_percent,
    results.tour,
    jobs.settings ->> 'method' AS method,
    jobs.threads,
    jobs.settings,
    jobs.share_bounds AS shared,
    results.resumed,
    attempts.host,
    attempts.cpu_model,
    results.peak_memory_bytes,
    results.statistics,
    attempts.started_at,
    attempts.ended_at,
    (
        SELECT reason FROM attempts WHERE job = jobs.id AND reason IS NOT NULL
        ORDER BY started_at DESC LIMIT 1
    ) AS last_failure,
    results.shared_cores,
    CASE WHEN certificates.state IS NOT NULL THEN coalesce(
        certificates.lower_bound >= bound.value OR certificates.is_optimal, false
    ) END AS verified,
    certificates.state || coalesce(': ' || certificates.reason, '') AS certificate
FROM named_jobs AS jobs
LEFT JOIN attempts USING (ticket)
LEFT JOIN results ON results.job = jobs.id
LEFT JOIN records USING (hash)
LEFT JOIN certificates ON certificates.job = jobs.id
CROSS JOIN LATERAL (
    SELECT CASE WHEN NOT exceeds(results.lower_bound, records.cost)
        THEN least(results.lower_bound, results.cost)::float8
    END AS value
) AS bound
CROSS JOIN LATERAL (
    -- An outside program's bound is only its claim.
    SELECT jobs.settings ->> 'program' IS NULL
        AND (bound.value = results.cost OR (results.proved AND bound.value IS NOT NULL)) AS holds
) AS proof;
