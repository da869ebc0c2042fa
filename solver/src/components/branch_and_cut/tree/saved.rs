//! Open nodes as a checkpoint or a part holds them, with what their tree has learned.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::pseudo_costs::{Gains, PseudoCosts};
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::common::open_nodes::TreeNode;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::lp::WarmStart;
use crate::components::branch_and_cut::model::cut::{Cut, CutKind, Derivation, NodeSet, node_set};
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::{Disjunction, Restrictions};

/// The nodes with the least bounds keep their warm starts and their own candidate edges, until
/// those come to about this many bytes in all parts. The other nodes start cold.
const MOST_WARM_BYTES: usize = 64 << 20;
/// The most cuts of the cut pool that are saved.
const MOST_POOLED: usize = 1000;

#[derive(Default, Serialize, Deserialize)]
pub struct Saved {
    /// Lists of the edges that nodes may still use, each in order.
    candidates: Vec<Vec<Edge>>,
    /// Every other list of cuts holds indices into this one.
    cuts: Vec<Cut<Members>>,
    starts: Vec<WarmStart<usize>>,
    open: Vec<OpenNode>,
    pool: Vec<usize>,
    /// Those of plain trials, and those of trials with cuts.
    pseudo_costs: [Vec<(Disjunction<Members>, Gains)>; 2],
    /// The edges of the tree's first points.
    first_points: Vec<Vec<(Edge, f32)>>,
    /// The tree's credit for trials with cuts. Each part gets all of it, and none gets a debt.
    iteration_credit: i32,
}

/// A set of nodes, in a form that every serde format and platform reads alike.
pub type Members = Vec<u16>;

pub fn members(set: &NodeSet) -> Members {
    set.ones().map(|node| node as u16).collect()
}

pub fn set_of(problem: &Problem, members: &Members) -> NodeSet {
    node_set(problem.nodes, members.iter().map(|&node| node.into()))
}

pub fn set_fits(problem: &Problem, set: &Members) -> bool {
    set.iter().all(|&node| usize::from(node) < problem.nodes)
}

fn edge_fits(problem: &Problem, edge: Edge) -> bool {
    let (from, to) = edge.ends();
    from != to && from.max(to) < problem.nodes && Edge::new(problem, from, to) == edge
}

/// Whether nothing in it is out of range for the problem.
pub fn disjunction_fits(problem: &Problem, disjunction: &Disjunction<Members>) -> bool {
    match disjunction {
        Disjunction::Visit(node) => *node < problem.nodes,
        Disjunction::Use(edge) => edge_fits(problem, *edge),
        Disjunction::Enter(set) | Disjunction::Reenter(set) => set_fits(problem, set),
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct OpenNode {
    visits: Vec<Option<bool>>,
    edges: Vec<(Edge, bool)>,
    entered: Vec<Members>,
    crossings: Vec<usize>,
    bound: f64,
    depth: u32,
    case: u64,
    /// The indices of its list of candidates, and of its warm start.
    candidates: usize,
    start: Option<usize>,
}

/// Saves each value once, however many nodes share it.
struct Interned<Shared, Value> {
    indices: HashMap<*const Shared, usize>,
    values: Vec<Value>,
}

impl<Shared, Value> Interned<Shared, Value> {
    fn new() -> Self {
        Self { indices: HashMap::new(), values: Vec::new() }
    }

    fn index(&mut self, shared: &Arc<Shared>, save: impl FnOnce() -> Value) -> usize {
        *self.indices.entry(Arc::as_ptr(shared)).or_insert_with(|| {
            self.values.push(save());
            self.values.len() - 1
        })
    }
}

impl Saved {
    /// Saves `subproblems`, as one of so many `parts`.
    pub fn of(tree: &Tree, subproblems: &[Subproblem], parts: usize) -> Self {
        let mut subproblems = Vec::from_iter(subproblems);
        subproblems.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let mut bytes = 0;
        let warm = subproblems.iter().take_while(|open| {
            let has_room = bytes < MOST_WARM_BYTES / parts;
            bytes += open.bytes();
            has_room
        });
        let warm = warm.count();
        let of_cold_nodes = Arc::new(union_of_candidates(tree.problem, &subproblems[warm..]));

        let pool = tree.cut_pool.lock().latest(MOST_POOLED);
        let (mut cuts, mut starts, mut lists) = (Interned::new(), Interned::new(), Interned::new());
        let mut index_of = |cut: &Arc<Cut>| cuts.index(cut, || cut.with_sets(members));
        let save = |(rank, open): (usize, &Subproblem)| {
            let list = if rank < warm { &open.candidates } else { &of_cold_nodes };
            OpenNode {
                visits: open.restrictions.visits.clone(),
                edges: open.restrictions.edges.clone(),
                entered: open.restrictions.entered.iter().map(members).collect(),
                crossings: open.restrictions.crossings.iter().map(&mut index_of).collect(),
                bound: open.bound,
                depth: open.depth,
                case: open.case,
                candidates: lists.index(list, || Vec::clone(list)),
                start: (rank < warm)
                    .then(|| starts.index(&open.start, || open.start.with_cuts(&mut index_of))),
            }
        };
        let open = subproblems.into_iter().enumerate().map(save).collect();
        let pool = pool.iter().map(index_of).collect();
        let listed = |costs: &Mutex<PseudoCosts>| {
            costs
                .lock()
                .rates
                .iter()
                .map(|(each, &gains)| (each.with_set(members), gains))
                .collect()
        };
        let pseudo_costs = tree.pseudo_cost_tables().map(listed);
        let edges =
            |point: &Arc<Point>| point.edges.iter().map(|&(it, x)| (it, x as f32)).collect();
        let first_points = tree.first_points.lock().iter().map(edges).collect();
        let iteration_credit = tree.iteration_credit.load(Relaxed).clamp(0, i32::MAX.into()) as i32;
        let (candidates, cuts, starts) = (lists.values, cuts.values, starts.values);
        Self { candidates, cuts, starts, open, pool, pseudo_costs, first_points, iteration_credit }
    }

    /// Puts the nodes in the place of a new tree's root.
    pub fn restore(self, tree: &mut Tree) {
        let (problem, tour) = (tree.problem, tree.run.incumbent());
        let set = |members: &Members| set_of(problem, members);
        let cuts = Vec::from_iter(self.cuts.iter().map(|cut| Arc::new(cut.with_sets(set))));
        let cut = |&index: &usize| cuts[index].clone();
        let lists = Vec::from_iter(self.candidates.into_iter().map(Arc::new));
        let starts = Vec::from_iter(self.starts.iter().map(|start| Arc::new(start.with_cuts(cut))));
        let mut cold_starts = HashMap::new();
        let revive = |open: OpenNode| {
            let OpenNode { visits, edges, bound, depth, case, .. } = open;
            let entered = open.entered.iter().map(set).collect();
            let crossings = open.crossings.iter().map(cut).collect();
            let candidates = lists[open.candidates].clone();
            let cold = || Arc::new(WarmStart::cold(problem, tour.nodes(), &candidates));
            let start = match open.start {
                Some(index) => starts[index].clone(),
                None => cold_starts.entry(open.candidates).or_insert_with(cold).clone(),
            };
            let restrictions = Restrictions { visits, edges, entered, crossings };
            Subproblem { restrictions, candidates, bound, depth, case, start, objectives: None }
        };
        tree.open_nodes.resume(self.open.into_iter().map(revive));
        tree.cut_pool.get_mut().add(&Vec::from_iter(self.pool.iter().map(cut)));
        let point = |edges: Vec<(Edge, f32)>| {
            let edges = edges.into_iter().map(|(edge, x)| (edge, x.into())).collect();
            Arc::new(Point { edges, ..Point::default() })
        };
        tree.first_points.get_mut().extend(self.first_points.into_iter().map(point));
        *tree.iteration_credit.get_mut() = self.iteration_credit.into();
        let tables = [&mut tree.pseudo_costs, &mut tree.pseudo_costs_with_cuts];
        for (table, saved) in tables.into_iter().zip(self.pseudo_costs) {
            table
                .get_mut()
                .rates
                .extend(saved.iter().map(|(each, gains)| (each.with_set(set), *gains)));
        }
    }

    /// Whether nothing in it is out of range for the problem.
    pub fn fits(&self, problem: &Problem) -> bool {
        let nodes = problem.nodes;
        let edge_fits = |&edge: &Edge| edge_fits(problem, edge);
        let set_fits = |set: &Members| set_fits(problem, set);
        let small = |number: i32| number.unsigned_abs() as usize <= 4 * nodes;
        let is_left = |set: &Members| {
            let set = set_of(problem, set);
            problem.must_leave(|node| set[node])
        };
        // A stock cut fits if deriving it again gives the same cut.
        let is_derived = |cut: &Cut<Members>, derivation: &Derivation<Members>| {
            let cut = cut.with_sets(|set| set_of(problem, set));
            let set =
                node_set(nodes, (0..nodes).filter(|&it| cut.sets[0][it] != derivation.is_inverted));
            let complemented = node_set(nodes, derivation.complemented.iter().map(|&it| it.into()));
            Cut::stock(problem, set, derivation.tier, derivation.divisor, complemented) == Some(cut)
        };
        let cut_fits = |cut: &Cut<Members>| {
            if let Some(derivation) = &cut.derivation {
                let mut sets = cut.sets.iter().chain(&cut.sides).chain([&derivation.complemented]);
                return cut.sets.len() == 1 && sets.all(set_fits) && is_derived(cut, derivation);
            }
            let visit_fits = |&(node, factor): &(usize, i32)| node < nodes && small(factor);
            !matches!(cut.kind, CutKind::Stock | CutKind::StockOutside)
                && cut.weight != 0
                && small(cut.weight)
                && !cut.sets.is_empty()
                && [0, cut.sets.len() - 1].contains(&cut.sides.len())
                && cut.sets.iter().chain(&cut.sides).all(set_fits)
                && cut.leaders.as_flattened().iter().all(|&node| usize::from(node) < nodes)
                && cut.visits.iter().all(visit_fits)
        };
        let are_cuts = |indices: &[usize]| indices.iter().all(|&index| index < self.cuts.len());
        let node_fits = |open: &OpenNode| {
            let OpenNode { visits, edges, entered, .. } = open;
            open.bound.is_finite()
                && visits.len() == nodes
                && edges.iter().all(|(edge, _)| edge_fits(edge))
                && entered.iter().all(|set| set_fits(set) && is_left(set))
                && are_cuts(&open.crossings)
                && open.candidates < self.candidates.len()
                && open.start.is_none_or(|index| index < self.starts.len())
        };
        let start_fits = |start: &WarmStart<usize>| {
            start.edges.iter().all(edge_fits)
                && are_cuts(&start.cuts)
                && start.has_tiers_of(problem)
        };
        let list_fits =
            |list: &Vec<Edge>| list.is_sorted_by(|a, b| a < b) && list.iter().all(edge_fits);
        self.candidates.iter().all(list_fits)
            && self.cuts.iter().all(cut_fits)
            && self.starts.iter().all(start_fits)
            && self.open.iter().all(node_fits)
            && are_cuts(&self.pool)
            && self.first_points.iter().flatten().all(|(edge, x)| edge_fits(edge) && x.is_finite())
            && self.pseudo_costs.iter().flatten().all(|it| disjunction_fits(problem, &it.0))
    }
}

/// The edges that any of these nodes may still use, in order.
fn union_of_candidates(problem: &Problem, subproblems: &[&Subproblem]) -> Vec<Edge> {
    let lists = subproblems.iter().map(|open| (Arc::as_ptr(&open.candidates), &open.candidates));
    let (lists, nodes) = (HashMap::<_, _>::from_iter(lists), problem.nodes);
    let mut usable = NodeSet::with_capacity(nodes * nodes);
    let edges = lists.values().flat_map(|list| list.iter());
    usable.extend(edges.map(|edge| edge.ends().0 * nodes + edge.ends().1));
    usable.ones().map(|cell| Edge::new(problem, cell / nodes, cell % nodes)).collect()
}
