SELECT instance, benchmark_set, status,
    round(runs.cost::numeric, 2) AS cost,
    round(runs.lower_bound::numeric, 2) AS lower_bound,
    published_cost, provenance,
    round(seconds::numeric, 3) AS seconds,
    round(seconds_to_best::numeric, 3) AS seconds_to_best,
    (statistics #> '{tree, nodes}')::bigint AS tree_nodes,
    round((statistics #>> '{tree, root_bound}')::numeric, 2) AS root_bound,
    peak_memory_bytes / 1000000 AS peak_megabytes
FROM runs JOIN best_known USING (instance)
WHERE campaign IN ('exact', 'open')
ORDER BY benchmark_set, nodes, instance
