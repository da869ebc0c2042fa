//! Where a test's process runs: here, or in the namespaces of a host that the test has made.

use std::process::Command;

#[derive(Clone, PartialEq)]
pub struct Host {
    pub address: String,
    /// The process that holds its namespaces, unless they are the test's own.
    pub holder: Option<u32>,
}

impl Host {
    pub fn loopback() -> Self {
        Self { address: "127.0.0.1".into(), holder: None }
    }

    /// The same command, on this host.
    pub fn enter(&self, command: Command) -> Command {
        let Some(holder) = self.holder else { return command };
        wrap(&["nsenter", "--net", "--uts", "--target", &holder.to_string()], &command)
    }
}

/// A command that `wrapper` runs, such as `nice`.
pub fn wrap(wrapper: &[&str], command: &Command) -> Command {
    let mut wrapped = Command::new(wrapper[0]);
    wrapped.args(&wrapper[1..]).arg(command.get_program()).args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => wrapped.env(name, value),
            None => wrapped.env_remove(name),
        };
    }
    if let Some(folder) = command.get_current_dir() {
        wrapped.current_dir(folder);
    }
    wrapped
}
