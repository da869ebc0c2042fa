//! Runs a job in a child process, so that a solver that panics, aborts or hangs harms nothing else.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{ExitStatus, Stdio};
use std::sync::Arc;
use std::time::Duration;

use ftsp_shared::{Action, Ending, Progress};
use nix::sys::signal::Signal;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::process::{Child, Command};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use crate::Context;
use crate::outbox::Outbox;
use crate::wire::{self, Start, Update};

/// A solver is hung when it outlasts its time limit by this share of it, and these seconds more.
/// Solvers look at the clock far more often; the margin is for loading and for a busy machine.
const OVERRUN_SHARE: f64 = 0.05;
const OVERRUN_SECONDS: f64 = 20.0;

/// How long a solver that is handing back may take to write its checkpoint.
const HAND_BACK_SECONDS: f64 = 15.0;

/// Patience is counted in ticks, not by the clock, so that a machine's suspension costs only one.
const TICK: Duration = Duration::from_secs(1);

/// How much of a dying solver's standard error is kept as the reason.
const LAST_WORDS_BYTES: usize = 1000;

/// All that the child needs in order to begin.
pub(crate) struct Input {
    pub start: Start,
    pub instance: Arc<Vec<u8>>,
    pub checkpoint: Vec<u8>,
}

/// Runs the job, and returns its last progress and its ending. The child is gone when this returns.
pub(crate) async fn supervise(
    context: &Context,
    input: Input,
    orders: UnboundedReceiver<Action>,
    outbox: &Outbox,
) -> (Progress, Ending) {
    let abruptly = |ending| (Progress::default(), ending);
    let (mut child, mut socket) = match spawn(context.options.job_arguments) {
        Ok(spawned) => spawned,
        Err(error) => {
            return abruptly(Ending::Failed(format!("no process could be started: {error}")));
        }
    };
    let last_words = tokio::spawn(last_words(child.stderr.take()));
    let time_limit = input.start.job.settings.time_limit;
    let (from_child, to_child) = socket.split();
    let (instruct, instructions) = mpsc::unbounded_channel();
    let ending = tokio::select! {
        ending = listen(from_child, outbox) => ending.ok(),
        ending = watch(context, time_limit, orders, instruct) => Some(abruptly(ending)),
        // A child that stops reading is dead or dying, and `listen` learns how.
        () = async {
            speak(to_child, input, instructions).await.ok();
            std::future::pending().await
        } => None,
    };
    child.start_kill().ok();
    let status = child.wait().await;
    match ending {
        Some(ending) => ending,
        None if context.stop.is_cancelled() => abruptly(Ending::HandedBack),
        None => {
            abruptly(Ending::Failed(cause_of_death(status, &last_words.await.unwrap_or_default())))
        }
    }
}

fn spawn(arguments: &[&str]) -> io::Result<(Child, UnixStream)> {
    // This link still leads to the running program after its file has been replaced.
    let program = if cfg!(target_os = "linux") {
        PathBuf::from("/proc/self/exe")
    } else {
        std::env::current_exe()?
    };
    let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
    let child = Command::new(program)
        .arg0("ftsp")
        .args(arguments)
        .env_remove("DATABASE_URL")
        .env_remove("NATS_URL")
        // The socket is not standard output, where a C++ library might print.
        .stdin(OwnedFd::from(theirs))
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn()?;
    ours.set_nonblocking(true)?;
    Ok((child, UnixStream::from_std(ours)?))
}

async fn speak(
    mut socket: impl AsyncWrite + Unpin,
    input: Input,
    mut instructions: UnboundedReceiver<Action>,
) -> io::Result<()> {
    socket.write_all(&wire::frame_message(&input.start)?).await?;
    socket.write_all(&wire::frame(&input.instance)).await?;
    socket.write_all(&wire::frame(&input.checkpoint)).await?;
    drop(input);
    while let Some(action) = instructions.recv().await {
        socket.write_all(&wire::frame_message(&action)?).await?;
    }
    Ok(())
}

/// Moves the child's news to the outbox. It fails if the child dies without a last word.
async fn listen(socket: impl AsyncRead + Unpin, outbox: &Outbox) -> io::Result<(Progress, Ending)> {
    let mut socket = BufReader::new(socket);
    loop {
        match wire::message(&wire::receive_frame(&mut socket).await?)? {
            Update::Progress(progress) => outbox.add_progress(progress),
            Update::Checkpoint(seconds) => {
                outbox.add_checkpoint(seconds, wire::receive_frame(&mut socket).await?);
            }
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
) -> Ending {
    let mut patience = time_limit * (1.0 + OVERRUN_SHARE) + OVERRUN_SECONDS;
    let mut ticks = tokio::time::interval_at(tokio::time::Instant::now() + TICK, TICK);
    ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    let mut handing_back = false;
    while patience > 0.0 {
        let action = tokio::select! {
            Some(action) = orders.recv() => action,
            () = context.stop.cancelled(), if !handing_back => Action::HandBack,
            _ = ticks.tick() => {
                patience -= TICK.as_secs_f64();
                continue;
            }
        };
        match action {
            Action::Abandon => {
                tracing::info!("stopped a run whose job was cancelled or given to another worker");
                return Ending::HandedBack;
            }
            Action::HandBack => (handing_back, patience) = (true, patience.min(HAND_BACK_SECONDS)),
            Action::Share { .. } => {}
        }
        child.send(action).ok();
    }
    if handing_back {
        return Ending::HandedBack;
    }
    Ending::Failed(format!("the solver hung: it was killed long after its limit of {time_limit} s"))
}

async fn last_words(stderr: Option<impl AsyncRead + Unpin>) -> String {
    let mut tail = Vec::new();
    if let Some(mut stderr) = stderr {
        while let Ok(1..) = stderr.read_buf(&mut tail).await {
            tail.drain(..tail.len().saturating_sub(LAST_WORDS_BYTES));
        }
    }
    String::from_utf8_lossy(&tail).split_whitespace().collect::<Vec<_>>().join(" ")
}

fn cause_of_death(status: io::Result<ExitStatus>, last_words: &str) -> String {
    let cause = match status.as_ref().map(|status| (status, status.signal().map(Signal::try_from)))
    {
        Ok((_, Some(Ok(Signal::SIGKILL)))) => "was killed, perhaps for lack of memory".into(),
        Ok((_, Some(Ok(signal)))) => format!("died of {signal}"),
        Ok((status, _)) => format!("ended with {status}"),
        Err(error) => format!("was lost: {error}"),
    };
    let separator = if last_words.is_empty() { "" } else { ": " };
    format!("the solver {cause}{separator}{last_words}")
}
