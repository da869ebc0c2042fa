-- A worker is free of a run once it has handed that over.
SELECT name, host, campaign, widest, capabilities, version, cores, cores - coalesce(busy, 0) AS free_cores
FROM workers LEFT JOIN (
    SELECT worker AS name, sum(threads)::integer AS busy
    FROM attempts JOIN jobs ON jobs.id = job JOIN solvers ON solvers.id = solver
    WHERE ending IS NULL AND attempts.ticket NOT IN (SELECT ticket FROM arriving_handovers)
    GROUP BY worker
) AS load USING (name)
WHERE trouble IS NULL AND heard_at > now() - interval '5 s' AND cores > coalesce(busy, 0)
