//! A search, saved so that another process can go on with it.

use std::collections::HashMap;
use std::sync::Arc;

use ftsp_model::{ContentHash, Front, Tour};
use serde::{Deserialize, Serialize};

use super::cut::{Cut, NodeSet, node_set};
use super::edge::Edge;
use super::queue::Queue;
use super::relaxation::WarmStart;
use super::subproblem::{Restrictions, Subproblem};
use super::tree::Tree;

/// The best tour, open nodes and cuts of an unfinished P-B&C run.
///
/// Its bounds are taken on trust, so it must come from a run of the same version. One from another
/// instance, or a malformed one, is ignored and the search starts afresh.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    instance: ContentHash,
    tour: Vec<usize>,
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

impl Checkpoint {
    pub(super) fn of(tree: &Tree, instance: ContentHash) -> Self {
        let subproblems: Vec<Subproblem> = tree.queue.lock().all().cloned().collect();
        // Read after the nodes, so that it is no worse than any tour that pruned one.
        let tour = tree.run.tour().nodes().to_vec();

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
        Self { instance, tour, candidates, cuts, open }
    }

    /// Puts this state in the place of a new tree's root, if it fits.
    pub(super) fn restore(self, tree: &mut Tree, threads: usize) {
        if !self.fits(tree) {
            return;
        }
        let start = WarmStart::cold(tree.graph, &self.tour, &self.candidates);
        tree.run.offer_nodes(self.tour, Front::Outside);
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
        self.instance == graph.instance.content_hash()
            && Tour::new(graph.instance, self.tour.clone()).is_ok()
            && self.candidates.is_sorted_by(|a, b| a < b)
            && self.candidates.iter().all(edge_fits)
            && self.cuts.iter().all(cut_fits)
            && self.open.iter().all(node_fits)
    }
}
