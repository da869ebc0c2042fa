SELECT campaign, instance, solver, seed, kind = 'upper' AS is_upper,
    array_agg(seconds ORDER BY seconds, CASE kind WHEN 'upper' THEN -value ELSE value END),
    array_agg(value ORDER BY seconds, CASE kind WHEN 'upper' THEN -value ELSE value END)
FROM bound_history
WHERE campaign = ANY($1)
GROUP BY campaign, instance, solver, seed, kind
