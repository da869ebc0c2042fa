-- The views at the end are ftsp's interface. The tables behind them may change in any version.

-- Whether a is above b by more than summing the same costs in another order could explain.
CREATE FUNCTION exceeds(a float8, b float8) RETURNS boolean
    LANGUAGE sql IMMUTABLE RETURN a > b * (1 + 1e-9);

-- Null where the bound is 0, or so near it that Postgres would fail the whole query for an overflow.
CREATE FUNCTION gap_percent(cost float8, lower_bound float8) RETURNS float8
    LANGUAGE sql IMMUTABLE RETURN CASE
        WHEN cost = lower_bound THEN 0
        WHEN lower_bound::numeric > cost::numeric * 1e-300 THEN (cost - lower_bound) / lower_bound * 100
    END;

-- A cost as people read it: to two decimals, as published ones are, unless it is small.
CREATE FUNCTION brief(cost float8) RETURNS numeric
    LANGUAGE sql IMMUTABLE
    RETURN trim_scale(round(cost::numeric, CASE WHEN cost >= 1 THEN 2 ELSE 6 END));

-- Tickets are random, so that one from another database that used the same NATS is never honoured.
CREATE FUNCTION new_ticket() RETURNS bigint
    LANGUAGE sql VOLATILE RETURN ('x' || left(md5(gen_random_uuid()::text), 16))::bit(64)::bigint;

-- Finite and not negative. Postgres sorts NaN above infinity.
CREATE DOMAIN amount AS float8 CHECK (VALUE >= 0 AND VALUE < 'Infinity');

-- A name for some content. Names with the same hash share their tours and bounds.
CREATE TABLE instances (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    hash text NOT NULL,
    nodes integer NOT NULL,
    -- The costs and families in CBOR, and the SHA-256 that names those bytes in NATS.
    data bytea NOT NULL,
    data_key text NOT NULL,
    -- Coordinates to draw at, and the user's names for nodes and families. No worker gets these.
    presentation jsonb NOT NULL,
    -- The rest is the catalogue's, and null for other instances.
    benchmark_set text,
    provenance text,
    published_cost float8,
    published_lower_bound float8,
    CHECK (provenance IS NOT NULL OR num_nonnulls(published_cost, published_lower_bound) = 0)
);

-- The cheapest checked tour of each instance, from any attempt, finished or not.
CREATE TABLE records (
    hash text PRIMARY KEY,
    cost amount NOT NULL,
    tour integer[] NOT NULL,
    found_by text NOT NULL,
    found_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE campaigns (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    priority integer NOT NULL,
    share_bounds boolean NOT NULL,
    paused boolean NOT NULL DEFAULT false,
    -- Whether any of its jobs has been on offer, so that a worker may hold one unbeknown.
    offered boolean NOT NULL DEFAULT false,
    -- Raised by any change that outdates the offers in NATS.
    revision integer NOT NULL DEFAULT 0,
    submitted_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE solvers (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    campaign integer NOT NULL REFERENCES campaigns,
    label text NOT NULL,
    -- The model's settings without the seed. The time limit may be "nodes".
    settings jsonb NOT NULL,
    threads integer NOT NULL GENERATED ALWAYS AS ((settings -> 'threads')::integer) STORED,
    -- In MiB.
    memory_limit bigint CHECK (memory_limit > 0),
    UNIQUE (campaign, label)
);

CREATE TABLE jobs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    solver integer NOT NULL REFERENCES solvers,
    instance integer NOT NULL REFERENCES instances,
    seed bigint NOT NULL CHECK (seed >= 0),
    state text NOT NULL DEFAULT 'pending'
        CHECK (state IN ('pending', 'running', 'done', 'failed', 'cancelled')),
    -- The fence: only the attempt with this ticket can end the job.
    ticket bigint NOT NULL UNIQUE DEFAULT new_ticket(),
    -- Whether an attempt has been given up, which puts the job ahead of those that never started.
    interrupted boolean NOT NULL DEFAULT false,
    -- Attempts since the last retry whose solver failed, and whose worker fell silent.
    failures integer NOT NULL DEFAULT 0,
    losses integer NOT NULL DEFAULT 0,
    -- Through their foreign keys, a running job has an attempt and a finished one has a result.
    running_ticket bigint GENERATED ALWAYS AS (CASE state WHEN 'running' THEN ticket END) STORED,
    done_ticket bigint GENERATED ALWAYS AS (CASE state WHEN 'done' THEN ticket END) STORED,
    UNIQUE (solver, instance, seed)
);
CREATE INDEX pending_jobs ON jobs (solver, interrupted) WHERE state = 'pending';

CREATE FUNCTION refuse_job_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE check_violation USING MESSAGE = format('a %s job cannot become %s', OLD.state, NEW.state);
END $$;

-- A job leaves 'running' for 'done' with its ticket, and for any other state with a new one.
CREATE TRIGGER job_transitions BEFORE UPDATE ON jobs FOR EACH ROW
    WHEN (NOT CASE OLD.state
        WHEN 'pending' THEN NEW.state IN ('pending', 'running', 'cancelled')
        WHEN 'running' THEN (NEW.state IN ('running', 'done')) = (NEW.ticket = OLD.ticket)
        WHEN 'done' THEN false
        ELSE NEW.state IN (OLD.state, 'pending')
    END)
    EXECUTE FUNCTION refuse_job_change();

CREATE TABLE attempts (
    ticket bigint PRIMARY KEY,
    job bigint NOT NULL REFERENCES jobs,
    worker text NOT NULL,
    host text NOT NULL,
    cpu_model text NOT NULL,
    version text NOT NULL,
    git_commit text,
    -- The job's running time at the checkpoint that it continues from.
    resumed_at amount NOT NULL,
    started_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    -- The last heartbeat that listed it.
    heard_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    ended_at timestamptz,
    ending text CHECK (ending IN ('finished', 'handed back', 'failed', 'lost', 'cancelled')),
    reason text,
    CHECK ((ending IS NULL) = (ended_at IS NULL)),
    CHECK ((reason IS NOT NULL) = coalesce(ending IN ('failed', 'lost'), false))
);
CREATE INDEX ON attempts (job);
CREATE UNIQUE INDEX one_open_attempt_per_job ON attempts (job) WHERE ending IS NULL;

CREATE TABLE results (
    job bigint PRIMARY KEY REFERENCES jobs,
    ticket bigint NOT NULL UNIQUE REFERENCES attempts,
    cost amount NOT NULL,
    tour integer[] NOT NULL,
    lower_bound amount,
    seconds amount NOT NULL,
    seconds_to_best amount NOT NULL,
    cpu_seconds amount NOT NULL,
    peak_memory_bytes bigint NOT NULL,
    resumed boolean NOT NULL,
    statistics jsonb NOT NULL
);

ALTER TABLE jobs
    ADD FOREIGN KEY (running_ticket) REFERENCES attempts,
    ADD FOREIGN KEY (done_ticket) REFERENCES results (ticket);

-- The highest lower bound that each attempt claimed. It outlives the attempt, as tours do.
CREATE TABLE claimed_bounds (
    ticket bigint PRIMARY KEY REFERENCES attempts,
    hash text NOT NULL,
    value amount NOT NULL
);
CREATE INDEX ON claimed_bounds (hash, value);

-- The improvements of the run that counts: those of an attempt that is not continued are removed.
CREATE TABLE improvements (
    job bigint NOT NULL REFERENCES jobs,
    kind text NOT NULL CHECK (kind IN ('lower', 'upper')),
    value amount NOT NULL,
    seconds amount NOT NULL,
    ticket bigint NOT NULL,
    PRIMARY KEY (job, kind, value)
);

CREATE TABLE checkpoints (
    job bigint PRIMARY KEY REFERENCES jobs,
    -- The attempt that made it. No other build of ftsp continues from it.
    ticket bigint NOT NULL REFERENCES attempts,
    -- The running time that it covers.
    seconds amount NOT NULL,
    data bytea NOT NULL,
    data_key text NOT NULL
);

CREATE TABLE workers (
    name text PRIMARY KEY,
    cpu_model text NOT NULL,
    cores integer NOT NULL,
    -- The one campaign that it works for, if not all.
    campaign integer,
    version text NOT NULL,
    heard_at timestamptz NOT NULL DEFAULT now()
);

-- Messages that could not be used. Repeats are counted, so that a stream of them fills no disk.
CREATE TABLE set_aside (
    source text NOT NULL,
    reason text NOT NULL,
    messages bigint NOT NULL DEFAULT 1,
    last_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (source, reason)
);

-- Jobs with their names and settings, for the views below and for ftsp itself.
CREATE VIEW named_jobs AS
SELECT jobs.id, jobs.state, jobs.ticket, jobs.interrupted, jobs.seed,
    campaigns.id AS campaign_id, campaigns.name AS campaign, campaigns.share_bounds,
    campaigns.paused,
    instances.id AS instance_id, instances.name AS instance, instances.hash, instances.nodes,
    solvers.id AS solver_id, solvers.label AS solver, solvers.threads, solvers.memory_limit,
    limits.time_limit,
    solvers.settings || jsonb_build_object('seed', jobs.seed, 'time_limit', limits.time_limit)
        AS settings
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

CREATE VIEW best_known AS
SELECT instances.name AS instance,
    records.cost::float8,
    records.tour,
    bound.value AS lower_bound,
    gap_percent(records.cost, bound.value),
    coalesce(bound.value = records.cost, false) AS proven_optimal,
    instances.published_cost,
    instances.provenance,
    records.found_by,
    records.found_at,
    instances.published_lower_bound,
    instances.benchmark_set,
    instances.nodes
FROM instances
LEFT JOIN records USING (hash)
LEFT JOIN LATERAL (
    SELECT least(value, records.cost)::float8 AS value
    FROM claimed_bounds
    WHERE hash = instances.hash AND exceeds(value, records.cost) IS NOT TRUE
    ORDER BY claimed_bounds.value DESC
    LIMIT 1
) AS bound ON true;

CREATE VIEW runs AS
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
    ) AS last_failure
FROM named_jobs AS jobs
LEFT JOIN attempts USING (ticket)
LEFT JOIN results ON results.job = jobs.id
LEFT JOIN records USING (hash)
CROSS JOIN LATERAL (
    SELECT CASE WHEN NOT exceeds(results.lower_bound, records.cost)
        THEN least(results.lower_bound, results.cost)::float8
    END AS value
) AS bound;

CREATE VIEW bound_history AS
SELECT campaign, instance, solver, seed, seconds::float8, kind, value::float8
FROM improvements
JOIN named_jobs ON named_jobs.id = improvements.job
LEFT JOIN records USING (hash)
WHERE kind = 'upper' OR exceeds(value, records.cost) IS NOT TRUE;

-- Lower bounds that a checked tour refutes. No other view shows them.
CREATE VIEW conflicts AS
SELECT campaign, instance, solver, seed, worker, version,
    claimed_bounds.value::float8 AS lower_bound, records.cost::float8
FROM claimed_bounds
JOIN records USING (hash)
JOIN attempts USING (ticket)
JOIN named_jobs ON named_jobs.id = attempts.job
WHERE exceeds(claimed_bounds.value, records.cost);
