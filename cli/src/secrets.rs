//! Keeps passwords out of the process list, where any user of the machine could read them.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::Command;

use anyhow::Context;

/// The flags whose values may hold a password, and the variables that mean the same.
const URL_FLAGS: [(&str, &str); 2] =
    [("--database-url", "DATABASE_URL"), ("--nats-url", "NATS_URL")];

/// If a URL is among the arguments, replaces this process by one that has it in its environment.
pub fn hide_from_process_list() -> anyhow::Result<()> {
    let mut arguments = std::env::args_os().skip(1).peekable();
    let (mut kept, mut moved) = (Vec::new(), Vec::new());
    while let Some(argument) = arguments.next() {
        if argument == "--" {
            kept.extend([argument].into_iter().chain(arguments.by_ref()));
            break;
        }
        let text = argument.to_str().unwrap_or_default();
        let (flag, attached) = text.split_once('=').map_or((text, None), |(f, v)| (f, Some(v)));
        // What is not a URL stays, for the parser to refuse.
        let is_value = |next: &OsString| !matches!(next.as_encoded_bytes(), [] | [b'-', ..]);
        if let Some((_, variable)) = URL_FLAGS.iter().find(|(name, _)| *name == flag)
            && let Some(url) = attached.map_or_else(
                || arguments.next_if(is_value),
                |url| Some(url.into()).filter(is_value),
            )
        {
            moved.push((variable, url));
        } else {
            kept.push(argument);
        }
    }
    if moved.is_empty() {
        return Ok(());
    }
    let error = Command::new(std::env::current_exe()?).args(kept).envs(moved).exec();
    Err(error).context("cannot restart with the server URLs out of sight")
}
