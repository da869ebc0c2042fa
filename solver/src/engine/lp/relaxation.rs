//! The linear relaxation of a subproblem (2.2 to 2.6 and some cuts), on a few of its edges.
//!
//! Its rows are the degree rows, then the family rows, then the cuts.

use std::sync::Arc;

use super::columns::Columns;
use super::highs::{Basis, Batch, Ending, Lp, Solution, Standing};
use super::row::{Row, SparseSum};
#[cfg(test)]
use super::sabotage;
use super::warm_start::WarmStart;
use crate::engine::model::cut::{Cut, CutKind};
use crate::engine::model::edge::Edge;
use crate::engine::model::multipliers::Multipliers;
use crate::engine::model::point::{Point, WHOLE};
use crate::engine::model::restrictions::Restrictions;
use crate::graph::Graph;
use crate::ranking::keep_least;

/// Costs are scaled so that the best tour costs this much. HiGHS's absolute tolerance of 1e-7 is
/// then well below the relative one of a proof.
const SCALED_TOUR_COST: f64 = 1e5;
/// No edge costs the LP more than this many best tours, which tames "no arc" entries.
const DEAREST_EDGE: f64 = 16.0;
/// A cut leaves the LP after being basic for this many solves. Finding it again costs less than
/// carrying it.
const MOST_IDLE_SOLVES: u32 = 2;
/// Edges outside the basis that are handed on, for each node. Fewer mean more pricing rounds.
const SPARE_EDGES_PER_NODE: usize = 3;

/// One thread's LP.
pub struct Relaxation<'a> {
    graph: &'a Graph<'a>,
    pub(super) lp: Lp,
    /// The cost of the best tour when the LP was loaded.
    size: f64,
    pub(super) columns: Columns,
    pub(super) rows: Vec<Row>,
    solution: Solution,
    objective: f64,
    sum: SparseSum,
}

impl<'a> Relaxation<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let (rows, solution, sum) = Default::default();
        Self {
            graph,
            lp: Lp::new(),
            size: 1.0,
            objective: 0.0,
            columns: Columns::new(graph.nodes),
            rows,
            solution,
            sum,
        }
    }

    /// Becomes the relaxation of a subproblem, scaled for tours that cost about `size` (above 0).
    pub fn load(&mut self, restrictions: &Restrictions, start: &WarmStart, size: f64) {
        self.size = size;
        self.lp.clear();
        self.columns.clear();
        self.rows.clear();
        self.write_equations(restrictions);
        self.add_edges(restrictions, &start.edges);
        let used = restrictions.edges.iter().filter(|&&(edge, used)| used && !self.has_edge(edge));
        self.add_edges(restrictions, &used.map(|&(edge, _)| edge).collect::<Vec<_>>());
        self.add_cuts(start.cuts.iter().cloned());
        let newest = restrictions.entered.last().cloned();
        let mut newest = Vec::from_iter(newest.map(|set| Cut::entered(CutKind::Branch, set)));
        self.drop_known(&mut newest);
        self.add_cuts(newest.into_iter().map(Arc::new));
        if let Some(basis) = &start.basis {
            self.lp.set_basis(basis);
        }
    }

    /// The first of the rows that count arrivals. When undirected, they count departures too.
    fn first_in_degree(&self) -> usize {
        if self.graph.symmetric { 0 } else { self.graph.nodes }
    }

    fn degree_rows(&self) -> usize {
        self.first_in_degree() + self.graph.nodes
    }

    pub(super) fn equations(&self) -> usize {
        self.degree_rows() + self.graph.families.len()
    }

    fn write_equations(&mut self, restrictions: &Restrictions) {
        let mut rows = Batch::default();
        (0..self.degree_rows()).for_each(|_| rows.push((0.0, 0.0), []));
        for family in self.graph.families {
            rows.push((family.visits as f64, family.visits as f64), []);
        }
        self.lp.add_rows(&rows);

        let mut visits = Batch::default();
        for (node, &settled) in restrictions.visits.iter().enumerate() {
            let degrees = match self.graph.symmetric {
                true => &[(node, -2.0)][..],
                false => &[(node, -1.0), (self.graph.nodes + node, -1.0)],
            };
            let family = self.graph.instance.family_of(node);
            let family = family.map(|family| (self.degree_rows() + family, 1.0));
            visits.push(bounds(settled), degrees.iter().copied().chain(family));
        }
        self.lp.add_columns(&vec![0.0; self.graph.nodes], &visits);
    }

    pub fn size(&self) -> f64 {
        self.size
    }

    pub fn edge_count(&self) -> usize {
        self.columns.edge_count()
    }

    pub fn has_edge(&self, edge: Edge) -> bool {
        self.columns.find(edge).is_some()
    }

    pub fn add_edges(&mut self, restrictions: &Restrictions, edges: &[Edge]) {
        let mut batch = Batch::default();
        for &edge in edges {
            let (from, to) = edge.ends();
            let degrees = [(from, 1.0), (self.first_in_degree() + to, 1.0)];
            let cuts = (self.equations()..).zip(self.rows.iter().map(|row| row.coefficient(edge)));
            let entries = degrees.into_iter().chain(cuts.filter(|&(_, value)| value != 0.0));
            batch.push(bounds(restrictions.use_of(edge)), entries);
            self.columns.push(edge);
        }
        let scaled =
            |edge: &Edge| (edge.cost(self.graph) / self.size).min(DEAREST_EDGE) * SCALED_TOUR_COST;
        self.lp.add_columns(&edges.iter().map(scaled).collect::<Vec<_>>(), &batch);
    }

    /// Removes from `cuts` those that the LP has already.
    pub fn drop_known(&self, cuts: &mut Vec<Cut>) {
        cuts.retain(|cut| self.rows.iter().all(|row| *row.cut != *cut));
    }

    pub fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Arc<Cut>>) {
        let mut batch = Batch::default();
        for cut in cuts {
            let row = Row::write(cut, &self.columns, &mut self.sum);
            batch.push((row.floor(), f64::INFINITY), self.sum.drain());
            self.rows.push(row);
        }
        self.lp.add_rows(&batch);
    }

    /// Removes the cuts that have stopped binding. The basis stays optimal.
    pub fn drop_idle_cuts(&mut self) {
        let (equations, idle) = (self.equations(), |row: &Row| row.idle >= MOST_IDLE_SOLVES);
        if self.rows.iter().any(idle) {
            self.lp.delete_rows(|row| row >= equations && idle(&self.rows[row - equations]));
            self.rows.retain(|row| !idle(row));
        }
    }

    /// Brings the LP up to date with visits that have just been settled.
    pub fn settle_visits(&mut self, restrictions: &Restrictions, nodes: &[usize]) {
        self.lp.bound_columns(nodes.iter().map(|&node| (node, bounds(restrictions.visits[node]))));
    }

    /// Solves from the last basis, or `afresh` from none.
    pub fn solve(&mut self, afresh: bool, stop: &dyn Fn() -> bool) -> Ending {
        if afresh {
            self.lp.forget_basis();
        }
        let ending = self.lp.solve(usize::MAX, stop);
        #[cfg(test)]
        let ending = sabotage::ending(ending);
        if ending == Ending::Optimal {
            self.lp.read_solution(&mut self.solution);
            #[cfg(test)]
            sabotage::duals(&mut self.solution.duals);
            self.objective = self.current_objective();
            // A basic row does no work, even if it is tight, as many are at unvisited nodes.
            let standings = self.lp.basis().rows.split_off(self.equations());
            for (row, standing) in self.rows.iter_mut().zip(standings) {
                row.idle = if standing == Standing::Basic { row.idle + 1 } else { 0 };
            }
        }
        ending
    }

    /// The value of the optimum last found, in units of cost. It is no bound: edges are missing.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// HiGHS forgets this at any change to the model.
    pub(super) fn current_objective(&self) -> f64 {
        self.lp.objective() / SCALED_TOUR_COST * self.size
    }

    pub fn point(&self) -> Point {
        let values = &self.solution.columns;
        let edges = self.columns.edges().map(|(edge, column)| (edge, values[column]));
        Point {
            visits: values[..self.graph.nodes].iter().map(|value| value.clamp(0.0, 1.0)).collect(),
            edges: edges.filter(|&(_, value)| value > WHOLE).collect(),
        }
    }

    /// The duals of the optimum just found.
    pub fn duals(&self) -> Multipliers<'_> {
        self.multipliers(&self.solution.duals, self.size / SCALED_TOUR_COST)
    }

    /// HiGHS's evidence for the infeasibility just found.
    pub fn ray(&self) -> Option<Multipliers<'_>> {
        self.lp.ray().map(|ray| self.multipliers(&ray, 1.0))
    }

    /// The optimal basis just found, with the cuts that bind and the most promising other edges.
    pub fn warm_start(&self, restrictions: &Restrictions, candidates: &[Edge]) -> WarmStart {
        let basis = self.lp.basis();
        let (mut kept, mut spare): (Vec<_>, Vec<_>) =
            self.columns.edges().partition(|&(_, column)| basis.columns[column] != Standing::Lower);
        spare.retain(|(edge, _)| {
            !restrictions.strands(*edge) && candidates.binary_search(edge).is_ok()
        });
        let most = SPARE_EDGES_PER_NODE * self.graph.nodes;
        keep_least(&mut spare, most, |&(_, column)| self.solution.reduced_costs[column]);
        kept.append(&mut spare);

        let (equations, cuts) = basis.rows.split_at(self.equations());
        let cuts = self.rows.iter().zip(cuts);
        let cuts = cuts.filter(|&(_, &standing)| standing != Standing::Basic);
        let (cuts, standings): (Vec<_>, Vec<_>) =
            cuts.map(|(row, &at)| (row.cut.clone(), at)).unzip();
        let columns = (0..self.graph.nodes).chain(kept.iter().map(|&(_, column)| column));
        let basis = Basis {
            columns: columns.map(|column| basis.columns[column]).collect(),
            rows: [equations, &standings].concat(),
        };
        WarmStart {
            edges: kept.into_iter().map(|(edge, _)| edge).collect(),
            cuts,
            basis: Some(basis),
        }
    }

    /// Turns multipliers of the rows as written into multipliers of the equations and cuts.
    fn multipliers(&self, values: &[f64], factor: f64) -> Multipliers<'_> {
        let scaled = |values: &[f64]| values.iter().map(|value| value * factor).collect::<Vec<_>>();
        let mut degrees = scaled(&values[..self.degree_rows()]);
        let families = scaled(&values[self.degree_rows()..self.equations()]);
        let mut cuts = Vec::new();
        let rows = self.rows.iter().zip(scaled(&values[self.equations()..]));
        for (row, value) in rows.filter(|&(_, value)| value > 0.0) {
            for node in row.rewritten_nodes() {
                let rows = (node..self.degree_rows()).step_by(self.graph.nodes);
                rows.for_each(|index| degrees[index] -= row.sign() * value / 2.0);
            }
            cuts.push((&*row.cut, value / row.divisor()));
        }
        Multipliers { degrees, families, cuts }
    }
}

/// The bounds of a variable that may be settled.
pub(super) fn bounds(settled: Option<bool>) -> (f64, f64) {
    settled.map_or((0.0, 1.0), |value| (value.into(), value.into()))
}
