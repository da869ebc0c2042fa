//! Runs an outside program as a job's solver. The worker measures the time, and recomputes each cost.

mod lines;
mod program;

use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use ftsp_model::{Improvement, Instance, Outcome, Settings, Statistics, Tour};
use ftsp_shared::{Job, ProgramRun};
use ftsp_solver::Host;
use serde_json::json;

use self::lines::{OwnStatistics, Said};
use self::program::Program;
use super::usage;
use crate::program_files::program_version;

/// How often the memory, the clock and the host are looked at while the program says nothing.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// The pause after measuring the memory is at least this many times as long as that took. Linux goes through
/// every page to find the shared ones, and holds the program up meanwhile.
const IDLE_FACTOR: u32 = 20;
/// The characters of standard error that a failure quotes. With the cause, they fit its reason.
const LAST_WORDS_CHARS: usize = 160;
/// A terminal, systemd and Slurm signal the program along with its job. The program may die this much sooner.
const SIGNAL_SPREAD: Duration = Duration::from_millis(200);

/// The best tour and bound with what else is kept of the run, or the cause of the failure. If `host`
/// stops the run there may be no tour.
pub fn solve(
    command: &[String],
    job: &Job,
    instance: &Instance,
    host: &dyn Host,
) -> Result<(Option<Outcome>, ProgramRun), String> {
    let version = program_version(command);
    if let Some(difference) = job.program_version.as_ref().and_then(|it| version.difference(it)) {
        return Err(format!("its label has results of another program: {difference}"));
    }
    let request = lines::request(instance, job)?;
    let (started, statistics) = (Instant::now(), OwnStatistics::default());
    let mut run = Run { job, instance, host, started, best: None, lower_bound: None, statistics };
    let program = Program::start(command, request)
        .map_err(|error| format!("the program cannot be started: {error}"))?;
    let followed = run.follow(&program);
    let seconds = run.started.elapsed().as_secs_f64();
    let (death, log) = program.end();
    let fault = match followed {
        Ok(Ended::ByUs) => None,
        Ok(Ended::ByItself) => death.or(run.best.is_none().then(|| run.lack_of_a_tour())),
        Err(fault) => Some(fault),
    };
    if let Some(fault) = fault {
        std::thread::sleep(SIGNAL_SPREAD);
        return Err(format!("the program {fault}{}", last_words(&log)));
    }
    let outcome = run.best.map(|(tour, found_at)| {
        Outcome::new(tour, run.lower_bound, seconds, found_at, Statistics::default())
    });
    Ok((outcome, ProgramRun { version, statistics: json!(run.statistics.values).to_string(), log }))
}

/// The end of a log on one line, to follow the cause of a failure.
fn last_words(log: &str) -> String {
    let words = Vec::from_iter(log.split_whitespace()).join(" ");
    let skipped = words.chars().count().saturating_sub(LAST_WORDS_CHARS);
    let separator = if words.is_empty() { "" } else { ". It said: " };
    separator.chars().chain(words.chars().skip(skipped)).collect()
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
    statistics: OwnStatistics,
}

impl Run<'_> {
    fn follow(&mut self, program: &Program) -> Result<Ended, String> {
        let (limit, target) = (self.job.settings.time_limit, self.job.settings.target);
        let mut next_weighing = Instant::now();
        loop {
            let line = program.lines.recv_timeout(WATCH_INTERVAL);
            let seconds = self.started.elapsed().as_secs_f64();
            let is_late = seconds > Settings::deadline(limit);
            if self.host.should_stop() || (is_late && self.best.is_some()) {
                return Ok(Ended::ByUs);
            } else if is_late {
                return Err(format!("gave no tour in {seconds:.1} s, with a limit of {limit} s"));
            }
            match line {
                Ok(line) => self.hear(lines::parse(&line?, self.instance)?, seconds),
                Err(RecvTimeoutError::Disconnected) => return Ok(Ended::ByItself),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.best.as_ref().is_some_and(|(tour, _)| target >= Some(tour.cost())) {
                return Ok(Ended::ByUs);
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

    /// A key of the program's own may be a misspelt `tour`.
    fn lack_of_a_tour(&self) -> String {
        match self.statistics.values.keys().next() {
            Some(key) => format!("ended without a tour: it printed `{key:.20}`, and no `tour`"),
            None => "ended without a tour".into(),
        }
    }

    fn hear(&mut self, Said { tour, lower_bound, statistics }: Said, seconds: f64) {
        self.statistics.update(statistics);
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
