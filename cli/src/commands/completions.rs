//! `ftsp completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::arguments::{Arguments, BUILD};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp completions bash > ~/.local/share/bash-completion/completions/ftsp\n  \
    ftsp completions fish > ~/.config/fish/completions/ftsp.fish")]
pub struct Completions {
    /// The shell to write for
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> anyhow::Result<()> {
        // The generators would offer the hidden commands too, and panic on a closed pipe.
        let whole = Arguments::command();
        let mut shown = (clap::Command::new("ftsp").version(BUILD.as_str()))
            .args(whole.get_arguments())
            .subcommands(whole.get_subcommands().filter(|command| !command.is_hide_set()));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut shown, "ftsp", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}
