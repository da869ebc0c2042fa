-- The sums start empty. The run that splits the job is then added like any other.
WITH split AS (UPDATE jobs SET state = 'split' WHERE ticket = $1 RETURNING id),
    spent AS (DELETE FROM checkpoints WHERE job IN (SELECT id FROM split))
INSERT INTO splits (job, ticket, build, proof, seconds, cost, tour, seconds_to_best, resumed,
    lower_bound, is_closed, cpu_seconds, peak_memory_bytes, shared_cores, statistics)
SELECT split.id, $1, version || coalesce(' (' || git_commit || ')', ''), $2, $3, $4, $5, $6, $7,
    $4, true, 0, 0, false, '{}'
FROM split, attempts WHERE attempts.ticket = $1
