-- With real costs a proof leaves its bound just below the tour's cost, so the two no longer show it.
ALTER TABLE results ADD proved boolean NOT NULL DEFAULT false;

-- Four published optima that the catalogue lacked.
UPDATE instances SET provenance = 'optimum', published_cost = optimum, published_lower_bound = optimum
FROM (VALUES
    ('55043befe94afeaf46fcc18d8e61e783fd4d2db075cd3f9e7a7cd58fa65e8b4d', 16432),
    ('659726811ac58eb80c03958f7b9fccf5606c7c1db4df8bf56a38e5f55eac10aa', 24252),
    ('52458ddcaf0c2d48e42412238b84309049ff64add5cd6b96c0a34fdbb5f65a97', 12881),
    ('f3c2dd529fa494d5058c57985ed4bb412cc44920e84fcfa08576def48d564e40', 24047)
) AS published (hash, optimum)
WHERE instances.hash = published.hash AND provenance IS NOT NULL;

CREATE OR REPLACE VIEW best_known AS
SELECT instances.name AS instance,
    records.cost::float8,
    records.tour,
    bound.value AS lower_bound,
    CASE WHEN proof.holds THEN 0 ELSE gap_percent(records.cost, bound.value) END AS gap_percent,
    coalesce(proof.holds, false) AS proven_optimal,
    instances.published_cost,
    instances.provenance,
    records.found_by,
    records.found_at,
    instances.published_lower_bound,
    instances.benchmark_set,
    instances.nodes
FROM instances
LEFT JOIN records USING (hash)
LEFT JOIN LATERAL (
    SELECT least(value, records.cost)::float8 AS value
    FROM claimed_bounds
    WHERE hash = instances.hash AND exceeds(value, records.cost) IS NOT TRUE
    ORDER BY claimed_bounds.value DESC
    LIMIT 1
) AS bound ON true
CROSS JOIN LATERAL (
    SELECT bound.value = records.cost OR EXISTS (
        SELECT FROM claimed_bounds JOIN results USING (ticket)
        WHERE hash = instances.hash AND proved AND NOT exceeds(value, records.cost)
    ) AS holds
) AS proof;

CREATE OR REPLACE VIEW runs AS
SELECT jobs.campaign,
    jobs.instance,
    jobs.solver,
    jobs.seed,
    jobs.state,
    (SELECT count(*) FROM attempts WHERE job = jobs.id) AS attempts,
    CASE WHEN proof.holds THEN 'optimal' WHEN jobs.state = 'done' THEN 'feasible' END AS status,
    results.cost::float8,
    bound.value AS lower_bound,
    results.seconds::float8,
    results.seconds_to_best::float8,
    results.cpu_seconds::float8,
    attempts.worker,
    attempts.version,
    attempts.git_commit,
    CASE WHEN proof.holds THEN 0 ELSE gap_percent(results.cost, bound.value) END AS gap_percent,
    results.tour,
    jobs.settings ->> 'method' AS method,
    jobs.threads,
    jobs.settings,
    jobs.share_bounds AS shared,
    results.resumed,
    attempts.host,
    attempts.cpu_model,
    results.peak_memory_bytes,
    results.statistics,
    attempts.started_at,
    attempts.ended_at,
    (
        SELECT reason FROM attempts WHERE job = jobs.id AND reason IS NOT NULL
        ORDER BY started_at DESC LIMIT 1
    ) AS last_failure,
    results.shared_cores
FROM named_jobs AS jobs
LEFT JOIN attempts USING (ticket)
LEFT JOIN results ON results.job = jobs.id
LEFT JOIN records USING (hash)
CROSS JOIN LATERAL (
    SELECT CASE WHEN NOT exceeds(results.lower_bound, records.cost)
        THEN least(results.lower_bound, results.cost)::float8
    END AS value
) AS bound
CROSS JOIN LATERAL (
    SELECT bound.value = results.cost OR (results.proved AND bound.value IS NOT NULL) AS holds
) AS proof;
