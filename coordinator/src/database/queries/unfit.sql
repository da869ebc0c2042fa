SELECT solver, threads, count(*) AS jobs, min(instance) AS "first instance"
FROM named_jobs
WHERE campaign_id = :id AND state = 'pending'
    AND threads > (
        SELECT coalesce(max(widest), 0) FROM workers
        WHERE trouble IS NULL AND heard_at > now() - :lease AND (workers.campaign = :id) IS NOT FALSE
    )
GROUP BY solver, threads
ORDER BY solver
