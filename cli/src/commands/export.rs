//! `ftsp export`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_formats::{ModelFormat, write_model};
use ftsp_report::save::{Outputs, choose_ending};

use crate::environment::Environment;
use crate::instance::InstanceArgument;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp export att48_1 --out model.mps\n  \
    ftsp export order.csv --out model.lp")]
pub struct Export {
    #[command(flatten)]
    instance: InstanceArgument,
    /// The model's file, ending in .mps or .lp
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

impl Export {
    pub fn run(self, environment: &Environment) -> Result<()> {
        let format = match choose_ending(&self.out, &["mps", "lp"])? {
            "lp" => ModelFormat::Lp,
            _ => ModelFormat::Mps,
        };
        let (named, _) = self.instance.load(environment)?;
        let (destination, mut model) = (Outputs::sparing(&named).claim(&self.out)?, Vec::new());
        write_model(&mut model, &named.instance, format)?;
        Ok(destination.save(&model)?)
    }
}
