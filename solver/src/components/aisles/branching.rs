//! Pseudo-cost branching for a tree of walks.

use parking_lot::Mutex;

use super::grid::Grid;
use super::node::{Disjunction, Node};

/// The first pseudo-costs, as multiples of the gap: that of a span, and that of the site with the
/// greatest prizes. Other sites count in proportion to their prizes, since a site that holds
/// nothing scarce is easily done without.
const SPAN_GAIN: f64 = 1.0;
const SITE_GAIN: f64 = 0.5;
/// The number of observations that such a guess counts as.
const GUESS_WEIGHT: f64 = 0.3;
/// The mean walk is inexact, so a move and a gain count as at least this much.
const LEAST_MOVE: f64 = 0.1;
const LEAST_GAIN: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
struct Observations {
    /// The sum of the gains for each unit moved.
    sum: f64,
    count: f64,
}

/// What the down and the up branch of each disjunction have gained, by its number.
pub struct PseudoCosts(Mutex<Vec<[Observations; 2]>>);

impl PseudoCosts {
    pub fn new(grid: &Grid) -> Self {
        Self(Mutex::new(vec![Default::default(); grid.sites.len() + 2 * grid.aisles.len()]))
    }

    /// Notes that a branch `moved` the mean walk so far, and raised the bound by `gain`.
    pub fn learn(&self, disjunction: usize, up: bool, moved: f64, gain: i64) {
        let known = &mut self.0.lock()[disjunction][usize::from(up)];
        known.sum += gain.max(0) as f64 / moved.max(LEAST_MOVE);
        known.count += 1.0;
    }

    /// The disjunction to split on, with its value in the mean walk. `gap` is the incumbent's
    /// length less the node's bound.
    pub fn choose(
        &self,
        grid: &Grid,
        node: &Node,
        gap: i64,
        disjunctions: &[(Disjunction, f64)],
    ) -> Option<(Disjunction, f64)> {
        let prizes = |disjunction| match disjunction {
            Disjunction::Pass(site) => {
                let lots = grid.stock[site].iter();
                Some(lots.map(|lot| node.prizes[lot.family] as f64 * lot.count as f64).sum::<f64>())
            }
            _ => None,
        };
        let is_split = |it: &&(Disjunction, f64)| (LEAST_MOVE..1.0 - LEAST_MOVE).contains(&it.1);
        let greatest =
            disjunctions.iter().filter(is_split).filter_map(|it| prizes(it.0)).fold(1.0, f64::max);
        let (known, gap) = (self.0.lock(), gap as f64);
        let score = |&(disjunction, share): &(Disjunction, f64)| {
            let guess = gap * prizes(disjunction).map_or(SPAN_GAIN, |it| SITE_GAIN * it / greatest);
            let gain = |Observations { sum, count }, moved: f64| {
                (moved * (sum + GUESS_WEIGHT * guess) / (count + GUESS_WEIGHT))
                    .max(LEAST_GAIN * gap)
            };
            // The down branch is usually the harder to close, so it counts twice.
            let [down, up] = known[disjunction.number(grid)];
            gain(down, share).powi(2) * gain(up, 1.0 - share)
        };
        let scored = disjunctions.iter().map(|each| (score(each), *each));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, best)| best)
    }
}
