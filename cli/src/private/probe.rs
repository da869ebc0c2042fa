//! Whether a private server answers. One that is hung still has its process and its port.

use std::time::Duration;

use anyhow::{Context, Result};
use ftsp_shared::Bus;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::Server;

const TIMEOUT: Duration = Duration::from_secs(3);

/// Postgres's `SSLRequest`, which it answers with one byte before any login, and while it recovers.
const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 4, 210, 22, 47];

pub fn answers(server: Server, url: &str) -> bool {
    let ask = || -> Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        runtime.block_on(async { tokio::time::timeout(TIMEOUT, ask(server, url)).await? })
    };
    // The caller's thread may be running another runtime, in which this one cannot block.
    std::thread::scope(|scope| matches!(scope.spawn(ask).join(), Ok(Ok(()))))
}

async fn ask(server: Server, url: &str) -> Result<()> {
    match server {
        // On a full disk NATS may turn JetStream off, and still take connections.
        Server::Nats => Bus::connect(&url.to_owned().into()).await?.probe_streams().await?,
        Server::Postgres => {
            let address = url::Url::parse(url)?.socket_addrs(|| None)?.pop().context("no port")?;
            let mut socket = TcpStream::connect(address).await?;
            socket.write_all(&SSL_REQUEST).await?;
            socket.read_u8().await?;
        }
    }
    Ok(())
}
