//! The solvers in order of their mean ranks, and which of them differ by more than chance.

use super::Figure;
use super::friedman::{Friedman, critical_difference, friedman};
use super::significance::LEVEL;
use super::study::{Study, Subject};
use super::wilcoxon::format_p;
use crate::view::{Drawing, RankDiagram, Sheet};

pub struct Ranks {
    /// Each solver's name and mean rank, the best first.
    solvers: Vec<(String, f64)>,
    instances: usize,
    test: Friedman,
    critical_difference: f64,
}

impl Ranks {
    /// By the mean cost on each instance that all finished, leaving aside a solver that finished none.
    pub fn new(study: &Study) -> Option<Self> {
        let mut solvers = study.independent();
        solvers.retain(|solver| study.subjects.iter().any(|it| it.sample(solver).is_complete()));
        let costs = |subject: &Subject| {
            solvers.iter().map(|solver| subject.sample(solver).mean(|run| run.cost)).collect()
        };
        let costs: Vec<Vec<f64>> = study.subjects.iter().filter_map(costs).collect();
        let test = (solvers.len() > 1 && !costs.is_empty()).then(|| friedman(&costs))?;
        let names = solvers.iter().map(|solver| solver.name.clone());
        let mut solvers = Vec::from_iter(names.zip(test.mean_ranks.clone()));
        solvers.sort_by(|a, b| a.1.total_cmp(&b.1));
        let critical_difference = critical_difference(solvers.len(), costs.len(), LEVEL);
        Some(Self { solvers, instances: costs.len(), test, critical_difference })
    }

    /// Nemenyi's test of a pair applies only once Friedman's has shown that some solvers differ.
    fn differ(&self, better: f64, worse: f64) -> bool {
        self.test.p_value < LEVEL && worse - better > self.critical_difference
    }

    pub fn sheets(&self) -> Vec<Sheet> {
        let best = self.solvers[0].1;
        let ranks = Sheet::of("ranks", "Mean ranks by each instance's mean cost", &self.solvers)
            .text("solver", |(name, _)| name.clone())
            .decimal("mean_rank", |(_, rank)| Some(*rank))
            .text("against_the_first", |&(_, rank)| match self.differ(best, rank) {
                true => "worse",
                false if rank == best => "",
                false => "no difference shown",
            });
        let one = [()];
        let test =
            Sheet::of("friedman", "Friedman's test, and Nemenyi's critical difference", &one)
                .count("solvers", |()| self.solvers.len())
                .count("instances", |()| self.instances)
                .number("chi_square", |()| Some(format!("{:.4}", self.test.chi_square)))
                .number("p_value", |()| Some(format_p(self.test.p_value)))
                .number("critical_difference", |()| {
                    Some(format!("{:.4}", self.critical_difference))
                })
                .text("finding", |()| match self.test.p_value < LEVEL {
                    true => "the solvers differ",
                    false => "no difference shown",
                });
        vec![ranks.done(), test.done()]
    }

    pub fn figure(&self) -> Figure {
        let (mut groups, solvers) = (Vec::<(usize, usize)>::new(), &self.solvers);
        for (first, &(_, rank)) in solvers.iter().enumerate() {
            let last = solvers.partition_point(|&(_, other)| !self.differ(rank, other)) - 1;
            if last > first && groups.last().is_none_or(|group| group.1 < last) {
                groups.push((first, last));
            }
        }
        let critical_difference = self.critical_difference;
        let diagram = RankDiagram { solvers: solvers.clone(), groups, critical_difference };
        let caption = "Further left is better. A bar joins solvers between which no difference is \
                       shown. CD is the critical difference.";
        Figure::of("critical-difference", Drawing::Ranks(diagram), caption)
    }
}
