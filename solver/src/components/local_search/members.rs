//! Cluster optimisation: choosing the members of several families at once, by a shortest path, for
//! a fixed order of visits.

use crate::common::problem::Problem;
use crate::common::route::Route;

/// A larger family keeps its member. The path takes time in the square of this.
const MOST_MEMBERS: usize = 24;

/// The paths' memory, which the next search uses again.
#[derive(Default)]
pub struct Members {
    /// For each member that a stop could take: the node, the cost of the cheapest path to it, and
    /// the index of the choice before it on that path.
    choices: Vec<(usize, f64, usize)>,
    /// The visited nodes that the best path replaces, each with its replacement.
    pub trades: Vec<[usize; 2]>,
}

impl Members {
    /// The members that could stand in for a visited `node`, itself among them, if there are
    /// others.
    #[inline]
    pub fn of<'a>(problem: &'a Problem, node: usize) -> Option<&'a [usize]> {
        let has_choice = |members: &&[usize]| (2..=MOST_MEMBERS).contains(&members.len());
        problem.alternatives(node).filter(|members| has_choice(members) && !problem.has_twins)
    }

    /// The change of cost if the `count` stops after `before` take their best members.
    pub fn find(&mut self, problem: &Problem, route: &Route, before: usize, count: usize) -> f64 {
        self.choices.clear();
        self.choices.push((before, 0.0, 0));
        let (mut earlier, mut here, mut cost) = (0..1, before, 0.0);
        for stop in 0..=count {
            cost += problem.cost(here, route.next(here));
            here = route.next(here);
            let alone = [here];
            for &node in Self::of(problem, here).filter(|_| stop < count).unwrap_or(&alone) {
                let mut best = (node, f64::INFINITY, 0);
                for (index, &(from, cost, _)) in earlier.clone().zip(&self.choices[earlier.clone()])
                {
                    let cost = cost + problem.cost(from, node);
                    best =
                        std::hint::select_unpredictable(cost < best.1, (node, cost, index), best);
                }
                self.choices.push(best);
            }
            earlier = earlier.end..self.choices.len();
        }
        self.trades.clear();
        let (_, least, mut index) = self.choices[earlier.start];
        while index > 0 {
            here = route.previous(here);
            let (node, _, before) = self.choices[index];
            self.trades.extend((node != here).then_some([here, node]));
            index = before;
        }
        least - cost
    }
}
