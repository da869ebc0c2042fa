//! `ftsp verify`.

use std::fs::File;
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use ftsp_formats::write_json;
use ftsp_model::Status;
use ftsp_proof::Limits;
use ftsp_report::save::{Outputs, choose_ending};
use serde_json::json;

use crate::environment::Environment;
use crate::failure::BadInput;
use crate::instance::InstanceArgument;
use crate::output::{self, escape};

/// In seconds.
pub const TIME_LIMIT: u32 = 3600;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  ftsp verify att48_1 att48_1.proof")]
pub struct Verify {
    #[command(flatten)]
    instance: InstanceArgument,
    /// A certificate, as `ftsp solve --proof` writes it
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value_t = TIME_LIMIT)]
    time_limit: u32,
    /// Give up if the certificate's open cases, sets and cuts need more than this
    #[arg(long, value_name = "MIB", default_value_t = (Limits::default().memory >> 20) as u32)]
    memory_limit: u32,
    /// How many threads check it [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Also save the instance as plain JSON, for another checker
    #[arg(long, value_name = "FILE.json")]
    save_instance: Option<PathBuf>,
}

impl Verify {
    pub fn run(self, environment: &Environment) -> Result<()> {
        let (named, _) = self.instance.load(environment)?;
        let unreadable =
            |cause: String| BadInput(format!("cannot read {}: {cause}", self.file.display()));
        if self.file.exists() && !self.file.is_file() {
            Err(unreadable("a certificate must be a plain file".into()))?;
        }
        let file = File::open(&self.file).map_err(|error| unreadable(error.to_string()))?;
        if let Some(path) = &self.save_instance {
            let mut outputs = Outputs::sparing(&named);
            outputs.spare(&self.file, "the certificate");
            let destination = outputs.claim(path)?;
            choose_ending(path, &["json"])?;
            let mut content = Vec::new();
            write_json(&mut content, &named.instance)?;
            destination.save(&content)?;
        }

        let (started, mut limits) = (Instant::now(), Limits::default());
        let is_over = || started.elapsed().as_secs() >= self.time_limit.into();
        (limits.memory, limits.is_over) = ((self.memory_limit as usize) << 20, &is_over);
        limits.threads = self.threads.map_or(limits.threads, |threads| threads.get().into());
        let verdict = ftsp_proof::verify(&named.instance, file, limits);
        if let (Err(rejection), true) = (&verdict, self.json) {
            let answer = json!({
                "instance": named.name, "status": "rejected", "lower_bound": null, "cost": null,
                "record": rejection.record, "cause": rejection.cause,
            });
            output::print(answer.to_string()).ok();
        }
        let verdict = verdict
            .with_context(|| format!("{} proves nothing of {}", self.file.display(), named.name))?;

        let (bound, cost) = (verdict.lower_bound, verdict.tour.cost());
        let status = if verdict.status == Status::Optimal {
            "optimal"
        } else {
            "feasible: not proved optimal"
        };
        Ok(output::print(if self.json {
            let answer = json!({
                "instance": named.name, "status": verdict.status, "lower_bound": bound, "cost": cost,
                "tour": verdict.tour.nodes(), "seconds": started.elapsed().as_secs_f64(),
            });
            answer.to_string()
        } else {
            let name = escape(&named.name);
            format!(
                "instance     {name}\nstatus       {status}\ncost         {cost}\nlower bound  {bound}"
            )
        })?)
    }
}
