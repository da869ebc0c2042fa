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
