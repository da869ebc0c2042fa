SELECT name AS worker, cores,
    (
        SELECT coalesce(sum(threads), 0)
        FROM attempts JOIN named_jobs ON named_jobs.id = attempts.job
        WHERE attempts.worker = workers.name AND ending IS NULL
    ) AS busy,
    version, cpu_model,
    CASE WHEN 'lp=highs' = ANY(capabilities) THEN 'own highs' ELSE 'own' END AS lp,
    nullif(array_to_string(array_remove(capabilities, 'lp=highs'), ' '), '') AS programs
FROM workers
WHERE heard_at > now() - :lease
ORDER BY name
