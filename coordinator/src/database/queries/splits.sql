-- Each unfinished split job now, and at the end of each earlier fifth of its time.
SELECT instance, solver, seed, round(sample.seconds::numeric, 1) AS seconds,
    parts_running AS running, parts_waiting AS waiting, sample.parts_done AS done, open_nodes,
    round(gap_percent(sample.cost, sample.lower_bound)::numeric, 2) AS "gap_%"
FROM splits
JOIN whole_jobs AS jobs ON jobs.id = splits.job
CROSS JOIN LATERAL (
    SELECT DISTINCT ON (ceil(5 * seconds / greatest(splits.seconds, 1))) * FROM split_samples
    WHERE job = jobs.id
    ORDER BY ceil(5 * seconds / greatest(splits.seconds, 1)), seconds DESC
) AS sample
WHERE campaign_id = :id
ORDER BY jobs.id, sample.seconds
