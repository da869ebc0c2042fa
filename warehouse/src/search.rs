//! Solving one route so that it comes out the same every time.
//!
//! A run on one thread, with no search front and no time limit, does not depend on the clock. It is
//! limited by how often it has asked whether to stop, which is the same on every machine.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ftsp_model::{Instance, Method, Outcome, Settings, Status, Tour};
use ftsp_solver::{Host, SolveError};
use parking_lot::Mutex;

use crate::PlanError;

/// The steps of a first try, which proves most routes.
const FIRST_STEPS: f64 = 1e5;
/// The iterations of the heuristic that follows it, for each node.
const ITERATIONS_PER_NODE: u64 = 200;
/// The steps of the proof from the heuristic's tour, at an effort of 1.
const STEPS: f64 = 5e5;

/// How a day is planned. Start from the default, and assign to its fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct PlanSettings {
    /// How many routes are planned at once. The routes do not depend on it.
    pub threads: usize,
    /// How long a proof is tried for, as a multiple of the usual.
    pub effort: f64,
}

impl Default for PlanSettings {
    fn default() -> Self {
        Self { threads: Settings::default().threads, effort: 1.0 }
    }
}

impl PlanSettings {
    pub(crate) fn validate(self) -> Result<(), PlanError> {
        let mut settings = Settings::default();
        settings.threads = self.threads;
        settings.validate().or(Err(PlanError::Setting("threads must be from 1 to 4096")))?;
        (self.effort > 0.0).then_some(()).ok_or(PlanError::Setting("the effort must be above 0"))
    }
}

/// The caller's side of the planning. Any thread may call it.
pub trait Observer: Sync {
    /// So many of the day's batches are now done with.
    fn planned(&self, batches: usize) {
        let _ = batches;
    }

    /// Whether the planning should end now, with no plan.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

struct Budget<'a> {
    steps_left: AtomicU64,
    start: Mutex<Option<Tour>>,
    observer: &'a dyn Observer,
}

impl Host for Budget<'_> {
    fn should_stop(&self) -> bool {
        let is_spent =
            self.steps_left.fetch_update(Relaxed, Relaxed, |it| it.checked_sub(1)).is_err();
        is_spent || self.observer.should_stop()
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.start.lock().take()
    }
}

/// The best route that so much `effort` finds, if any walk is found at all.
pub fn solve(
    instance: &Instance,
    effort: f64,
    observer: &dyn Observer,
) -> Result<Option<Outcome>, PlanError> {
    let run = |method, steps: f64, start: Option<&Outcome>| {
        let start = Mutex::new(start.map(|outcome| outcome.tour.clone()));
        let budget = Budget { steps_left: AtomicU64::new(steps as u64), start, observer };
        match ftsp_solver::solve(instance, &settings(method, instance)?, &budget) {
            _ if observer.should_stop() => Err(PlanError::Stopped),
            Err(SolveError::NoTour | SolveError::NoTourFound | SolveError::TooLarge { .. }) => {
                Ok(None)
            }
            outcome => Ok(Some(outcome?)),
        }
    };
    let first = run(Method::Pbc, FIRST_STEPS.min(effort * STEPS), None)?;
    if first.as_ref().is_some_and(|outcome| outcome.status() == Status::Optimal) {
        return Ok(first);
    }
    let improved = run(Method::Lns, f64::INFINITY, first.as_ref())?;
    Ok(run(Method::Pbc, effort * STEPS, improved.as_ref())?.or(improved))
}

fn settings(method: Method, instance: &Instance) -> Result<Settings, SolveError> {
    // The defaults count the machine's cores, which reads several files.
    static DEFAULTS: LazyLock<Settings> = LazyLock::new(Settings::default);
    let mut settings = DEFAULTS.clone();
    (settings.method, settings.threads, settings.time_limit) = (method, 1, f64::INFINITY);
    if method == Method::Pbc {
        settings.set("pbc.eager_share", "0")?;
        settings.set("pbc.search_share", "0")?;
    } else {
        settings.iterations = Some(ITERATIONS_PER_NODE * instance.nodes() as u64);
    }
    Ok(settings)
}
