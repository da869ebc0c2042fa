-- The Q-learning choices are most of a run's bytes, so only each first seed brings its own.
WITH best AS MATERIALIZED (SELECT instance, cost AS best_known, lower_bound AS best_lower_bound FROM best_known)
SELECT campaign, runs.instance, solver, seed, state, attempts, last_failure,
    status IS NOT DISTINCT FROM 'optimal' AS optimal,
    coalesce(verified, false) AS verified,
    cost, lower_bound, seconds, seconds_to_best, cpu_seconds, best_known, best_lower_bound,
    coalesce(starved, false) AS starved,
    program, origin,
    settings - 'seed' AS settings,
    own.memory_limit,
    shared,
    split,
    coalesce(resumed, false) AS resumed,
    cpu_model,
    runs.version || coalesce(' (' || git_commit || ')', '') AS build,
    coalesce(statistics #> '{tree,similarity}', '[]') AS similarity,
    coalesce(
        CASE WHEN seed = min(seed) FILTER (WHERE state = 'done')
            OVER (PARTITION BY campaign, solver, runs.instance)
        THEN statistics #> '{heuristic,choices}' END,
        '[]'
    ) AS choices,
    instances.hash
FROM runs JOIN instances ON instances.name = runs.instance
JOIN best ON best.instance = runs.instance
CROSS JOIN LATERAL (
    SELECT solvers.id, memory_limit FROM solvers JOIN campaigns ON campaigns.id = solvers.campaign
    WHERE campaigns.name = runs.campaign AND label = runs.solver
) AS own
WHERE campaign = ANY($1)
ORDER BY array_position($1, campaign), own.id, instances.id, seed
