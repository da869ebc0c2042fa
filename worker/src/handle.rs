//! Starts a child process, ends it, and says how it died.

use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{ExitStatus, Stdio};

use nix::sys::signal::Signal;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::net::UnixStream;
use tokio::process::{Child, Command};
use tokio::task::JoinHandle;

use crate::death;
use crate::identity::this_program;

/// How much of a dying solver's standard error is kept as the reason.
const LAST_WORDS_BYTES: usize = 1000;

/// A child that runs jobs, one at a time. Dropping this kills it.
pub(crate) struct Process {
    pub socket: UnixStream,
    child: Child,
    last_words: JoinHandle<String>,
}

impl Process {
    pub fn spawn(arguments: &[&str]) -> io::Result<Self> {
        let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
        let mut child = Command::from(this_program()?)
            .args(arguments)
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        ours.set_nonblocking(true)?;
        let last_words = tokio::spawn(last_words(child.stderr.take()));
        Ok(Self { socket: UnixStream::from_std(ours)?, child, last_words })
    }

    pub fn if_alive(mut self) -> Option<Self> {
        matches!(self.child.try_wait(), Ok(None)).then_some(self)
    }

    /// Kills the process unless it has died already, and returns the cause of its death.
    pub async fn end(mut self) -> String {
        self.child.start_kill().ok();
        let status = self.child.wait().await;
        cause_of_death(status, &self.last_words.await.unwrap_or_default())
    }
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
    let cause = match status {
        Ok(status) if status.signal() == Some(Signal::SIGKILL as i32) => {
            "was killed, perhaps for lack of memory".into()
        }
        Ok(status) => death::describe(status),
        Err(error) => format!("was lost: {error}"),
    };
    let separator = if last_words.is_empty() { "" } else { ": " };
    format!("the solver {cause}{separator}{last_words}")
}
