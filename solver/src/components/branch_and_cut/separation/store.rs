//! The separation store, which collects the violated cuts of one round and selects the best.

use std::hash::BuildHasher;

use rustc_hash::FxHashSet;

use super::entry_bound::{EntryBound, sharers, strongest};
use super::stock_set::cuts_of_last_tiers;
use super::support::Support;
use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::cut::{Cut, CutKind, NodeSet, node_set};

/// A cut violated by less than this, in crossings, is not worth a row.
pub const LEAST_VIOLATION: f64 = 1e-3;
/// A stock cut without a set is worth a row at this violation, since its unit is a whole demand.
pub const LEAST_STOCK_VIOLATION: f64 = 1e-6;
/// A stock cut counts as this many times its size, since it serves one family and other cuts serve
/// all.
const STOCK_CUT_PENALTY: usize = 3;
/// In an order of up to this many families, each proposed set is tried with each family's stock.
const MOST_COVERS_FOR_EACH_SET: usize = 4;

/// The cuts of one round.
pub struct SeparationStore<'a> {
    support: &'a Support<'a>,
    /// The largest k of a family-share cut. With 1 there are only CC and RFV cuts.
    most_shared: usize,
    /// Whether the run has ended. The slower separators check it.
    pub stop: &'a dyn Fn() -> bool,
    /// Whether the round has so many cuts from a mean point that flows are not worth their time.
    pub skips_flows: bool,
    seen: FxHashSet<NodeSet>,
    found: Vec<(Cut, f64)>,
    hashes: FxHashSet<u64>,
}

impl<'a> SeparationStore<'a> {
    pub fn new(support: &'a Support<'a>, family_shares: bool) -> Self {
        let most_shared = if family_shares { usize::MAX } else { 1 };
        Self {
            support,
            most_shared,
            stop: &|| false,
            skips_flows: false,
            seen: FxHashSet::default(),
            found: Vec::new(),
            hashes: FxHashSet::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.found.len()
    }

    /// Keeps the strongest cut on these customers, if it is violated.
    pub fn consider(&mut self, customers: &[usize]) {
        let support = self.support;
        let mut set = node_set(support.problem.nodes, customers.iter().copied());
        let boundary = support.boundary(&set);
        if (!self.found.is_empty() && (self.stop)())
            || customers.is_empty()
            || boundary > 2.0 - LEAST_VIOLATION
            || !self.seen.insert(set.clone())
        {
            return;
        }
        if support.problem.stock().is_some_and(|it| it.covers.len() <= MOST_COVERS_FOR_EACH_SET) {
            for (cut, violation) in cuts_of_last_tiers(support, &set) {
                self.keep(cut, violation);
            }
        }
        let (entry_bound, value) = strongest(support, &set, self.most_shared);
        if 2.0 * value - boundary < LEAST_VIOLATION {
            return;
        }
        // With k = 1, the RFV cut on S ∪ W implies the share cut on S.
        if let EntryBound::Share(demand, 1) = entry_bound {
            set.extend(sharers(demand, &set, 1));
        }
        support.fill_in(&mut set);

        let (entry_bound, value) = strongest(support, &set, self.most_shared);
        let violation = 2.0 * value - support.boundary(&set);
        if let EntryBound::Share(demand, 1) = entry_bound {
            set.extend(sharers(demand, &set, 1));
        }
        let problem = support.problem;
        let cut = match entry_bound {
            EntryBound::Visit(node) if !problem.has_depot && !problem.excludes_tours(&set) => {
                let cut = Cut::pair(set, [node, support.root[0]]);
                let violation = violation - 2.0 * (1.0 - support.visits[support.root[0]]);
                return cut.into_iter().for_each(|cut| self.keep(cut, violation));
            }
            EntryBound::Visit(node) => Cut::connectivity(problem, set, node),
            EntryBound::Shortage(demand) | EntryBound::Share(demand, 1) => {
                Cut::entered(problem, demand.kind, set)
            }
            EntryBound::Share(demand, count) => {
                let others = sharers(demand, &set, count);
                Cut::family_share(problem, set, &others, count)
            }
        };
        cut.into_iter().for_each(|cut| self.keep(cut, violation));
    }

    pub fn keep(&mut self, cut: Cut, violation: f64) {
        let least =
            if cut.kind == CutKind::Stock { LEAST_STOCK_VIOLATION } else { LEAST_VIOLATION };
        if violation >= least && self.hashes.insert(self.hashes.hasher().hash_one(&cut)) {
            self.found.push((cut, violation));
        }
    }

    /// Cut selection: the `count` cuts that are most violated for the size of their sets, at most
    /// `toothed` of them with teeth. The size counts as much as the violation, because dense rows
    /// slow every iteration.
    pub fn best(self, count: usize, mut toothed: usize) -> Vec<Cut> {
        let rate = |(cut, violation): (Cut, f64)| {
            let size: usize = cut.sets.iter().map(|set| set.count_ones(..)).sum();
            let size = match cut.derivation {
                Some(_) => STOCK_CUT_PENALTY * (size + cut.visits.len() / 4 + 1),
                None => size,
            };
            (cut, violation / size as f64)
        };
        let mut found = Vec::from_iter(self.found.into_iter().map(rate));
        keep_least(&mut found, usize::MAX, |&(_, merit)| -merit);
        let has_room = |cut: &Cut| {
            cut.sets.len() == 1 || toothed.checked_sub(1).map(|left| toothed = left).is_some()
        };
        found.into_iter().map(|(cut, _)| cut).filter(has_room).take(count).collect()
    }
}
