//! Trying both answers to a question on the LP, for strong branching.

use std::sync::Arc;

use super::highs::{Basis, Ending};
use super::relaxation::{Relaxation, bounds};
use crate::engine::model::cut::{Cut, CutKind};
use crate::engine::model::restrictions::{Question, Restrictions};

/// An LP at its optimum, to which it returns before each trial.
pub struct Prober<'r, 'a> {
    relaxation: &'r mut Relaxation<'a>,
    restrictions: &'r Restrictions,
    basis: Basis,
}

impl<'r, 'a> Prober<'r, 'a> {
    /// The relaxation must be loaded again afterwards.
    pub fn new(relaxation: &'r mut Relaxation<'a>, restrictions: &'r Restrictions) -> Self {
        Self { basis: relaxation.lp.basis(), relaxation, restrictions }
    }

    /// An estimate of the LP's value under an answer. It guides the search and proves nothing.
    pub fn estimate(
        &mut self,
        question: &Question,
        answer: bool,
        iterations: usize,
        stop: &dyn Fn() -> bool,
    ) -> f64 {
        let visit = |node: usize| (node, self.restrictions.visits[node]);
        let columns: Vec<(usize, Option<bool>)> = match question {
            Question::Visit(node) => vec![visit(*node)],
            Question::Use(edge) => self
                .relaxation
                .columns
                .find(*edge)
                .map(|column| (column, None))
                .into_iter()
                .collect(),
            Question::Enter(set) if answer => {
                let row = self.relaxation.equations() + self.relaxation.rows.len();
                self.relaxation.add_cuts([Arc::new(Cut::entered(CutKind::Branch, set.clone()))]);
                let value = self.solve(iterations, stop);
                self.relaxation.rows.pop();
                self.relaxation.lp.delete_rows(|other| other == row);
                return value;
            }
            Question::Enter(set) => set.ones().map(visit).collect(),
        };
        let lp = &mut self.relaxation.lp;
        lp.bound_columns(columns.iter().map(|&(column, _)| (column, bounds(Some(answer)))));
        let value = self.solve(iterations, stop);
        let lp = &mut self.relaxation.lp;
        lp.bound_columns(columns.iter().map(|&(column, settled)| (column, bounds(settled))));
        value
    }

    fn solve(&mut self, iterations: usize, stop: &dyn Fn() -> bool) -> f64 {
        self.relaxation.lp.set_basis(&self.basis);
        match self.relaxation.lp.solve(iterations, stop) {
            Ending::Optimal | Ending::OutOfIterations => self.relaxation.current_objective(),
            Ending::Infeasible => f64::INFINITY,
            Ending::Interrupted | Ending::Failed => 0.0,
        }
    }
}
