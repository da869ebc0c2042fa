//! A node of the branch-and-bound tree over walks.

use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::common::open_nodes::TreeNode;

/// A way to split the walks in two. The up branch keeps the walks for which the statement holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Disjunction {
    /// The walk passes this site.
    Pass(usize),
    /// The walk begins in this aisle or before it.
    Begin(usize),
    /// The walk goes on beyond this aisle.
    Exceed(usize),
}

impl Disjunction {
    /// Its place among all of a grid's, as a certificate numbers them.
    pub fn number(self, grid: &Grid) -> usize {
        match self {
            Self::Pass(site) => site,
            Self::Begin(aisle) => grid.sites.len() + aisle,
            Self::Exceed(aisle) => grid.sites.len() + grid.aisles.len() + aisle,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Node {
    /// For each site, whether the walks pass it, if that is fixed.
    pub passes: Vec<Option<bool>>,
    /// The range of the walks' first aisle, with both ends included. `last` is the same for their
    /// last aisle.
    pub first: [usize; 2],
    pub last: [usize; 2],
    /// The prize (Lagrange multiplier) of each family in the parent's best bound, in grid units.
    pub prizes: Vec<i64>,
    pub bound: f64,
    pub depth: u32,
    /// The node's case number in the certificate.
    pub case: u64,
    /// The branch that made the node, how far it moved the parent's mean walk, and the parent's
    /// bound as a length. The pseudo-costs learn from these.
    #[serde(skip)]
    pub origin: Option<(Disjunction, bool, f64, i64)>,
}

impl Node {
    pub fn root(grid: &Grid) -> Self {
        let any = [0, grid.aisles.len() - 1];
        let (passes, prizes) = (vec![None; grid.sites.len()], vec![0; grid.demands.len()]);
        Self { passes, first: any, last: any, prizes, bound: 0.0, depth: 0, case: 0, origin: None }
    }

    /// Keeps the walks of one branch of a disjunction that is still open.
    pub fn branch(&mut self, disjunction: Disjunction, up: bool) {
        match (disjunction, up) {
            (Disjunction::Pass(site), _) => self.passes[site] = Some(up),
            (Disjunction::Begin(aisle), true) => self.first[1] = self.first[1].min(aisle),
            (Disjunction::Begin(aisle), false) => self.first[0] = self.first[0].max(aisle + 1),
            (Disjunction::Exceed(aisle), true) => self.last[0] = self.last[0].max(aisle + 1),
            (Disjunction::Exceed(aisle), false) => self.last[1] = self.last[1].min(aisle),
        }
    }

    /// The disjunctions on the first and last aisle that are still open.
    pub fn open_spans(&self) -> impl Iterator<Item = Disjunction> + use<> {
        let begins = (self.first[0]..self.first[1]).map(Disjunction::Begin);
        begins.chain((self.last[0]..self.last[1]).map(Disjunction::Exceed))
    }

    /// Whether a node from a checkpoint has the right sizes for `grid`.
    pub fn fits(&self, grid: &Grid) -> bool {
        (self.passes.len(), self.prizes.len()) == (grid.sites.len(), grid.demands.len())
            && self.first.iter().chain(&self.last).all(|&aisle| aisle < grid.aisles.len())
            && self.bound.is_finite()
    }
}

impl TreeNode for Node {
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
