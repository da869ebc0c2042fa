SELECT name AS worker,
    CASE WHEN trouble IS NULL THEN 'working' ELSE 'out of service' END AS state,
    concat_ws('; ', trouble, notes) AS reason
FROM workers
WHERE heard_at > now() - :lease AND num_nonnulls(trouble, notes) > 0
ORDER BY state, name
