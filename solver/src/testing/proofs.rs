//! Running P-B&C in the tests, and judging its proofs.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use ftsp_model::{Improvement, Instance, Outcome, Preset, Settings, Status};
use parking_lot::Mutex;

use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::tree::Observer;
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
