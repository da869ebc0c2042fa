SELECT instance, solver, seed, certificates.state AS certificate, reason
FROM certificates JOIN named_jobs ON named_jobs.id = job
WHERE campaign_id = :id AND reason IS NOT NULL
ORDER BY instance, solver, seed
