SELECT instance, solver, seed, state, attempts, last_failure AS reason
FROM runs
WHERE campaign = (SELECT name FROM campaigns WHERE id = :id)
    AND state <> 'done' AND last_failure IS NOT NULL
ORDER BY state, instance, solver, seed
