-- A part has its own seed and the time that its job has left. The coordinator watches that job's goal.
SELECT jobs.ticket, memory_limit, share_bounds, jobs.whole,
    id % (1 + least((SELECT split - 1 FROM solvers WHERE id = solver_id),
                    (SELECT count(*) FROM jobs WHERE whole IS NOT NULL AND state = 'running')) / $9) AS group_number,
    CASE WHEN jobs.whole IS NULL THEN settings ELSE settings || jsonb_build_object(
        'seed', jobs.seed # id, 'time_limit', greatest(time_limit - splits.seconds, 0.01), 'target', NULL, 'gap', NULL)
    END AS settings,
    coalesce(splits.proof, (SELECT proof FROM solvers WHERE id = solver_id)) AS proof,
    (SELECT program_version FROM solvers WHERE id = solver_id),
    instance_id, (SELECT data_key FROM instances WHERE id = instance_id) AS instance,
    coalesce(parts.data_key, (SELECT data_key FROM checkpoints WHERE job = id)) AS checkpoint
FROM named_jobs JOIN jobs USING (id)
LEFT JOIN splits ON splits.job = jobs.whole
LEFT JOIN parts ON parts.job = id
WHERE jobs.state = 'pending' AND campaign_id = $1 AND jobs.interrupted = $2 AND threads = $3
    AND solver_id IN (SELECT id FROM solvers WHERE capability IS NOT DISTINCT FROM $7)
    AND build IS NOT DISTINCT FROM $8
    AND CASE WHEN failures + losses = 0 THEN $4 ELSE jobs.ticket = ANY($5) END
    AND id NOT IN (SELECT job FROM arriving_checkpoints)
ORDER BY time_limit DESC, nodes DESC, instance_id, jobs.whole, parts.lower_bound, id
LIMIT $6
