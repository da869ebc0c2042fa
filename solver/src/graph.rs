//! An instance laid out for fast search: costs in one array, and each node's nearest neighbours.

use ftsp_model::{Family, Instance};
use rayon::prelude::*;

/// Up to this many nodes the costs are tabulated (72 MB). Beyond, they are asked of the instance.
const MOST_TABULATED_NODES: usize = 3_000;
/// Neighbours kept for each node of a tabulated instance. The lists are long because a tour may
/// skip most nodes; searches leave them early.
const NEIGHBOURS: usize = 160;
/// Neighbours kept for each node of a larger instance, where memory counts.
const NEIGHBOURS_WHEN_LARGE: usize = 48;

/// Lists are built in batches of at least this many, so a small graph stays on one thread.
const LISTS_PER_TASK: usize = 512;

/// Costs, families and neighbour lists.
pub struct Graph<'a> {
    pub instance: &'a Instance,
    pub nodes: usize,
    pub symmetric: bool,
    pub families: &'a [Family],
    /// The customers whose families need a visit.
    pub customers: Vec<usize>,
    table: Vec<f64>,
    successors: Vec<Vec<u32>>,
    /// Empty when symmetric.
    predecessors: Vec<Vec<u32>>,
}

impl<'a> Graph<'a> {
    /// Builds the lists on the current rayon pool. Those not reached by the time of `stop` stay
    /// empty, which makes a search poor but not wrong.
    pub fn new(instance: &'a Instance, stop: &(dyn Fn() -> bool + Sync)) -> Self {
        let nodes = instance.nodes();
        let tabulated = if nodes <= MOST_TABULATED_NODES { nodes * nodes } else { 0 };
        let families = instance.families();
        let needed = families.iter().filter(|family| family.visits > 0);
        let mut graph = Self {
            instance,
            nodes,
            symmetric: instance.is_symmetric(),
            families,
            customers: needed.flat_map(|family| family.members.iter().copied()).collect(),
            table: (0..tabulated).map(|cell| instance.cost(cell / nodes, cell % nodes)).collect(),
            successors: Vec::new(),
            predecessors: Vec::new(),
        };
        graph.successors = graph.nearest(|node, other| graph.cost(node, other), stop);
        if !graph.symmetric {
            graph.predecessors = graph.nearest(|node, other| graph.cost(other, node), stop);
        }
        graph
    }

    fn nearest(
        &self,
        cost: impl Fn(usize, usize) -> f64 + Sync,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Vec<Vec<u32>> {
        let length = if self.table.is_empty() { NEIGHBOURS_WHEN_LARGE } else { NEIGHBOURS };
        let list = |ranked: &mut Vec<(u64, usize)>, node: usize| {
            if stop() {
                return Vec::new();
            }
            // Costs are not negative, so their bits sort as they do. Ties go to the next node
            // around the circle of numbers, lest every list favour the same few.
            let others = self.customers.iter().chain(&[0]).filter(|&&other| other != node);
            let rank =
                |&other: &usize| (cost(node, other).abs().to_bits(), other.wrapping_sub(node));
            ranked.clear();
            ranked.extend(others.map(rank));
            if ranked.len() > length {
                ranked.select_nth_unstable(length);
                ranked.truncate(length);
            }
            ranked.sort_unstable();
            ranked.iter().map(|&(_, offset)| offset.wrapping_add(node) as u32).collect()
        };
        (0..self.nodes)
            .into_par_iter()
            .with_min_len(LISTS_PER_TASK)
            .map_init(Vec::new, list)
            .collect()
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        match self.table.get(from * self.nodes + to) {
            Some(&cost) => cost,
            None => self.untabulated_cost(from, to),
        }
    }

    #[cold]
    fn untabulated_cost(&self, from: usize, to: usize) -> f64 {
        self.instance.cost(from, to)
    }

    /// The cheaper of the two directions.
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.cost(a, b).min(self.cost(b, a))
    }

    /// What it costs to call at `node` between `before` and `after`.
    #[inline]
    pub fn detour(&self, before: usize, node: usize, after: usize) -> f64 {
        self.cost(before, node) + self.cost(node, after) - self.cost(before, after)
    }

    /// The nodes cheapest to reach from `node`, cheapest first.
    #[inline]
    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[node].iter().map(|&other| other as usize)
    }

    /// The nodes from which `node` is cheapest to reach, cheapest first.
    #[inline]
    pub fn predecessors(&self, node: usize) -> impl Iterator<Item = usize> {
        let lists = if self.symmetric { &self.successors } else { &self.predecessors };
        lists[node].iter().map(|&other| other as usize)
    }

    /// The index of a customer's family.
    #[inline]
    pub fn family_index(&self, customer: usize) -> usize {
        self.instance.family_of(customer).expect("the depot has no family")
    }

    #[inline]
    pub fn family(&self, customer: usize) -> &'a Family {
        &self.families[self.family_index(customer)]
    }
}
