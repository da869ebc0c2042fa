//! The private NATS server.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::program::Program;
use super::{Installed, write_secret};

const CONFIGURATION: &str = "nats.conf";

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
        write_secret(&folder.join(CONFIGURATION), &authorization)?;
        Ok(Self { program, folder: folder.into(), password })
    }
}

impl Program for Nats {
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

    fn ready_line(&self) -> &'static str {
        "Server is ready"
    }

    fn url(&self, port: u16) -> String {
        format!("nats://ftsp:{}@127.0.0.1:{port}", self.password)
    }
}
