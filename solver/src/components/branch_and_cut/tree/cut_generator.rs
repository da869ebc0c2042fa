//! Which points a thread separates: its LP's, a running mean of those, or another thread's mean.
//!
//! The next point often evades a cut through other members of the same families. A cut that the
//! mean violates is harder to evade. The mean also moves slowly, so a thread with no subproblem can
//! separate it while the LP is solved again. Further idle threads take means that move faster or slower.

use std::sync::Arc;

use rand::rngs::SmallRng;

use super::separation_requests::Request;
use super::state::Tree;
use crate::components::branch_and_cut::lp::Relaxation;
use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::Restrictions;
use crate::components::branch_and_cut::separation::{Hints, Separation, Support};

/// The weight of the newest point in each mean. Only idle threads separate any but the first, which
/// nearly halves the simplex iterations of a long root. More means gain nothing, and nor do racing
/// LPs that share their cuts.
const RECENCIES: [f64; 3] = [0.2, 0.08, 0.5];
/// With no helper, the mean is worth separating after a solve of this many iterations.
const LONG_SOLVE: usize = 200;
/// A lone helper tries every kind of cut after a solve of this many.
const VERY_LONG_SOLVE: usize = 400;

/// One thread's separation.
pub struct CutGenerator<'a> {
    tree: &'a Tree<'a>,
    /// The thread, if it may ask idle ones for cuts.
    owner: Option<usize>,
    pub separation: Separation,
    pub rng: SmallRng,
    means: Vec<Point>,
}

impl<'a> CutGenerator<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        owner: Option<usize>,
        separation: Separation,
        rng: SmallRng,
    ) -> Self {
        Self { tree, owner, separation, rng, means: Vec::new() }
    }

    /// Forgets the mean points, before a new subproblem.
    pub fn reset_mean(&mut self) {
        self.means.clear();
    }

    /// Cuts that `point` violates, and that its relaxation lacks.
    pub fn cuts(
        &mut self,
        relaxation: &Relaxation,
        point: &Point,
        restrictions: &Restrictions,
        thorough: bool,
    ) -> Vec<Cut> {
        let (tree, rows) = (self.tree, Arc::new(relaxation.cuts()));
        let mut fresh = self.owner.map_or(Vec::new(), |owner| tree.requests.lock().collect(owner));
        let helpers = self.owner.map_or(0, |_| tree.run.idle.count());
        let (iterations, mut is_helped) = (relaxation.last_iterations(), false);
        if self.separation.uses_mean_point {
            let mut means = std::mem::take(&mut self.means);
            for (mean, recency) in means.iter_mut().zip(RECENCIES) {
                *mean = mean.towards(point, recency);
            }
            match (self.owner, means.first()) {
                (Some(owner), Some(_)) if helpers > 0 => {
                    is_helped = means.len() > 1;
                    let thorough = thorough || (!is_helped && iterations > VERY_LONG_SOLVE);
                    self.ask_for_help(owner, &means, &rows, thorough);
                }
                (_, Some(mean)) if iterations > LONG_SOLVE => {
                    let hints = Hints { rows: &rows, ..Hints::default() };
                    fresh.extend(self.separate(mean, restrictions, hints));
                }
                _ => {}
            }
            means.resize_with(helpers.clamp(1, RECENCIES.len()), || point.clone());
            self.means = means;
        }
        let (pool, fresh) =
            (tree.cut_pool.lock().batches(), Vec::from_iter(fresh.into_iter().map(Arc::new)));
        let hints = Hints { rows: &rows, pool: &pool, fresh: &fresh, thorough, is_helped };
        let mut cuts = self.separate(point, restrictions, hints);
        relaxation.drop_known(&mut cuts);
        cuts
    }

    /// Posts the `means` for idle threads. Of several, the last is separated thoroughly in any case.
    fn ask_for_help(
        &self,
        owner: usize,
        means: &[Point],
        rows: &Arc<Vec<Arc<Cut>>>,
        thorough: bool,
    ) {
        let request = |(rank, mean): (usize, &Point)| Request {
            owner,
            point: mean.clone(),
            rows: rows.clone(),
            thorough: thorough || (rank > 0 && rank + 1 == means.len()),
        };
        let requests = means.iter().enumerate().map(request).collect();
        self.tree.requests.lock().post(owner, requests);
        self.tree.run.idle.wake();
    }

    /// Separates another thread's point, if one is waiting. Returns whether there was one.
    pub fn help(&mut self) -> bool {
        let Some(request) = self.tree.requests.lock().take() else { return false };
        let hints = Hints { rows: &request.rows, thorough: request.thorough, ..Hints::default() };
        let cuts = self.separate(&request.point, &Restrictions::of_root(self.tree.problem), hints);
        self.tree.requests.lock().submit(request.owner, cuts);
        true
    }

    fn separate(&mut self, point: &Point, restrictions: &Restrictions, hints: Hints) -> Vec<Cut> {
        let Tree { problem, run, .. } = self.tree;
        let support = Support::new(problem, point, restrictions);
        self.separation.separate(&support, hints, &mut self.rng, &|| run.should_stop())
    }
}
