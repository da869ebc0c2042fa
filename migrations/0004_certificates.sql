ALTER TABLE solvers ADD proof boolean NOT NULL DEFAULT false;

CREATE TABLE certificates (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    hash text NOT NULL,
    -- The result that it came with, or else where it was imported from.
    job bigint UNIQUE REFERENCES results,
    source text,
    -- It is 'arriving' while it is in NATS, and 'unchecked' if it passed the checker's limits.
    state text NOT NULL
        CHECK (state IN ('arriving', 'waiting', 'verified', 'rejected', 'unchecked', 'dropped')),
    reason text,
    data_key text,
    data bytea,
    -- What it proves.
    lower_bound amount,
    is_optimal boolean,
    CHECK (num_nonnulls(job, source) = 1),
    CHECK ((reason IS NOT NULL) = (state IN ('rejected', 'unchecked', 'dropped'))),
    CHECK ((data IS NULL) = (state IN ('arriving', 'dropped'))),
    CHECK (num_nonnulls(lower_bound, is_optimal) = CASE state WHEN 'verified' THEN 2 ELSE 0 END)
);
-- It is compressed already.
ALTER TABLE certificates ALTER data SET STORAGE EXTERNAL;
CREATE INDEX ON certificates (hash, lower_bound);
CREATE INDEX ON certificates (data_key);
CREATE INDEX pending_certificates ON certificates (state, id) WHERE state IN ('arriving', 'waiting');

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
    instances.nodes,
    coalesce(checked.is_optimal OR (checked.value >= bound.value AND NOT proof.holds), false)
        AS verified
FROM instances
LEFT JOIN records USING (hash)
CROSS JOIN LATERAL (
    SELECT max(lower_bound) AS value,
        bool_or(is_optimal OR lower_bound >= records.cost) AS is_optimal
    FROM certificates WHERE hash = instances.hash
) AS checked
LEFT JOIN LATERAL (
    SELECT least(max(value), records.cost)::float8 AS value
    FROM (SELECT value FROM claimed_bounds WHERE hash = instances.hash UNION ALL SELECT checked.value) AS bounds
    WHERE exceeds(value, records.cost) IS NOT TRUE
    HAVING count(value) > 0
) AS bound ON true
CROSS JOIN LATERAL (
    SELECT coalesce(bound.value = records.cost OR checked.is_optimal, false) OR EXISTS (
        SELECT FROM claimed_bounds JOIN results USING (ticket)
        WHERE hash = instances.hash AND proved AND NOT exceeds(value, records.cost)
    ) AS holds
) AS proof;
