//! `ftsp sql`.

use clap::builder::NonEmptyStringValueParser;

use crate::environment::Environment;
use crate::output::{self, Format};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp sql --format csv 'SELECT instance, cost FROM best_known'")]
pub struct Sql {
    /// One statement. The views are best_known, runs, bound_history and conflicts
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    query: String,
    /// How to print the rows
    #[arg(long, default_value = "table")]
    format: Format,
    /// Allow the statement to change the database
    #[arg(long)]
    write: bool,
}

impl Sql {
    pub async fn run(self, environment: &Environment) -> anyhow::Result<()> {
        let table = environment.database().await?.query(&self.query, self.write).await?;
        if !table.columns.is_empty() {
            output::print(output::render(&table, self.format)?)?;
        }
        Ok(())
    }
}
