//! What a worker and its child say to each other, in frames on a socket.
//!
//! The worker sends [`Instruction`]s, and the child sends [`Update`]s.

use std::io::{self, Read};
use std::time::Duration;

use ftsp_shared::{Action, Ending, Job, Progress, codec};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use tokio::io::{AsyncRead, AsyncReadExt};

#[derive(Serialize, Deserialize)]
pub(crate) enum Instruction {
    /// The next two frames hold the job's instance and its checkpoint.
    Start(Box<Start>),
    Order(Action),
    /// What another part of the job has learned.
    Lesson(Vec<u8>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Start {
    pub job: Job,
    /// An order to obey before the search begins, which makes a shared tour a warm start.
    pub first_order: Option<Action>,
    pub checkpoint_interval: Duration,
    pub certificate_limit: usize,
    /// The command of the outside program, if the job names one.
    pub command: Option<Vec<String>>,
    /// Whether the run may have to share a core with another.
    pub shared_cores: bool,
    /// The worker's version and commit, which the result will carry.
    pub build: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Update {
    Progress(Progress),
    /// The next frame holds a checkpoint that covers this much running time.
    Checkpoint(f64),
    /// The next frame holds what the ending refers to: a result's certificate, or a handover.
    Attachment,
    /// What the run has learned, for the job's other parts.
    Lesson(Vec<u8>),
    /// The last update. A result's tour is in its progress.
    Ended(Progress, Ending),
}

/// Bytes, led by their length.
pub(crate) fn frame(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u64).to_be_bytes(), bytes].concat()
}

pub(crate) fn frame_message(message: &impl Serialize) -> io::Result<Vec<u8>> {
    codec::encode(message).map(|bytes| frame(&bytes)).map_err(io::Error::other)
}

pub(crate) fn message<T: DeserializeOwned>(bytes: &[u8]) -> io::Result<T> {
    codec::decode(bytes).map_err(io::Error::other)
}

pub(crate) fn read_frame(mut socket: impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 8];
    socket.read_exact(&mut length)?;
    let (length, mut bytes) = (u64::from_be_bytes(length), Vec::new());
    socket.take(length).read_to_end(&mut bytes)?;
    whole(bytes, length)
}

pub(crate) async fn receive_frame(mut socket: impl AsyncRead + Unpin) -> io::Result<Vec<u8>> {
    let (length, mut bytes) = (socket.read_u64().await?, Vec::new());
    socket.take(length).read_to_end(&mut bytes).await?;
    whole(bytes, length)
}

fn whole(bytes: Vec<u8>, length: u64) -> io::Result<Vec<u8>> {
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
