//! The tree in a checkpoint.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::state::Tree;
use super::subproblem::Subproblem;
use crate::common::certificate::Record;
use crate::common::checkpoint::Checkpoint;
use crate::common::open_nodes::{Saver, restore};
use crate::components::branch_and_cut::lp::WarmStart;
use crate::components::branch_and_cut::model::cut::{Cut, CutKind, Derivation, NodeSet, node_set};
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::restrictions::Restrictions;

/// Names these nodes in a checkpoint.
pub const KIND: &str = "cuts";

pub fn save_if_due(tree: &Tree, saver: &Saver) {
    saver.save_if_due(tree.run, KIND, || Saved::of(tree));
}

/// Replaces a new tree's root by the nodes of a checkpoint, if they fit, and begins the tree in the
/// certificate.
pub fn begin(tree: &mut Tree, checkpoint: Option<&Checkpoint>) {
    let saved = checkpoint.and_then(|checkpoint| {
        restore(tree.run, KIND, checkpoint, |saved: &Saved| saved.fits(tree))
    });
    if let Some(mut writer) = tree.run.writer() {
        match saved {
            Some(_) => writer.record(Record::Forget),
            None => {
                writer.begin(Record::Tours);
                writer.numbers([usize::from(!tree.problem.symmetric)]);
            }
        }
    }
    saved.into_iter().for_each(|saved| saved.restore(tree));
}

#[derive(Serialize, Deserialize)]
struct Saved {
    /// The edges that any open node may still use, in order.
    candidates: Vec<Edge>,
    cuts: Vec<Cut<Members>>,
    open: Vec<OpenNode>,
}

/// A set of nodes, in a form that every serde format and platform reads alike.
type Members = Vec<u16>;

fn members(set: &NodeSet) -> Members {
    set.ones().map(|node| node as u16).collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct OpenNode {
    visits: Vec<Option<bool>>,
    edges: Vec<(Edge, bool)>,
    entered: Vec<Members>,
    bound: f64,
    depth: u32,
    case: u64,
    /// `crossings` and `cuts` hold indices into the checkpoint's cuts.
    crossings: Vec<usize>,
    cuts: Vec<usize>,
}

impl Saved {
    fn of(tree: &Tree) -> Self {
        let subproblems = tree.open_nodes.nodes();
        let lists: HashMap<_, _> = subproblems
            .iter()
            .map(|open| (Arc::as_ptr(&open.candidates), &open.candidates))
            .collect();
        let nodes = tree.problem.nodes;
        let mut usable = NodeSet::with_capacity(nodes * nodes);
        usable.extend(
            lists
                .values()
                .flat_map(|list| list.iter())
                .map(|edge| edge.ends().0 * nodes + edge.ends().1),
        );
        let candidates =
            usable.ones().map(|cell| Edge::new(tree.problem, cell / nodes, cell % nodes)).collect();

        let (mut cuts, mut indices) = (Vec::new(), HashMap::new());
        let mut index_of = |cut: &Arc<Cut>| {
            *indices.entry(Arc::as_ptr(cut)).or_insert_with(|| {
                cuts.push(cut.with_sets(members));
                cuts.len() - 1
            })
        };
        let save = |open: &Subproblem| OpenNode {
            visits: open.restrictions.visits.clone(),
            edges: open.restrictions.edges.clone(),
            entered: open.restrictions.entered.iter().map(members).collect(),
            bound: open.bound,
            depth: open.depth,
            case: open.case,
            crossings: open.restrictions.crossings.iter().map(&mut index_of).collect(),
            cuts: open.start.cuts.iter().map(&mut index_of).collect(),
        };
        let open = subproblems.iter().map(save).collect();
        Self { candidates, cuts, open }
    }

    fn restore(self, tree: &mut Tree) {
        let start = WarmStart::cold(tree.problem, tree.run.incumbent().nodes(), &self.candidates);
        let candidates = Arc::new(self.candidates);
        let set = |members: &Members| {
            node_set(tree.problem.nodes, members.iter().map(|&node| node.into()))
        };
        let cuts: Vec<_> = self.cuts.iter().map(|cut| Arc::new(cut.with_sets(set))).collect();
        let revive =
            |OpenNode { visits, edges, entered, bound, depth, case, crossings, cuts: own }| {
                let crossings =
                    Vec::into_iter(crossings).map(|index: usize| cuts[index].clone()).collect();
                let restrictions = Restrictions {
                    visits,
                    edges,
                    entered: entered.iter().map(set).collect(),
                    crossings,
                };
                let mut start = start.clone();
                start.cuts = own.into_iter().map(|index| cuts[index].clone()).collect();
                let (candidates, start) = (candidates.clone(), Arc::new(start));
                Subproblem { restrictions, candidates, bound, depth, case, start }
            };
        let open = Vec::from_iter(self.open.into_iter().map(revive));
        tree.open_nodes.resume(open);
    }

    fn fits(&self, tree: &Tree) -> bool {
        let (problem, nodes) = (tree.problem, tree.problem.nodes);
        let edge_fits = |&edge: &Edge| {
            let (from, to) = edge.ends();
            from != to && from.max(to) < nodes && Edge::new(problem, from, to) == edge
        };
        let set_fits = |set: &Members| set.iter().all(|&node| usize::from(node) < nodes);
        let small = |number: i32| number.unsigned_abs() as usize <= 4 * nodes;
        let is_left = |set: &Members| {
            let set = node_set(nodes, set.iter().map(|&node| node.into()));
            problem.must_leave(|node| set[node])
        };
        // A stock cut fits if deriving it again gives the same cut.
        let is_derived = |cut: &Cut<Members>, derivation: &Derivation<Members>| {
            let cut = cut.with_sets(|set| node_set(nodes, set.iter().map(|&node| node.into())));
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
        let node_fits = |open: &OpenNode| {
            let OpenNode { visits, edges, entered, .. } = open;
            open.bound.is_finite()
                && visits.len() == nodes
                && edges.iter().all(|(edge, _)| edge_fits(edge))
                && entered.iter().all(|set| set_fits(set) && is_left(set))
                && open.cuts.iter().chain(&open.crossings).all(|&index| index < self.cuts.len())
        };
        self.candidates.is_sorted_by(|a, b| a < b)
            && self.candidates.iter().all(edge_fits)
            && self.cuts.iter().all(cut_fits)
            && self.open.iter().all(node_fits)
    }
}
