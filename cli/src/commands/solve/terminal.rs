//! The terminal as a solver's host: it shows the bounds, and Ctrl-C stops the run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ftsp_model::{Improvement, Tour, gap_percent};
use ftsp_report::save::CertificateFile;
use ftsp_solver::Host;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use parking_lot::Mutex;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::output::{self, brief};

/// The least time between two lines where there is no terminal to redraw.
const LOG_SECONDS: f64 = 1.0;

const SPINNER_INTERVAL: Duration = Duration::from_millis(200);

pub struct Terminal {
    interrupted: Arc<AtomicBool>,
    spinner: ProgressBar,
    state: Mutex<State>,
    certificate: Option<Mutex<CertificateFile>>,
}

#[derive(Default)]
struct State {
    start: Option<Tour>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    next_log: f64,
}

impl Terminal {
    pub fn new(start: Option<Tour>, certificate: Option<CertificateFile>) -> anyhow::Result<Self> {
        let interrupted = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        let spinner = ProgressBar::new_spinner()
            .with_style(ProgressStyle::with_template("{spinner} {elapsed}  {msg}")?)
            .with_finish(ProgressFinish::AndClear);
        spinner.enable_steady_tick(SPINNER_INTERVAL);
        let state = Mutex::new(State { start, ..State::default() });
        Ok(Self { interrupted, spinner, state, certificate: certificate.map(Mutex::new) })
    }

    pub fn into_certificate(self) -> Option<CertificateFile> {
        self.certificate.map(Mutex::into_inner)
    }
}

impl Host for Terminal {
    fn should_stop(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.state.lock().start.take()
    }

    fn wants_certificate(&self) -> bool {
        self.certificate.is_some()
    }

    fn write_certificate(&self, bytes: &[u8]) {
        self.certificate.iter().for_each(|file| file.lock().write(bytes));
    }

    fn improved(&self, seconds: f64, improvement: Improvement<'_>) {
        let mut state = self.state.lock();
        match improvement {
            Improvement::Tour(tour) => state.cost = Some(tour.cost()),
            Improvement::LowerBound(bound) => state.lower_bound = Some(bound),
        }
        if !self.spinner.is_hidden() {
            self.spinner.set_message(state.describe());
        } else if seconds >= state.next_log {
            state.next_log = seconds + LOG_SECONDS;
            output::note(format!("{seconds:8.2} s  {}", state.describe()));
        }
    }
}

impl State {
    fn describe(&self) -> String {
        let gap =
            self.cost.zip(self.lower_bound).and_then(|(cost, bound)| gap_percent(cost, bound));
        let parts = [
            self.cost.map(|cost| format!("cost {}", brief(cost))),
            self.lower_bound.map(|bound| format!("lower bound {}", brief(bound))),
            gap.map(|gap| format!("gap {gap:.2} %")),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("  ")
    }
}
