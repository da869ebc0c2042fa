//! What a tuning has found.

use serde_json::Value;

use super::Figure;
use crate::table::Table;
use crate::view::{Drawing, Filling, NetworkDiagram, Sheet};

/// How a configuration did on some instances. One with a failed run has no means.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Score {
    /// Its runs that failed.
    pub failed: usize,
    /// The mean of its runs' excess over the cheapest tour of any configuration on the same instance.
    pub above_best_percent: Option<f64>,
    /// The mean time of its proofs, or else of its best tours.
    pub seconds: Option<f64>,
}

/// A configuration that has run.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Configured {
    /// Its solver's label.
    pub label: String,
    /// The generation that it is of, from 1.
    #[serde(skip)]
    pub generation: usize,
    /// Its value of each parameter. The solver's defaults have none.
    #[serde(skip)]
    pub values: Vec<String>,
    /// How it did.
    #[serde(flatten)]
    pub score: Score,
}

/// A finished tuning. Its fields are the keys of `ftsp tune --json`.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Tuned {
    /// The campaign on the held-out instances.
    pub campaign: String,
    /// The names of the parameters that were tuned.
    pub parameters: Vec<String>,
    /// Every parameter of the best configuration, with its value.
    pub best: Value,
    /// The configurations on the training instances, the best first.
    pub training: Vec<Configured>,
    /// The best one, and then the solver's defaults, on the held-out instances.
    pub held_out: Vec<Configured>,
    /// The network's arcs, each from a parameter's index to that of one which depends on it.
    pub arcs: Vec<(usize, usize)>,
}

impl Tuned {
    /// The best configuration beside the defaults, on the held-out instances.
    pub fn held_out_table(&self) -> Table {
        self.held_out_sheet().table
    }

    fn held_out_sheet(&self) -> Sheet {
        let sheet = Sheet::of("held-out", "On the instances that were held out", &self.held_out);
        with_scores(sheet.text("solver", |it| it.label.clone()))
    }

    pub(super) fn sheets(&self) -> Vec<Sheet> {
        let sheet = Sheet::of(
            "configurations",
            "On the training instances, the best first",
            &self.training,
        );
        let mut sheet = sheet.count("generation", |it| it.generation);
        for (index, name) in self.parameters.iter().enumerate() {
            sheet = sheet.text(name, |it| it.values[index].clone());
        }
        vec![self.held_out_sheet(), with_scores(sheet)]
    }

    pub(super) fn figure(&self) -> Figure {
        let node = |(name, value): (&String, &String)| [name.clone(), format!("= {value}")];
        let nodes = self.parameters.iter().zip(&self.training[0].values).map(node).collect();
        let caption = "The network of the best configurations, with the values of the very best. Among \
                       them, the value at an arrow's head depends on the one at its tail.";
        Figure::of(
            "network",
            Drawing::Network(NetworkDiagram { nodes, arcs: self.arcs.clone() }),
            caption,
        )
    }
}

fn with_scores(sheet: Filling<'_, Configured>) -> Sheet {
    let precise = |value: Option<f64>| value.map(|it| format!("{it:.3}"));
    sheet
        .number("above_best_percent", |it| precise(it.score.above_best_percent))
        .number("seconds", |it| precise(it.score.seconds))
        .count("failed", |it| it.score.failed)
        .done()
}
