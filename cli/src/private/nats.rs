//! The private NATS server.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::program::Program;
use super::{Installed, Server, disk, probe, write_secret};

const CONFIGURATION: &str = "nats.conf";

/// NATS's own limit is three quarters of the room at its start. If the disk is full then, that
/// would last after room has been made.
const LEAST_STORAGE_BYTES: u64 = 1 << 30;

pub struct Nats {
    program: PathBuf,
    folder: PathBuf,
    password: String,
}

impl Nats {
    pub fn prepare(folder: &Path, password: String) -> Result<Self> {
        let program = Installed::nats()?.path;
        // In a file, because arguments show in the process list.
        let authorization = format!("authorization {{ user: ftsp, password: \"{password}\" }}\n");
        let storage = (disk::free_bytes(folder).unwrap_or(0) / 4 * 3).max(LEAST_STORAGE_BYTES);
        let limit = format!("jetstream {{ max_file_store: {storage} }}\n");
        write_secret(&folder.join(CONFIGURATION), &(authorization + &limit))?;
        Ok(Self { program, folder: folder.into(), password })
    }
}

impl Program for Nats {
    fn server(&self) -> Server {
        Server::Nats
    }

    fn command(&self, port: u16) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["--addr", "127.0.0.1", "--port", &port.to_string(), "--jetstream"]);
        command
            .arg("--store_dir")
            .arg(&self.folder)
            .arg("--config")
            .arg(self.folder.join(CONFIGURATION));
        command
    }

    fn is_ready(&self, _: u32, port: u16) -> bool {
        probe::answers(Server::Nats, &self.url(port))
    }

    fn url(&self, port: u16) -> String {
        format!("nats://ftsp:{}@127.0.0.1:{port}", self.password)
    }
}
