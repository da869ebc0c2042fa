-- What tells a campaign from a namesake in another database. An import carries it over.
ALTER TABLE campaigns ADD uid uuid NOT NULL UNIQUE DEFAULT gen_random_uuid();

-- The command and the files of the external program that all its results are of, once it has one.
ALTER TABLE solvers ADD program_version jsonb;

ALTER TABLE results
    -- The same for this run, and the end of that program's standard error.
    ADD program jsonb,
    ADD log text,
    -- Where it was imported from.
    ADD origin text;

-- Deleting an attempt or a result looks for the job that refers to it.
CREATE INDEX ON jobs (running_ticket) WHERE running_ticket IS NOT NULL;
CREATE INDEX ON jobs (done_ticket) WHERE done_ticket IS NOT NULL;

-- Whether a run's processor time fell short of the time that its threads were at work, by a quarter of
-- that and a quarter of a second. P-B&C's threads may sleep, but it times their phases. BRKGA-QL's wait
-- for each other after each generation. Of an external program, only one thread is known to work.
CREATE FUNCTION is_starved(settings jsonb, workers integer, seconds float8, cpu_seconds float8, statistics jsonb)
    RETURNS boolean LANGUAGE sql IMMUTABLE RETURN (
        SELECT cpu_seconds::numeric < least(0.75 * at_work, at_work - 0.25)
        FROM greatest(
            seconds::numeric * CASE
                WHEN workers > 1 THEN 0
                WHEN settings ->> 'method' = 'lns' THEN (settings ->> 'threads')::numeric
                WHEN settings ->> 'method' = 'brkga-ql' THEN greatest((settings ->> 'threads')::numeric / 2, 1)
                ELSE 1
            END,
            (SELECT sum(value::numeric) FROM jsonb_each_text(statistics #> '{tree,seconds}'))
        ) AS at_work
    );

CREATE OR REPLACE VIEW runs AS
SELECT jobs.campaign,
    jobs.instance,
    jobs.solver,
    jobs.seed,
    jobs.state,
    (SELECT count(*) FROM attempts WHERE job = jobs.id AND NOT of_part) AS attempts,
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
    CASE WHEN jobs.state = 'done' THEN attempts.ended_at END AS ended_at,
    (
        SELECT reason FROM attempts
        WHERE job = ANY(jobs.id || ARRAY(SELECT part.id FROM jobs AS part WHERE part.whole = jobs.id))
            AND reason IS NOT NULL
        ORDER BY started_at DESC LIMIT 1
    ) AS last_failure,
    results.shared_cores,
    CASE WHEN certificates.state IS NOT NULL THEN coalesce(
        certificates.lower_bound >= bound.value OR certificates.is_optimal, false
    ) END AS verified,
    certificates.state || coalesce(': ' || certificates.reason, '') AS certificate,
    jobs.split,
    results.workers,
    is_starved(jobs.settings, results.workers, results.seconds, results.cpu_seconds, results.statistics)
        AS starved,
    results.program,
    results.log,
    results.origin
FROM whole_jobs AS jobs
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
    -- An outside program's bound is only its claim. So is an imported one: there, `proved` means that
    -- its certificate was verified here.
    SELECT jobs.settings ->> 'program' IS NULL AND (
        (bound.value = results.cost AND results.origin IS NULL) OR (results.proved AND bound.value IS NOT NULL)
    ) AS holds
) AS proof;
