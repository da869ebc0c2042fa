//! What is kept of an external program: which version of it ran, and what it said of its run.

use serde::{Deserialize, Serialize};

/// The most bytes of a program's own statistics, as JSON.
pub const MOST_STATISTICS_BYTES: usize = 64 << 10;
/// The bytes at the end of a program's standard error that are kept.
pub const LOG_BYTES: usize = 4 << 10;
/// The digits of a digest that messages show.
const SHOWN_DIGITS: usize = 8;
const INTERPRETERS: &str =
    "bash dash dotnet env java julia lua mono node perl pypy python Rscript ruby sh zsh";

/// A command, and the content of the files that it names. Postgres keeps it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProgramVersion {
    /// The command's words.
    pub command: Vec<String>,
    /// The executable, and each file that a word or a part of one names.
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
        let mut pairs =
            self.files.iter().zip(&earlier.files).skip(self.interpreter().iter().count());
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

    /// The words, or parts of words, with each file's path replaced by its digest. An interpreter
    /// counts by its name alone: machines and co-authors seldom have the same build of one.
    fn by_content(&self) -> impl Iterator<Item = &str> {
        let digest =
            |path: &str| self.files.iter().find(|it| it.path == path).map(|it| &*it.sha256);
        let interpreter = self.interpreter();
        let words = self.command.iter().skip(interpreter.iter().count());
        let parts = words.flat_map(move |word| match digest(word) {
            Some(digest) => vec![digest],
            None => parts_of(word).map(|part| digest(part).unwrap_or(part)).collect(),
        });
        interpreter.into_iter().chain(parts)
    }

    /// The first word without its folder and its version, if that names an interpreter.
    fn interpreter(&self) -> Option<&str> {
        let name = self.command.first()?.rsplit('/').next()?;
        let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        INTERPRETERS.split(' ').find(|it| *it == name)
    }
}

/// The parts of a command's word that may each be a path, as in `--model=FILE`, `a.jar:b.jar` or a
/// line for a shell, and the separators between them.
pub fn parts_of(word: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| c.is_whitespace() || "=:,;'\"".contains(c);
    word.split_inclusive(is_separator).flat_map(move |piece| {
        let (part, separator) = piece.split_at(piece.trim_end_matches(is_separator).len());
        [part, separator]
    })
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

    #[test]
    fn another_build_of_an_interpreter_is_no_other_program_and_one_of_a_solver_is() {
        let ours = version("python3 a.py", &[("python3", "11"), ("a.py", "22")]);
        let theirs = version("/env/python3.12 a.py", &[("/env/python3.12", "33"), ("a.py", "22")]);
        assert_eq!(theirs.difference(&ours), None);
        let [old, new] =
            ["11", "33"].map(|it| version("lkh a.par", &[("lkh", it), ("a.par", "22")]));
        assert!(new.difference(&old).unwrap().contains("the file lkh has changed"));
    }
}
