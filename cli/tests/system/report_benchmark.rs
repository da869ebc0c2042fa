//! How long a large report takes. It is measured, and held to no limit.

use std::time::Instant;

use crate::support::*;

/// The thesis's experiment: 2,035 runs.
const THESIS: &str = "name = 'c'
instances = ['all']
[[solver]]
method = 'pbc'
[[solver]]
method = 'brkga-ql'
seeds = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
";

/// Made-up results of the size that long runs leave: 100 tours, 300 lower bounds for P-B&C, and for
/// BRKGA-QL the 256 choices that are the most it reports.
const RESULTS: [&str; 8] = [
    "INSERT INTO attempts (ticket, job, worker, host, cpu_model, version, resumed_at, ended_at, ending)
     SELECT ticket, id, 'w', 'h', 'cpu', '0', 0, now(), 'finished' FROM jobs",
    "UPDATE jobs SET state = 'running'",
    "INSERT INTO results
     SELECT jobs.id, ticket, base * (1 + random() / 50), '{0}', CASE WHEN exact THEN base * 0.99 END,
         100, 100 * random(), 100, 0, false,
         CASE WHEN exact
             THEN jsonb_build_object('tree', jsonb_build_object('similarity',
                 (SELECT jsonb_agg(5 * k) FROM generate_series(0, 20) AS k)))
             ELSE jsonb_build_object('heuristic', jsonb_build_object('choices', (
                 SELECT jsonb_agg(jsonb_build_object('seconds', (k + random()) / 2.56,
                     'population', 233 + jobs.id * k % 700, 'elite_share', random(),
                     'mutant_share', random(), 'elite_bias', random()))
                 FROM generate_series(0, 255) AS k)))
         END
     FROM named_jobs AS jobs JOIN instances ON instances.id = instance_id,
         LATERAL (SELECT coalesce(published_cost, 1000) AS base, solver = 'pbc' AS exact) AS run",
    "UPDATE jobs SET state = 'done'",
    "INSERT INTO improvements
     SELECT job, 'upper', cost * (1 + k / 1000.0), seconds_to_best * 0.93 ^ k, ticket
     FROM results, generate_series(0, 99) AS k",
    "INSERT INTO improvements
     SELECT job, 'lower', lower_bound * (1 - k / 3000.0), seconds * 0.98 ^ k, ticket
     FROM results, generate_series(0, 299) AS k WHERE lower_bound IS NOT NULL",
    "INSERT INTO records
     SELECT hash, min(cost), '{0}', 'c' FROM results JOIN named_jobs ON id = job GROUP BY hash",
    "ANALYZE",
];

#[test]
#[ignore = "a measurement: `make bench`"]
fn two_thousand_runs() {
    let cluster = Cluster::new();
    cluster.submit(THESIS);
    RESULTS.iter().for_each(|statement| _ = cluster.sql(statement));
    let size = cluster
        .sql("SELECT count(*) || ' runs, ' || (SELECT count(*) FROM bound_history) FROM runs");
    for _ in 0..3 {
        let start = Instant::now();
        cluster.ftsp(&["report", "c", "--out", "out"]).ok();
        let (seconds, page) = (start.elapsed().as_secs_f64(), cluster.read("out/index.html"));
        println!("a report on {size} bounds: {seconds:.1} s, a page of {} kB", page.len() / 1000);
        assert_has(&page, "2035 runs of 2 solvers on 185 instances");
    }
}
