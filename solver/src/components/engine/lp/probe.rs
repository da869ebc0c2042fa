//! Trying both answers to a question on the LP, for strong branching.

use std::sync::Arc;

use super::relaxation::{Relaxation, bounds};
use super::simplex::{Ending, Snapshot};
use crate::components::engine::model::cut::Cut;
use crate::components::engine::model::restrictions::Question;

/// An LP at its optimum, to which it returns after each trial.
pub struct Prober<'r, 'a> {
    relaxation: &'r mut Relaxation<'a>,
    questions: &'r [&'r Question],
    /// For each question on a set, the row that counts its crossings, and binds nothing.
    rows: Vec<usize>,
    optimum: Snapshot,
}

impl<'r, 'a> Prober<'r, 'a> {
    /// The relaxation must be loaded again afterwards.
    pub fn new(relaxation: &'r mut Relaxation<'a>, questions: &'r [&'r Question]) -> Self {
        relaxation.drop_idle_cuts(1);
        let count = |question: &&Question| {
            let row = relaxation.rows.len();
            if let Question::Enter(set) | Question::Reenter(set) = question {
                relaxation.add_cuts([Arc::new(Cut::crossed(set.clone(), 0))]);
            }
            row
        };
        let rows = questions.iter().map(count).collect();
        Self { optimum: relaxation.lp.snapshot(), relaxation, questions, rows }
    }

    /// An estimate of the LP's value under an answer to the question with this `index`, up to
    /// `ceiling`. It guides the search and proves nothing.
    pub fn estimate(
        &mut self,
        (index, answer): (usize, bool),
        iterations: usize,
        ceiling: f64,
        stop: &dyn Fn() -> bool,
    ) -> f64 {
        let row = self.relaxation.equations() + self.rows[index];
        let Relaxation { lp, columns, rows, .. } = self.relaxation;
        let mut visits = |least: f64, most: f64| {
            let constant = rows[self.rows[index]].constant;
            lp.bound_row(row, (least - constant, most - constant));
        };
        match (self.questions[index], answer) {
            (Question::Enter(_), true) => visits(1.0, f64::INFINITY),
            (Question::Reenter(_), true) => visits(2.0, f64::INFINITY),
            (Question::Enter(_), false) => visits(f64::NEG_INFINITY, 0.0),
            (Question::Reenter(_), false) => visits(f64::NEG_INFINITY, 1.0),
            (Question::Visit(node), _) => lp.bound_column(*node, bounds(Some(answer))),
            (Question::Use(edge), _) => {
                columns
                    .find(*edge)
                    .into_iter()
                    .for_each(|at| lp.bound_column(at, bounds(Some(answer))));
            }
        }
        let value = match self.relaxation.solve_within(iterations, ceiling, stop) {
            Ending::Optimal | Ending::OutOfIterations => self.relaxation.objective(),
            Ending::Infeasible | Ending::TooDear => f64::INFINITY,
            Ending::Interrupted | Ending::Failed => 0.0,
        };
        self.relaxation.lp.restore(&self.optimum);
        value
    }
}
