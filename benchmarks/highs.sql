-- The campaign of highs.toml: HiGHS's times against those of our simplex method.
SELECT count(*) AS instances,
    count(*) FILTER (WHERE highs.status = 'optimal' AND highs.verified) AS "proved and verified on HiGHS",
    count(*) FILTER (WHERE abs(highs.cost - own.cost) <= 1e-9 * own.cost) AS "same optimum",
    round(sum(own.seconds)::numeric, 1) AS "our seconds",
    round(sum(highs.seconds)::numeric, 1) AS "HiGHS's seconds",
    round(max(highs.seconds)::numeric, 1) AS "HiGHS's slowest",
    round(exp(avg(ln(highs.seconds / own.seconds)))::numeric, 2) AS "geometric mean of the ratios"
FROM runs AS own JOIN runs AS highs USING (campaign, instance)
WHERE campaign = 'highs' AND own.solver = 'own' AND highs.solver = 'highs'
