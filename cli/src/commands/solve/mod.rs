//! `ftsp solve`.

mod answer;
mod plot;
mod terminal;

use std::path::PathBuf;

use answer::{Answer, without_a_tour};
use anyhow::Result;
use ftsp_formats::read_tour;
use ftsp_model::{Ablation, Method, NamedInstance, Preset, Settings};
use ftsp_report::CertificateFile;
use terminal::Terminal;

use crate::arguments::choice;
use crate::environment::Environment;
use crate::failure::BadInput;
use crate::instance::InstanceArgument;
use crate::output::{self, Unwritable};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  ftsp solve att48_1 --time-limit 10 --out att48_1.tour")]
pub struct Solve {
    #[command(flatten)]
    instance: InstanceArgument,
    /// pbc proves optimality. The others are heuristics, for instances that are too large for it
    #[arg(long, value_parser = choice::<Method>(), default_value_t = Method::default())]
    method: Method,
    /// The method's components and parameters [default: tuned]
    #[arg(long, value_parser = choice::<Preset>())]
    preset: Option<Preset>,
    /// A part of brkga-ql to leave out
    #[arg(long, value_parser = choice::<Ablation>())]
    ablation: Option<Ablation>,
    /// Stop after this long, with the best tour so far. So does Ctrl-C
    #[arg(long, value_name = "SECONDS", default_value_t = Settings::default().time_limit)]
    time_limit: f64,
    /// Stop a heuristic after this many iterations
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop a heuristic after this many iterations without a better tour
    #[arg(long, value_name = "N")]
    stagnation: Option<u64>,
    /// Stop at the first tour that costs this much or less
    #[arg(long, value_name = "COST")]
    target: Option<f64>,
    /// Stop pbc once its tour is proved to be at most this far above the optimum
    #[arg(long, value_name = "PERCENT")]
    gap: Option<f64>,
    /// How many threads to use [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The seed of all random choices
    #[arg(long, value_name = "K", default_value_t = Settings::default().seed)]
    seed: u64,
    /// A tour to start from
    #[arg(long, value_name = "TOUR_FILE")]
    start: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also save the result, as the name ends: .csv, .geojson, .gpx or .tour, and else as JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also draw the tour. The instance needs coordinates
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Also write a certificate of pbc's final lower bound, for `ftsp verify`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
}

impl Solve {
    pub fn run(self, environment: &Environment) -> Result<()> {
        let settings = self.settings()?;
        let (named, entry) = self.instance.load(environment)?;
        let start = self.start.as_ref().map(|path| read_tour(path, &named)).transpose();
        let start = start.map_err(|error| BadInput(error.to_string()))?;
        self.plot.as_deref().map(|path| plot::check(path, &named)).transpose()?;
        self.out.as_deref().map(|path| output::check_tour_format(path, &named)).transpose()?;
        self.check_files(&named)?;

        let terminal = Terminal::new(start, self.proof.clone().map(CertificateFile::new))?;
        let outcome = ftsp_solver::solve(&named.instance, &settings, &terminal);
        let certified = terminal.into_certificate().map(|file| file.close(outcome.is_ok()));
        if let (Err(error), true) = (&outcome, self.json) {
            without_a_tour(&named, &settings, error).map(output::print).transpose()?;
        }
        let outcome = outcome?;

        let answer = Answer::new(&named, entry, &settings, &outcome);
        let json = serde_json::to_string(&answer)?;
        // Each is tried whatever becomes of the other, so that a long run is not lost.
        let printed = output::print(if self.json { json.clone() } else { answer.to_string() });
        let drawn = self.plot.as_deref().map(|path| plot::save(path, &named, &outcome.tour));
        let save = |path| output::save_tour(path, &named, &outcome.tour, &json);
        self.out.as_deref().map(save).transpose()?;
        drawn.transpose()?;
        self.proof
            .iter()
            .zip(certified)
            .try_for_each(|(path, done)| done.map_err(Unwritable::at(path)))?;
        Ok(printed?)
    }

    /// Finds out before the search whether its results can be saved.
    fn check_files(&self, named: &NamedInstance) -> Result<()> {
        let place =
            |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let others = || self.out.iter().chain(&self.plot);
        if let Some(proof) = &self.proof
            && others().chain(&self.start).any(|other| place(other) == place(proof))
        {
            Err(BadInput(format!(
                "{} has another use: give --proof its own file",
                proof.display()
            )))?;
        }
        for path in others().chain(&self.proof) {
            if named.was_read_from(path) {
                Err(BadInput(format!("{} is the instance: save to another file", path.display())))?;
            }
            output::check_writable(path)?;
        }
        Ok(())
    }

    fn settings(&self) -> Result<Settings, BadInput> {
        let mut settings = Settings::default();
        settings.method = self.method;
        settings.preset = self.preset.unwrap_or_default();
        settings.ablation = self.ablation;
        settings.time_limit = self.time_limit;
        settings.threads = self.threads.unwrap_or(settings.threads);
        settings.seed = self.seed;
        settings.iterations = self.iterations;
        settings.stagnation = self.stagnation;
        settings.target = self.target;
        settings.gap = self.gap;
        if self.proof.is_some() && self.method != Method::Pbc {
            return Err(BadInput(format!(
                "--proof applies only to pbc: {} proves no lower bound",
                self.method
            )));
        }
        match settings.validate() {
            Ok(()) => Ok(settings),
            Err(error) => {
                Err(BadInput(format!("--{} {}", error.key.replace('_', "-"), error.problem)))
            }
        }
    }
}
