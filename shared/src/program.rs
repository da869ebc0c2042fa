//! What is kept of an external program: which version of it ran, and what it said of its run.

use serde::{Deserialize, Serialize};

/// The most bytes of a program's own statistics, as JSON.
pub const MOST_STATISTICS_BYTES: usize = 64 << 10;
/// The bytes at the end of a program's standard error that are kept.
pub const LOG_BYTES: usize = 4 << 10;
/// The digits of a digest that messages show.
const SHOWN_DIGITS: usize = 8;

/// A command, and the content of the files that it names. Postgres keeps it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProgramVersion {
    /// The command's words.
    pub command: Vec<String>,
    /// Each file that a word ends in the name of.
    pub files: Vec<NamedFile>,
}

/// A file that a command names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedFile {
    /// Its path, as the command has it.
    pub path: String,
    /// The digest of its content.
    pub sha256: String,
}

/// What a run of an external program adds to a result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProgramRun {
    /// What ran.
    pub version: ProgramVersion,
    /// A JSON object, with the last value that it printed for each key of its own.
    pub statistics: String,
    /// The end of its standard error.
    pub log: String,
}

impl ProgramVersion {
    /// How this differs from the `earlier` version, if it is another program. A file counts by its
    /// content, so the same program may lie in another folder on each machine.
    pub fn difference(&self, earlier: &Self) -> Option<String> {
        if self.by_content().eq(earlier.by_content()) {
            return None;
        }
        let mut pairs = self.files.iter().zip(&earlier.files);
        let changed = pairs.find(|(now, then)| now.path == then.path && now.sha256 != then.sha256);
        Some(match changed {
            Some((now, then)) => format!(
                "the file {} has changed, from {:.SHOWN_DIGITS$} to {:.SHOWN_DIGITS$}",
                now.path, then.sha256, now.sha256
            ),
            None => {
                let [now, then] = [self, earlier].map(|it| it.command.join(" "));
                format!("the command was `{then}`, and is `{now}` with the files here")
            }
        })
    }

    /// The command's words, with each file's path replaced by its digest.
    fn by_content(&self) -> impl Iterator<Item = String> {
        self.command.iter().map(|word| {
            let replaced = |file: &NamedFile| {
                let option = word.strip_suffix(&file.path)?;
                (option.is_empty() || option.ends_with('='))
                    .then(|| [option, &file.sha256].concat())
            };
            self.files.iter().find_map(replaced).unwrap_or_else(|| word.clone())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(command: &str, files: &[(&str, &str)]) -> ProgramVersion {
        let file =
            |&(path, digest): &(&str, &str)| NamedFile { path: path.into(), sha256: digest.into() };
        ProgramVersion {
            command: command.split(' ').map(String::from).collect(),
            files: files.iter().map(file).collect(),
        }
    }

    #[test]
    fn a_program_is_its_words_and_the_content_of_its_files_wherever_they_lie() {
        let first = version("run a.py --model=m fast", &[("a.py", "11"), ("m", "22")]);
        let moved = version("run /x/a.py --model=/x/m fast", &[("/x/a.py", "11"), ("/x/m", "22")]);
        assert_eq!(moved.difference(&first), None);
        let edited = version("run a.py --model=m fast", &[("a.py", "11"), ("m", "33")]);
        assert_eq!(edited.difference(&first).unwrap(), "the file m has changed, from 22 to 33");
        let slow = version("run a.py --model=m slow", &[("a.py", "11"), ("m", "22")]);
        assert!(slow.difference(&first).unwrap().contains("was `run a.py --model=m fast`"));
    }
}
