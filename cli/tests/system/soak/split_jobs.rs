//! The soak's split jobs, one at a time, and the moments in them at which faults strike.

use std::collections::BTreeMap;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::support::*;

/// The families of a matrix whose proof is short, and just long enough to be split.
const FAMILIES: usize = 20;

/// What a fault may strike in, and the query that tells.
const PHASES: [(&str, &str); 3] = [
    ("in a merge", "SELECT EXISTS (SELECT FROM splits WHERE is_merging)"),
    ("in a handover", "SELECT EXISTS (SELECT FROM arriving_handovers)"),
    ("while parts run", "SELECT EXISTS (SELECT FROM open_parts WHERE state = 'running')"),
];

/// Handovers and merges would be over before a fault came, so their transactions are made to linger.
const LINGERING: [&str; 3] = [
    "CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$
         BEGIN PERFORM pg_sleep(TG_ARGV[0]::float8); RETURN NULL; END $$",
    "CREATE TRIGGER linger AFTER INSERT ON certificate_pieces EXECUTE FUNCTION linger(0.15)",
    "CREATE TRIGGER linger AFTER DELETE ON splits EXECUTE FUNCTION linger(1)",
];

const UNFINISHED: &str = "SELECT count(*) FROM runs WHERE campaign = 'split' AND state <> 'done'";

pub struct SplitJobs<'a> {
    cluster: &'a Cluster,
    instance: String,
    pub count: usize,
    struck: BTreeMap<&'static str, usize>,
}

impl<'a> SplitJobs<'a> {
    pub fn new(cluster: &'a Cluster) -> Self {
        LINGERING.into_iter().for_each(|statement| drop(cluster.sql(statement)));
        Self { cluster, instance: write_matrix(cluster, FAMILIES), count: 0, struck: [].into() }
    }

    /// Starts a job if none is left, and waits for a random phase of it, or for its end.
    pub fn wait_for_a_phase(&mut self, random: &mut SmallRng) -> &'static str {
        if self.cluster.sql(UNFINISHED) == "0" {
            self.count += 1;
            let solver = seeded("method = 'pbc'\ntime_limit = 3600\nsplit = 3", self.count);
            let file = campaign("split", &self.instance, &solver);
            self.cluster.submit(&format!("proof = true\npriority = 1\n{file}"));
        }
        let &(name, query) = PHASES.choose(random).unwrap();
        let phase = wait_for(name, || match self.cluster.sql(query) == "t" {
            true => Some(name),
            false => (self.cluster.sql(UNFINISHED) == "0").then_some("between split jobs"),
        });
        *self.struck.entry(phase).or_default() += 1;
        phase
    }

    /// Each has the optimum of a run that is not split, and a verified certificate. Returns a summary.
    pub fn assert_all_proved(&self) -> String {
        let whole = self.cluster.ftsp(&["solve", &self.instance, "--json"]).ok();
        let optimum = whole.parse::<serde_json::Value>().unwrap()["cost"].as_f64().unwrap();
        self.cluster.wait_for(
            "SELECT DISTINCT status, cost, lower_bound, certificate FROM runs WHERE campaign = 'split'",
            &format!("optimal|{optimum}|{optimum}|verified"),
        );
        let split = self.cluster.sql("SELECT count(DISTINCT job) FROM attempts WHERE of_part");
        assert_ne!(split, "0");
        format!("{split} jobs were split; faults: {:?}", self.struck)
    }
}
