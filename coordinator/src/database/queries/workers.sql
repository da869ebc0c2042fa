SELECT name AS worker, cores,
    (
        SELECT coalesce(sum(threads), 0)
        FROM attempts JOIN named_jobs ON named_jobs.id = attempts.job
        WHERE attempts.worker = workers.name AND ending IS NULL
    ) AS busy,
    version, cpu_model, nullif(array_to_string(programs, ' '), '') AS programs
FROM workers
WHERE heard_at > now() - :lease
ORDER BY name
