//! `--http`: where the dashboard listens.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};

use anyhow::{Context, Result};
use ftsp_coordinator::{Database, serve_dashboard};
use ftsp_shared::Bus;
use tokio::net::TcpListener;

use crate::output;

#[derive(clap::Args)]
pub struct Http {
    /// Serve the read-only dashboard: on this PORT of loopback (8080 if none), or at HOST:PORT
    #[arg(long, value_name = "ADDR", num_args = 0..=1, default_missing_value = "8080")]
    #[arg(value_parser = parse_address)]
    http: Option<SocketAddr>,
}

/// The dashboard's port, if one was asked for.
pub struct Port(Option<TcpListener>);

impl Http {
    /// Takes the port at once, so that one in use is found before any work begins.
    pub async fn bind(&self) -> Result<Port> {
        let Some(address) = self.http else { return Ok(Port(None)) };
        let listener = TcpListener::bind(address).await;
        let listener =
            listener.with_context(|| format!("the dashboard cannot listen on {address}"))?;
        output::note(format!("dashboard at http://{}/", listener.local_addr()?));
        if !address.ip().is_loopback() {
            output::note("note: it has no password, so all who can reach it can read every result");
        }
        Ok(Port(Some(listener)))
    }
}

impl Port {
    /// Serves the dashboard until the command ends.
    pub fn serve(self, database: &Database, bus: &Bus) {
        if let Some(listener) = self.0 {
            tokio::spawn(serve_dashboard(listener, database.clone(), bus.clone()));
        }
    }
}

fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    if let Ok(port) = text.strip_prefix(':').unwrap_or(text).parse::<u16>() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    // A name with both kinds of address is more often reached by its IPv4 one.
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or("expected a port such as 8080, or an address such as 0.0.0.0:8080")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_alone_is_on_loopback() {
        for text in ["81", ":81", "127.0.0.1:81", "localhost:81"] {
            assert_eq!(parse_address(text).unwrap().to_string(), "127.0.0.1:81");
        }
        assert_eq!(parse_address("0.0.0.0:81").unwrap().to_string(), "0.0.0.0:81");
        assert!(parse_address("70000").is_err() && parse_address("demo.toml").is_err());
    }
}
