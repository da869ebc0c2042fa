SELECT instance, solver, seed, worker,
    round(resumed_at + date_part('epoch', now() - started_at)) AS seconds,
    brief(bounds.cost) AS cost,
    brief(bounds.lower_bound) AS lower_bound,
    round(gap_percent(bounds.cost, bounds.lower_bound)::numeric, 2) AS "gap_%"
FROM attempts
JOIN named_jobs AS jobs ON jobs.id = attempts.job
CROSS JOIN LATERAL (
    SELECT (SELECT min(value) FROM improvements WHERE job = jobs.id AND kind = 'upper') AS cost,
        (SELECT max(value) FROM improvements WHERE job = jobs.id AND kind = 'lower') AS lower_bound
) AS bounds
WHERE campaign_id = :id AND ending IS NULL
ORDER BY started_at
