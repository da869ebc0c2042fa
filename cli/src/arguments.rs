//! The command line as a whole.

use std::error::Error;
use std::str::FromStr;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, CommandFactory, FromArgMatches};
use strum::VariantNames;

use crate::commands::Command;
use crate::environment::Environment;
use crate::output::escape;

pub static BUILD: LazyLock<String> = LazyLock::new(ftsp_worker::build);

/// Solves the Family Traveling Salesman Problem, and runs benchmark campaigns on one machine or many.
#[derive(clap::Parser)]
#[command(version = BUILD.as_str())]
#[command(after_help = "Examples:\n  \
    ftsp doctor\n  \
    ftsp suite install\n  \
    ftsp solve att48_1\n  \
    ftsp run campaigns/demo.toml")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub environment: Environment,
}

impl Arguments {
    /// This process's. On bad usage it exits.
    pub fn read() -> Self {
        let parser = || Self::command().mut_args(with_usable_variable);
        let matches = parser().try_get_matches().unwrap_or_else(|error| {
            // The parser quotes an argument as it is, so its message is made again from escaped ones.
            let escaped = std::env::args_os().map(|argument| escape(&argument.to_string_lossy()));
            parser().try_get_matches_from(escaped).err().unwrap_or(error).exit()
        });
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

/// A parser that accepts and lists each variant of `T`, but the method that only campaigns have.
pub fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err: Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    let names = T::VARIANTS.iter().filter(|&&name| name != "external");
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// An empty variable counts as unset. An empty flag is refused: it is more likely a script's slip.
/// The help does not show a variable that holds a control character.
fn with_usable_variable(argument: Arg) -> Arg {
    match argument.get_env().and_then(std::env::var_os) {
        Some(value) if value.is_empty() => argument.env(None),
        Some(value) if value.to_string_lossy().contains(char::is_control) => {
            argument.hide_env_values(true)
        }
        _ => argument,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the commands that a line of shell calls, which must parse.
    fn called(line: &str) -> Vec<String> {
        let words = shlex::split(line).unwrap().into_iter().skip_while(|word| word != "ftsp");
        let words = words.take_while(|word| word != ">");
        let matches = Arguments::command().try_get_matches_from(words);
        let matches = matches.unwrap_or_else(|error| panic!("{line}\n{error}"));
        let levels = std::iter::successors(matches.subcommand(), |(_, inner)| inner.subcommand());
        levels.map(|(name, _)| name.into()).collect()
    }

    fn assert_has_examples(command: &clap::Command, path: &[String]) {
        let help = command.clone().render_long_help().to_string();
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.lines().count() > 1, "{path:?} has no example");
        for example in examples.lines().skip(1) {
            assert!(called(example).starts_with(path), "{example} is not of {path:?}");
        }
        for inner in command.get_subcommands().filter(|inner| !inner.is_hide_set()) {
            assert_has_examples(inner, &[path, &[inner.get_name().into()]].concat());
        }
    }

    #[test]
    fn every_command_s_help_has_examples_of_it_that_parse() {
        assert_has_examples(&Arguments::command(), &[]);
    }

    #[test]
    fn the_commands_on_a_new_user_s_pages_parse() {
        for page in [include_str!("../../README.md"), include_str!("../../docs/install.md")] {
            let commands = page.lines().filter(|line| line.starts_with("ftsp "));
            assert!(commands.flat_map(called).count() > 3);
        }
    }
}
