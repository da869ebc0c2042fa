SELECT runs.instance,
    solver || CASE WHEN shared THEN ' (shared)' ELSE '' END
        || CASE WHEN split > 1 THEN ' (split ' || split || ')' ELSE '' END AS solver,
    count(runs.cost) || '/' || count(*) AS done,
    brief(min(runs.cost)) AS best,
    -- Runs that share bounds are not independent, so they have no mean. That of floats can overflow.
    CASE WHEN NOT shared THEN brief(avg(runs.cost::numeric)) END AS mean,
    brief(max(lower_bound)) AS lower_bound,
    round(min(gap_percent)::numeric, 2) AS "gap_%",
    CASE WHEN bool_or(status = 'optimal') THEN 'optimal' ELSE min(status) END
        || CASE WHEN max(lower_bound) FILTER (WHERE verified) = max(lower_bound) THEN ', verified' ELSE '' END
        || CASE WHEN max(lower_bound) FILTER (
            WHERE method = 'external' OR origin IS NOT NULL AND verified IS NOT TRUE
        ) IS NULL THEN '' ELSE ', bound claimed' END
        || CASE WHEN count(origin) > 0 THEN ', imported' ELSE '' END
        || CASE WHEN bool_or(starved) THEN ', starved' ELSE '' END
        AS status,
    CASE WHEN NOT shared THEN round(avg(seconds::numeric), 2) END AS seconds,
    published_cost AS published,
    provenance
FROM runs JOIN instances ON instances.name = runs.instance
WHERE campaign = (SELECT name FROM campaigns WHERE id = :id)
GROUP BY instances.id, runs.instance, solver, shared, split
ORDER BY instances.id, runs.solver
