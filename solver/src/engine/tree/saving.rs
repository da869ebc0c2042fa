//! The tree in a checkpoint.

use std::collections::HashMap;
use std::sync::Arc;

use ftsp_model::{ContentHash, Front, Tour};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use super::queue::Queue;
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::checkpoint::Checkpoint;
use crate::engine::lp::WarmStart;
use crate::engine::model::cut::{Cut, NodeSet, node_set};
use crate::engine::model::edge::Edge;
use crate::engine::model::restrictions::Restrictions;

/// Hands checkpoints to the host. It keeps the instance's hash, which is slow to compute.
#[derive(Default)]
pub struct Saver(Mutex<Option<ContentHash>>);

impl Saver {
    /// Saves the tree if the host wants that, unless another thread is doing so.
    pub fn save_if_due(&self, tree: &Tree) {
        if let Some(mut hash) = self.0.try_lock()
            && tree.run.host.checkpoint_due()
        {
            let instance = hash.get_or_insert_with(|| tree.graph.instance.content_hash()).clone();
            let search = postcard::to_stdvec(&Saved::of(tree)).expect("lists of numbers encode");
            // Read after the nodes, so that it is no worse than any tour that pruned one.
            let tour = tree.run.tour().nodes().to_vec();
            tree.run.host.save(Checkpoint { instance, tour, search });
        }
    }
}

/// Puts a checkpoint's nodes in the place of a new tree's root, if they fit.
pub fn restore(Checkpoint { instance, tour, search }: Checkpoint, tree: &mut Tree, threads: usize) {
    if instance == tree.graph.instance.content_hash()
        && Tour::new(tree.graph.instance, tour.clone()).is_ok()
        && let Ok(saved) = postcard::from_bytes::<Saved>(&search)
        && saved.fits(tree)
    {
        saved.restore(tour, tree, threads);
    }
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
    /// Indices into the checkpoint's cuts.
    cuts: Vec<usize>,
}

impl Saved {
    fn of(tree: &Tree) -> Self {
        let subproblems: Vec<Subproblem> = tree.queue.lock().all().cloned().collect();
        let lists: HashMap<_, _> = subproblems
            .iter()
            .map(|open| (Arc::as_ptr(&open.candidates), &open.candidates))
            .collect();
        let nodes = tree.graph.nodes;
        let mut usable = NodeSet::with_capacity(nodes * nodes);
        usable.extend(
            lists
                .values()
                .flat_map(|list| list.iter())
                .map(|edge| edge.ends().0 * nodes + edge.ends().1),
        );
        let candidates =
            usable.ones().map(|cell| Edge::new(tree.graph, cell / nodes, cell % nodes)).collect();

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
            cuts: open.start.cuts.iter().map(&mut index_of).collect(),
        };
        let open = subproblems.iter().map(save).collect();
        Self { candidates, cuts, open }
    }

    fn restore(self, tour: Vec<usize>, tree: &mut Tree, threads: usize) {
        let start = WarmStart::cold(tree.graph, &tour, &self.candidates);
        tree.run.offer_nodes(tour, Front::Outside);
        let candidates = Arc::new(self.candidates);
        let set =
            |members: &Members| node_set(tree.graph.nodes, members.iter().map(|&node| node.into()));
        let cuts: Vec<_> = self.cuts.iter().map(|cut| Arc::new(cut.with_sets(set))).collect();
        let revive = |OpenNode { visits, edges, entered, bound, depth, cuts: own }| {
            let restrictions =
                Restrictions { visits, edges, entered: entered.iter().map(set).collect() };
            let mut start = start.clone();
            start.cuts = own.into_iter().map(|index| cuts[index].clone()).collect();
            let (candidates, start) = (candidates.clone(), Arc::new(start));
            Subproblem { restrictions, candidates, bound, depth, start }
        };
        *tree.queue.get_mut() =
            Queue::new(tree.graph.nodes, threads, self.open.into_iter().map(revive));
    }

    fn fits(&self, tree: &Tree) -> bool {
        let (graph, nodes) = (tree.graph, tree.graph.nodes);
        let edge_fits = |&edge: &Edge| {
            let (from, to) = edge.ends();
            from != to && from.max(to) < nodes && Edge::new(graph, from, to) == edge
        };
        let set_fits = |set: &Members| set.iter().all(|&node| usize::from(node) < nodes);
        let small = |number: i32| number.unsigned_abs() as usize <= 4 * nodes;
        let is_single_stop = |cut: &Cut<Members>| {
            let first = cut.sets.iter().flatten().next().map_or(nodes, |&node| node.into());
            let twins = (first < nodes).then(|| node_set(nodes, graph.instance.twins(first)));
            twins.is_some_and(|twins| *cut == Cut::single_stop(twins).with_sets(members))
        };
        let is_left = |set: &Members| {
            let set = node_set(nodes, set.iter().map(|&node| node.into()));
            graph.must_leave(|node| set[node])
        };
        let cut_fits = |cut: &Cut<Members>| {
            let visit_fits = |&(node, factor): &(usize, i32)| node < nodes && small(factor);
            (cut.weight > 0 || is_single_stop(cut))
                && small(cut.weight)
                && !cut.sets.is_empty()
                && cut.sets.iter().all(set_fits)
                && cut.visits.iter().all(visit_fits)
        };
        let node_fits = |open: &OpenNode| {
            let OpenNode { visits, edges, entered, .. } = open;
            open.bound.is_finite()
                && visits.len() == nodes
                && edges.iter().all(|(edge, _)| edge_fits(edge))
                && entered.iter().all(|set| set_fits(set) && is_left(set))
                && open.cuts.iter().all(|&index| index < self.cuts.len())
        };
        self.candidates.is_sorted_by(|a, b| a < b)
            && self.candidates.iter().all(edge_fits)
            && self.cuts.iter().all(cut_fits)
            && self.open.iter().all(node_fits)
    }
}
