//! The soak's split jobs, one at a time, and the moments in them at which faults strike.

use std::collections::BTreeMap;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::support::*;

/// The families of a matrix whose proof is short, and just long enough to be split.
const FAMILIES: usize = 19;

/// A moment in a split job, and the query that tells whether it has come.
type Phase = (&'static str, &'static str);

const MERGE: Phase = ("in a merge", "SELECT EXISTS (SELECT FROM splits WHERE is_merging)");
const EARLIER: [Phase; 2] = [
    ("in a handover", "SELECT EXISTS (SELECT FROM arriving_handovers)"),
    ("while parts run", "SELECT EXISTS (SELECT FROM open_parts WHERE state = 'running')"),
];

/// Handovers and merges would be over before a fault came. So their transactions linger, and a merge
/// begins only once the test has opened a gate.
const DELAYS: [&str; 5] = [
    "CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$
         BEGIN PERFORM pg_sleep(TG_ARGV[0]::float8); RETURN NULL; END $$",
    "CREATE TRIGGER linger AFTER INSERT ON certificate_pieces EXECUTE FUNCTION linger(0.15)",
    "CREATE TRIGGER linger AFTER DELETE ON splits EXECUTE FUNCTION linger(1)",
    "CREATE FUNCTION is_open() RETURNS boolean LANGUAGE sql AS 'SELECT false'",
    "CREATE TRIGGER gate BEFORE UPDATE ON splits FOR EACH ROW
         WHEN (NEW.is_merging > OLD.is_merging AND NOT is_open()) EXECUTE FUNCTION linger(0)",
];

const IS_AT_THE_GATE: &str = "SELECT EXISTS (SELECT FROM splits WHERE NOT EXISTS (
    SELECT FROM open_parts WHERE lower_bound < cost OR state = 'running'))";
const UNFINISHED: &str = "SELECT count(*) FROM runs WHERE campaign = 'split' AND state <> 'done'";

pub struct SplitJobs<'a> {
    cluster: &'a Cluster,
    instance: String,
    pub count: usize,
    struck: BTreeMap<&'static str, usize>,
}

impl<'a> SplitJobs<'a> {
    pub fn new(cluster: &'a Cluster) -> Self {
        DELAYS.into_iter().for_each(|statement| drop(cluster.sql(statement)));
        Self { cluster, instance: write_matrix(cluster, FAMILIES), count: 0, struck: [].into() }
    }

    pub fn set_gate(&self, is_open: bool) {
        let function = "CREATE OR REPLACE FUNCTION is_open() RETURNS boolean LANGUAGE sql AS";
        self.cluster.sql(&format!("{function} 'SELECT {is_open}'"));
    }

    /// Starts a job if none is left, and waits for its merge or a random earlier phase.
    pub fn wait_for_a_phase(&mut self, random: &mut SmallRng) -> &'static str {
        if self.cluster.sql(UNFINISHED) == "0" {
            self.count += 1;
            self.set_gate(false);
            let solver = seeded("method = 'pbc'\ntime_limit = 3600\nsplit = 2", self.count);
            let file = campaign("split", &self.instance, &solver);
            self.cluster.submit(&format!("proof = true\npriority = 1\n{file}"));
        }
        let earlier = *EARLIER.choose(random).unwrap();
        let holds = |query| self.cluster.sql(query) == "t";
        let phase = wait_for("a phase of the split job", || {
            if holds(IS_AT_THE_GATE) {
                self.set_gate(true);
            }
            let phase = [MERGE, earlier].into_iter().find(|&(_, query)| holds(query));
            let is_over = || self.cluster.sql(UNFINISHED) == "0";
            phase.map(|(name, _)| name).or_else(|| is_over().then_some("between split jobs"))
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
