//! The `INSTANCE` argument: a file, or a name from the catalogue.

use std::path::{Path, PathBuf};

use anyhow::Result;
use ftsp_formats::{ReadOptions, read_instance_with};
use ftsp_model::NamedInstance;
use ftsp_suite::catalogue::{self, Entry};

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::output;

/// The instance that a command works on.
#[derive(clap::Args)]
pub struct InstanceArgument {
    /// An instance file, or a name from `ftsp suite list`
    instance: PathBuf,
    /// In a TSPLIB file with families, use the header's distances, not the literature's Euclidean ones
    #[arg(long)]
    header_metric: bool,
}

impl InstanceArgument {
    /// A file or a name, read in the default way.
    pub fn named(instance: &str) -> Self {
        Self { instance: instance.into(), header_metric: false }
    }

    /// Reads or builds the instance, and tells the user what there is to know about it.
    pub fn load(
        &self,
        environment: &Environment,
    ) -> Result<(NamedInstance, Option<&'static Entry>)> {
        let path = self.instance.as_path();
        if let Some(entry) = path.to_str().and_then(catalogue::find).filter(|_| !path.is_file()) {
            if self.header_metric {
                Err(BadInput(format!(
                    "--header-metric is for files: {} is of the suite",
                    entry.name
                )))?;
            }
            return Ok((environment.tsplib()?.build(entry)?, Some(entry)));
        }
        if !path.exists() && path.parent() == Some(Path::new("")) {
            let name = path.display();
            Err(BadInput(format!("{name} is neither a file nor a name from `ftsp suite list`")))?;
        }
        let mut options = ReadOptions::default();
        options.header_metric = self.header_metric;
        let mut named = read_instance_with(path, &options)?;
        let entry = catalogue::identify(&mut named);
        output::notes(&named.notes);
        Ok((named, entry))
    }
}
