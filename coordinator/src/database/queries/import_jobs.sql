-- One statement, since a job and its result refer to each other. No bound goes to `claimed_bounds`: an
-- imported one counts in `best_known` only through its certificate.
WITH listed AS (
    SELECT * FROM jsonb_to_recordset($2) AS listed (instance integer, seed bigint, failure text, result jsonb, proved boolean)
), added AS (
    INSERT INTO jobs (solver, instance, seed, state, ticket)
    SELECT $1, instance, seed,
        CASE WHEN result IS NOT NULL THEN 'done' WHEN failure IS NOT NULL THEN 'failed' ELSE 'cancelled' END,
        coalesce((result -> 'ticket')::bigint, new_ticket())
    FROM listed
    RETURNING id, instance, seed
), done AS (
    SELECT id, proved, run.*
    FROM added JOIN listed USING (instance, seed), jsonb_to_record(result) AS run (
        ticket bigint, origin text, worker text, host text, cpu_model text, version text, git_commit text,
        started_at timestamptz, ended_at timestamptz, cost float8, tour integer[], lower_bound float8,
        seconds float8, seconds_to_best float8, cpu_seconds float8, peak_memory_bytes bigint, resumed boolean,
        shared_cores boolean, workers integer, statistics jsonb, program jsonb, log text, history jsonb)
    WHERE result IS NOT NULL
), attempted AS (
    INSERT INTO attempts (ticket, job, worker, host, cpu_model, version, git_commit, resumed_at, started_at,
        ended_at, ending, blame, reason)
    SELECT ticket, id, worker, host, cpu_model, version, git_commit, 0, started_at, ended_at, 'finished', NULL, NULL
    FROM done
    UNION ALL
    SELECT new_ticket(), id, '', '', '', '', NULL, 0, now(), now(), 'failed', 'job', 'in ' || $3 || ': ' || failure
    FROM added JOIN listed USING (instance, seed) WHERE result IS NULL AND failure IS NOT NULL
), history AS (
    INSERT INTO improvements (job, ticket, kind, value, seconds)
    SELECT id, ticket, kind, value, step.seconds
    FROM done, jsonb_to_recordset(history) AS step (kind text, value float8, seconds float8)
)
INSERT INTO results (job, ticket, cost, tour, lower_bound, proved, seconds, seconds_to_best, cpu_seconds,
    peak_memory_bytes, resumed, shared_cores, workers, statistics, program, log, origin)
SELECT id, ticket, cost, tour, lower_bound, proved, seconds, seconds_to_best, cpu_seconds,
    peak_memory_bytes, resumed, shared_cores, workers, statistics, program, log, coalesce(origin, $3)
FROM done
