//! A node of the tree: what its walks have in common.

use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::common::frontier::Open;

/// A way to split the walks in two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// Does the walk pass this site?
    Pass(usize),
    /// Does it begin in this aisle or before?
    Begin(usize),
    /// Does it go on beyond this aisle?
    Exceed(usize),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Node {
    /// For each site, whether the walks pass it, if that is settled.
    pub passes: Vec<Option<bool>>,
    /// The least and the greatest that their first aisle can be, and their last.
    pub first: [usize; 2],
    pub last: [usize; 2],
    /// What a visit to each family earned in the parent's best bound, in grid units.
    pub prizes: Vec<i64>,
    pub bound: f64,
    pub depth: u32,
    /// Its number in the certificate.
    pub case: u64,
    /// The answer that made it, how far that moved the parent's mean walk, and the parent's length.
    #[serde(skip)]
    pub origin: Option<(Question, bool, f64, i64)>,
}

impl Node {
    pub fn root(grid: &Grid) -> Self {
        let any = [0, grid.aisles.len() - 1];
        let (passes, prizes) = (vec![None; grid.sites.len()], vec![0; grid.demands.len()]);
        Self { passes, first: any, last: any, prizes, bound: 0.0, depth: 0, case: 0, origin: None }
    }

    /// Keeps the walks that give `answer` to a question that is still open.
    pub fn answer(&mut self, question: Question, answer: bool) {
        match (question, answer) {
            (Question::Pass(site), _) => self.passes[site] = Some(answer),
            (Question::Begin(aisle), true) => self.first[1] = self.first[1].min(aisle),
            (Question::Begin(aisle), false) => self.first[0] = self.first[0].max(aisle + 1),
            (Question::Exceed(aisle), true) => self.last[0] = self.last[0].max(aisle + 1),
            (Question::Exceed(aisle), false) => self.last[1] = self.last[1].min(aisle),
        }
    }

    /// The questions on the first and last aisle that are still open.
    pub fn open_spans(&self) -> impl Iterator<Item = Question> + use<> {
        let begins = (self.first[0]..self.first[1]).map(Question::Begin);
        begins.chain((self.last[0]..self.last[1]).map(Question::Exceed))
    }

    /// Whether one from a checkpoint is safe to work on.
    pub fn fits(&self, grid: &Grid) -> bool {
        (self.passes.len(), self.prizes.len()) == (grid.sites.len(), grid.demands.len())
            && self.first.iter().chain(&self.last).all(|&aisle| aisle < grid.aisles.len())
            && self.bound.is_finite()
    }
}

impl Open for Node {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.passes.len() + 8 * self.prizes.len()
    }
}
