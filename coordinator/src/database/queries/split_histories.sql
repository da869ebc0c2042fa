SELECT format('%s, %s, seed %s', instance, solver, seed) AS name, history.*
FROM whole_jobs AS jobs, LATERAL (
    SELECT array_agg(seconds::float8 ORDER BY seconds) AS seconds,
        array_agg(parts_running::float8 ORDER BY seconds) AS parts_running,
        array_agg(parts_waiting::float8 ORDER BY seconds) AS parts_waiting,
        array_agg(open_nodes::float8 ORDER BY seconds) AS open_nodes,
        array_agg(gap_percent(cost, lower_bound) ORDER BY seconds) AS gap_percent
    FROM split_samples WHERE job = jobs.id HAVING count(*) > 0
) AS history
WHERE campaign_id = $1 AND split > 1
ORDER BY state = 'done', history.seconds[cardinality(history.seconds)] DESC
LIMIT $2
