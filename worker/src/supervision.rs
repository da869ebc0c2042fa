//! Runs a job in a child process, so that a solver that panics, aborts or hangs harms nothing else.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use ftsp_shared::{Action, Blame, Ending, Job, Progress};
use futures::{StreamExt, stream};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use crate::context::Context;
use crate::handle::Process;
use crate::identity::build;
use crate::lessons::Exchange;
use crate::outbox::Outbox;
use crate::wire::{self, Instruction, Start, Update};

/// A process whose job took less time and memory than this gets another. Starting one costs several
/// times the work of such a job, and so little is left behind that the next one's figures stay true.
const REUSE_SECONDS: f64 = 0.05;
const REUSE_BYTES: u64 = 48 << 20;

/// A solver is hung when it outlasts its time limit by this share of it, and these seconds more.
/// Solvers look at the clock far more often; the margin is for loading and for a busy machine.
const OVERRUN_SHARE: f64 = 0.05;
const OVERRUN_SECONDS: f64 = 20.0;

/// How long a solver that is handing back may take to write its checkpoint.
const HAND_BACK_SECONDS: f64 = 15.0;

/// A terminal, systemd and Slurm signal a worker and its children together. A child that stops for
/// a signal may be this much ahead of its worker.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);

/// Time-outs are counted in ticks of this length, so that a suspended machine loses only one tick.
const TICK: Duration = Duration::from_secs(1);

/// All that the child needs in order to begin.
pub(crate) struct Input {
    pub start: Start,
    pub instance: Arc<Vec<u8>>,
    pub checkpoint: Vec<u8>,
}

impl Input {
    pub fn new(context: &Context, job: Job, instance: Arc<Vec<u8>>) -> Self {
        let sharing = context.options.cores.sharing(job.settings.threads);
        let start = Start {
            first_order: None,
            checkpoint_interval: context.options.checkpoint_interval,
            certificate_limit: context.options.certificate_limit,
            command: job
                .settings
                .program
                .as_ref()
                .and_then(|name| context.options.programs.get(name).cloned()),
            shared_cores: sharing.is_some(),
            build: build(),
            job,
        };
        context.health.note_cores(sharing);
        Self { start, instance, checkpoint: Vec::new() }
    }
}

/// Runs the job, and returns its last progress and its ending. Its cores are free after that.
pub(crate) async fn supervise(
    context: &Context,
    input: Input,
    orders: UnboundedReceiver<Action>,
    outbox: &Outbox,
) -> (Progress, Ending) {
    let abruptly = |ending| (Progress::default(), ending);
    // A memory limit must count nothing of another job's, and a shared tour may be half written.
    let Job { memory_limit, share_bounds, ref settings, .. } = input.start.job;
    let (is_part, lessons) =
        (input.start.job.is_part(), Exchange::new(&context.bus, &input.start.job));
    let is_external = settings.program.is_some();
    let (may_reuse, time_limit) =
        (memory_limit.is_none() && !share_bounds && !is_part && !is_external, settings.time_limit);
    let spare = may_reuse.then(|| context.spare_processes.lock().pop()).flatten();
    let spare = spare.and_then(Process::if_alive);
    let mut process = match spare.map_or_else(|| Process::spawn(context.options.job_arguments), Ok)
    {
        Ok(process) => process,
        Err(error) => {
            let reason = format!("no process could be started: {error}");
            return abruptly(Ending::Failed(Blame::Machine, reason));
        }
    };
    let (from_child, to_child) = process.socket.split();
    let is_ordered_back = AtomicBool::new(false);
    let (instruct, instructions) = mpsc::unbounded_channel();
    let last = tokio::select! {
        last = listen(from_child, outbox, lessons) => last.ok(),
        ending = watch(context, time_limit, orders, instruct, &is_ordered_back) => Some(abruptly(ending)),
        // A child that stops reading is dead or dying, and `listen` learns how.
        () = async {
            speak(to_child, input, instructions, lessons).await.ok();
            std::future::pending().await
        } => None,
    };
    let is_ordered_back = is_ordered_back.into_inner();
    let (progress, failure) = match last {
        Some(last) if may_reuse && !is_ordered_back && was_slight(&last.1) => {
            context.spare_processes.lock().push(process);
            return last;
        }
        _ => match (process.end().await, last) {
            (_, Some((progress, Ending::HandedBack))) if !is_ordered_back => (
                progress,
                Ending::Failed(Blame::Machine, "the solver was stopped by a signal".into()),
            ),
            (_, Some(last)) => return last,
            (cause_of_death, None) => abruptly(Ending::Failed(Blame::Unknown, cause_of_death)),
        },
    };
    // An outside program can take its own child down, or the machine's memory.
    let failure = match failure {
        Ending::Failed(_, reason) if is_external => Ending::Failed(Blame::Job, reason),
        other => other,
    };
    let is_stopping = tokio::time::timeout(SIGNAL_SPREAD, context.stop.cancelled()).await.is_ok();
    (progress, if is_stopping { Ending::HandedBack } else { failure })
}

fn was_slight(ending: &Ending) -> bool {
    matches!(ending, Ending::Finished(run) if run.seconds < REUSE_SECONDS && run.peak_memory < REUSE_BYTES)
}

async fn speak(
    mut socket: impl AsyncWrite + Unpin,
    input: Input,
    mut orders: UnboundedReceiver<Action>,
    lessons: Exchange<'_>,
) -> io::Result<()> {
    let Input { start, instance, checkpoint } = input;
    socket.write_all(&wire::frame_message(&Instruction::Start(Box::new(start)))?).await?;
    socket.write_all(&wire::frame(&instance)).await?;
    socket.write_all(&wire::frame(&checkpoint)).await?;
    drop((instance, checkpoint));
    let orders = stream::poll_fn(|context| orders.poll_recv(context)).map(Instruction::Order);
    let mut instructions = pin!(stream::select(orders, lessons.receive().map(Instruction::Lesson)));
    while let Some(instruction) = instructions.next().await {
        socket.write_all(&wire::frame_message(&instruction)?).await?;
    }
    Ok(())
}

/// Moves the child's news to the outbox. It fails if the child dies without reporting its ending.
async fn listen(
    socket: impl AsyncRead + Unpin,
    outbox: &Outbox,
    lessons: Exchange<'_>,
) -> io::Result<(Progress, Ending)> {
    let mut socket = BufReader::new(socket);
    loop {
        match wire::message(&wire::receive_frame(&mut socket).await?)? {
            Update::Progress(progress) => outbox.add_progress(progress),
            Update::Checkpoint(seconds) => {
                outbox.add_checkpoint(seconds, wire::receive_frame(&mut socket).await?);
            }
            Update::Attachment => outbox.attach(wire::receive_frame(&mut socket).await?),
            Update::Lesson(lesson) => lessons.send(lesson),
            Update::Ended(progress, ending) => return Ok((progress, ending)),
        }
    }
}

/// Passes orders on, and returns when the child is to be killed.
async fn watch(
    context: &Context,
    time_limit: f64,
    mut orders: UnboundedReceiver<Action>,
    child: UnboundedSender<Action>,
    handing_back: &AtomicBool,
) -> Ending {
    let mut patience = time_limit * (1.0 + OVERRUN_SHARE) + OVERRUN_SECONDS;
    let mut ticks = tokio::time::interval_at(tokio::time::Instant::now() + TICK, TICK);
    ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    while patience > 0.0 {
        let action = tokio::select! {
            Some(action) = orders.recv() => action,
            () = context.stop.cancelled(), if !handing_back.load(Relaxed) => Action::HandBack,
            _ = ticks.tick() => {
                patience -= TICK.as_secs_f64();
                continue;
            }
        };
        match action {
            Action::Abandon => {
                handing_back.store(true, Relaxed);
                tracing::info!("stopped a run whose job was cancelled or given to another worker");
                return Ending::HandedBack;
            }
            Action::HandBack => {
                handing_back.store(true, Relaxed);
                patience = patience.min(HAND_BACK_SECONDS);
            }
            Action::Split(_) | Action::Share { .. } => {}
        }
        child.send(action).ok();
    }
    if handing_back.load(Relaxed) {
        return Ending::HandedBack;
    }
    let reason = format!("the solver hung: it was killed long after its limit of {time_limit} s");
    Ending::Failed(Blame::Unknown, reason)
}
