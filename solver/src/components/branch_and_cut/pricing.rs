//! Pricing, and safe dual bounds that hold for the complete graph whatever the LP's tolerances did.
//!
//! Moving every row into the objective with any multipliers (not negative, for cuts) leaves a
//! Lagrangian problem over 0 ≤ x, y ≤ 1. It is solved by looking at signs, and no tour costs less
//! than its value. The multipliers are rounded to a grid and the costs rounded down to it, so the
//! whole sum is done in integers, over every candidate edge, whether the LP has it or not.

use fixedbitset::FixedBitSet;

use super::partners::{Priced, keep_partnered};
use super::purchase_bound::relax_purchase;
use crate::common::idle_threads::{IdleThreads, joined};
use crate::common::precision::{at_most, grid_unit};
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::multipliers::{Multipliers, WholeMultipliers};
use crate::components::branch_and_cut::model::restrictions::Restrictions;

/// The magnitudes of all multipliers together are below 2 to this power, in grid units. A reduced
/// cost holds each at most four times, so it fits an `i64`.
const GRID_BITS: i32 = 58;
/// With more edges than this for each node, seeking partners takes long and rules few out.
const MOST_PARTNERED_PER_NODE: usize = 100;
/// A cost is lowered to this many grid units if it is more.
const MOST_COST: i64 = 1 << 60;
/// An edge is promising if its reduced cost is below this share of a mean leg, times the share of
/// the stops that are a family's only visit. Among such families the LP evades cuts through these
/// edges, so adding them early saves iterations. Among larger families they only slow the LP.
const PROMISING: f64 = 0.1;
/// Idle threads price the candidates in blocks of this many, which take about half a millisecond.
const BLOCK: usize = 16_000;

/// What the multipliers are meant to show.
#[derive(Clone, Copy)]
pub enum BoundKind {
    /// A lower bound on tours that cost about this much.
    Exact(f64),
    /// A lower bound like `Exact`, which may be weaker by about the second number. Its multipliers
    /// take fewer digits in a certificate.
    Rounded(f64, f64),
    /// A proof of infeasibility: with all costs 0, the bound is above 0.
    Farkas,
}

/// Reduced costs, and the bound that they give for one subproblem.
pub struct DualBound<'a> {
    problem: &'a Problem<'a>,
    idle: &'a IdleThreads,
    pub multipliers: WholeMultipliers<'a>,
    /// Grid units for each unit of cost.
    pub cost_factor: f64,
    /// For each node, what is taken from the cost of an edge that leaves it and of one that reaches
    /// it, supposing that the edge crosses every set that holds the node.
    node_duals: Vec<[i64; 2]>,
    /// For each node, the cuts' sets that hold it. `crossings` has the multiplier of a crossing of
    /// each set.
    memberships: Vec<FixedBitSet>,
    crossings: Vec<i64>,
    /// For each set that is a tooth of a domino-parity cut: one of its sides, the handle, and its
    /// number.
    dominoes: Vec<Option<(&'a NodeSet, &'a NodeSet, usize)>>,
    /// The sets with a negative multiplier come first, and lie in this many words of a membership.
    words_with_limits: usize,
    visits: Vec<i64>,
    total: i128,
    /// The free edges with a negative reduced cost, and that cost.
    pub attractive: Vec<(Edge, f64)>,
    /// The free edges whose reduced cost is small enough that it may soon be negative.
    pub promising: Vec<(Edge, f64)>,
}

impl<'a> DualBound<'a> {
    /// Prices every candidate edge. Returns `None` if the multipliers are not finite.
    pub fn new(
        problem: &'a Problem<'a>,
        idle: &'a IdleThreads,
        restrictions: &Restrictions,
        candidates: &[Edge],
        multipliers: &Multipliers<'a>,
        kind: BoundKind,
    ) -> Option<Self> {
        let (size, loss, with_costs) = match kind {
            BoundKind::Exact(size) => (size, 0.0, 1.0),
            BoundKind::Rounded(size, loss) => (size, loss, 1.0),
            BoundKind::Farkas => (0.0, 0.0, 0.0),
        };
        let magnitude = Some(multipliers.magnitude() + size).filter(|sum| sum.is_finite())?;
        let loss_of_each = loss.min(size) / (problem.nodes + multipliers.cuts.len()) as f64;
        let unit = grid_unit(magnitude, GRID_BITS).max(grid_unit(loss_of_each, 1));
        let mut dual_bound = Self {
            problem,
            idle,
            multipliers: multipliers.in_units(unit),
            cost_factor: with_costs / unit,
            node_duals: vec![[0; 2]; problem.nodes],
            memberships: Vec::new(),
            crossings: Vec::new(),
            dominoes: Vec::new(),
            words_with_limits: 0,
            visits: vec![0; problem.nodes],
            total: 0,
            attractive: Vec::new(),
            promising: Vec::new(),
        };
        dual_bound.relax_equations();
        dual_bound.relax_cuts();
        if let Some(stock) = problem.stock() {
            let Self { multipliers, cost_factor, visits, total, .. } = &mut dual_bound;
            *total += relax_purchase(
                stock,
                &multipliers.cuts,
                *cost_factor,
                &restrictions.visits,
                visits,
            );
        }
        let choices =
            problem.covers().iter().filter(|cover| cover.is_choice_of_one() && cover.spare() > 0);
        let margin = PROMISING * size * choices.count() as f64 / problem.most_stops().pow(2) as f64;
        dual_bound.minimise(restrictions, candidates, (margin / unit) as i64);
        Some(dual_bound)
    }

    fn relax_equations(&mut self) {
        let multipliers = &self.multipliers;
        let in_degrees = multipliers.degrees.len() - self.problem.nodes;
        for node in 0..self.problem.nodes {
            let node_duals = [node, in_degrees + node].map(|row| multipliers.degrees[row]);
            self.node_duals[node] = node_duals;
            self.visits[node] = node_duals[0] + node_duals[1];
        }
        for (cover, &value) in self.problem.covers().iter().zip(&multipliers.families) {
            cover.members().iter().for_each(|&node| self.visits[node] -= value);
            self.total += i128::from(value) * cover.demand() as i128;
        }
    }

    fn relax_cuts(&mut self) {
        let mut binding = self.multipliers.cuts.clone();
        binding.sort_by_key(|(cut, _)| cut.weight > 0);
        let limits = binding.iter().filter(|(cut, _)| cut.weight < 0);
        let limits: usize = limits.map(|(cut, _)| cut.sets.len()).sum();
        self.words_with_limits = limits.div_ceil(usize::BITS as usize);
        let sets = binding.iter().map(|(cut, _)| cut.sets.len()).sum();
        self.memberships = vec![FixedBitSet::with_capacity(sets); self.problem.nodes];
        for (cut, value) in binding {
            // A stock cut is divided by its weight, and its other terms are the purchase's.
            let (weight, rhs, visits) = match cut.derivation {
                Some(_) => (1, 2, &[][..]),
                None => (cut.weight, cut.rhs, &cut.visits[..]),
            };
            self.total += i128::from(value) * i128::from(rhs);
            for &(node, factor) in visits {
                self.visits[node] -= value * i64::from(factor);
            }
            let crossing = value * i64::from(weight);
            let (handle, number) = (&cut.sets[0], self.crossings.len());
            self.dominoes.push(None);
            self.dominoes.extend(cut.sides.iter().map(|side| Some((side, handle, number))));
            self.dominoes.resize(number + cut.sets.len(), None);
            for set in &cut.sets {
                for node in set.ones() {
                    self.memberships[node].insert(self.crossings.len());
                    self.node_duals[node] = self.node_duals[node].map(|dual| dual + crossing);
                }
                self.crossings.push(crossing);
            }
        }
    }

    /// Sets each free variable to whichever of 0 and 1 is cheaper. Edges within `margin` are
    /// promising.
    fn minimise(&mut self, restrictions: &Restrictions, candidates: &[Edge], margin: i64) {
        for (&reduced, fixed) in self.visits.iter().zip(&restrictions.visits) {
            if fixed.unwrap_or(reduced < 0) {
                self.total += i128::from(reduced);
            }
        }
        for &(edge, _) in restrictions.edges.iter().filter(|(_, used)| *used) {
            self.total += i128::from(self.reduced_cost(edge, i64::MAX));
        }
        let price = |&edge: &Edge| {
            let reduced = self.reduced_cost(edge, margin);
            let is_free =
                || !restrictions.has_unvisited_end(edge) && restrictions.use_of(edge).is_none();
            (reduced < margin && is_free()).then_some((edge, reduced))
        };
        let of_block = |block: &[Edge]| Vec::from_iter(block.iter().filter_map(price));
        for (edge, reduced) in
            self.idle.map_blocks(candidates, BLOCK, of_block).into_iter().flatten()
        {
            self.total += i128::from(reduced.min(0));
            let edges = if reduced < 0 { &mut self.attractive } else { &mut self.promising };
            edges.push((edge, reduced as f64 * self.multipliers.unit));
        }
    }

    /// An edge's reduced cost, or else a lower bound on it that is above `enough`.
    #[inline]
    fn reduced_cost(&self, edge: Edge, enough: i64) -> i64 {
        let (from, to) = edge.ends();
        let cost = ((edge.cost(self.problem) * self.cost_factor) as i64).min(MOST_COST);
        let mut reduced = cost - self.node_duals[from][0] - self.node_duals[to][1];
        // A set that holds both ends is not crossed after all. That raises the reduced cost, unless
        // the set's multiplier is negative.
        let mut splitter = (usize::MAX, false);
        let words = self.memberships[from].as_slice().iter().zip(self.memberships[to].as_slice());
        for (word, (a, b)) in words.enumerate() {
            if reduced > enough && word >= self.words_with_limits {
                break;
            }
            let mut both = a & b;
            while both != 0 {
                let set = word * usize::BITS as usize + both.trailing_zeros() as usize;
                reduced += 2 * self.crossings[set];
                // Every other tooth of a cut that splits the edge adds to its surcharge.
                if let Some((side, handle, cut)) = self.dominoes[set]
                    && side[from] != side[to]
                {
                    let is_due =
                        if splitter.0 == cut { !splitter.1 } else { handle[from] == handle[to] };
                    splitter = (cut, is_due);
                    reduced -= 2 * self.crossings[set] * i64::from(is_due);
                }
                both &= both - 1;
            }
        }
        reduced
    }

    /// The lower bound on the tours of the subproblem.
    pub fn value(&self) -> f64 {
        at_most(self.total, self.multipliers.unit)
    }

    /// How far the bound can rise, in grid units, before it passes `cutoff`.
    fn room(&self, cutoff: f64) -> i64 {
        let room = ((cutoff / self.multipliers.unit).ceil() as i128).saturating_sub(self.total);
        room.clamp(0, i64::MAX.into()) as i64
    }

    /// Reduced-cost fixing: returns the candidate edges that a tour costing at most `cutoff` could
    /// still use. If few are left, those without [partners](super::partners) go too, and the flag
    /// is then true.
    pub fn usable_edges(
        &self,
        restrictions: &Restrictions,
        candidates: &[Edge],
        cutoff: f64,
        stop: &dyn Fn() -> bool,
    ) -> (Vec<Edge>, bool) {
        let room = self.room(cutoff);
        let extra = |node: usize| match restrictions.visits[node] {
            None => self.visits[node].max(0),
            Some(_) => 0,
        };
        let price = |&edge: &Edge| {
            let ends = extra(edge.ends().0) + extra(edge.ends().1);
            let own = match restrictions.use_of(edge) {
                Some(used) => used.then_some(0)?,
                None if ends > room || restrictions.has_unvisited_end(edge) => return None,
                None => self.reduced_cost(edge, room - ends).max(0),
            };
            (own <= room - ends).then(|| Priced { edge, own, with_ends: own + ends })
        };
        let of_block = |block: &[Edge]| Vec::from_iter(block.iter().filter_map(price));
        let mut usable = joined(self.idle.map_blocks(candidates, BLOCK, of_block));
        let are_few = usable.len() <= MOST_PARTNERED_PER_NODE * self.problem.nodes;
        if are_few {
            keep_partnered(self.problem, self.idle, &mut usable, room, stop);
        }
        (usable.into_iter().map(|priced| priced.edge).collect(), are_few)
    }

    /// Fixes the visits on which all tours costing at most `cutoff` agree, and returns their nodes.
    /// This changes the terms of the bound, which is therefore consumed.
    pub fn fix_visits(self, restrictions: &mut Restrictions, cutoff: f64) -> Vec<usize> {
        let room = self.room(cutoff);
        let decided =
            |&node: &usize| restrictions.visits[node].is_none() && self.visits[node].abs() > room;
        let nodes: Vec<usize> = (0..self.problem.nodes).filter(decided).collect();
        nodes.iter().for_each(|&node| restrictions.visits[node] = Some(self.visits[node] < 0));
        nodes
    }
}
