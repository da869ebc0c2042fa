SELECT instance,
    brief(cost) AS cost,
    brief(lower_bound) AS lower_bound,
    round(gap_percent::numeric, 2) AS "gap_%",
    CASE WHEN proven_optimal THEN 'optimal' WHEN cost IS NOT NULL THEN 'feasible' END
        || CASE WHEN verified THEN ', verified' ELSE '' END
        || CASE WHEN instance IN (SELECT instance FROM conflicts) THEN ', see conflicts' ELSE '' END
        AS status,
    best_known.published_cost AS published,
    best_known.provenance,
    found_by
FROM best_known JOIN instances ON instances.name = best_known.instance
WHERE (instances.id = :id) IS NOT FALSE
ORDER BY instances.id
