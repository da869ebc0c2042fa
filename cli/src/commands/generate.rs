//! `ftsp generate`.

use std::path::PathBuf;

use anyhow::Result;
use ftsp_formats::{read_instance_with, write_tsplib};
use ftsp_model::{Metric, NamedInstance, Shape};
use ftsp_report::save::{Batch, Outputs};
use ftsp_suite::generate;

use crate::arguments::choice;
use crate::environment::Environment;
use crate::failure::BadInput;
use crate::output;
use crate::reading::Reading;

/// Nodes in a cluster of random points, on average: a few families' worth.
const NODES_PER_CLUSTER: usize = 25;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    ftsp generate att48 --rule classic --families 5 --out instances\n  \
    ftsp generate --random clustered --nodes 500 --seed 7 --out instances")]
pub struct Generate {
    /// Where the costs come from: an instance file, or the name of an installed TSPLIB file
    #[arg(required_unless_present = "random", conflicts_with_all = ["random", "nodes"])]
    base: Option<PathBuf>,
    /// Draw the costs at random instead
    #[arg(long, requires = "nodes", value_name = "KIND")]
    random: Option<Random>,
    /// How many random nodes, the depot included
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// How to measure between the base's coordinates [default: as the base does]
    #[arg(long, value_parser = choice::<Metric>())]
    metric: Option<Metric>,
    /// How families and visits are drawn
    #[arg(long, default_value = "bernardino-paias")]
    rule: Rule,
    /// How many families. The classic rule needs it, and the other draws it
    #[arg(long, value_name = "L", required_if_eq("rule", "classic"))]
    families: Option<usize>,
    /// The seed of all draws [default: the one that the rule's authors used]
    #[arg(long, value_name = "K")]
    seed: Option<u32>,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Random {
    /// Points spread evenly over a square
    Uniform,
    /// Points around random centres
    Clustered,
    /// An asymmetric matrix of costs from 15 to 30
    Matrix,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    /// Three instances, by the rule of Morán-Mirabal, González-Velarde and Resende
    Classic,
    /// Four instances, with reference, low, high and mixed visits
    BernardinoPaias,
}

impl Generate {
    pub fn run(self, environment: &Environment) -> Result<()> {
        let seed = self.seed.unwrap_or(match self.rule {
            Rule::Classic => generate::CLASSIC_SEED,
            Rule::BernardinoPaias => generate::BERNARDINO_PAIAS_SEED,
        });
        let mut base = self.base(environment, seed)?;
        if base.instance.shape() != Shape::default() {
            output::note("note: the new instances are round trips from the base's first node");
        }
        if let Some(metric) = self.metric {
            base = base.with_metric(metric)?;
        }
        let instances = match self.rule {
            Rule::Classic => generate::classic(&base, self.families.unwrap_or_default(), seed)?,
            Rule::BernardinoPaias => generate::bernardino_paias(&base, self.families, seed)?,
        };
        let (mut outputs, mut batch) = (Outputs::sparing(&base), Batch::default());
        let path = |named: &NamedInstance| self.out.join(format!("{}.tsp", named.name));
        for named in &instances {
            let (path, mut content) = (path(named), Vec::new());
            write_tsplib(&mut content, named)?;
            if !output::is_saved_already(&path, &content)? {
                batch.add(&outputs.claim_with_folders(&path)?, &content)?;
            }
        }
        batch.save()?;
        let shown = |named| output::escape(&path(named).to_string_lossy());
        Ok(instances.iter().map(shown).try_for_each(output::print)?)
    }

    fn base(&self, environment: &Environment, seed: u32) -> Result<NamedInstance> {
        let nodes = self.nodes.unwrap_or_default();
        Ok(match self.random {
            Some(Random::Uniform) => generate::uniform_points(nodes, seed)?,
            Some(Random::Clustered) => {
                generate::clustered_points(nodes, nodes.div_ceil(NODES_PER_CLUSTER), seed)?
            }
            Some(Random::Matrix) => generate::random_matrix(nodes, seed)?,
            None => read_instance_with(self.base_file(environment)?, &self.reading.options()?)?,
        })
    }

    fn base_file(&self, environment: &Environment) -> Result<PathBuf> {
        let path = self.base.clone().unwrap_or_default();
        if path.is_file() {
            return Ok(path);
        }
        let name = path.to_string_lossy().into_owned();
        let found = environment.tsplib()?.file(&name).or_else(|| path.exists().then_some(path));
        Ok(found.ok_or_else(|| {
            BadInput(format!(
                "{name} is neither a file nor one that `ftsp suite install` has installed"
            ))
        })?)
    }
}
