SELECT name AS campaign,
    CASE WHEN bool_and(state = 'done') THEN 'done'
        WHEN bool_or(state IN ('pending', 'running'))
            THEN CASE WHEN paused THEN 'paused' ELSE 'active' END
        WHEN bool_or(state = 'cancelled') THEN 'cancelled'
        ELSE 'failed'
    END AS state,
    priority,
    count(*) AS jobs,
    count(*) FILTER (WHERE state = 'done') AS done,
    count(*) FILTER (WHERE state = 'running') AS running,
    count(*) FILTER (WHERE state = 'failed') AS failed,
    date_trunc('second', submitted_at) AS submitted
FROM campaigns
JOIN whole_jobs ON campaign_id = campaigns.id
GROUP BY campaigns.id
ORDER BY campaigns.id
