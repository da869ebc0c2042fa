//! An outside program under its subreaper, and the threads at its pipes.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use ftsp_shared::LOG_BYTES;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use parking_lot::Mutex;

use crate::death;
use crate::identity::this_program;
use crate::process_tree::{descendants, held_bytes};

/// Limits on the program's output: the bytes of one line, the lines, and the bytes of one pipe.
const MOST_BYTES_IN_A_LINE: u64 = 1 << 20;
const MOST_LINES: usize = 100_000;
const MOST_BYTES: u64 = 256 << 20;
/// How long the end of standard error may take to arrive once the program is dead.
const LOG_TIMEOUT: Duration = Duration::from_secs(1);

type Line = Result<Vec<u8>, String>;

pub struct Program {
    subreaper: Child,
    /// The lines of standard output, or the limit that they broke. The channel closes when the program ends.
    pub lines: Receiver<Line>,
    log: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
}

impl Program {
    pub fn start(command: &[String], request: Vec<u8>) -> io::Result<Self> {
        let mut subreaper = this_program()?;
        subreaper
            .args(["subreaper", &std::process::id().to_string(), "--"])
            .args(command)
            .process_group(0);
        let mut subreaper = subreaper
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = (subreaper.stdin.take(), subreaper.stdout.take(), subreaper.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            unreachable!("they are piped")
        };
        let ((heard, lines), log) = (mpsc::sync_channel(16), Arc::<Mutex<Vec<u8>>>::default());
        let (flooded, tail) = (heard.clone(), Arc::clone(&log));
        // A program need not read its input.
        thread::Builder::new().spawn(move || stdin.write_all(&request).ok())?;
        thread::Builder::new().spawn(move || pass_lines(stdout, &heard))?;
        let listener = thread::Builder::new().spawn(move || keep_tail(stderr, &tail, &flooded))?;
        Ok(Self { subreaper, lines, log, listener })
    }

    /// The resident bytes of the program and of every process that it has started.
    pub fn held_bytes(&self) -> u64 {
        held_bytes(&descendants(self.subreaper.id()))
    }

    /// Kills the program and its descendants. Returns how it died, unless it succeeded, and the end of
    /// its standard error.
    pub fn end(mut self) -> (Option<String>, String) {
        drop(self.lines);
        for signal in [Signal::SIGTERM, Signal::SIGCONT] {
            kill(Pid::from_raw(self.subreaper.id() as i32), signal).ok();
        }
        let death = match self.subreaper.wait() {
            Ok(status) => (!status.success()).then(|| death::describe(status)),
            Err(error) => Some(format!("was lost: {error}")),
        };
        let died = Instant::now();
        while !self.listener.is_finished() && died.elapsed() < LOG_TIMEOUT {
            thread::sleep(Duration::from_millis(1));
        }
        (death, String::from_utf8_lossy(&self.log.lock()).into_owned())
    }
}

fn pass_lines(stdout: impl Read, heard: &SyncSender<Line>) {
    let mut stdout = BufReader::new(stdout.take(MOST_BYTES));
    for _ in 0..MOST_LINES {
        let mut line = Vec::new();
        let length =
            stdout.by_ref().take(MOST_BYTES_IN_A_LINE).read_until(b'\n', &mut line).unwrap_or(0);
        if length as u64 == MOST_BYTES_IN_A_LINE || stdout.get_ref().limit() == 0 {
            break;
        } else if length == 0 || heard.send(Ok(line)).is_err() {
            return;
        }
    }
    heard.send(Err("flooded its standard output".into())).ok();
}

fn keep_tail(stderr: impl Read, tail: &Mutex<Vec<u8>>, flooded: &SyncSender<Line>) {
    let (mut stderr, mut buffer) = (stderr.take(MOST_BYTES), vec![0; 1 << 16]);
    while let Ok(count @ 1..) = stderr.read(&mut buffer) {
        let mut tail = tail.lock();
        tail.extend_from_slice(&buffer[..count]);
        let excess = tail.len().saturating_sub(LOG_BYTES);
        tail.drain(..excess);
    }
    if stderr.limit() == 0 {
        flooded.send(Err("flooded its standard error".into())).ok();
    }
}
