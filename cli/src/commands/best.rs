//! `ftsp best`.

use crate::environment::Environment;
use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp best att48_1")]
pub struct Best {
    /// One instance, to show with its tour [default: every instance of any campaign]
    instance: Option<String>,
}

impl Best {
    pub async fn run(self, environment: &Environment) -> anyhow::Result<()> {
        let mut table = environment.database().await?.best(self.instance.as_deref()).await?;
        // The last column is the tour, which is too long for a table.
        table.columns.pop();
        let tours = Vec::from_iter(table.rows.iter_mut().filter_map(|row| row.pop().flatten()));
        output::print_table(&table)?;
        if let (Some(_), [tour]) = (self.instance, tours.as_slice()) {
            output::print(format!("\ntour  {tour}"))?;
        }
        Ok(())
    }
}
