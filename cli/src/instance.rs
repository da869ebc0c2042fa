//! The `INSTANCE` argument: a file, or a name from the catalogue.

use std::path::{Path, PathBuf};

use anyhow::Result;
use ftsp_formats::{ReadOptions, read_instance_with};
use ftsp_model::NamedInstance;
use ftsp_suite::catalogue::{self, Entry};

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::output;
use crate::reading::Reading;

/// The instance that a command works on.
#[derive(clap::Args)]
pub struct InstanceArgument {
    /// An instance file, or a name from `ftsp suite list`
    instance: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl InstanceArgument {
    pub fn new(instance: &str, reading: &Reading) -> Self {
        Self { instance: instance.into(), reading: reading.clone() }
    }

    /// Reads or builds the instance, and tells the user what there is to know about it.
    pub fn load(
        &self,
        environment: &Environment,
    ) -> Result<(NamedInstance, Option<&'static Entry>)> {
        let (path, options) = (self.instance.as_path(), self.reading.options()?);
        if let Some(entry) = path.to_str().and_then(catalogue::find).filter(|_| !path.is_file()) {
            if options != ReadOptions::default() {
                Err(BadInput(format!(
                    "the options of reading are for files: {} is of the suite",
                    entry.name
                )))?;
            }
            let tsplib = environment.tsplib()?;
            let entry = tsplib.find(&entry.name).unwrap_or(entry);
            return Ok((tsplib.build(entry)?, Some(entry)));
        }
        if !path.exists() && path.parent() == Some(Path::new("")) {
            let name = path.display();
            Err(BadInput(format!("{name} is neither a file nor a name from `ftsp suite list`")))?;
        }
        let mut named = read_instance_with(path, &options)?;
        let entry = catalogue::identify(&mut named);
        output::notes(&named.notes);
        Ok((named, entry))
    }
}
