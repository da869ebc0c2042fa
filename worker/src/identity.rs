//! What a worker knows of itself and its machine.

use std::os::unix::process::CommandExt;
use std::process::Command;

use ftsp_shared::Worker;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const COMMIT: Option<&str> = option_env!("FTSP_COMMIT");

/// The version, and the commit if the sources were in git.
pub fn build() -> String {
    COMMIT.map_or(VERSION.into(), |commit| format!("{VERSION} ({commit})"))
}

pub(crate) fn describe(cores: u16, campaign: Option<i32>) -> Worker {
    let host = nix::unistd::gethostname().unwrap_or_default().to_string_lossy().into_owned();
    Worker {
        // Containers repeat both host names and process ids.
        name: format!("{host}-{}-{:04x}", std::process::id(), rand::random::<u16>()),
        host,
        cpu_model: proc_field("/proc/cpuinfo", "model name")
            .unwrap_or_else(|| std::env::consts::ARCH.into()),
        cores,
        campaign,
        version: VERSION.into(),
        commit: COMMIT.map(Into::into),
    }
}

/// Whether the program's file has been replaced or removed since it started, as Linux tells.
pub(crate) fn is_replaced() -> bool {
    let link = std::fs::read_link("/proc/self/exe");
    link.is_ok_and(|path| path.to_string_lossy().ends_with(" (deleted)"))
}

/// The value on the first `name: value` line of one of Linux's status files.
pub(crate) fn proc_field(path: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    let mut fields = text.lines().filter_map(|line| line.split_once(':'));
    fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().to_owned())
}

/// The variables that can hold our passwords, or say where they are, begin with these.
const SECRETS: [&str; 5] = ["DATABASE_URL", "NATS_", "PG", "POSTGRES_", "FTSP_"];

/// A command that starts this program again, with none of our passwords.
pub(crate) fn this_program() -> std::io::Result<Command> {
    // This link still leads to the running program after its file has been replaced.
    let path =
        if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut command = Command::new(path);
    for (name, _) in std::env::vars_os() {
        if SECRETS.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
    command.arg0("ftsp");
    Ok(command)
}
