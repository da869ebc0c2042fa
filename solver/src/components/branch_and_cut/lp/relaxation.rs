//! The LP relaxation of a subproblem (equations 2.2 to 2.6 and some cuts), on a few of its edges.
//!
//! Its rows are the degree rows, then the family rows, then the cuts.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::columns::{Columns, Variable};
use super::row::{Row, SparseSum};

use super::scale::Scale;
use super::simplex::retain;
use super::solver::{Basis, BasisStatus, Bounds, Limits, LpSolver, LpStatus};
use super::warm_start::WarmStart;
use crate::common::problem::{Problem, Tier};
use crate::common::ranking::{keep_least, scramble};
use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::multipliers::Multipliers;
use crate::components::branch_and_cut::model::point::{Point, WHOLE};
use crate::components::branch_and_cut::model::restrictions::Restrictions;

/// No edge costs the LP more than this many times the incumbent. That keeps huge "no arc" entries
/// from spoiling the numerics.
const MOST_EDGE_COST: f64 = 16.0;
/// The same limit for the shortfall of a family's whole demand, of which a small part may matter.
const MOST_SHORTFALL_COST: f64 = 1e6;
/// Each cost is lowered at random, by at most this share of the scale's reference in a whole tour.
/// Ties would stall the simplex method, and duals that are feasible for lower costs are feasible
/// for the true ones.
const PERTURBATION: f64 = 1e-6;
/// The perturbation is reduced to this when it may be all that keeps a subproblem open.
const SMALL_PERTURBATION: f64 = 1e-10;

/// One thread's LP.
pub struct Relaxation<'a> {
    problem: &'a Problem<'a>,
    pub(super) lp: Box<dyn LpSolver>,
    scale: Scale,
    perturbation: f64,
    /// The part of a purchase's cost that is in no column.
    offset: f64,
    /// The simplex iterations since it was loaded.
    pub work: usize,
    pub(super) columns: Columns,
    pub(super) rows: Vec<Row>,
    /// For each node, whether it is visited, if the LP has that fixed.
    pub(super) fixed: Vec<Option<bool>>,
    sum: SparseSum,
    /// Scratch space for the entries of a row or a column.
    entries: Vec<(usize, f64)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem<'a>, lp: Box<dyn LpSolver>) -> Self {
        let (rows, fixed, sum, entries) = Default::default();
        let columns = Columns::new(problem.nodes);
        let scale = Scale::relative(1.0);
        Self {
            problem,
            lp,
            scale,
            perturbation: PERTURBATION,
            offset: 0.0,
            work: 0,
            columns,
            rows,
            fixed,
            sum,
            entries,
        }
    }

    /// Replaces the LP by the relaxation of a subproblem.
    pub fn load(
        &mut self,
        restrictions: &Restrictions,
        candidates: &[Edge],
        start: &WarmStart,
        scale: Scale,
    ) {
        (self.scale, self.perturbation, self.work) = (scale, PERTURBATION, 0);
        self.fixed.clone_from(&restrictions.visits);
        self.lp.clear();
        self.columns.clear();
        self.rows.clear();
        self.offset = self.problem.stock().map_or(0.0, |stock| {
            stock.least_purchase + (0..self.problem.nodes).map(|it| self.skip_cost(it)).sum::<f64>()
        });
        self.write_equations();
        start.shortfalls.iter().for_each(|&tier| self.add_shortfall(tier));
        self.add_edges(restrictions, &start.edges);
        let used = restrictions.edges.iter().filter(|&&(edge, used)| used && !self.has_edge(edge));
        self.add_edges(restrictions, &used.map(|&(edge, _)| edge).collect::<Vec<_>>());
        // The basis is set before the cuts too, because the columns' statuses decide how the rows
        // are written.
        start.basis.iter().for_each(|basis| self.lp.set_basis(basis));
        self.add_cuts(start.cuts.iter().cloned());
        let mut newest = Vec::from_iter(restrictions.crossings.last().map(|cut| (**cut).clone()));
        self.drop_known(&mut newest);
        self.add_cuts(newest.into_iter().map(Arc::new));
        start.basis.iter().for_each(|basis| self.lp.set_basis(basis));
        self.fix_others_to_zero(candidates);
    }

    /// The first of the rows that count arrivals. When undirected, they count departures too.
    fn first_in_degree(&self) -> usize {
        if self.problem.symmetric { 0 } else { self.problem.nodes }
    }

    fn degree_rows(&self) -> usize {
        self.first_in_degree() + self.problem.nodes
    }

    pub(super) fn equations(&self) -> usize {
        self.degree_rows() + self.problem.covers().len()
    }

    fn write_equations(&mut self) {
        (0..self.degree_rows()).for_each(|_| self.lp.add_row((0.0, 0.0), &[]));
        for family in self.problem.covers() {
            self.lp.add_row((family.demand() as f64, family.demand() as f64), &[]);
        }
        for node in 0..self.problem.nodes {
            let degrees = match self.problem.symmetric {
                true => &[(node, -2.0)][..],
                false => &[(node, -1.0), (self.problem.nodes + node, -1.0)],
            };
            let family = self.problem.cover_of(node);
            let family = family.map(|family| (self.degree_rows() + family, 1.0));
            // The edges keep y from falling below 0. A bound of its own there would only add ties.
            let bounds = self.fixed[node].map_or((-1.0, 1.0), |visited| bounds(Some(visited)));
            self.entries.clear();
            self.entries.extend(degrees.iter().copied().chain(family));
            self.lp.add_column(self.cost(node), bounds, &self.entries);
        }
    }

    /// A column's cost in the LP. Its perturbation is the same on every thread.
    fn cost(&self, column: usize) -> f64 {
        let Scale { tour_cost, reference, scaled_reference } = self.scale;
        let (cost, (from, to)) = match self.columns.variable(column) {
            Variable::Use(edge) => {
                (edge.cost(self.problem).min(MOST_EDGE_COST * tour_cost) / reference, edge.ends())
            }
            Variable::Visit(node) => (-self.skip_cost(node as usize) / reference, (column, column)),
            Variable::Shortfall(tier) => {
                let step = self.problem.stock().and_then(|stock| stock.step(tier)).unwrap_or(0.0);
                let cost = (step * self.pieces(tier)).min(MOST_SHORTFALL_COST * tour_cost);
                return self.scale.to_lp(cost);
            }
        };
        let random = scramble((from << 16 | to) as u64) as f64 / u64::MAX as f64;
        (cost - random * self.perturbation / (2 * self.problem.most_stops()) as f64)
            * scaled_reference
    }

    fn skip_cost(&self, node: usize) -> f64 {
        let cost = self.problem.stock().map_or(0.0, |stock| stock.skip_cost(node));
        cost.min(MOST_EDGE_COST * self.scale.tour_cost)
    }

    /// The demand of a tier's family.
    fn pieces(&self, tier: Tier) -> f64 {
        self.problem.stock().map_or(0.0, |stock| stock.cover(tier).pieces as f64)
    }

    /// Gives a tier's shortfall a column, unless it has one.
    fn add_shortfall(&mut self, tier: Tier) {
        if self.columns.find_shortfall(tier).is_none() {
            let column = self.columns.push(Variable::Shortfall(tier));
            self.lp.add_column(self.cost(column), (0.0, 1.0), &[]);
        }
    }

    /// Reduces the perturbation if that could lift the objective above `cutoff`. Returns whether it
    /// did.
    pub fn reduce_perturbation(&mut self, cutoff: f64) -> bool {
        let is_due = self.perturbation > SMALL_PERTURBATION
            && self.objective() + self.perturbation * self.scale.reference > cutoff;
        if is_due {
            self.perturbation = SMALL_PERTURBATION;
            (0..self.columns.len()).for_each(|column| self.lp.set_cost(column, self.cost(column)));
        }
        is_due
    }

    /// The simplex iterations of the last solve.
    pub fn last_iterations(&self) -> usize {
        self.lp.iterations()
    }

    pub fn scale(&self) -> Scale {
        self.scale
    }

    pub fn edge_count(&self) -> usize {
        self.columns.edge_count()
    }

    pub fn cuts(&self) -> Vec<Arc<Cut>> {
        self.rows.iter().map(|row| row.cut.clone()).collect()
    }

    pub fn has_edge(&self, edge: Edge) -> bool {
        self.columns.find(edge).is_some()
    }

    pub fn add_edges(&mut self, restrictions: &Restrictions, edges: &[Edge]) {
        if edges.is_empty() {
            return;
        }
        // Row by row, since a row's sets then stay in the cache.
        let mut in_cuts = vec![Vec::new(); edges.len()];
        for (index, row) in (self.equations()..).zip(&self.rows) {
            let reach = row.reach();
            for (&edge, entries) in edges.iter().zip(&mut in_cuts) {
                if reach[edge.ends().0] | reach[edge.ends().1] {
                    entries.extend(Some((index, row.coefficient(edge))).filter(|it| it.1 != 0.0));
                }
            }
        }
        for (&edge, in_cuts) in edges.iter().zip(in_cuts) {
            let (from, to) = edge.ends();
            self.entries.clear();
            self.entries.extend([(from, 1.0), (self.first_in_degree() + to, 1.0)]);
            self.entries.extend(in_cuts);
            let column = self.columns.push(Variable::Use(edge));
            self.lp.add_column(self.cost(column), bounds(restrictions.use_of(edge)), &self.entries);
        }
    }

    /// Removes from `cuts` those that the LP has already.
    pub fn drop_known(&self, cuts: &mut Vec<Cut>) {
        if !cuts.is_empty() {
            let known = FxHashSet::from_iter(self.rows.iter().map(|row| &*row.cut));
            cuts.retain(|cut| !known.contains(cut));
        }
    }

    pub fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) {
        // A fixed visit that is basic stays in the rows. Were it taken out when they are written
        // again, the same basis would have other duals, and be no warm start.
        let constant = |node: usize| self.fixed[node].filter(|_| !self.lp.is_basic(node));
        let constants = Vec::from_iter((0..self.problem.nodes).map(constant));
        for cut in cuts {
            cut.shortfall(self.problem).into_iter().for_each(|tier| self.add_shortfall(tier));
            let row = Row::write(cut, self.problem, (&self.columns, &constants), &mut self.sum);
            self.entries.clear();
            self.entries.extend(self.sum.drain());
            self.lp.add_row((row.rhs(), f64::INFINITY), &self.entries);
            self.rows.push(row);
        }
    }

    /// Removes the cuts that have stopped binding. The basis stays optimal.
    pub fn drop_aged_cuts(&mut self, most_age: u32) {
        let kept = Vec::from_iter(self.rows.iter().map(|row| row.age < most_age));
        if kept.contains(&false) {
            self.lp.keep_rows(&[&vec![true; self.equations()][..], &kept].concat());
            retain(&mut self.rows, &kept);
        }
    }

    /// Removes the edges that a warm start would not have, and the shortfalls that are in no row.
    pub fn keep_edges(&mut self, edges: &[Edge]) {
        let mut kept = vec![false; self.columns.len()];
        kept[..self.problem.nodes].fill(true);
        self.shortfalls_of(self.rows.iter().map(|row| &row.cut))
            .into_iter()
            .for_each(|(_, column)| kept[column] = true);
        edges
            .iter()
            .filter_map(|&edge| self.columns.find(edge))
            .for_each(|column| kept[column] = true);
        self.columns.keep(&kept);
        self.lp.keep_columns(&kept);
    }

    /// The tiers whose shortfalls are in some of the LP's cuts, in order, each with its column.
    fn shortfalls_of<'c>(&self, cuts: impl Iterator<Item = &'c Arc<Cut>>) -> Vec<(Tier, usize)> {
        let mut tiers = Vec::from_iter(cuts.filter_map(|cut| cut.shortfall(self.problem)));
        tiers.sort_unstable();
        tiers.dedup();
        tiers.into_iter().filter_map(|it| Some((it, self.columns.find_shortfall(it)?))).collect()
    }

    /// Brings the LP up to date with visits that have just been fixed.
    pub fn fix_visits(&mut self, restrictions: &Restrictions, nodes: &[usize]) {
        for &node in nodes {
            self.fixed[node] = restrictions.visits[node];
            self.lp.bound_column(node, bounds(self.fixed[node]));
        }
    }

    /// Fixes at 0 the edges that are no longer `candidates`.
    pub fn fix_others_to_zero(&mut self, candidates: &[Edge]) {
        let others =
            self.columns.edges().filter(|(edge, _)| candidates.binary_search(edge).is_err());
        others.for_each(|(_, column)| self.lp.bound_column(column, (0.0, 0.0)));
    }

    /// Solves from the last basis, or `afresh` from the slack basis. It stops early once the
    /// objective passes `objective_limit`.
    pub fn solve(
        &mut self,
        afresh: bool,
        objective_limit: f64,
        stop: &dyn Fn() -> bool,
    ) -> LpStatus {
        if afresh {
            self.lp.set_basis(&Basis::default());
        }
        let lp_status = self.solve_within(usize::MAX, objective_limit, stop);

        self.work += self.lp.iterations();
        // A cut ages while its row is basic, even if it is tight, as many are at unvisited nodes.
        let statuses = self.lp.basis().rows.split_off(self.equations());
        for (row, status) in self.rows.iter_mut().zip(statuses) {
            row.age = if status.is_basic() { row.age + 1 } else { 0 };
        }
        lp_status
    }

    pub(super) fn solve_within(
        &mut self,
        iterations: usize,
        objective_limit: f64,
        stop: &dyn Fn() -> bool,
    ) -> LpStatus {
        self.lp.solve(Limits {
            iterations,
            objective_limit: self.scale.to_lp(objective_limit - self.offset),
            stop,
        })
    }

    /// The objective last reached, in units of cost. It is not a lower bound, since the LP lacks
    /// most edges.
    pub fn objective(&self) -> f64 {
        self.scale.to_cost(self.lp.objective()) + self.offset
    }

    pub fn point(&self) -> Point {
        let values = self.lp.values();

        let edges = self.columns.edges().map(|(edge, column)| (edge, values[column]));
        let shortfalls = self.columns.shortfalls().into_iter().filter(|&(_, at)| values[at] > 0.0);
        Point {
            visits: values[..self.problem.nodes]
                .iter()
                .map(|value| value.clamp(0.0, 1.0))
                .collect(),
            edges: edges.filter(|&(_, value)| value > WHOLE).collect(),
            shortfalls: shortfalls
                .map(|(tier, at)| (tier, values[at] * self.pieces(tier)))
                .collect(),
        }
    }

    /// The duals of the last solve, in units of cost.
    pub fn duals(&self) -> Multipliers<'_> {
        self.multipliers(&self.lp.duals(), self.scale.reference / self.scale.scaled_reference)
    }

    /// The Farkas ray of the infeasibility just found.
    pub fn ray(&self) -> Multipliers<'_> {
        self.multipliers(&self.lp.ray(), 1.0)
    }

    /// The basis just found, with the cuts that bind and the `spare` most promising other edges.
    pub fn warm_start(
        &self,
        restrictions: &Restrictions,
        candidates: &[Edge],
        spare: usize,
    ) -> WarmStart {
        let basis = self.lp.basis();
        let (mut kept, mut others): (Vec<_>, Vec<_>) =
            self.columns.edges().partition(|&(edge, column)| {
                basis.columns[column] != BasisStatus::Lower
                    || restrictions.use_of(edge) == Some(true)
            });
        others.retain(|(edge, _)| {
            !restrictions.has_unvisited_end(*edge) && candidates.binary_search(edge).is_ok()
        });
        let reduced_costs = self.lp.reduced_costs();
        keep_least(&mut others, spare, |&(_, column)| reduced_costs[column]);
        kept.append(&mut others);
        kept.sort_unstable();

        let (equations, cuts) = basis.rows.split_at(self.equations());
        let cuts = self.rows.iter().zip(cuts).filter(|(_, status)| !status.is_basic());
        let (cuts, statuses): (Vec<_>, Vec<_>) =
            cuts.map(|(row, &at)| (row.cut.clone(), at)).unzip();
        let (shortfalls, columns): (Vec<_>, Vec<_>) =
            self.shortfalls_of(cuts.iter()).into_iter().unzip();
        let columns = (0..self.problem.nodes).chain(columns).chain(kept.iter().map(|it| it.1));
        let basis = Basis {
            columns: columns.map(|column| basis.columns[column]).collect(),
            rows: [equations, &statuses].concat(),
        };
        let edges = kept.into_iter().map(|(edge, _)| edge).collect();
        WarmStart { edges, cuts, shortfalls, basis: Some(basis) }
    }

    /// Turns multipliers of the rows as written into multipliers of the equations and cuts.
    fn multipliers(&self, values: &[f64], factor: f64) -> Multipliers<'_> {
        let scaled = |values: &[f64]| values.iter().map(|value| value * factor).collect::<Vec<_>>();
        let mut degrees = scaled(&values[..self.degree_rows()]);
        let mut families = scaled(&values[self.degree_rows()..self.equations()]);
        let mut cuts = Vec::new();
        let rows = self.rows.iter().zip(scaled(&values[self.equations()..]));
        for (row, value) in rows.filter(|&(_, value)| value > 0.0) {
            for node in row.rewritten_nodes() {
                let rows = (node..self.degree_rows()).step_by(self.problem.nodes);
                rows.for_each(|index| degrees[index] -= row.sign() * value / 2.0);
            }
            row.families.iter().for_each(|&(family, times)| families[family] -= times * value);
            let divisor = if row.cut.derivation.is_some() { 2.0 } else { row.divisor() };
            cuts.push((&*row.cut, value / divisor));
        }
        Multipliers { degrees, families, cuts }
    }
}

/// The bounds of a variable that may be fixed.
pub(super) fn bounds(fixed: Option<bool>) -> Bounds {
    fixed.map_or((0.0, 1.0), |value| (value.into(), value.into()))
}
