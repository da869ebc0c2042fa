//! The solver's `Host` in a job: it stops the run, and passes its bounds and checkpoints to the worker.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ftsp_model::{Improvement, Instance, Outcome, Status, Tour};
use ftsp_shared::{Action, Blame, Ending, Handover, Job, Measurements, Part, Progress, blob};
use ftsp_solver::{Checkpoint, Host, SolveError};
use parking_lot::Mutex;

use super::certificate::CertificateBuffer;
use super::external;
use super::lessons::Lessons;
use super::saved::{Best, Saved, Spent};
use super::split_order::SplitOrder;
use super::usage::{self, MEBIBYTE, Meter};
use crate::identity::build;
use crate::wire::{self, Start, Update};

/// The time limit of a job that was checkpointed at its very end.
const LEAST_SECONDS: f64 = 0.01;

/// A larger checkpoint is skipped, because the coordinator holds each in memory on its way.
const MAX_CHECKPOINT_BYTES: usize = 256 << 20;

pub struct JobHost {
    job: Job,
    command: Option<Vec<String>>,
    instance: Instance,
    /// What earlier attempts used, if this one continues them.
    spent: Option<Spent>,
    started: Instant,
    meter: Meter,
    checkpoint_interval: Duration,
    hand_back: Arc<AtomicBool>,
    /// Whether the solver has been told to stop because of `hand_back`.
    cut_short: AtomicBool,
    proven_elsewhere: AtomicBool,
    state: Mutex<State>,
    pub lessons: Mutex<Lessons>,
    certificate: Option<Mutex<CertificateBuffer>>,
    to_worker: Arc<Mutex<UnixStream>>,
}

struct State {
    unsent: Progress,
    best: Option<Best>,
    /// The tour that the solver returned, which a result carries even if it was sent before.
    result: Option<Vec<usize>>,
    outside_tour: Option<Tour>,
    resume_from: Option<Checkpoint>,
    last_saved: Instant,
    split_order: SplitOrder,
    /// What the solver left to others.
    handover: Option<ftsp_solver::Handover>,
    /// That handover as the coordinator reads it, unless it is empty.
    attachment: Option<Vec<u8>>,
}

impl JobHost {
    /// Reads the frames that follow `start`.
    pub fn receive(
        start: Start,
        mut from_worker: impl Read,
        to_worker: Arc<Mutex<UnixStream>>,
        hand_back: Arc<AtomicBool>,
    ) -> io::Result<Self> {
        if start.build != build() {
            return Err(io::Error::other(format!("ftsp has been replaced by {}", build())));
        }
        let meter = Meter::start(start.shared_cores);
        let instance =
            blob::decode(&wire::read_frame(&mut from_worker)?).map_err(io::Error::other)?;
        let saved = Saved::decode(&wire::read_frame(&mut from_worker)?);
        let started = Instant::now();
        let is_lost = saved.as_ref().is_some_and(|saved| saved.lost_certificate);
        let spent = saved.as_ref().map(|saved| saved.spent).filter(|_| !start.job.is_part());
        let host = Self {
            certificate: start
                .job
                .proof
                .then(|| CertificateBuffer::new(start.certificate_limit, is_lost).into()),
            job: start.job,
            command: start.command,
            instance,
            spent,
            started,
            meter,
            checkpoint_interval: start.checkpoint_interval,
            hand_back,
            cut_short: AtomicBool::new(false),
            proven_elsewhere: AtomicBool::new(false),
            state: Mutex::new(State {
                unsent: Progress::default(),
                best: saved.as_ref().and_then(|saved| saved.best),
                result: None,
                outside_tour: None,
                resume_from: saved.map(|saved| saved.checkpoint),
                last_saved: started,
                split_order: SplitOrder::default(),
                handover: None,
                attachment: None,
            }),
            lessons: Mutex::default(),
            to_worker,
        };
        if let Some(order) = start.first_order {
            host.obey(order);
        }
        Ok(host)
    }

    pub fn obey(&self, action: Action) {
        match action {
            Action::Abandon | Action::HandBack => self.hand_back.store(true, Relaxed),
            Action::Split(parts) => self.state.lock().split_order.set(parts.into(), self.seconds()),
            Action::Share { tour, proven } if self.takes_tours() => {
                if let Some(Ok(tour)) = tour.map(|(nodes, _)| Tour::new(&self.instance, nodes)) {
                    self.state.lock().outside_tour = Some(tour);
                }
                self.proven_elsewhere.store(proven, Relaxed);
            }
            Action::Share { .. } => {}
        }
    }

    fn takes_tours(&self) -> bool {
        self.job.share_bounds || self.job.is_part()
    }

    /// A whole job whose certificate is lost is not split, since it would then have no bound.
    fn stays_whole(&self) -> bool {
        !self.job.is_part() && self.job.proof && !self.wants_certificate()
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// The CPU seconds for each thread.
    fn worked(&self) -> f64 {
        self.meter.cpu_seconds() / self.job.settings.threads.max(1) as f64
    }

    /// Runs the solver for the time that the job has left.
    pub fn solve(&self) -> Ending {
        if let Some(command) = &self.command {
            return self.run_outside(command);
        }
        if self.job.is_part() && self.state.lock().resume_from.is_none() {
            return Ending::Failed(Blame::Unknown, "its part cannot be read".into());
        }
        let mut settings = self.job.settings.clone();
        if let Some(spent) = self.spent {
            settings.time_limit = (settings.time_limit - spent.seconds).max(LEAST_SECONDS);
        }
        let outcome = ftsp_solver::solve(&self.instance, &settings, self);
        let handover = self.state.lock().handover.take();
        match outcome {
            Ok(outcome) if let Some(handover) = handover => self.attach(outcome, handover),
            Ok(outcome) if outcome.status() == Status::Optimal || !self.cut_short.load(Relaxed) => {
                Ending::Finished(Box::new(self.measure(outcome)))
            }
            Ok(_) => Ending::HandedBack,
            Err(SolveError::NoTourFound) if self.cut_short.load(Relaxed) => Ending::HandedBack,
            Err(error @ (SolveError::Threads(_) | SolveError::NoHighs)) => {
                Ending::Failed(Blame::Machine, error.to_string())
            }
            Err(error @ (SolveError::NoTour | SolveError::TooLarge { .. }))
                if !self.job.is_part() =>
            {
                Ending::Failed(Blame::Instance, error.to_string())
            }
            Err(error) => Ending::Failed(Blame::Job, error.to_string()),
        }
    }

    /// Encodes a handover for the coordinator, and returns the ending that refers to it.
    fn attach(&self, outcome: Outcome, handover: ftsp_solver::Handover) -> Ending {
        let ftsp_solver::Handover { parts, lower_bound, is_closed, certificate, .. } = handover;
        let measured = Box::new(Measurements {
            lower_bound: Some(lower_bound),
            proved: is_closed,
            certificate: None,
            ..self.measure(outcome)
        });
        if parts.is_empty() && certificate.is_none() {
            return Ending::HandedOver(measured, None);
        }
        let (best, has_no_certificate) = (self.state.lock().best, certificate.is_none());
        let encode = |ftsp_solver::Part { checkpoint, lower_bound, open_nodes, .. }| {
            let saved = Saved::new(Spent::default(), best, checkpoint, has_no_certificate);
            Ok(Part {
                lower_bound,
                open_nodes: open_nodes as u32,
                checkpoint: blob::encode(&saved)?,
            })
        };
        let parts = parts.into_iter().map(encode).collect::<Result<_, _>>();
        match parts.and_then(|parts| blob::encode(&Handover { parts, certificate })) {
            Ok(bytes) => {
                let key = blob::key(&bytes);
                self.state.lock().attachment = Some(bytes);
                Ending::HandedOver(measured, Some(key))
            }
            Err(error) => Ending::Failed(Blame::Job, error.to_string()),
        }
    }

    fn run_outside(&self, command: &[String]) -> Ending {
        let outcome = external::solve(command, &self.job, &self.instance, self);
        // A proof elsewhere stops the program, and its tour then is the result.
        let shared = || {
            let (tour, seconds) = (self.outside_tour()?, self.seconds());
            Some(Outcome::new(tour, None, seconds, seconds, Default::default()))
        };
        match outcome.map(|(outcome, program)| (outcome.or_else(shared), Some(program))) {
            Err(_) if self.hand_back.load(Relaxed) => Ending::HandedBack,
            Err(reason) => Ending::Failed(Blame::Job, reason),
            Ok((Some(outcome), program)) if !self.cut_short.load(Relaxed) => {
                let measured = Measurements { proved: false, program, ..self.measure(outcome) };
                Ending::Finished(Box::new(measured))
            }
            Ok(_) => Ending::HandedBack,
        }
    }

    /// The job's failure, if it has passed its memory limit.
    pub fn memory_fault(&self) -> Option<Ending> {
        let limit = self.job.memory_limit.filter(|_| self.command.is_none())?;
        let held = usage::peak_memory().div_ceil(MEBIBYTE);
        let reason = || format!("the solver held {held} MiB, over its limit of {limit} MiB");
        (held > limit).then(|| Ending::Failed(Blame::Job, reason()))
    }

    pub fn send_progress(&self) -> io::Result<()> {
        let mut to_worker = self.to_worker.lock();
        let progress = std::mem::take(&mut self.state.lock().unsent);
        if progress.is_empty() {
            return Ok(());
        }
        to_worker.write_all(&wire::frame_message(&Update::Progress(progress))?)
    }

    pub fn end(&self, ending: Ending) -> io::Result<()> {
        let mut to_worker = self.to_worker.lock();
        let mut state = self.state.lock();
        let mut progress = std::mem::take(&mut state.unsent);
        progress.tour = state.result.take().or(progress.tour);
        let certificate = self.certificate.as_ref().map(|certificate| certificate.lock());
        let attachment = match ending {
            Ending::Finished(_) => certificate.as_ref().and_then(|certificate| certificate.bytes()),
            Ending::HandedOver(..) => state.attachment.as_deref(),
            Ending::HandedBack | Ending::Failed(..) => None,
        };
        if let Some(bytes) = attachment {
            to_worker.write_all(&wire::frame_message(&Update::Attachment)?)?;
            to_worker.write_all(&wire::frame(bytes))?;
        }
        to_worker.write_all(&wire::frame_message(&Update::Ended(progress, ending))?)
    }

    fn measure(&self, mut outcome: Outcome) -> Measurements {
        let spent = self.spent.unwrap_or_default();
        let mut state = self.state.lock();
        // A proof ends the run at once, perhaps before the solver has asked for the proved tour.
        if let Some(shared) = state.outside_tour.take().filter(|t| t.cost() < outcome.tour.cost()) {
            (outcome.tour, outcome.seconds_to_best) = (shared, outcome.seconds);
        }
        state.result = Some(outcome.tour.nodes().to_vec());
        // A cost keeps the time at which it was first reached, even if that was before the checkpoint.
        let earlier = state.best.filter(|best| !outcome.tour.beats(best.cost));
        let Spent { seconds, cpu_seconds, peak_memory, shared_cores } =
            spent.and_this_run(outcome.seconds, &self.meter);
        Measurements {
            lower_bound: outcome.lower_bound,
            proved: outcome.status() == Status::Optimal,
            seconds,
            seconds_to_best: earlier.map_or(spent.seconds + outcome.seconds_to_best, |b| b.seconds),
            cpu_seconds,
            peak_memory,
            resumed: self.spent.is_some(),
            shared_cores,
            statistics: outcome.statistics,
            certificate: self.certificate.as_ref().map(|certificate| certificate.lock().fate()),
            program: None,
        }
    }

    fn send_checkpoint(&self, checkpoint: Checkpoint) -> io::Result<()> {
        let spent = self.spent.unwrap_or_default().and_this_run(self.seconds(), &self.meter);
        let best = self.state.lock().best;
        let is_lost = self.job.proof && !self.wants_certificate();
        let bytes = blob::encode(&Saved::new(spent, best, checkpoint, is_lost))
            .map_err(io::Error::other)?;
        if bytes.len() > MAX_CHECKPOINT_BYTES {
            return Ok(());
        }
        self.send_progress()?;
        let mut to_worker = self.to_worker.lock();
        to_worker.write_all(&wire::frame_message(&Update::Checkpoint(spent.seconds))?)?;
        to_worker.write_all(&wire::frame(&bytes))
    }
}

impl Host for JobHost {
    fn should_stop(&self) -> bool {
        if self.hand_back.load(Relaxed) {
            self.cut_short.store(true, Relaxed);
            return true;
        }
        self.proven_elsewhere.load(Relaxed)
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.takes_tours().then(|| self.state.lock().outside_tour.take()).flatten()
    }

    fn improved(&self, seconds: f64, improvement: Improvement<'_>) {
        let seconds = seconds + self.spent.unwrap_or_default().seconds;
        let mut state = self.state.lock();
        if let Improvement::Tour(tour) = improvement {
            if state.best.is_some_and(|best| best.cost <= tour.cost()) {
                return;
            }
            let tied = state.best.filter(|best| !tour.beats(best.cost));
            let seconds = tied.map_or(seconds, |best| best.seconds);
            state.best = Some(Best { cost: tour.cost(), seconds });
        }
        state.unsent.record(seconds, improvement);
    }

    fn waiting_runs(&self) -> usize {
        if self.stays_whole() { 0 } else { self.state.lock().split_order.waiting_runs() }
    }

    /// A part also ends at each checkpoint interval, as one part, which saves its work.
    fn parts_wanted(&self, open_nodes: usize) -> usize {
        if self.stays_whole() {
            return 0;
        }
        let mut state = self.state.lock();
        let ordered = state.split_order.parts(open_nodes, self.seconds());
        if !self.job.is_part() {
            return ordered;
        }
        state.unsent.open_nodes = Some(open_nodes as u32);
        ordered.max((self.started.elapsed() >= self.checkpoint_interval).into())
    }

    fn lesson_due(&self) -> bool {
        self.job.group.is_some_and(|group| self.lessons.lock().is_due(group, self.worked()))
    }

    fn teach(&self, lesson: Vec<u8>) {
        self.lessons.lock().note_taught(self.worked());
        let frame = wire::frame_message(&Update::Lesson(lesson));
        frame.and_then(|frame| self.to_worker.lock().write_all(&frame)).ok();
    }

    fn lessons(&self) -> Vec<Vec<u8>> {
        self.lessons.lock().take()
    }

    fn hand_over(&self, handover: ftsp_solver::Handover) {
        self.state.lock().handover = Some(handover);
    }

    fn wants_certificate(&self) -> bool {
        self.certificate.as_ref().is_some_and(|certificate| certificate.lock().bytes().is_some())
    }

    fn write_certificate(&self, bytes: &[u8]) {
        self.certificate.iter().for_each(|certificate| certificate.lock().add(bytes));
    }

    fn certificate_so_far(&self) -> Option<Vec<u8>> {
        self.certificate.as_ref()?.lock().bytes().map(Vec::from)
    }

    fn resume(&self) -> Option<Checkpoint> {
        self.state.lock().resume_from.take()
    }

    fn checkpoint_due(&self) -> bool {
        self.hand_back.load(Relaxed)
            || self.state.lock().last_saved.elapsed() >= self.checkpoint_interval
    }

    fn save(&self, checkpoint: Checkpoint) {
        // The only failure is that of a worker that is gone, which ends this process anyway.
        self.send_checkpoint(checkpoint).ok();
        self.state.lock().last_saved = Instant::now();
    }
}
