SELECT jsonb_build_object(
    'instance', instance,
    'seed', seed,
    'failure', CASE WHEN jobs.state = 'failed' THEN coalesce((
        SELECT reason FROM attempts WHERE job = jobs.id AND reason IS NOT NULL ORDER BY started_at DESC LIMIT 1
    ), 'a part of it failed') END,
    'result', to_jsonb(attempts) || to_jsonb(results) || jsonb_build_object(
        'certificate', (SELECT data_key FROM certificates WHERE job = jobs.id AND state IN ('waiting', 'verified')),
        'history', ARRAY(
            SELECT jsonb_build_object('seconds', seconds, 'kind', kind, 'value', value)
            FROM improvements WHERE job = jobs.id ORDER BY seconds, kind, value)))
FROM whole_jobs AS jobs
LEFT JOIN results ON results.job = jobs.id
LEFT JOIN attempts ON attempts.ticket = results.ticket
WHERE solver_id = $1
ORDER BY jobs.id
