//! Held and Karp's dynamic program, for instances whose families can be served in few ways.
//!
//! A small order is the worst case of the LP, whose points spread over the members of each family.
//! But a path needs to remember only which families it has served, and not by which members.

mod family_states;
#[cfg(test)]
mod tests;

use ftsp_model::{Front, Instance, TreeStatistics};

use self::family_states::FamilyStates;
use crate::common::open_nodes::report_without_a_tree;
use crate::common::precision::grid_unit;
use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::common::run::Run;

/// The most entries of the table (32 MB), and the most additions, which take about half a second.
const MOST_ENTRIES: f64 = (1u64 << 22) as f64;
const MOST_WORK: f64 = (1u64 << 32) as f64;
/// With up to this many additions, the dynamic program is quicker than any other proof.
const LITTLE_WORK: f64 = (1u64 << 25) as f64;
/// With more states than this share of the nodes' cube, families are so small that the LP is
/// quicker.
const MOST_STATES_PER_CUBE: f64 = 0.25;
/// The best tour is at most 2 to this power in grid units, so every sum up to it is exact in an
/// `f64`. Those are compared several at a time, and integers are not.
const GRID_BITS: i32 = 51;

/// A state is a number with a digit for each family.
pub struct HeldKarp<'a> {
    problem: &'a Problem<'a>,
    /// Each family's states, with the place value of its digit.
    families: Vec<(FamilyStates, usize)>,
    states: usize,
    /// Every tour, in one of its directions, is a path of one of these kinds.
    paths: Vec<Path>,
}

#[derive(Clone, Copy)]
struct Path {
    first: usize,
    /// The state once `first` has been visited.
    state: usize,
    /// The path ends at `first`, or at the twin that is an open route's other end.
    last: usize,
}

/// Whether the dynamic program is within its limits with so many states, nodes and kinds of path.
fn fits(states: f64, nodes: f64, kinds: usize) -> bool {
    states <= MOST_STATES_PER_CUBE * nodes.powi(3)
        && states * nodes <= MOST_ENTRIES
        && kinds as f64 * states * nodes * nodes <= MOST_WORK
}

/// Whether an instance has a depot and single visits, and is small enough for the program with a
/// node for each member of each family.
pub fn is_small_order(instance: &Instance) -> bool {
    let needed = || instance.families().iter().filter(|family| family.visits > 0);
    let members: usize = needed().map(|family| family.members.len()).sum();
    instance.shape().depot
        && needed().all(|family| family.visits == 1)
        && fits((needed().count() as f64).exp2(), (members + 2) as f64, 1)
}

impl<'a> HeldKarp<'a> {
    /// Sets up the dynamic program, unless it would have too many states.
    pub fn of(problem: &'a Problem<'a>) -> Option<Self> {
        let last = problem.depot().map(|depot| problem.twins(depot).end - 1);
        let needed = problem.required_covers();
        let mut needed = Vec::from_iter(needed.filter(|family| Some(family.members()[0]) != last));
        needed.sort_by_key(|family| family.members().len());
        let (count, nodes) =
            (needed.iter().map(|f| FamilyStates::count(f)).product::<f64>(), problem.nodes as f64);
        let kinds = if problem.has_depot { 1 } else { needed.first()?.members().len() };
        fits(count, nodes, kinds).then_some(())?;

        let (mut families, mut states) = (Vec::new(), 1);
        for family in needed.into_iter().map(FamilyStates::new) {
            let place = states;
            states *= family.steps.len();
            families.push((family, place));
        }
        let paths = match last {
            Some(last) => vec![Path { first: 0, state: 0, last }],
            None => Vec::from_iter(families[0].0.steps[0].iter().map(|&(first, state)| Path {
                first,
                state,
                last: first,
            })),
        };
        Some(Self { problem, families, states, paths })
    }

    pub fn is_quick(&self) -> bool {
        (self.paths.len() * self.states * self.problem.nodes.pow(2)) as f64 <= LITTLE_WORK
    }

    /// Gives the run a shortest path and its bound. That is a proof, unless the path separates
    /// twins to take a short cut, or the grid was too coarse for so short a path.
    pub fn solve(&self, run: &Run) -> TreeStatistics {
        let (nodes, cost) = (self.problem.nodes, run.incumbent_cost());
        let costs = (0..nodes * nodes).map(|leg| self.problem.cost(leg / nodes, leg % nodes));
        let unit = grid_unit(cost, GRID_BITS);
        let legs = Vec::from_iter(costs.map(|leg| (leg / unit).floor()));

        let mut shortest = (cost / unit).ceil();
        for &path in &self.paths {
            let Some(table) = self.fill(run, &legs, path, shortest) else {
                return TreeStatistics::default();
            };
            let length = table[(self.states - 1) * nodes + path.last];
            if length < shortest {
                shortest = length;
                run.offer_nodes(self.trace(&table, &legs, path), Front::Tree);
            }
        }
        report_without_a_tree(run, self.problem, shortest * unit, cost)
    }

    /// For each state and node, the length of the shortest path that is in that state when it
    /// reaches the node. It is right wherever it is below `enough`. `None` if the run has stopped.
    fn fill(&self, run: &Run, legs: &[f64], path: Path, enough: f64) -> Option<Vec<f64>> {
        let nodes = self.problem.nodes;
        let mut table = vec![f64::INFINITY; self.states * nodes];
        table[path.state * nodes..][..nodes].copy_from_slice(&legs[path.first * nodes..][..nodes]);
        for state in path.state..self.states {
            (!run.should_stop()).then_some(())?;
            for (family, place) in &self.families {
                let digit = state / place % family.steps.len();
                for &(member, next) in &family.steps[digit] {
                    let length = table[state * nodes + member];
                    if length < enough {
                        let row = &mut table[(state + (next - digit) * place) * nodes..][..nodes];
                        for (known, leg) in row.iter_mut().zip(&legs[member * nodes..]) {
                            *known = if length + leg < *known { length + leg } else { *known };
                        }
                    }
                }
            }
        }
        Some(table)
    }

    /// The nodes of the shortest whole path.
    fn trace(&self, table: &[f64], legs: &[f64], path: Path) -> Vec<usize> {
        let nodes = self.problem.nodes;
        let (mut state, mut node) = (self.states - 1, path.last);
        let mut backwards = Vec::from_iter(Some(path.last).filter(|&last| last != path.first));
        while state != path.state {
            let earlier = self.families.iter().flat_map(|(family, place)| {
                let digit = state / place % family.steps.len();
                family
                    .steps_to(digit)
                    .map(move |(before, member)| (state - (digit - before) * place, member))
            });
            let length = |(state, member): (usize, usize)| {
                table[state * nodes + member] + legs[member * nodes + node]
            };
            (state, node) =
                least(earlier, length).expect("every state but the first has one before it");
            backwards.push(node);
        }
        backwards.into_iter().chain([path.first]).rev().collect()
    }
}
