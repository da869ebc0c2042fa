//! The user's own NATS.

use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use async_nats::jetstream::ErrorCode;
use async_nats::{ServerAddr, ServerInfo};
use ftsp_shared::Bus;
use ftsp_shared::codec::MAX_MESSAGE_BYTES;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::net::TcpStream;

use super::{CONNECTION_REMEDY, Finding, recent_version};
use crate::environment::Environment;
use crate::private::Server;

/// The server has just answered, so it greets at once, unless it waits for TLS first.
const GREETING_TIMEOUT: Duration = Duration::from_secs(2);

/// Room for the addresses of a large cluster.
const LONGEST_GREETING: u64 = 1 << 16;

pub async fn examine(environment: &Environment) -> Result<Finding> {
    let address = environment.nats_address()?;
    let bus =
        Bus::connect(&address).await.map_err(|error| anyhow!("{error}: {CONNECTION_REMEDY}"))?;
    let server: ServerAddr = address.url.parse()?;
    let place = format!("{}:{}", server.host(), server.port());

    let info = tokio::time::timeout(GREETING_TIMEOUT, greeting(&place)).await.ok().flatten();
    let stated = info.as_ref().map_or("", |info| &info.version);
    let version = recent_version(Server::Nats, &place, stated)?;
    ensure!(
        info.is_none_or(|info| info.max_payload > MAX_MESSAGE_BYTES),
        "{place} takes only small messages: set its max_payload to 1MB"
    );
    // Only JetStream can answer that the store has not been made yet.
    let not_made_yet = format!("error code {}", ErrorCode::STREAM_NOT_FOUND.0);
    if let Err(error) = bus.store().await
        && !error.to_string().contains(&not_made_yet)
    {
        bail!("JetStream does not answer at {place}: enable it for this user's account ({error})");
    }
    Ok(Finding::Fine(format!("{place}, {version}, with JetStream")))
}

/// What the server tells anyone who connects.
async fn greeting(place: &str) -> Option<ServerInfo> {
    let (stream, mut line) = (TcpStream::connect(place).await.ok()?, String::new());
    BufReader::new(stream.take(LONGEST_GREETING)).read_line(&mut line).await.ok()?;
    serde_json::from_str(line.strip_prefix("INFO ")?).ok()
}
