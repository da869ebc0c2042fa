//! Cheapest, k-farthest and k-nearest insertion (Algorithms 10 and 11).

use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::common::stop::{Stop, steps_until};

/// How many of the next customers in key order compete to be inserted (k).
const WINDOW: usize = 3;

/// Which customer is inserted next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    /// The next in key order.
    Next,
    /// Of the window, the one with the most expensive leg to a node of the route.
    Farthest,
    /// Of the window, the one with the cheapest leg to a node of the route.
    Nearest,
}

/// Buffers for [`Insertion::build`].
#[derive(Default)]
pub struct Insertion {
    /// The route so far, with its first node at both ends.
    nodes: Vec<usize>,
    /// The cost of each of its legs.
    legs: Vec<f64>,
    /// The competing customers with their scores. The least score wins.
    window: Vec<(usize, f64)>,
}

impl Insertion {
    /// Inserts the customers of `chosen` after its first node, each at its cheapest place.
    /// It takes quadratic time, and gives up at `stop`.
    pub fn build(
        &mut self,
        problem: &Problem,
        chosen: &[usize],
        pick: Pick,
        stop: Stop,
    ) -> Option<&[usize]> {
        self.nodes.clear();
        self.nodes.extend([chosen[0]; 2]);
        self.legs.clear();
        self.legs.push(0.0);
        self.window.clear();
        let mut waiting = chosen[1..].iter().copied();
        for step in steps_until(stop) {
            let next = if pick == Pick::Next || step == 0 {
                waiting.next()
            } else {
                self.compete(problem, &mut waiting, pick)
            };
            let Some(node) = next else { return Some(&self.nodes[..chosen.len()]) };
            self.insert(problem, node);
        }
        None
    }

    /// Fills the window and takes its winner, which the others then count as a node of the route.
    fn compete(
        &mut self,
        problem: &Problem,
        waiting: impl Iterator<Item = usize>,
        pick: Pick,
    ) -> Option<usize> {
        let sign = if pick == Pick::Farthest { -1.0 } else { 1.0 };
        for node in waiting.take(WINDOW - self.window.len()) {
            let scores = self.nodes.iter().map(|&other| sign * problem.cost(node, other));
            self.window.push((node, scores.fold(f64::INFINITY, lesser)));
        }
        let winner = least(0..self.window.len(), |index| self.window[index].1)?;
        let (node, _) = self.window.remove(winner);
        for (other, score) in &mut self.window {
            *score = lesser(*score, sign * problem.cost(*other, node));
        }
        Some(node)
    }

    fn insert(&mut self, problem: &Problem, node: usize) {
        let mut best = (f64::INFINITY, 0);
        let mut arriving = problem.cost(self.nodes[0], node);
        let has_twin =
            problem.has_twins && self.nodes.iter().any(|&other| problem.are_twins(node, other));
        let allows = |place: usize, after| {
            !problem.has_twins || problem.may_insert(self.nodes[place], node, after, has_twin)
        };
        for (place, (&after, leg)) in self.nodes[1..].iter().zip(&self.legs).enumerate() {
            let leaving = problem.cost(node, after);
            let detour = arriving + leaving - leg;
            if detour < best.0 && allows(place, after) {
                best = (detour, place);
            }
            arriving = if problem.symmetric { leaving } else { problem.cost(after, node) };
        }
        let place = best.1;
        self.legs[place] = problem.cost(self.nodes[place], node);
        self.legs.insert(place + 1, problem.cost(node, self.nodes[place + 1]));
        self.nodes.insert(place + 1, node);
    }
}

/// `f64::min` without its care for NaN, which no cost is: one instruction instead of several.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
