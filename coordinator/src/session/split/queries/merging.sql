-- The parts that are left have not run, and count with the bounds that they were handed over with.
SELECT splits.job, splits.ticket, NULL::bigint AS whole, split, true AS is_live, instance_id AS instance,
    jobs.instance AS name, instances.data AS instance_data, tour, cost::float8, seconds::float8, seconds_to_best::float8,
    cpu_seconds::float8, peak_memory_bytes, resumed, shared_cores, statistics, workers,
    least(splits.lower_bound, cost, unsearched.lower_bound)::float8 AS lower_bound,
    is_closed AND (unsearched.lower_bound >= cost) IS NOT FALSE AS is_closed
FROM splits
JOIN named_jobs AS jobs ON jobs.id = splits.job
JOIN instances ON instances.id = instance_id
CROSS JOIN LATERAL (
    SELECT min(lower_bound) AS lower_bound FROM jobs AS part JOIN parts ON job = id WHERE whole = splits.job
) AS unsearched
WHERE is_merging AND state = 'split' AND proof = $1
ORDER BY splits.job
LIMIT 1
