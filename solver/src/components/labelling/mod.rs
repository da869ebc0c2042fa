//! Proofs for orders of up to two dozen lines, by labelling with bounds.
//!
//! It is Held and Karp's program, in which a path remembers the [clauses] that it has yet to meet. But
//! a path is dropped once a [bound](patterns) on its rest shows that it cannot beat the incumbent.

mod clauses;
mod legs;
mod patterns;
mod search;
#[cfg(test)]
mod tests;

use ftsp_model::{Costs, Front, TreeStatistics};

use self::legs::Legs;
use self::patterns::Pattern;
use crate::common::open_nodes::report_without_a_tree;
use crate::common::precision::grid_unit;
use crate::common::problem::Problem;
use crate::common::run::Run;

/// Shortening the legs takes cubic time.
const MOST_NODES: usize = 400;
/// With up to so many nodes and clauses it takes about a millisecond, or on a matrix a few dozen.
const QUICK_NODES: usize = 150;
const QUICK_CLAUSES: usize = 12;
const QUICK_CLAUSES_OF_A_MATRIX: usize = 22;
/// The best tour is at most 2 to this power in grid units, so that three such lengths add up exactly.
const GRID_BITS: i32 = 51;

/// One try. Each has stronger bounds than the one before, and starts from its tour.
struct Round {
    /// The patterns that it adds, and the clauses of each.
    patterns: usize,
    size: usize,
    /// The labels that it keeps in each layer.
    width: usize,
}

const ROUNDS: [Round; 4] = [
    Round { patterns: 2, size: 7, width: 100 },
    Round { patterns: 2, size: 9, width: 1_500 },
    Round { patterns: 3, size: 11, width: 12_000 },
    Round { patterns: 3, size: 13, width: 60_000 },
];

pub struct Labelling<'a> {
    problem: &'a Problem<'a>,
    /// The depot, and the node at which a path ends: the depot again, or its twin.
    ends: [usize; 2],
    clauses: Vec<Vec<usize>>,
}

impl<'a> Labelling<'a> {
    /// Sets it up, if the problem has a depot and no prices, and makes few enough clauses.
    pub fn of(problem: &'a Problem<'a>) -> Option<Self> {
        let depot = problem.depot().filter(|_| problem.nodes <= MOST_NODES)?;
        let ends = [depot, problem.twins(depot).end - 1];
        Some(Self { problem, ends, clauses: clauses::of(problem, ends)? })
    }

    /// Whether it is likely to end sooner than a sweep, with the search for a matrix's floor.
    pub fn is_quick(&self) -> bool {
        let is_matrix = matches!(self.problem.costs(), Costs::Matrix(_));
        let most = if is_matrix { QUICK_CLAUSES_OF_A_MATRIX } else { QUICK_CLAUSES };
        self.problem.nodes <= QUICK_NODES && self.clauses.len() <= most
    }

    /// Gives the run its tours, and a bound after each round. It returns if a round has dropped no
    /// shorter path than its best. That is a proof, unless the path's short cuts are not a tour's, or the
    /// grid was too coarse for it. It leaves half of the time limit to the tree.
    pub fn solve(&self, run: &Run) -> Option<TreeStatistics> {
        let (problem, cost, stop) = (self.problem, run.incumbent_cost(), || run.should_stop());
        let unit = grid_unit(cost, GRID_BITS);
        let most = (cost / unit).ceil();
        let legs = Legs::new(
            problem,
            self.ends,
            &self.clauses,
            |leg| (leg / unit).floor().min(most),
            &stop,
        )?;
        let (mut shortest, mut patterns, mut uses) =
            (most, Vec::new(), vec![0; self.clauses.len()]);
        for &Round { patterns: count, size, width } in
            ROUNDS.iter().take_while(|_| run.seconds() < run.seconds_left())
        {
            for _ in 0..if size < self.clauses.len() { count } else { 1 } {
                (!stop()).then_some(())?;
                patterns.push(Pattern::choose(&legs, &self.clauses, size, &mut uses, most));
            }
            let pass = search::pass(&legs, &patterns, self.clauses.len(), width, shortest, &stop)?;
            if let Some((nodes, length)) = pass.best {
                shortest = length;
                run.offer_nodes(nodes, Front::Tree);
            }
            let statistics =
                report_without_a_tree(run, problem, shortest.min(pass.least_dropped) * unit, cost);
            if shortest <= pass.least_dropped || stop() {
                return Some(statistics);
            }
        }
        None
    }
}
