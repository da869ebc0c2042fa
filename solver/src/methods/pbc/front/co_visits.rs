//! The matrix M of how often customers are visited together (Figure 3.1).

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::components::branch_and_cut::model::cut::{NodeSet, node_set};
use crate::components::branch_and_cut::model::point::WHOLE;
use crate::components::branch_and_cut::rounding::most_visited;

/// The roulette's weight for a customer never yet visited, so that a family can always be filled.
const LEAST_WEIGHT: f64 = 1e-6;
/// The similarity is reported for errors of 0, 1/20, …, 1.
const ERROR_STEPS: u32 = 20;

/// Row i is the sum of y over the points in which customer i was visited at all.
pub struct CoVisits {
    rows: Vec<Vec<f32>>,
    updates: u32,
}

impl CoVisits {
    pub fn new(nodes: usize) -> Self {
        Self { rows: vec![vec![0.0; nodes]; nodes], updates: 0 }
    }

    pub fn add(&mut self, visits: &[f64]) {
        for (row, _) in self.rows.iter_mut().zip(visits).filter(|&(_, &visit)| visit > WHOLE) {
            row.iter_mut().zip(visits).for_each(|(cell, &visit)| *cell += visit as f32);
        }
        self.updates += 1;
    }

    /// The two-stage roulette: a customer by the diagonal, then each family's visits by its row.
    pub fn draw(&self, problem: &Problem, rng: &mut impl Rng) -> NodeSet {
        let weight = |row: usize, node: usize| f64::from(self.rows[row][node]) + LEAST_WEIGHT;
        let first = problem.customers.choose_weighted(rng, |&node| weight(node, node));
        let first = *first.expect("the weights are positive");
        if problem.stock().is_some() {
            // A node's share of the row is its chance of a visit.
            let share =
                |node| weight(first, node) / weight(first, first) + rng.random::<f64>() - 0.5;
            let shares = Vec::from_iter((0..problem.nodes).map(share));
            return most_visited(problem, &shares);
        }
        let mut set = node_set(problem.nodes, problem.depot().into_iter().chain([first]));
        for cover in problem.covers() {
            let others: Vec<usize> =
                cover.members().iter().copied().filter(|&node| node != first).collect();
            let wanted = cover.demand() - (cover.members().len() - others.len());
            let drawn = others.choose_multiple_weighted(rng, wanted, |&node| weight(first, node));
            set.extend(drawn.expect("the weights are positive").copied());
        }
        set
    }

    /// For each error, the percentage of customers whose mean in the heaviest row is that near to
    /// their visit in `tour` (section 4.4). Empty if M was never updated.
    pub fn similarity(&self, tour: &[usize]) -> Vec<f64> {
        let customers = 1..self.rows.len();
        let most_visited = least(customers.clone(), |node| -f64::from(self.rows[node][node]));
        let Some(most_visited) = most_visited.filter(|_| self.updates > 0) else {
            return Vec::new();
        };
        let visited = node_set(self.rows.len(), tour.iter().copied());
        let error = |node: usize| {
            (f64::from(visited[node])
                - f64::from(self.rows[most_visited][node]) / f64::from(self.updates))
            .abs()
        };
        let percentage = |step: u32| {
            let most = f64::from(step) / f64::from(ERROR_STEPS) + WHOLE;
            100.0 * customers.clone().filter(|&node| error(node) <= most).count() as f64
                / customers.len() as f64
        };
        (0..=ERROR_STEPS).map(percentage).collect()
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Tour;

    use super::*;
    use crate::components::branch_and_cut::rounding::most_visited;
    use crate::testing::{on_a_line, problem_of, rng};

    fn figure_3_1() -> CoVisits {
        let mut matrix = CoVisits::new(10);
        matrix.add(&[1.0, 1.0, 0.9, 0.1, 1.0, 1.0, 0.0, 1.0, 1.0, 0.0]);
        matrix.add(&[1.0, 1.0, 0.5, 0.5, 1.0, 1.0, 0.0, 1.0, 0.5, 0.5]);
        matrix
    }

    #[test]
    fn two_updates_give_figure_3_1() {
        let matrix = figure_3_1();
        for customer in [1, 2, 3, 4, 5, 7, 8] {
            assert_eq!(matrix.rows[customer][1..], [2.0, 1.4, 0.6, 2.0, 2.0, 0.0, 2.0, 1.5, 0.5]);
        }
        assert_eq!(matrix.rows[6][1..], [0.0; 9]);
        assert_eq!(matrix.rows[9][1..], [1.0, 0.5, 0.5, 1.0, 1.0, 0.0, 1.0, 0.5, 0.5]);
    }

    #[test]
    fn the_greedy_choice_from_its_first_row_is_the_thesis_s() {
        let instance = on_a_line(&[(3, 2); 3]);
        let row: Vec<f64> = figure_3_1().rows[1].iter().map(|&cell| cell.into()).collect();
        assert_eq!(most_visited(&problem_of(&instance), &row), node_set(10, [0, 1, 2, 4, 5, 7, 8]));
    }

    #[test]
    fn the_roulette_meets_every_demand_and_favours_busy_customers() {
        let instance = on_a_line(&[(3, 2); 3]);
        let (problem, matrix, mut rng) = (problem_of(&instance), figure_3_1(), rng(1));
        let sets: Vec<_> = (0..500).map(|_| matrix.draw(&problem, &mut rng)).collect();
        assert!(sets.iter().all(|set| Tour::new(&instance, set.ones().collect()).is_ok()));
        let drawn = |node: usize| sets.iter().filter(|set| set[node]).count();
        assert!(drawn(1) > drawn(2) && drawn(2) > drawn(3) && drawn(3) > 0);
        assert_eq!(drawn(6), 0);
    }

    #[test]
    fn similarity_counts_the_customers_within_each_error() {
        let similarity = figure_3_1().similarity(&[0, 1, 2, 4, 5, 7, 8]);
        let customers = [0, 4, 5, 6, 20].map(|step| (similarity[step] * 0.09).round());
        assert_eq!(customers, [5.0, 5.0, 7.0, 9.0, 9.0]);
    }
}
