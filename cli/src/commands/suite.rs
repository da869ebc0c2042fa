//! `ftsp suite`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use ftsp_formats::write_matrix;
use ftsp_report::save::Outputs;
use ftsp_report::{Column, ColumnKind, Table};
use ftsp_suite::catalogue::{self, Entry, Provenance, Set, SuiteError, Tsplib};
use indicatif::ProgressIterator;

use crate::environment::Environment;
use crate::output;

#[derive(clap::Subcommand)]
#[command(after_help = "Examples:\n  ftsp suite install\n  ftsp suite list")]
pub enum Suite {
    /// Get TSPLIB, from which most instances are built, or add TPPLIB's files for the set utpp
    #[command(after_help = "Examples:\n  ftsp suite install\n  \
        ftsp suite install ALL_tsp.tar.gz\n  ftsp suite install tpplib/")]
    Install {
        /// Copies of TSPLIB or TPPLIB, or of their files [default: download TSPLIB with pip]
        #[arg(value_name = "DIR|ARCHIVE|FILE")]
        sources: Vec<PathBuf>,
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
            Self::Install { sources } => install(&environment.tsplib()?, &sources),
            Self::List => output::print_table(&list(&environment.tsplib()?)),
            Self::Export { dir } => export(&environment.tsplib()?, &dir),
        }
    }
}

fn install(tsplib: &Tsplib, sources: &[PathBuf]) -> Result<()> {
    let files = match sources {
        [] if tsplib.is_installed() && verify(tsplib).is_ok() => {
            return Ok(output::print("TSPLIB is installed")?);
        }
        [] => {
            output::note("downloading TSPLIB with pip");
            tsplib.download()?
        }
        _ => sources.iter().map(|source| tsplib.install_from(source)).sum::<Result<_, _>>()?,
    };
    if !tsplib.is_installed() {
        output::note(format!("note: the benchmark still lacks {}", tsplib.missing().join(", ")));
    }
    let of_utpp = tsplib.entries().filter(|entry| entry.set == Set::Utpp);
    let originals = of_utpp.filter(|entry| entry.provenance != Provenance::StandIn).count();
    if originals > 0 {
        output::note(format!("note: {originals} instances of utpp are the published ones"));
    }
    Ok(output::print(format!("installed {files} files"))?)
}

/// Checks each installed file against the catalogue, by building an instance from it.
pub fn verify(tsplib: &Tsplib) -> Result<(), SuiteError> {
    let mut firsts = Vec::from_iter(tsplib.entries().filter(|it| tsplib.file(&it.base).is_some()));
    firsts.dedup_by_key(|entry| &entry.base);
    firsts.into_iter().try_for_each(|entry| tsplib.build(entry).map(drop))
}

fn list(tsplib: &Tsplib) -> Table {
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
        rows: tsplib.entries().map(row).collect(),
    }
}

fn export(tsplib: &Tsplib, folder: &Path) -> Result<()> {
    if let Some(&base) = tsplib.missing().first() {
        Err(SuiteError::NotInstalled(base.into()))?;
    }
    let mut outputs = Outputs::default();
    for entry in Vec::from_iter(tsplib.entries()).into_iter().progress() {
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
