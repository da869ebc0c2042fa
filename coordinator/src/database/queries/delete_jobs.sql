-- One statement, since a job and its result refer to each other.
WITH doomed AS (SELECT unnest($1::bigint[])),
    attempts AS (DELETE FROM attempts WHERE job IN (TABLE doomed) RETURNING ticket),
    bounds AS (DELETE FROM claimed_bounds WHERE ticket IN (TABLE attempts)),
    handovers AS (DELETE FROM arriving_handovers WHERE ticket IN (TABLE attempts)),
    history AS (DELETE FROM improvements WHERE job IN (TABLE doomed)),
    samples AS (DELETE FROM split_samples WHERE job IN (TABLE doomed)),
    checkpoints AS (DELETE FROM checkpoints WHERE job IN (TABLE doomed)),
    certificates AS (DELETE FROM certificates WHERE job IN (TABLE doomed)),
    results AS (DELETE FROM results WHERE job IN (TABLE doomed))
DELETE FROM jobs WHERE id IN (TABLE doomed)
