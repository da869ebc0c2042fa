WITH live AS (
    SELECT sum(cores) FILTER (WHERE trouble IS NULL) AS cores,
        max(widest) FILTER (WHERE trouble IS NULL) AS widest,
        count(trouble) AS out_of_service
    FROM workers WHERE heard_at > now() - $2 AND (campaign = $1) IS NOT FALSE
), work AS (
    SELECT state, threads, solver_id,
        CASE WHEN state IN ('pending', 'running') THEN greatest(0, time_limit - CASE
            WHEN split > 1 AND jobs.id IN (SELECT job FROM splits) THEN (SELECT seconds FROM splits WHERE job = jobs.id)
            WHEN state = 'running' THEN (
                SELECT resumed_at + date_part('epoch', now() - started_at)
                FROM attempts WHERE ticket = jobs.ticket)
            ELSE coalesce((SELECT seconds FROM checkpoints WHERE job = jobs.id), 0)
        END) END AS seconds_left
    FROM whole_jobs AS jobs WHERE campaign_id = $1
)
SELECT count(*) FILTER (WHERE state = 'pending') AS pending,
    count(*) FILTER (WHERE state = 'running') AS running,
    count(*) FILTER (WHERE state = 'done') AS done,
    count(*) FILTER (WHERE state = 'failed') AS failed,
    count(*) FILTER (WHERE state = 'cancelled') AS cancelled,
    count(*) FILTER (WHERE state = 'pending' AND threads > widest) AS unfit,
    count(*) FILTER (WHERE state = 'pending' AND solver_id IN (
        SELECT id FROM solvers WHERE capability IS NOT NULL AND NOT EXISTS (
            SELECT FROM workers
            WHERE capability = ANY(capabilities) AND trouble IS NULL AND heard_at > now() - $2
                AND (workers.campaign = $1) IS NOT FALSE)
    )) AS unequipped,
    (
        SELECT count(*) FROM certificates JOIN named_jobs ON named_jobs.id = job
        WHERE campaign_id = $1 AND certificates.state IN ('arriving', 'waiting')
    ) AS unchecked,
    (SELECT out_of_service FROM live),
    -- A live coordinator writes its blocker again in every round, so an older one is out of date.
    (SELECT cause FROM blocker WHERE noted_at > now() - interval '90 s') AS blocker,
    EXISTS (SELECT FROM campaigns WHERE id = $1 AND paused) AS paused,
    EXISTS (
        SELECT FROM pg_locks JOIN pg_database ON pg_database.oid = pg_locks.database
        WHERE locktype = 'advisory' AND objid::bigint = $3 AND granted AND datname = current_database()
    ) AS coordinated,
    CASE WHEN max(cores) > 0
        THEN greatest(max(seconds_left), sum(seconds_left * threads) / max(cores))
    END AS seconds_left
FROM work, live
