//! Solving an instance, and verifying a certificate.

use std::fs::File;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use ftsp_model::{Improvement, Settings, Status, Tour};
use ftsp_proof::Limits;
use ftsp_report::save::CertificateFile;
use ftsp_solver::{Host, SolveError};
use parking_lot::Mutex;
use pyo3::prelude::*;

use crate::errors::{NoTourError, bad, choice};
use crate::link::Link;
use crate::problem::Problem;
use crate::saving::Files;

struct Caller {
    link: Link,
    listens: bool,
    start: Mutex<Option<Tour>>,
    proof: Option<Mutex<CertificateFile>>,
}

impl Host for Caller {
    fn should_stop(&self) -> bool {
        self.link.stop.load(Relaxed)
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.start.lock().take()
    }

    fn improved(&self, seconds: f64, improvement: Improvement<'_>) {
        if self.listens {
            self.link.tell(|progress| {
                progress.0 = seconds;
                match improvement {
                    Improvement::Tour(tour) => progress.1 = Some(tour.cost()),
                    Improvement::LowerBound(bound) => progress.2 = Some(bound),
                }
            });
        }
    }

    fn wants_certificate(&self) -> bool {
        self.proof.is_some()
    }

    fn write_certificate(&self, bytes: &[u8]) {
        self.proof.iter().for_each(|file| file.lock().write(bytes));
    }
}

/// The keywords of `ftsp.solve` that make the settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    method: String,
    preset: String,
    ablation: Option<String>,
    parameters: Vec<(String, String)>,
    lp: String,
    time_limit: f64,
    threads: Option<usize>,
    seed: u64,
    iterations: Option<u64>,
    stagnation: Option<u64>,
    target: Option<f64>,
    gap: Option<f64>,
}

impl Options {
    fn settings(self) -> PyResult<Settings> {
        // Counting the cores reads several files, which is a tenth of what a small call costs.
        static DEFAULTS: LazyLock<Settings> = LazyLock::new(Settings::default);
        let mut settings = self.threads.map_or_else(Settings::default, |_| DEFAULTS.clone());
        (settings.method, settings.preset) =
            (choice("method", &self.method)?, choice("preset", &self.preset)?);
        settings.ablation = self.ablation.map(|name| choice("ablation", &name)).transpose()?;
        (settings.time_limit, settings.seed) = (self.time_limit, self.seed);
        settings.threads = self.threads.unwrap_or(settings.threads);
        (settings.iterations, settings.stagnation) = (self.iterations, self.stagnation);
        (settings.target, settings.gap) = (self.target, self.gap);
        settings.lp = choice("lp", &self.lp)?;
        for (name, value) in &self.parameters {
            settings.set(name, value).map_err(|error| bad(format!("parameters: {error}")))?;
        }
        settings.validate().map_err(bad).map(|()| settings)
    }
}

#[pyclass(frozen, get_all, module = "ftsp._native")]
pub struct NativeResult {
    is_optimal: bool,
    tour: Vec<usize>,
    cost: f64,
    lower_bound: Option<f64>,
    seconds: f64,
    seconds_to_best: f64,
    /// As JSON.
    statistics: String,
}

/// Returns the answer, and the exception that the caller is then to raise, if any.
#[pyfunction]
pub fn solve(
    py: Python,
    problem: &Problem,
    options: Options,
    start: Option<Vec<usize>>,
    files: &Files,
    hear: Option<Bound<PyAny>>,
) -> PyResult<(NativeResult, Option<PyErr>)> {
    let settings = options.settings()?;
    let start = Mutex::new(start.map(|nodes| problem.tour(nodes)).transpose()?);
    let caller = Caller {
        link: Link::default(),
        listens: hear.is_some(),
        start,
        proof: files.proof.lock().take().map(Mutex::new),
    };
    let work = || ftsp_solver::solve(&problem.named.instance, &settings, &caller);
    let hear = |progress| hear.as_ref().map_or(Ok(false), |hear| hear.call1(progress)?.is_truthy());
    let ending = caller.link.attend(py, work, hear);
    let (outcome, exception) = match ending? {
        (Ok(outcome), exception) => (outcome, exception),
        (Err(_), Some(exception)) => return Err(exception),
        (Err(error @ (SolveError::NoTour | SolveError::NoTourFound)), _) => {
            return Err(NoTourError::new_err(error.to_string()));
        }
        (Err(error), _) => return Err(bad(error)),
    };
    let unwritten = py.detach(|| caller.proof?.into_inner().save().err()).map(bad);
    let answer = NativeResult {
        is_optimal: outcome.status() == Status::Optimal,
        tour: outcome.tour.nodes().into(),
        cost: outcome.tour.cost(),
        lower_bound: outcome.lower_bound,
        seconds: outcome.seconds,
        seconds_to_best: outcome.seconds_to_best,
        statistics: serde_json::to_string(&outcome.statistics).map_err(bad)?,
    };
    Ok((answer, exception.or(unwritten)))
}

/// Returns whether the certificate's tour is optimal, the bound, and that tour with its cost.
#[pyfunction]
pub fn verify(
    py: Python,
    problem: &Problem,
    path: PathBuf,
    time_limit: f64,
    memory: usize,
) -> PyResult<(bool, f64, Vec<usize>, f64)> {
    let file = File::open(&path)
        .map_err(|error| bad(format!("cannot read {}: {error}", path.display())))?;
    let (link, started) = (Link::default(), Instant::now());
    let work = || {
        let (is_over, mut limits) = (
            || link.stop.load(Relaxed) || started.elapsed().as_secs_f64() >= time_limit,
            Limits::default(),
        );
        (limits.is_over, limits.memory) = (&is_over, memory);
        ftsp_proof::verify(&problem.named.instance, file, limits)
    };
    match link.attend(py, work, |_| Ok(false))? {
        (_, Some(exception)) => Err(exception),
        (Err(rejection), _) => Err(bad(format!(
            "{} proves nothing of {}: {rejection}",
            path.display(),
            problem.named.name
        ))),
        (Ok(verdict), _) => Ok((
            verdict.status == Status::Optimal,
            verdict.lower_bound,
            verdict.tour.nodes().into(),
            verdict.tour.cost(),
        )),
    }
}
