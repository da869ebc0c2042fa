//! `ftsp campaign export` and `import`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_coordinator::{Archive, Destination, Merged};
use ftsp_report::counted;
use ftsp_report::save::{Outputs, SaveError, choose_ending};

use super::Name;
use crate::environment::Environment;
use crate::output;

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    name: Name,
    /// The file to write, ending in .zip or .ftsp
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

#[derive(clap::Args)]
pub struct Import {
    /// A file that `ftsp campaign export` has written
    file: PathBuf,
    /// The campaign to add the runs to, new or not [default: one of their own, under the file's name for it]
    #[arg(long, value_name = "NAME")]
    into: Option<String>,
    /// Where the runs are from, as `runs.origin` and reports will say [default: the file's name]
    #[arg(long, value_name = "TEXT")]
    source: Option<String>,
}

impl Export {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        choose_ending(&self.out, &["zip", "ftsp"])?;
        let destination = Outputs::default().claim(&self.out)?;
        let holds_data = destination.replaces_a_file() && self.out.metadata()?.len() > 0;
        if holds_data && !Archive::open(&self.out).is_ok_and(|it| it.name() == self.name.name) {
            let cause =
                "it is not an earlier export of this campaign, so move it or save elsewhere";
            Err(SaveError::refusal(&self.out, cause))?;
        }
        let (database, id) = self.name.find(environment).await?;
        destination.save(&database.export(id).await?)?;
        let progress = database.progress(id).await?;
        if !progress.is_over() {
            output::note(
                "note: the campaign is not finished. A later export adds what this one lacks",
            );
        }
        Ok(())
    }
}

impl Import {
    pub async fn run(self, environment: &Environment) -> Result<()> {
        let archive = Archive::open(&self.file)?;
        let file = output::escape(&self.file.file_name().unwrap_or_default().to_string_lossy());
        let to = Destination {
            campaign: self.into.as_deref(),
            source: self.source.as_ref().unwrap_or(&file),
        };
        let Merged { campaign, added, known, notes } =
            environment.database().await?.import_campaign(archive, to).await?;
        output::notes(&notes);
        let (campaign, added) = (output::escape(&campaign), counted(added, "new run"));
        Ok(output::print(format!("{campaign}: {added}, and {known} that were here already"))?)
    }
}
