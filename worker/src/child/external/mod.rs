//! Runs an outside program as a job's solver. The worker measures the time, and recomputes each cost.

mod lines;
mod program;

use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use ftsp_model::{Improvement, Instance, Outcome, Statistics, Tour};
use ftsp_shared::Job;
use ftsp_solver::Host;

use self::lines::ReportedBounds;
use self::program::Program;
use super::usage;

/// How often the memory, the clock and the host are looked at while the program says nothing.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// The pause after measuring the memory is at least this many times as long as that took. Linux goes through
/// every page to find the shared ones, and holds the program up meanwhile.
const IDLE_FACTOR: u32 = 20;
/// A program that has no tour at its limit gets this share of it, and these seconds more, for its
/// first. It could not count the time that it took to start.
const GRACE: (f64, f64) = (0.05, 3.0);
/// A terminal, systemd and Slurm signal the program along with its job. The program may die this much sooner.
const SIGNAL_SPREAD: Duration = Duration::from_millis(200);

/// The best tour and bound, or the cause of the failure. If `host` stops the run there may be neither.
pub fn solve(
    command: &[String],
    job: &Job,
    instance: &Instance,
    host: &dyn Host,
) -> Result<Option<Outcome>, String> {
    let request = lines::request(instance, &job.settings)?;
    let mut run =
        Run { job, instance, host, started: Instant::now(), best: None, lower_bound: None };
    let program = Program::start(command, request)
        .map_err(|error| format!("the program cannot be started: {error}"))?;
    let followed = run.follow(&program);
    let seconds = run.started.elapsed().as_secs_f64();
    let (death, last_words) = program.end();
    let fault = match followed {
        Ok(Ended::ByUs) => None,
        Ok(Ended::ByItself) => death.or(run.best.is_none().then(|| "ended without a tour".into())),
        Err(fault) => Some(fault),
    };
    if let Some(fault) = fault {
        std::thread::sleep(SIGNAL_SPREAD);
        let separator = if last_words.is_empty() { "" } else { ". It said: " };
        return Err(format!("the program {fault}{separator}{last_words}"));
    }
    Ok(run.best.map(|(tour, found_at)| {
        Outcome::new(tour, run.lower_bound, seconds, found_at, Statistics::default())
    }))
}

enum Ended {
    ByItself,
    ByUs,
}

struct Run<'a> {
    job: &'a Job,
    instance: &'a Instance,
    host: &'a dyn Host,
    started: Instant,
    /// The best tour, and the time at which the program printed it.
    best: Option<(Tour, f64)>,
    lower_bound: Option<f64>,
}

impl Run<'_> {
    fn follow(&mut self, program: &Program) -> Result<Ended, String> {
        let (limit, target) = (self.job.settings.time_limit, self.job.settings.target);
        let mut next_weighing = Instant::now();
        loop {
            let line = program.lines.recv_timeout(WATCH_INTERVAL);
            let seconds = self.started.elapsed().as_secs_f64();
            if self.host.should_stop() || (self.best.is_some() && seconds > limit) {
                return Ok(Ended::ByUs);
            }
            match line {
                Ok(line) => self.hear(lines::parse(&line?, self.instance)?, seconds),
                Err(RecvTimeoutError::Disconnected) => return Ok(Ended::ByItself),
                Err(RecvTimeoutError::Timeout) => {}
            }
            match &self.best {
                Some((tour, _)) if target >= Some(tour.cost()) => return Ok(Ended::ByUs),
                None if seconds > limit * (1.0 + GRACE.0) + GRACE.1 => {
                    return Err(format!(
                        "hung: it gave no tour in {seconds:.1} s, with a limit of {limit} s"
                    ));
                }
                _ => {}
            }
            let now = Instant::now();
            if now >= next_weighing {
                let held = usage::note_memory_below(program.held_bytes()).div_ceil(usage::MEBIBYTE);
                next_weighing = now + WATCH_INTERVAL.max(now.elapsed() * IDLE_FACTOR);
                if let Some(limit) = self.job.memory_limit.filter(|&limit| held > limit) {
                    return Err(format!("held {held} MiB, over its limit of {limit} MiB"));
                }
            }
        }
    }

    fn hear(&mut self, ReportedBounds { tour, lower_bound }: ReportedBounds, seconds: f64) {
        if let Some(tour) =
            tour.filter(|tour| self.best.as_ref().is_none_or(|(best, _)| tour.cost() < best.cost()))
        {
            self.host.improved(seconds, Improvement::Tour(&tour));
            self.best = Some((tour, seconds));
        }
        if let Some(bound) = lower_bound.filter(|&bound| Some(bound) > self.lower_bound) {
            self.host.improved(seconds, Improvement::LowerBound(bound));
            self.lower_bound = Some(bound);
        }
    }
}
