//! `ftsp solve`.

mod answer;
mod terminal;

use std::path::PathBuf;

use answer::{Answer, without_a_tour};
use anyhow::Result;
use ftsp_formats::read_tour;
use ftsp_model::{Ablation, Lp, Method, Preset, Settings};
use ftsp_report::save::{CertificateFile, Outputs, TourFile};
use terminal::Terminal;

use crate::arguments::choice;
use crate::environment::Environment;
use crate::failure::{self, BadInput};
use crate::instance::InstanceArgument;
use crate::output;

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
    /// Override a parameter of the preset. `ftsp parameters` lists them. Repeat it for several
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The LP solver under branch-and-cut. highs needs a build with the Cargo feature `highs`
    #[arg(long, value_parser = choice::<Lp>(), default_value_t = Lp::default())]
    lp: Lp,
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
    /// Also save the result, as the name ends: .json, .csv, .geojson, .gpx, .tour or .svg
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also draw the tour. The instance needs coordinates
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Also write a certificate of pbc's final lower bound, for `ftsp verify`
    #[arg(long, value_name = "FILE.proof")]
    proof: Option<PathBuf>,
}

impl Solve {
    pub fn run(self, environment: &Environment) -> Result<()> {
        let settings = self.settings()?;
        let (named, entry) = self.instance.load(environment)?;
        let start = self.start.as_ref().map(|path| read_tour(path, &named)).transpose();
        let start = start.map_err(|error| BadInput(error.to_string()))?;

        let mut outputs = Outputs::sparing(&named);
        self.start.iter().for_each(|path| outputs.spare(path, "the tour of --start"));
        let mut files = Vec::new();
        for (path, endings) in [(&self.out, TourFile::ANY), (&self.plot, TourFile::PICTURE)] {
            if let Some(path) = path {
                files.push(TourFile::claim(&mut outputs, path, endings, &named)?);
            }
        }
        let proof = self.proof.as_ref().map(|path| CertificateFile::claim(&mut outputs, path));

        let terminal = Terminal::new(start, proof.transpose()?)?;
        let outcome = ftsp_solver::solve(&named.instance, &settings, &terminal);
        let certificate = terminal.into_certificate();
        if let (Err(error), true) = (&outcome, self.json) {
            without_a_tour(&named, &settings, error).map(output::print).transpose()?;
        }
        let outcome = outcome?;

        let answer = Answer::new(&named, entry, &settings, &outcome);
        let json = serde_json::to_string(&answer)?;
        // Each is tried whatever becomes of the others, so that a long run is not lost.
        let printed = output::print(if self.json { json.clone() } else { answer.to_string() });
        let saved = files.iter().map(|file| file.save(&named, &outcome.tour, &json));
        let saved = saved.chain(certificate.map(CertificateFile::save));
        let mut failures = Vec::from_iter(saved.filter_map(Result::err));
        let last = failures.pop();
        failures.into_iter().for_each(|error| _ = failure::report(&error.into()));
        last.map_or(Ok(()), Err)?;
        Ok(printed?)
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
        settings.lp = self.lp;
        for assignment in &self.set {
            let (name, value) = assignment.split_once('=').ok_or_else(|| {
                BadInput(format!("--set takes NAME=VALUE, and `{assignment}` has no ="))
            })?;
            settings
                .set(name, value)
                .map_err(|error| BadInput(format!("--set: {error}. See `ftsp parameters`")))?;
        }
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
