//! The odds that a good tour takes each of some legs, by belief propagation.
//!
//! The weight of a tour is the product of its legs' weights. Each node sends each neighbour a
//! message: the odds of their leg, given the messages from its other legs and from its family.
//! Subtours are ignored.

use super::cardinality::Cardinality;
use super::paths::{ARRIVING, LEAVING, Paths};
use crate::common::problem::Problem;

/// No leg weighs less than the first, and no message more than the second, so all odds are finite.
const LEAST_WEIGHT: f64 = 1e-60;
const MOST_ODDS: f64 = 1e60;
/// The least weight of a visit, even at a node that has no legs left.
const LEAST_VISIT: f64 = LEAST_WEIGHT * LEAST_WEIGHT;
/// A difference below this share of a sum is rounding error.
const PRECISION: f64 = 1e-12;

/// A leg, as one of its nodes sees it.
#[derive(Clone, Copy, Default)]
struct End {
    /// The leg's weight times the message from its other node.
    incoming: f64,
    /// The leg's weight, which is 0 once the leg is ruled out.
    weight: f64,
    /// The index of the leg's other end.
    mate: usize,
}

/// A leg that may yet be fixed.
#[derive(Clone, Copy)]
pub struct Leg {
    pub from: usize,
    pub to: usize,
    /// The index of the end at `from`.
    end: usize,
}

/// The messages along the legs of one stage.
pub struct Beliefs<'a> {
    problem: &'a Problem<'a>,
    pub legs: Vec<Leg>,
    /// The ends are sorted by node, and then by side.
    ends: Vec<End>,
    /// Where the ends of each node and side begin.
    starts: Vec<usize>,
    cardinality: Cardinality,
    /// The members of the family in hand that may or may not be visited, and their weights.
    undecided: Vec<usize>,
    thresholds: Vec<f64>,
}

impl<'a> Beliefs<'a> {
    /// Beliefs that know only what each leg weighs, which is at most about 1.
    pub fn new(
        problem: &'a Problem<'a>,
        legs: &[(usize, usize)],
        mut weigh: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let arriving = if problem.symmetric { LEAVING } else { ARRIVING };
        let sides = |&(from, to): &(usize, usize)| [2 * from + LEAVING, 2 * to + arriving];
        let mut starts = vec![0; 2 * problem.nodes + 1];
        legs.iter().flat_map(sides).for_each(|side| starts[side] += 1);
        (1..starts.len()).for_each(|side| starts[side] += starts[side - 1]);
        let mut ends = vec![End::default(); 2 * legs.len()];
        let mut lay = |leg @ &(from, to): &(usize, usize)| {
            let [end, mate] = sides(leg).map(|side| {
                starts[side] -= 1;
                starts[side]
            });
            let weight = weigh(from, to).max(LEAST_WEIGHT);
            ends[end] = End { incoming: weight, weight, mate };
            ends[mate] = End { incoming: weight, weight, mate: end };
            Leg { from, to, end }
        };
        let legs = legs.iter().map(&mut lay).collect();
        let (cardinality, undecided, thresholds) = Default::default();
        Self { problem, legs, ends, starts, cardinality, undecided, thresholds }
    }

    pub fn odds(&self, leg: Leg) -> f64 {
        let End { incoming, weight, mate } = self.ends[leg.end];
        incoming * self.ends[mate].incoming / weight
    }

    /// Drops the legs that `paths` no longer allow.
    pub fn rule_out(&mut self, paths: &Paths) {
        self.legs.retain(|leg| {
            let is_allowed = paths.allows(leg.from, leg.to);
            if !is_allowed {
                for end in [leg.end, self.ends[leg.end].mate] {
                    (self.ends[end].incoming, self.ends[end].weight) = (0.0, 0.0);
                }
            }
            is_allowed
        });
    }

    /// Updates the messages of every node once, family by family.
    pub fn sweep(&mut self, paths: &Paths) {
        let problem = self.problem;
        if let Some(depot) = problem.depot() {
            self.send_messages(paths, depot, 0.0);
        }
        for (index, cover) in problem.covers().iter().enumerate() {
            let wanted = paths.coverage.shortfall(index);
            self.undecided.clear();
            self.thresholds.clear();
            for &node in cover.members() {
                if paths.is_certain(node) {
                    self.send_messages(paths, node, 0.0);
                } else if wanted > 0 {
                    self.undecided.push(node);
                    self.thresholds.push(self.weight_of_a_visit(node, self.sums(node)));
                }
            }
            if wanted > 0 {
                self.cardinality.messages_to_members(&mut self.thresholds, wanted);
                for index in 0..self.undecided.len() {
                    self.send_messages(paths, self.undecided[index], self.thresholds[index]);
                }
            }
        }
    }

    /// Sends a node's messages along its legs. `threshold` is the weight of leaving the node
    /// unvisited.
    #[inline]
    fn send_messages(&mut self, paths: &Paths, node: usize, threshold: f64) {
        let degree = paths.degree(node);
        if degree == 2 {
            return;
        }
        let sums = self.sums(node);
        let visit =
            if degree == 1 { sums[0] + sums[1] } else { self.weight_of_a_visit(node, sums) };
        let whole = visit + threshold + LEAST_VISIT;
        for side in [LEAVING, ARRIVING] {
            for index in self.range(node, side) {
                let End { incoming, weight, mate } = self.ends[index];
                let partners = match (degree, self.problem.symmetric) {
                    (1, _) => 1.0,
                    (_, true) => (sums[side] - incoming).max(PRECISION * incoming),
                    (_, false) => sums[1 - side],
                };
                let without = (whole - incoming * partners).max(PRECISION * whole);
                self.ends[mate].incoming = (weight * partners / without).min(MOST_ODDS);
            }
        }
    }

    /// The total weight of all pairs of legs through a node that has no fixed leg yet.
    #[inline]
    fn weight_of_a_visit(&self, node: usize, [leaving, arriving]: [f64; 2]) -> f64 {
        let pairs = if self.problem.symmetric {
            let add = |(pairs, sum), end: &End| (pairs + sum * end.incoming, sum + end.incoming);
            self.ends[self.range(node, LEAVING)].iter().fold((0.0, 0.0), add).0
        } else {
            leaving * arriving
        };
        pairs + LEAST_VISIT
    }

    /// The sum of a node's incoming messages on each side.
    #[inline]
    fn sums(&self, node: usize) -> [f64; 2] {
        [LEAVING, ARRIVING]
            .map(|side| self.ends[self.range(node, side)].iter().map(|end| end.incoming).sum())
    }

    #[inline]
    fn range(&self, node: usize, side: usize) -> std::ops::Range<usize> {
        self.starts[2 * node + side]..self.starts[2 * node + side + 1]
    }
}
