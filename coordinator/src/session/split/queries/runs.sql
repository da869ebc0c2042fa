-- The runs of split jobs, and of whole ones that may split, in the order in which they get idle workers.
-- A whole job is left alone at first, since most end within that time.
SELECT attempts.ticket, worker, coalesce(jobs.whole, jobs.id) AS job, jobs.whole IS NOT NULL AS is_part,
    jobs.split, coalesce(open_parts.lower_bound, 0) AS lower_bound, coalesce(open_nodes, 1) AS open_nodes,
    date_part('epoch', now() - started_at) AS seconds,
    attempts.ticket IN (SELECT ticket FROM arriving_handovers) AS has_ended,
    priority, campaign, revision, true AS interrupted, threads, capability,
    version || coalesce(' (' || git_commit || ')', '') AS build
FROM attempts
JOIN (SELECT jobs.id, whole, split, campaign, threads, capability FROM jobs JOIN solvers ON solvers.id = solver)
    AS jobs ON jobs.id = attempts.job
JOIN campaigns ON campaigns.id = campaign
LEFT JOIN open_parts ON open_parts.id = jobs.id
WHERE ending IS NULL AND jobs.split > 1 AND NOT paused
    AND (jobs.whole IS NOT NULL OR started_at < now() - interval '0.5 s')
ORDER BY priority DESC, coalesce(jobs.whole, jobs.id)
