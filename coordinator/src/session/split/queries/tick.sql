-- Advances the clock of each split job that is at work, and returns every job that is not yet merging.
-- A job is at work while a part runs, and for a moment after, in which the next are handed out. After
-- a long silence of the coordinator the clock waits for the parts, which tell how long they ran.
WITH open AS (
    SELECT splits.job, summary.*, running > 0 OR NOT paused AND busy_at > now() - interval '2 s' AS is_active
    FROM splits JOIN named_jobs ON id = job, LATERAL (
        SELECT count(*) FILTER (WHERE state = 'running') AS running,
            count(*) FILTER (WHERE state = 'pending') AS pending,
            count(*) FILTER (WHERE state = 'held') AS held,
            count(*) FILTER (WHERE state = 'failed') AS failed,
            coalesce(sum(open_nodes), 0)::bigint AS open_nodes,
            min(lower_bound) AS bound_of_parts,
            min(lower_bound) FILTER (WHERE state IN ('pending', 'held')) AS bound_of_waiting
        FROM open_parts WHERE whole = splits.job
    ) AS summary
    WHERE state = 'split' AND NOT is_merging
), ticked AS (
    UPDATE splits SET ticked_at = clock_timestamp(),
        seconds = seconds + CASE WHEN is_active AND ticked_at > clock_timestamp() - interval '5 s'
            THEN greatest(0, date_part('epoch', clock_timestamp() - ticked_at)) ELSE 0 END,
        busy_at = CASE WHEN running > 0 THEN clock_timestamp() ELSE busy_at END,
        workers = greatest(workers, running),
        resumed = resumed OR (SELECT paused FROM named_jobs WHERE id = splits.job)
    FROM open WHERE open.job = splits.job
    RETURNING open.*, ticket, build, seconds::float8, cost::float8, lower_bound::float8 AS bound_of_runs
)
SELECT ticked.*, NULL::bigint AS whole, true AS is_live, instance_id AS instance, jobs.split,
    jobs.settings, jobs.paused, priority, campaign_id AS campaign, revision, true AS interrupted,
    jobs.threads, capability,
    (SELECT max(seconds)::float8 FROM split_samples WHERE job = jobs.id) AS sampled_at,
    CASE WHEN jobs.share_bounds THEN (SELECT cost::float8 FROM records WHERE hash = jobs.hash) END AS shared_cost,
    CASE WHEN jobs.share_bounds THEN (SELECT proven_optimal FROM best_known WHERE instance = jobs.instance)
        ELSE false
    END AS is_proved_elsewhere
FROM ticked
JOIN named_jobs AS jobs ON jobs.id = job
JOIN solvers ON solvers.id = solver_id
JOIN campaigns ON campaigns.id = campaign_id
