//! `ftsp suite`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use ftsp_formats::write_matrix;
use ftsp_report::save::Outputs;
use ftsp_report::{Column, ColumnKind, Table};
use ftsp_suite::catalogue::{self, Entry, SuiteError, Tsplib};
use indicatif::ProgressIterator;

use crate::environment::Environment;
use crate::output;

#[derive(clap::Subcommand)]
#[command(after_help = "Examples:\n  ftsp suite install\n  ftsp suite list")]
pub enum Suite {
    /// Get TSPLIB, from which most instances are built
    #[command(after_help = "Examples:\n  ftsp suite install\n  ftsp suite install ALL_tsp.tar.gz")]
    Install {
        /// A copy of TSPLIB [default: download one with pip, and check its hash]
        #[arg(value_name = "DIR|ARCHIVE")]
        source: Option<PathBuf>,
    },
    /// List the instances, with the published results and their provenance
    #[command(after_help = "Example:\n  ftsp suite list")]
    List,
    /// Write every instance as NAME.txt, in the matrix format
    #[command(after_help = "Example:\n  ftsp suite export instances")]
    Export {
        /// The folder to write to
        dir: PathBuf,
    },
}

impl Suite {
    pub fn run(self, environment: &Environment) -> Result<()> {
        match self {
            Self::Install { source } => install(&environment.tsplib()?, source.as_deref()),
            Self::List => output::print_table(&list()),
            Self::Export { dir } => export(&environment.tsplib()?, &dir),
        }
    }
}

fn install(tsplib: &Tsplib, source: Option<&Path>) -> Result<()> {
    let files = match source {
        Some(source) => tsplib.install_from(source)?,
        None if tsplib.is_installed() && verify(tsplib).is_ok() => {
            return Ok(output::print("TSPLIB is installed")?);
        }
        None => {
            output::note("downloading TSPLIB with pip");
            tsplib.download()?
        }
    };
    if !tsplib.is_installed() {
        output::note(format!("note: the benchmark still lacks {}", tsplib.missing().join(", ")));
    }
    Ok(output::print(format!("installed {files} files of TSPLIB"))?)
}

/// Checks each installed file against the catalogue, by building an instance from it.
pub fn verify(tsplib: &Tsplib) -> Result<(), SuiteError> {
    let by_base = catalogue::entries().chunk_by(|a, b| a.base == b.base);
    let mut firsts =
        by_base.flat_map(<[_]>::first).filter(|entry| tsplib.file(&entry.base).is_some());
    firsts.try_for_each(|entry| tsplib.build(entry).map(drop))
}

fn list() -> Table {
    use ColumnKind::{Number, Text};
    type Value = fn(&Entry) -> Option<String>;
    let columns: [(&str, ColumnKind, Value); 8] = [
        ("instance", Text, |entry| Some(entry.name.clone())),
        ("set", Text, |entry| Some(entry.set.to_string())),
        ("nodes", Number, |entry| Some(entry.nodes.to_string())),
        ("families", Number, |entry| Some(entry.families.len().to_string())),
        ("visits", Number, |e| {
            Some(e.families.iter().map(|f| f.visits).sum::<usize>().to_string())
        }),
        ("published", Number, |entry| entry.published.best_cost.map(output::brief)),
        ("lower_bound", Number, |entry| entry.published.lower_bound.map(output::brief)),
        ("provenance", Text, |entry| Some(entry.provenance.to_string())),
    ];
    let row = |entry| columns.iter().map(|(_, _, value)| value(entry)).collect();
    Table {
        columns: columns.map(|(name, kind, _)| Column { name: name.into(), kind }).into(),
        rows: catalogue::entries().iter().map(row).collect(),
    }
}

fn export(tsplib: &Tsplib, folder: &Path) -> Result<()> {
    if let Some(&base) = tsplib.missing().first() {
        Err(SuiteError::NotInstalled(base.into()))?;
    }
    let mut outputs = Outputs::default();
    for entry in catalogue::entries().iter().progress() {
        let mut content = Vec::new();
        write_matrix(&mut content, &tsplib.build(entry)?.instance)?;
        let path = folder.join(format!("{}.txt", entry.name));
        if !output::is_saved_already(&path, &content)? {
            outputs.claim_with_folders(&path)?.save(&content)?;
        }
    }
    let folder = output::escape(&folder.to_string_lossy());
    Ok(output::print(format!("wrote {} instances to {folder}", catalogue::entries().len()))?)
}
