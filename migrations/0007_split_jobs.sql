-- The most workers that share each of the solver's proofs.
ALTER TABLE solvers ADD split integer NOT NULL DEFAULT 1 CHECK (split >= 1);

-- A part of a split job is a row of `jobs` too, until its run has handed over. It is 'held' while it
-- may not be offered. The job that it belongs to, its `whole`, is 'split' until it has a result.
ALTER TABLE jobs
    ADD whole bigint REFERENCES jobs,
    DROP CONSTRAINT jobs_solver_instance_seed_key,
    DROP CONSTRAINT jobs_state_check,
    ADD CHECK (CASE WHEN whole IS NULL
        THEN state IN ('pending', 'running', 'split', 'done', 'failed', 'cancelled')
        ELSE state IN ('held', 'pending', 'running', 'failed')
    END);
CREATE UNIQUE INDEX one_job_per_seed ON jobs (solver, instance, seed) WHERE whole IS NULL;
CREATE INDEX parts_of_jobs ON jobs (whole) WHERE whole IS NOT NULL;

-- A job leaves 'running' for 'split' or 'done' with its ticket, and for any other state with a new one.
CREATE OR REPLACE TRIGGER job_transitions BEFORE UPDATE ON jobs FOR EACH ROW
    WHEN (NOT CASE OLD.state
        WHEN 'held' THEN NEW.state IN ('held', 'pending')
        WHEN 'pending' THEN NEW.state IN ('held', 'pending', 'running', 'cancelled')
        WHEN 'running' THEN (NEW.state IN ('running', 'split', 'done')) = (NEW.ticket = OLD.ticket)
        WHEN 'split' THEN NEW.state <> 'running'
        WHEN 'done' THEN false
        ELSE NEW.state IN (OLD.state, 'held', 'pending', 'split')
    END)
    EXECUTE FUNCTION refuse_job_change();

-- When a part is deleted, its attempts go to the whole job with this mark.
ALTER TABLE attempts ADD of_part boolean NOT NULL DEFAULT false;

-- The most runs of the job at one time.
ALTER TABLE results ADD workers integer NOT NULL DEFAULT 1;

-- A split job that has no result yet, and the sum of its runs that have handed over.
CREATE TABLE splits (
    job bigint PRIMARY KEY REFERENCES jobs,
    -- The attempt that split it. Only workers of that build can read its parts.
    ticket bigint NOT NULL REFERENCES attempts,
    build text NOT NULL,
    -- Whether its bound counts only once its certificate is verified.
    proof boolean NOT NULL,
    -- Its wall time, when that was last advanced, and when a part was last seen running.
    seconds amount NOT NULL,
    ticked_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    busy_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    cost amount NOT NULL,
    tour integer[] NOT NULL,
    seconds_to_best amount NOT NULL,
    -- The bound on the tours that are in no open part, and whether none of them beats `tour`.
    lower_bound amount NOT NULL,
    is_closed boolean NOT NULL,
    cpu_seconds amount NOT NULL,
    peak_memory_bytes bigint NOT NULL,
    resumed boolean NOT NULL,
    shared_cores boolean NOT NULL,
    statistics jsonb NOT NULL,
    parts_done bigint NOT NULL DEFAULT 0,
    workers integer NOT NULL DEFAULT 1,
    -- Whether no part will run again, so that only the merge is left.
    is_merging boolean NOT NULL DEFAULT false
);

CREATE TABLE parts (
    job bigint PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    -- The job or the part that it was split from.
    parent bigint NOT NULL,
    lower_bound amount NOT NULL,
    open_nodes bigint NOT NULL,
    -- The same two as the attempt with this ticket last reported them.
    reported_ticket bigint,
    reported_bound amount,
    reported_nodes bigint,
    data_key text NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE parts ALTER data SET STORAGE EXTERNAL;
CREATE INDEX ON parts (data_key);

-- What each run of a split job wrote of its certificate. A piece that was lost has no data.
CREATE TABLE certificate_pieces (
    whole bigint NOT NULL REFERENCES splits ON DELETE CASCADE,
    -- The job or the part that ran, and the one that it was split from.
    part bigint NOT NULL,
    parent bigint,
    data bytea,
    PRIMARY KEY (whole, part)
);
ALTER TABLE certificate_pieces ALTER data SET STORAGE EXTERNAL;

-- Handovers that are in NATS and not yet here. Their attempts stay open meanwhile.
CREATE TABLE arriving_handovers (
    ticket bigint PRIMARY KEY REFERENCES attempts,
    -- An empty handover has none.
    data_key text,
    cost amount NOT NULL,
    tour integer[] NOT NULL,
    measurements jsonb NOT NULL
);

CREATE TABLE split_samples (
    job bigint NOT NULL REFERENCES jobs,
    seconds amount NOT NULL,
    parts_running integer NOT NULL,
    parts_waiting integer NOT NULL,
    parts_done bigint NOT NULL,
    open_nodes bigint NOT NULL,
    cost amount NOT NULL,
    lower_bound amount,
    PRIMARY KEY (job, seconds)
);

CREATE OR REPLACE VIEW named_jobs AS
SELECT jobs.id, jobs.state, jobs.ticket, jobs.interrupted, jobs.seed,
    campaigns.id AS campaign_id, campaigns.name AS campaign, campaigns.share_bounds,
    campaigns.paused,
    instances.id AS instance_id, instances.name AS instance, instances.hash, instances.nodes,
    solvers.id AS solver_id, solvers.label AS solver, solvers.threads, solvers.memory_limit,
    limits.time_limit,
    solvers.settings || jsonb_build_object('seed', jobs.seed, 'time_limit', limits.time_limit)
        AS settings,
    jobs.whole, solvers.split
FROM jobs
JOIN solvers ON solvers.id = jobs.solver
JOIN campaigns ON campaigns.id = solvers.campaign
JOIN instances ON instances.id = jobs.instance
CROSS JOIN LATERAL (
    SELECT CASE solvers.settings ->> 'time_limit'
        WHEN 'nodes' THEN instances.nodes
        ELSE (solvers.settings -> 'time_limit')::float8
    END AS time_limit
) AS limits;

-- The jobs as users know them: no parts, and a split job is running or pending as its parts are.
CREATE VIEW whole_jobs AS
SELECT id, ticket, seed, campaign_id, campaign, share_bounds, instance_id, instance, hash,
    solver_id, solver, threads, time_limit, settings, split,
    CASE WHEN state <> 'split' THEN state
        WHEN EXISTS (SELECT FROM jobs WHERE whole = named_jobs.id AND state = 'running') OR EXISTS (
            SELECT FROM splits
            WHERE job = named_jobs.id AND (is_merging OR NOT paused AND busy_at > now() - interval '2 s')
        ) THEN 'running'
        ELSE 'pending'
    END AS state
FROM named_jobs WHERE whole IS NULL;

-- The parts that are not closed. What an attempt has reported counts only while it runs.
CREATE VIEW open_parts AS
SELECT id, whole, state, ticket,
    greatest(lower_bound, CASE WHEN reported_ticket = ticket THEN reported_bound END)::float8 AS lower_bound,
    coalesce(CASE WHEN reported_ticket = ticket THEN reported_nodes END, open_nodes) AS open_nodes
FROM jobs JOIN parts ON job = id WHERE whole IS NOT NULL;

CREATE VIEW split_history AS
SELECT campaign, instance, solver, seed, seconds::float8, parts_running, parts_waiting, parts_done,
    open_nodes, split_samples.cost::float8, bound.value AS lower_bound,
    gap_percent(split_samples.cost, bound.value)
FROM split_samples
JOIN named_jobs ON named_jobs.id = split_samples.job
LEFT JOIN records USING (hash)
CROSS JOIN LATERAL (
    SELECT CASE WHEN exceeds(lower_bound, records.cost) IS NOT TRUE THEN lower_bound::float8 END AS value
) AS bound;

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
    results.workers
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
    -- An outside program's bound is only its claim.
    SELECT jobs.settings ->> 'program' IS NULL
        AND (bound.value = results.cost OR (results.proved AND bound.value IS NOT NULL)) AS holds
) AS proof;
