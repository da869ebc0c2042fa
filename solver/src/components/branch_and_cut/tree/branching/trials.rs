//! A round of strong branching as tasks, one for each branch, which idle threads share.

use parking_lot::Mutex;

use super::shortlist::score;
use crate::components::branch_and_cut::tree::pseudo_costs::Gains;
use crate::components::branch_and_cut::tree::state::Tree;

/// The trials of some candidates, which are taken in order.
pub struct Trials<'t> {
    tree: &'t Tree<'t>,
    /// The candidates, by numbers that only the caller understands.
    indices: Vec<usize>,
    objective: f64,
    gap: f64,
    /// The round ends early when its finished candidates times their best score reach this.
    enough: f64,
    state: Mutex<State>,
}

struct State {
    /// How many branches have been taken.
    taken: usize,
    gains: Vec<[Option<f64>; 2]>,
    finished: usize,
    best: f64,
}

impl<'t> Trials<'t> {
    /// Trials at a subproblem whose LP has this `objective`, and this `gap` to close.
    pub fn new(
        tree: &'t Tree,
        indices: Vec<usize>,
        (objective, gap): (f64, f64),
        enough: f64,
    ) -> Self {
        let state =
            State { taken: 0, gains: vec![[None; 2]; indices.len()], finished: 0, best: 0.0 };
        Self { tree, indices, objective, gap, enough, state: state.into() }
    }

    /// Runs the trials here with `estimate`, and on idle threads with `assist`, which should prepare
    /// an LP and then call [`Self::work`]. Returns the gains of the candidates that were tried.
    pub fn run(
        self,
        estimate: impl FnMut(usize, bool) -> f64,
        assist: impl Fn(&Self) + Sync,
    ) -> Vec<(usize, Gains)> {
        let task = || {
            if self.is_open(&self.state.lock()) {
                assist(&self);
            }
        };
        let others = (2 * self.indices.len()).saturating_sub(1);
        self.tree.run.idle.share(others, || self.work(estimate), task);
        let all = self.indices.into_iter().zip(self.state.into_inner().gains);
        all.filter_map(|(index, [down, up])| Some((index, [down?, up?]))).collect()
    }

    /// Takes branches until the round ends. `estimate` gives the LP's value in the down or up branch
    /// of a candidate.
    pub fn work(&self, mut estimate: impl FnMut(usize, bool) -> f64) {
        while let Some((at, up)) = self.take() {
            let gain = (estimate(self.indices[at], up) - self.objective).clamp(0.0, self.gap);
            let state = &mut *self.state.lock();
            state.gains[at][usize::from(up)] = Some(gain);
            if let [Some(down), Some(up)] = state.gains[at] {
                state.finished += 1;
                state.best = state.best.max(score([down, up], self.gap));
            }
        }
    }

    fn take(&self) -> Option<(usize, bool)> {
        let mut state = self.state.lock();
        let branch = self.is_open(&state).then_some(state.taken)?;
        state.taken += 1;
        Some((branch / 2, branch % 2 == 1))
    }

    /// A candidate that is begun is finished, and so is the first in any case.
    fn is_open(&self, state: &State) -> bool {
        let is_enough = state.finished as f64 * state.best >= self.enough;
        let goes_on = || state.taken == 0 || !(is_enough || self.tree.run.should_stop());
        state.taken % 2 == 1 || (state.taken < 2 * self.indices.len() && goes_on())
    }
}
