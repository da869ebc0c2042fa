SELECT instance, solver, seed, worker, lower_bound, cost
FROM conflicts
WHERE campaign = (SELECT name FROM campaigns WHERE id = :id)
ORDER BY instance, solver, seed
