//! Running P-B&C in the tests, and judging its proofs.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use ftsp_model::{Improvement, Instance, Lp, Outcome, Parameters, Preset, Settings, Status};
use parking_lot::Mutex;

use super::{problem_of, rng};
use crate::common::run::Run;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::separation::Separation;
use crate::components::branch_and_cut::tree::{NodeSolver, Observer, Plugins, Tree};
use crate::{Checkpoint, Host};

/// A tree with this observer has no search front.
impl Observer for () {
    fn observe(&mut self, _: &Point, _: bool) {}
}

pub fn exact(preset: Preset, threads: usize) -> Settings {
    let mut settings = Settings::default();
    (settings.preset, settings.threads, settings.time_limit) = (preset, threads, f64::INFINITY);
    settings
}

pub fn usual_plugins() -> Plugins {
    Plugins::new(Lp::Own, &Parameters::default())
}

/// Runs the tree on its own. With no search front to find the optimum first, a wrong pruning shows.
pub fn tree_alone(instance: &Instance, separation: Separation) -> Outcome {
    tree_with(instance, Plugins { separation, ..usual_plugins() }).0
}

/// The outcome of the tree on its own, and the number of nodes whose LP failed.
pub fn tree_with(instance: &Instance, plugins: Plugins) -> (Outcome, u64) {
    tree_for(&(), instance, plugins)
}

/// The same for a run that `host` may stop.
pub fn tree_for(host: &dyn Host, instance: &Instance, plugins: Plugins) -> (Outcome, u64) {
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(instance, &settings, host), problem_of(instance));
    let tree = Tree::new(&run, &problem, 1);
    let mut node_solver = NodeSolver::new(&tree, 0, rng(1), plugins);
    while node_solver.step(&mut ()) && !run.should_stop() {}
    drop(node_solver);
    let (_, failures) = tree.open_nodes.counts();
    (run.finish(Default::default()), failures)
}

/// Solves to the end, and checks the certificate against the outcome.
pub fn solve_and_verify(instance: &Instance, settings: &Settings) -> Outcome {
    let host = Impatient::certifying();
    host.allow(i64::MAX);
    let outcome = crate::solve(instance, settings, &host).unwrap();
    let certificate = std::io::Cursor::new(host.take_certificate());
    let verdict = ftsp_proof::verify(instance, certificate, Default::default()).unwrap();
    assert_eq!(Some(verdict.lower_bound), outcome.lower_bound);
    outcome
}

pub fn assert_proves(outcome: &Outcome, instance: &Instance, optimum: f64) {
    let tolerance = if optimum.fract() == 0.0 { 0.0 } else { 1e-9 * optimum };
    assert_eq!(outcome.status(), Status::Optimal, "{instance:?}");
    assert!((outcome.tour.cost() - optimum).abs() <= tolerance, "{outcome:?} misses {optimum}");
    assert!(outcome.lower_bound.unwrap() <= optimum, "{outcome:?} is above {optimum}");
}

/// Stops a run at ever later moments, and resumes it.
pub fn assert_resumes_to_the_optimum(instance: &Instance, settings: &Settings, optimum: f64) {
    let (host, mut patience, mut resumed) = (Impatient::default(), 1, false);
    let outcome = loop {
        host.allow(patience);
        let outcome = crate::solve(instance, settings, &host).unwrap();
        assert!(outcome.lower_bound.unwrap() <= optimum);
        if outcome.status() == Status::Optimal {
            break outcome;
        }
        // A run that is stopped before its tree is made has nothing to save.
        assert!(host.has_checkpoint() || (!resumed && outcome.statistics.tree.unwrap().nodes == 0));
        resumed = host.has_checkpoint();
        patience += patience / 2 + 1;
    };
    assert_proves(&outcome, instance, optimum);
    assert!(host.bounds.lock().iter().all(|&bound| bound <= optimum));
}

/// The host of a run for whose nodes so many other runs wait.
pub struct Awaited(pub usize);

impl Host for Awaited {
    fn waiting_runs(&self) -> usize {
        self.0
    }
}

/// Stops the run after it has been polled some number of times, and keeps what it is told.
#[derive(Default)]
pub struct Impatient {
    patience: AtomicI64,
    bounds: Mutex<Vec<f64>>,
    checkpoint: Mutex<Option<Checkpoint>>,
    certificate: Option<Mutex<Vec<u8>>>,
}

impl Impatient {
    pub fn certifying() -> Self {
        Self { certificate: Some(Mutex::default()), ..Self::default() }
    }

    pub fn take_certificate(&self) -> Vec<u8> {
        std::mem::take(&mut self.certificate.as_ref().unwrap().lock())
    }

    pub fn allow(&self, polls: i64) {
        self.patience.store(polls, Relaxed);
    }

    pub fn has_checkpoint(&self) -> bool {
        self.checkpoint.lock().is_some()
    }
}

impl Host for Impatient {
    fn should_stop(&self) -> bool {
        self.patience.fetch_sub(1, Relaxed) <= 0
    }

    fn improved(&self, _: f64, improvement: Improvement) {
        if let Improvement::LowerBound(bound) = improvement {
            self.bounds.lock().push(bound);
        }
    }

    fn resume(&self) -> Option<Checkpoint> {
        let json = serde_json::to_string(&self.checkpoint.lock().take()).unwrap();
        serde_json::from_str(&json).unwrap()
    }

    fn wants_certificate(&self) -> bool {
        self.certificate.is_some()
    }

    fn write_certificate(&self, bytes: &[u8]) {
        self.certificate.as_ref().unwrap().lock().extend(bytes);
    }

    fn certificate_so_far(&self) -> Option<Vec<u8>> {
        Some(self.certificate.as_ref()?.lock().clone())
    }

    fn checkpoint_due(&self) -> bool {
        self.patience.load(Relaxed) < 0
    }

    fn save(&self, checkpoint: Checkpoint) {
        *self.checkpoint.lock() = Some(checkpoint);
    }
}
