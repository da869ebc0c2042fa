//! Which points a thread separates: its LP's, a running mean of those, or another thread's mean.
//!
//! The next point often evades a cut through other members of the same families. A cut that the
//! mean violates is harder to evade. The mean also moves slowly, so a thread with no subproblem can
//! separate it while the LP is solved again.

use std::sync::Arc;

use rand::rngs::SmallRng;

use super::separation_requests::Request;
use super::state::Tree;
use crate::components::branch_and_cut::lp::Relaxation;
use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::Restrictions;
use crate::components::branch_and_cut::separation::{Hints, Separation, Support};

/// The weight of the newest point in the mean.
const RECENCY: f64 = 0.2;
/// With no helper, the mean is worth separating after a solve of this many iterations.
const LONG_SOLVE: usize = 200;

/// One thread's separation.
pub struct CutGenerator<'a> {
    tree: &'a Tree<'a>,
    pub separation: Separation,
    pub rng: SmallRng,
    mean: Option<Point>,
    seen_requests: u64,
}

impl<'a> CutGenerator<'a> {
    pub fn new(tree: &'a Tree<'a>, separation: Separation, rng: SmallRng) -> Self {
        Self { tree, separation, rng, mean: None, seen_requests: 0 }
    }

    /// Forgets the mean point, before a new subproblem.
    pub fn reset_mean(&mut self) {
        self.mean = None;
    }

    /// Cuts that `point` violates, and that its relaxation lacks.
    pub fn cuts(
        &mut self,
        relaxation: &Relaxation,
        point: &Point,
        restrictions: &Restrictions,
        thorough: bool,
    ) -> Vec<Cut> {
        let (tree, rows) = (self.tree, relaxation.cuts());
        let mut fresh = tree.requests.lock().collect();
        if self.separation.uses_mean_point {
            let mean = self.mean.take().map(|mean| mean.towards(point, RECENCY));
            match &mean {
                Some(mean) if tree.open_nodes.is_short() => {
                    tree.requests.lock().post(Request {
                        point: mean.clone(),
                        rows: rows.clone(),
                        thorough,
                    });
                }
                Some(mean) if relaxation.last_iterations() > LONG_SOLVE => {
                    fresh.extend(self.separate(
                        mean,
                        restrictions,
                        Hints { rows: &rows, ..Hints::default() },
                    ));
                }
                _ => {}
            }
            self.mean = mean.or_else(|| Some(point.clone()));
        }
        let (pool, fresh) =
            (tree.cut_pool.lock().cuts(), Vec::from_iter(fresh.into_iter().map(Arc::new)));
        let hints = Hints { rows: &rows, pool: &pool, fresh: &fresh, thorough };
        let mut cuts = self.separate(point, restrictions, hints);
        relaxation.drop_known(&mut cuts);
        cuts
    }

    /// Separates another thread's point, if a new one has been posted. Returns whether there was
    /// one.
    pub fn help(&mut self) -> bool {
        let Some(request) = self.tree.requests.lock().read(&mut self.seen_requests) else {
            return false;
        };
        let hints = Hints { rows: &request.rows, thorough: request.thorough, ..Hints::default() };
        let cuts = self.separate(&request.point, &Restrictions::of_root(self.tree.problem), hints);
        self.tree.requests.lock().submit(cuts);
        true
    }

    fn separate(&mut self, point: &Point, restrictions: &Restrictions, hints: Hints) -> Vec<Cut> {
        let Tree { problem, run, .. } = self.tree;
        let support = Support::new(problem, point, restrictions);
        self.separation.separate(&support, hints, &mut self.rng, &|| run.should_stop())
    }
}
