//! Makes the tree reason wrongly on the current thread, for tests.

use std::cell::Cell;

use super::subproblem::Subproblem;
use crate::components::branch_and_cut::model::cut::{Cut, CutKind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blunder {
    /// Each new cut of this kind asks for more than is true.
    Overstate(CutKind),
    DropBranch,
}

thread_local! {
    pub static BLUNDER: Cell<Option<Blunder>> = const { Cell::new(None) };
}

pub fn cuts(mut cuts: Vec<Cut>) -> Vec<Cut> {
    for cut in cuts.iter_mut().filter(|cut| BLUNDER.get() == Some(Blunder::Overstate(cut.kind))) {
        cut.rhs += 2 * cut.weight.abs();
    }
    cuts
}

pub fn children(mut children: Vec<Subproblem>) -> Vec<Subproblem> {
    children.truncate(if BLUNDER.get() == Some(Blunder::DropBranch) { 1 } else { 2 });
    children
}
