//! `ftsp check`.

use std::path::PathBuf;

use ftsp_formats::read_tour;

use crate::environment::Environment;
use crate::instance::InstanceArgument;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp check att48_1 att48_1.tour")]
pub struct Check {
    #[command(flatten)]
    instance: InstanceArgument,
    /// The JSON of `ftsp solve`, a TSPLIB tour, or a list of the stops' names
    tour_file: PathBuf,
}

impl Check {
    pub fn run(self, environment: &Environment) -> anyhow::Result<()> {
        let (named, _) = self.instance.load(environment)?;
        let tour = read_tour(&self.tour_file, &named)?;
        let name = output::escape(&named.name);
        Ok(output::print(format!("valid tour of {name}: cost {}", tour.cost()))?)
    }
}
