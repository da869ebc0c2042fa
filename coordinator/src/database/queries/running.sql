SELECT instance, solver, seed,
    CASE WHEN splits.job IS NULL THEN worker ELSE (
        SELECT count(*) || ' of up to ' || jobs.split FROM jobs AS part
        WHERE part.whole = jobs.id AND part.state = 'running'
    ) END AS worker,
    round(coalesce(splits.seconds, resumed_at + date_part('epoch', now() - started_at))) AS seconds,
    brief(bounds.cost) AS cost,
    brief(bounds.lower_bound) AS lower_bound,
    round(gap_percent(bounds.cost, bounds.lower_bound)::numeric, 2) AS "gap_%"
FROM whole_jobs AS jobs
LEFT JOIN splits ON splits.job = jobs.id
JOIN attempts ON attempts.ticket = coalesce(splits.ticket, jobs.ticket)
CROSS JOIN LATERAL (
    SELECT (SELECT min(value) FROM improvements WHERE job = jobs.id AND kind = 'upper') AS cost,
        (SELECT max(value) FROM improvements WHERE job = jobs.id AND kind = 'lower') AS lower_bound
) AS bounds
WHERE campaign_id = :id AND state = 'running'
    AND jobs.id IN (SELECT job FROM attempts WHERE ending IS NULL UNION SELECT job FROM splits)
ORDER BY started_at
