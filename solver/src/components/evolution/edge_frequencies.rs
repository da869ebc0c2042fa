//! How many routes of a population use each leg, and the entropy of that.

use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::components::local_search::Members;

pub struct EdgeFrequencies<'a> {
    problem: &'a Problem<'a>,
    /// The class of each node. Members that can stand in for each other form one class.
    kinds: Vec<usize>,
    /// For each class, the classes that follow it, and how often.
    counts: Vec<Vec<(usize, i32)>>,
}

impl<'a> EdgeFrequencies<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let kind = |node| Members::of(problem, node).map_or(node, |members| members[0]);
        Self {
            problem,
            kinds: (0..problem.nodes).map(kind).collect(),
            counts: vec![Vec::new(); problem.nodes],
        }
    }

    /// Counts a leg once more or once less, and returns the gain of entropy, unscaled.
    pub fn count(&mut self, from: usize, to: usize, change: i32) -> f64 {
        let (from, to) = (self.kinds[from], self.kinds[to]);
        let (from, to) = if self.problem.symmetric && from > to { (to, from) } else { (from, to) };
        let counts = &mut self.counts[from];
        let place = counts.iter().position(|&(other, _)| other == to).unwrap_or(counts.len());
        counts.extend((place == counts.len()).then_some((to, 0)));
        counts[place].1 += change;
        let order = |count: i32| f64::from(count) * f64::from(count.max(1)).ln();
        order(counts[place].1 - change) - order(counts[place].1)
    }

    /// Counts `new` in the place of `old`, and returns the gain of entropy.
    pub fn replace(&mut self, old: &Route, new: &Route) -> f64 {
        let mut gain = 0.0;
        for (route, other, change) in [(old, new, -1), (new, old, 1)] {
            for (from, to) in route.nodes().map(|node| (node, route.next(node))) {
                let is_shared = other.visits(from)
                    && (other.next(from) == to
                        || (self.problem.symmetric && other.previous(from) == to));
                if !is_shared {
                    gain += self.count(from, to, change);
                }
            }
        }
        gain
    }
}
