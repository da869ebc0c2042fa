//! The options of every command: where the data and the servers are.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::NonEmptyStringValueParser;
use ftsp_coordinator::Database;
use ftsp_shared::{NatsAddress, NatsFiles};
use ftsp_suite::catalogue::Tsplib;
use parking_lot::Mutex;

use crate::private::{FullDisk, Lease, Server};

#[derive(clap::Args)]
#[command(next_help_heading = "Data and servers")]
pub struct Environment {
    /// The folder of TSPLIB and of the private servers [default: ~/.local/share/ftsp]
    #[arg(long, global = true, env = "FTSP_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// A Postgres database to use instead of the private one
    #[arg(long, global = true, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    database_url: Option<String>,
    /// A NATS server with JetStream to use instead of the private one, or several with commas
    #[arg(long, global = true, env = "NATS_URL", hide_env_values = true, value_name = "URL")]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    nats_url: Option<String>,
    /// The certificate of the authority that signed the NATS server's. TLS is then required
    #[arg(long, alias = "tlsca", global = true, env = "NATS_CA", value_name = "FILE")]
    nats_ca: Option<PathBuf>,
    /// A client certificate to show to NATS. TLS is then required
    #[arg(long, global = true, env = "NATS_CERT", value_name = "FILE")]
    tlscert: Option<PathBuf>,
    /// The private key of that certificate
    #[arg(long, global = true, env = "NATS_KEY", hide_env_values = true, value_name = "FILE")]
    tlskey: Option<PathBuf>,
    /// A .creds file to log in to NATS with
    #[arg(long, global = true, env = "NATS_CREDS", hide_env_values = true, value_name = "FILE")]
    creds: Option<PathBuf>,
    /// A file with the seed of an NKey to log in to NATS with
    #[arg(long, global = true, env = "NATS_NKEY", hide_env_values = true, value_name = "FILE")]
    nkey: Option<PathBuf>,
    /// The private servers in use, which stay up until this is dropped.
    #[arg(skip)]
    leases: Mutex<Vec<Lease>>,
}

impl Environment {
    pub fn tsplib(&self) -> Result<Tsplib> {
        Ok(Tsplib::at(self.data_dir()?.join("tsplib")))
    }

    pub async fn database(&self) -> Result<Database> {
        Ok(Database::connect(&self.database_url()?).await?)
    }

    /// The user's database, or else the private one, which this starts or joins.
    pub fn database_url(&self) -> Result<String> {
        self.url(Server::Postgres)
    }

    /// The user's NATS, or else the private one, which this starts or joins.
    pub fn nats_address(&self) -> Result<NatsAddress> {
        let Some(url) = self.nats_url.clone() else { return Ok(self.url(Server::Nats)?.into()) };
        let files = NatsFiles {
            authority: self.nats_ca.clone(),
            certificate: self.tlscert.clone(),
            key: self.tlskey.clone(),
            creds: self.creds.clone(),
            nkey: self.nkey.clone(),
        };
        Ok(NatsAddress { url, files })
    }

    /// The URL of the user's own server, if one was given.
    pub fn given_url(&self, server: Server) -> Option<&str> {
        match server {
            Server::Postgres => self.database_url.as_deref(),
            Server::Nats => self.nats_url.as_deref(),
        }
    }

    /// The full disk of a private server that is up, if there is one. The coordinator cannot tell of
    /// it: its requests only time out, and Postgres may have no room for its note.
    pub fn full_disk(&self) -> Option<FullDisk> {
        let data_dir = self.data_dir().ok()?;
        let servers = [Server::Postgres, Server::Nats].into_iter();
        let mut private = servers.filter(|&server| self.given_url(server).is_none());
        private.find_map(|server| server.full_disk(&data_dir.join(server.name())))
    }

    /// Adds a full disk to the failure of a command that has used a private server.
    pub fn explain(&self, error: anyhow::Error) -> anyhow::Error {
        let is_unexplained = !self.leases.lock().is_empty() && !error.is::<FullDisk>();
        match is_unexplained.then(|| self.full_disk()).flatten() {
            Some(full) => error.context(full),
            None => error,
        }
    }

    fn url(&self, server: Server) -> Result<String> {
        if let Some(url) = self.given_url(server) {
            return Ok(url.into());
        }
        let lease = Lease::take(server, &self.data_dir()?)?;
        let url = lease.url()?;
        tracing::info!("no URL was given, so the private server in {:?} is used", lease.folder());
        self.leases.lock().push(lease);
        Ok(url)
    }

    pub fn data_dir(&self) -> Result<PathBuf> {
        let folder = self.data_dir.clone().or_else(|| Some(dirs::data_dir()?.join("ftsp")));
        Ok(std::path::absolute(folder.context("there is no home folder: give --data-dir")?)?)
    }
}
