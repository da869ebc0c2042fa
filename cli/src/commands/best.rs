//! `ftsp best`: the best known tours, shown, exported and imported.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use ftsp_coordinator::{Database, Imported, Record};
use ftsp_formats::{ReadOptions, read_tour};
use ftsp_model::NamedInstance;
use ftsp_proof::{Limits, Verdict};
use ftsp_report::file_stems;
use ftsp_report::save::{Batch, CertificateFile, Outputs, TourFile, choose_ending};

use super::verify::TIME_LIMIT;
use crate::environment::Environment;
use crate::failure::BadInput;
use crate::instance::InstanceArgument;
use crate::output::{self, brief, escape, require_replaceable};
use crate::reading::Reading;

/// Half of what Postgres holds in one value.
const MOST_CERTIFICATE_BYTES: u64 = 512 << 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp best att48_1 --out att48_1.tour\n  \
    ftsp best --export tours\n  \
    ftsp best att48_1 --import found.tour --source 'another solver'")]
pub struct Best {
    /// One instance, to show with its tour [default: every instance of any campaign]
    instance: Option<String>,
    /// Print the instance's tour as one JSON object
    #[arg(long, group = "action", requires = "instance")]
    json: bool,
    /// Save the instance's tour, as the name ends: .json, .csv, .geojson, .gpx, .tour or .svg.
    /// With .proof, save its certificate
    #[arg(long, group = "action", requires = "instance", value_name = "FILE")]
    out: Option<PathBuf>,
    /// Save each tour in this folder, as NAME.json and NAME.tour, and any certificate as NAME.proof
    #[arg(long, group = "action", value_name = "DIR")]
    export: Option<PathBuf>,
    /// Check a tour or a certificate from elsewhere. Keep a tour if it is the cheapest known
    #[arg(long, group = "action", requires_all = ["instance", "source"], value_name = "FILE")]
    import: Option<PathBuf>,
    /// Whom to credit for the imported tour
    #[arg(long, requires = "import", value_name = "TEXT")]
    source: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Best {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        if self.import.is_none() && self.reading.options()? != ReadOptions::default() {
            Err(BadInput("the options of reading are for the instance's file in --import".into()))?;
        }
        let database = environment.database().await?;
        match (self.instance.as_deref(), &self) {
            (Some(name), Self { import: Some(path), source: Some(source), .. }) => {
                import(environment, &database, name, &self.reading, path, source).await
            }
            (name, Self { export: Some(folder), .. }) => export(&database, name, folder).await,
            (Some(name), Self { out: Some(path), .. }) => save(&database, name, path).await,
            (Some(name), Self { json: true, .. }) => {
                let (named, record) = find(&database, name).await?;
                Ok(output::print(record.json(&named)?.trim_end())?)
            }
            (name, _) => show(&database, name).await,
        }
    }
}

async fn show(database: &Database, name: Option<&str>) -> Result<()> {
    output::print_table(&database.best(name).await?)?;
    if let Some(name) = name {
        let named = stored(database, name).await?;
        for record in database.records(Some(&named.name)).await? {
            let tour = record.checked_tour(&named.instance)?;
            output::print(format!("\ntour  {}", output::stops(&named, &tour)))?;
        }
    }
    Ok(())
}

async fn stored(database: &Database, name: &str) -> Result<NamedInstance> {
    let unknown = || BadInput(format!("no campaign has an instance named {name:?}"));
    Ok(database.instance(name).await?.ok_or_else(unknown)?)
}

async fn find(database: &Database, name: &str) -> Result<(NamedInstance, Record)> {
    let named = stored(database, name).await?;
    let record = record(database, &named).await?;
    Ok((named, record))
}

async fn record(database: &Database, named: &NamedInstance) -> Result<Record> {
    let record = database.records(Some(&named.name)).await?.pop();
    record.ok_or_else(|| anyhow::anyhow!("{} has no tour yet", named.name))
}

async fn save(database: &Database, name: &str, path: &Path) -> Result<()> {
    let (named, mut outputs) = (stored(database, name).await?, Outputs::default());
    let endings = [TourFile::ANY, &[CertificateFile::ENDING]].concat();
    let (destination, content) = if choose_ending(path, &endings)? == CertificateFile::ENDING {
        let missing = || anyhow::anyhow!("{} has no verified certificate", named.name);
        (outputs.claim(path)?, database.certificate(&named.name).await?.ok_or_else(missing)?)
    } else {
        let file = TourFile::claim(&mut outputs, path, TourFile::ANY, &named)?;
        let record = record(database, &named).await?;
        let tour = record.checked_tour(&named.instance)?;
        let content = file.content(&named, &tour, &record.json(&named)?)?;
        (file.destination, content)
    };
    require_replaceable(&destination, &content, &named)?;
    Ok(destination.save(&content)?)
}

async fn export(database: &Database, name: Option<&str>, folder: &Path) -> Result<()> {
    let records = match name {
        Some(name) => vec![find(database, name).await?.1],
        None => database.records(None).await?,
    };
    let stems = file_stems(records.iter().map(|record| record.instance.as_str()));
    let (mut outputs, mut batch) = (Outputs::default(), Batch::default());
    for (record, stem) in records.iter().zip(stems) {
        let named = stored(database, &record.instance).await?;
        let files = [
            ("json", Some(record.json(&named)?.into_bytes())),
            ("tour", Some(record.tsplib(&named.instance)?.into_bytes())),
            (CertificateFile::ENDING, database.certificate(&named.name).await?),
        ];
        for (ending, content) in files {
            let Some(content) = content else { continue };
            let destination =
                outputs.claim_with_folders(&folder.join(format!("{stem}.{ending}")))?;
            require_replaceable(&destination, &content, &named)?;
            batch.add(&destination, &content)?;
        }
    }
    batch.save()?;
    Ok(output::print(escape(&format!("tours saved in {}: {}", folder.display(), records.len())))?)
}

/// The instance is a stored one, or else a file or a name from the catalogue.
async fn import(
    environment: &Environment,
    database: &Database,
    name: &str,
    reading: &Reading,
    path: &Path,
    source: &str,
) -> Result<()> {
    let (named, entry) = match database.instance(name).await? {
        Some(named) if reading.options()? == ReadOptions::default() => (named, None),
        _ => InstanceArgument::new(name, reading).load(environment)?,
    };
    let certified = read_certificate(path, &named)?;
    let tour = match &certified {
        Some((_, verdict)) => verdict.tour.clone(),
        None => read_tour(path, &named)?,
    };
    let Imported { kept, record, notes } = database.import(named, entry, &tour, source).await?;
    output::notes(&notes);
    let verdict = if kept {
        "kept as the best known".into()
    } else {
        format!("not kept: the best known costs {}, by {}", brief(record.cost), record.found_by)
    };
    let line = format!("valid tour of {}: cost {}, {verdict}", record.instance, brief(tour.cost()));
    if let Some((data, verdict)) = &certified {
        database.import_certificate(&record.instance, data, verdict, source).await?;
        output::print(format!("verified certificate: lower bound {}", verdict.lower_bound))?;
    }
    Ok(output::print(escape(&line))?)
}

/// The file's bytes and what they prove, if it is a certificate.
fn read_certificate(path: &Path, named: &NamedInstance) -> Result<Option<(Vec<u8>, Verdict)>> {
    let mut data = Vec::new();
    // A pipe can be read only once, and is left to the reader of tours.
    let Some(mut file) = path.is_file().then(|| File::open(path).ok()).flatten() else {
        return Ok(None);
    };
    file.by_ref().take(64).read_to_end(&mut data)?;
    if !ftsp_proof::is_certificate(&data) {
        return Ok(None);
    }
    if file.metadata()?.len() > MOST_CERTIFICATE_BYTES {
        Err(BadInput(format!(
            "{} is too large to keep: `ftsp verify` can check it",
            path.display()
        )))?;
    }
    file.read_to_end(&mut data)?;
    let (started, mut limits) = (Instant::now(), Limits::default());
    let is_over = || started.elapsed().as_secs() >= TIME_LIMIT.into();
    limits.is_over = &is_over;
    let verdict = ftsp_proof::verify(&named.instance, Cursor::new(&data), limits);
    let verdict =
        verdict.with_context(|| format!("{} proves nothing of {}", path.display(), named.name))?;
    Ok(Some((ftsp_proof::with_family_order(data, &named.instance), verdict)))
}
