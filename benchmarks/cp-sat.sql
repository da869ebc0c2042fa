-- CP-SAT has a proof where it stopped before its limit. A job that failed has none.
WITH pairs AS (
    SELECT theirs.seconds / ours.seconds AS ratio, theirs.seconds < 59 AS proved, ours.seconds,
        theirs.lower_bound > ours.cost + 1e-6 OR theirs.cost < ours.lower_bound AS disagree
    FROM runs AS ours JOIN runs AS theirs USING (campaign, instance)
    WHERE campaign = 'cp-sat' AND ours.solver = 'pbc' AND theirs.solver = 'cp-sat'
)
SELECT count(*) AS instances, count(*) FILTER (WHERE proved) AS cp_sat_proved,
    round(exp(avg(ln(ratio)) FILTER (WHERE proved))) AS times_as_long,
    round(min(ratio) FILTER (WHERE proved)) AS least, round(max(ratio) FILTER (WHERE proved)) AS most,
    round(max(seconds)::numeric, 2) AS pbc_slowest, count(*) FILTER (WHERE disagree) AS disagreements
FROM pairs
