-- Whose fault a failure was, as far as anyone could tell at the time.
ALTER TABLE attempts ADD blame text CHECK (blame IN ('job', 'unknown', 'machine', 'cluster'));
CREATE INDEX attempts_of_workers ON attempts (worker, started_at);
CREATE INDEX suspect_attempts ON attempts (worker) WHERE blame IN ('unknown', 'machine');

-- `losses` also counts the attempts that failed through a fault of the machine or of the cluster.
CREATE INDEX set_back_jobs ON jobs (id) WHERE state = 'pending' AND failures + losses > 0;

-- Null in the results of versions that did not look.
ALTER TABLE results ADD shared_cores boolean;

-- The next heartbeats fill it again.
DELETE FROM workers;
ALTER TABLE workers
    ADD host text NOT NULL,
    -- The threads of the widest job that it takes.
    ADD widest integer NOT NULL,
    -- Why it is out of service, if it is.
    ADD trouble text,
    -- What is amiss and does not stop it.
    ADD notes text;

-- Checkpoints that are in NATS and not yet here. Their job is not offered meanwhile.
CREATE TABLE arriving_checkpoints (
    data_key text PRIMARY KEY,
    job bigint NOT NULL REFERENCES jobs,
    ticket bigint NOT NULL REFERENCES attempts,
    seconds amount NOT NULL
);

-- What holds every campaign up, if anything does.
CREATE TABLE hindrance (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    cause text NOT NULL,
    noted_at timestamptz NOT NULL DEFAULT now()
);

CREATE OR REPLACE VIEW runs AS
SELECT jobs.campaign,
    jobs.instance,
    jobs.solver,
    jobs.seed,
    jobs.state,
    (SELECT count(*) FROM attempts WHERE job = jobs.id) AS attempts,
    CASE WHEN bound.value = results.cost THEN 'optimal' WHEN jobs.state = 'done' THEN 'feasible' END
        AS status,
    results.cost::float8,
    bound.value AS lower_bound,
    results.seconds::float8,
    results.seconds_to_best::float8,
    results.cpu_seconds::float8,
    attempts.worker,
    attempts.version,
    attempts.git_commit,
    gap_percent(results.cost, bound.value),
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
    results.shared_cores
FROM named_jobs AS jobs
LEFT JOIN attempts USING (ticket)
LEFT JOIN results ON results.job = jobs.id
LEFT JOIN records USING (hash)
CROSS JOIN LATERAL (
    SELECT CASE WHEN NOT exceeds(results.lower_bound, records.cost)
        THEN least(results.lower_bound, results.cost)::float8
    END AS value
) AS bound;
