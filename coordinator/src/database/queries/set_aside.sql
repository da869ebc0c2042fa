SELECT date_trunc('second', last_at) AS last_at, messages, source, reason
FROM set_aside
WHERE last_at >= (SELECT submitted_at FROM campaigns WHERE id = :id)
ORDER BY set_aside.last_at DESC
LIMIT 20
