//! Separation of the stock cuts that have a set, by minimum cuts from a tier's holders.
//!
//! Count some holders as visited, so that r pieces are left. The set that minimises the cut's left
//! side is then a minimum cut in which each other holder supplies `2·y·min(q, r)/r`. What remains
//! is a search over whom to count.

use rand::rngs::SmallRng;

use super::clusters::Clusters;
use super::flow::Network;
use super::separator::{Round, Separator};
use super::stock_row::{Holder, StockRow};
use super::stock_set::{LEAST_VIOLATION, cut_outside};
use super::store::SeparationStore;
use super::support::Support;
use crate::components::branch_and_cut::model::cut::node_set;
use crate::components::branch_and_cut::model::point::WHOLE;

/// The flows of one round are shared among the families, up to this many in all. Each family gets
/// one for each tier.
const FLOWS: usize = 40;
/// The most residual demands that are tried with one order of the holders.
const MOST_COUNTS: usize = 8;

/// Tries each tier that the wholly visited nodes leave short.
pub struct StockFlows;

impl Separator for StockFlows {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        let Some(stock) = support.problem.stock().filter(|_| !store.skips_flows) else { return };
        let clusters = round.clusters(|_| ());
        // Sets with a wholly visited node are left to the connectivity cuts.
        let network = clusters.network(1.0 - WHOLE);
        let mut search = Search { support, clusters, network, store, sources: Vec::new() };
        let flows = FLOWS / stock.covers.len().max(1);
        let stop = search.store.stop;
        for index in (0..stock.covers.len()).take_while(|_| !stop()) {
            StockRow::each(support, stock, index, |row| search.try_row(row, flows));
        }
    }
}

struct Search<'s, 'a> {
    support: &'s Support<'s>,
    clusters: &'s Clusters,
    network: Network,
    store: &'s mut SeparationStore<'a>,
    sources: Vec<(usize, f64)>,
}

impl Search<'_, '_> {
    /// Tries a row with up to about so many `flows`. Returns whether a higher tier may be violated.
    fn try_row(&mut self, row: &StockRow, flows: usize) -> bool {
        let whole = row.wholly_visited();
        let (residual, fractional) = (row.residual(whole), &row.holders[whole..]);
        let is_cut = self.try_counting(row, fractional, residual);
        if flows > 1 {
            let mut holders = fractional.to_vec();
            self.try_counts(row, &holders, residual, flows);
            let is_source = |it: &&Holder| !self.network.is_sink[self.clusters.of_node[it.node]];
            let seeds = Vec::from_iter(fractional.iter().filter(is_source).map(|it| it.node));
            let count = (flows / MOST_COUNTS).saturating_sub(1);
            for seed in seeds.iter().step_by(seeds.len().div_ceil(count.max(1)).max(1)).take(count)
            {
                let distance = |holder: &Holder| self.support.problem.distance(*seed, holder.node);
                holders.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
                self.try_counts(row, &holders, residual, flows);
            }
        }
        is_cut || row.shortfall > Some(0.0) || flows > 1
    }

    /// Counts ever more of the first `holders` as visited.
    fn try_counts(&mut self, row: &StockRow, holders: &[Holder], residual: i64, flows: usize) {
        let residuals = holders.iter().scan(residual, |left, holder| {
            *left -= holder.stock as i64;
            (*left > 0).then_some(*left)
        });
        let residuals = Vec::from_iter(residuals);
        let step = residuals.len().div_ceil(flows.min(MOST_COUNTS)).max(1);
        for (place, &residual) in residuals.iter().enumerate().rev().step_by(step) {
            self.try_counting(row, &holders[place + 1..], residual);
        }
    }

    /// Seeks a set that keeps these `holders` from supplying the `residual` demand, and returns
    /// whether there is one.
    fn try_counting(&mut self, row: &StockRow, holders: &[Holder], residual: i64) -> bool {
        let share = |pieces: f64| 2.0 * pieces / residual as f64;
        let supply = |holder: &Holder| {
            let pieces = holder.stock.min(residual as u64) as f64 * holder.visit;
            (self.clusters.of_node[holder.node], share(pieces))
        };
        self.sources.clear();
        self.sources.extend(holders.iter().map(supply));
        let enough = 2.0 - share(row.shortfall.unwrap_or(0.0)) - LEAST_VIOLATION;
        let Some(side) = self.network.cut_below(enough, &self.sources) else { return false };
        // The side nearest to the root gives a cut too (a back cut), which saves rounds.
        let sides = [side.to_vec(), self.network.largest_side()];
        for side in sides.iter().filter(|side| !side.is_empty()) {
            let set = node_set(self.support.problem.nodes, self.clusters.nodes_of(side));
            if let Some((cut, violation)) = cut_outside(self.support, row, &set) {
                self.store.keep(cut, violation);
            }
        }
        true
    }
}
