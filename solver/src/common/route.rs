//! A tour under change: a cycle in an array, with each node's place in it.

use crate::common::problem::Problem;

const ABSENT: u32 = u32::MAX;
/// When the running cost falls to this share of its peak it has lost digits, and is recomputed.
const CANCELLATION: f64 = 1e-2;
/// How many visited neighbours of a node offer places to insert it. Farther ones rarely win.
pub const INSERTION_NEIGHBOURS: usize = 4;

/// A cycle through some customers, and the depot if there is one, which may stand anywhere in the
/// array. Twins stand in a row.
///
/// The methods that rearrange it leave its cost to the caller, who knows the change in O(1). So do
/// those that add and drop nodes, and in pieces the caller then [sets](Self::set_purchase) the
/// purchase.
#[derive(Clone, Debug)]
pub struct Route {
    order: Vec<u32>,
    place: Vec<u32>,
    /// The cost of its legs, plus `purchase`.
    cost: f64,
    purchase: f64,
    /// The highest running cost since it was last recomputed.
    peak: f64,
    /// A saving below this share of the cost does not count.
    noise: f64,
}

impl Route {
    /// The cycle through `nodes`, which include the depot. Twins among them are brought together.
    pub fn new(problem: &Problem, nodes: &[usize]) -> Self {
        let order = Vec::with_capacity(problem.nodes);
        let mut route = Self {
            order,
            place: vec![ABSENT; problem.nodes],
            cost: 0.0,
            purchase: 0.0,
            peak: 0.0,
            noise: problem.noise,
        };
        route.assign(problem, nodes);
        route
    }

    /// Becomes the cycle through `nodes`, without allocating unless there are twins.
    pub fn assign(&mut self, problem: &Problem, nodes: &[usize]) {
        let gathered = problem.has_twins.then(|| problem.gather_twins(nodes));
        let nodes = gathered.as_deref().unwrap_or(nodes);
        self.place.fill(ABSENT);
        self.order.clear();
        self.order.extend(nodes.iter().map(|&node| node as u32));
        self.renumber(0..nodes.len());
        self.purchase = problem.stock().map_or(0.0, |it| it.purchase(|node| self.visits(node)));
        self.refresh_cost(problem);
    }

    /// Becomes a copy of `other`, without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        self.order.clone_from(&other.order);
        self.place.copy_from_slice(&other.place);
        (self.cost, self.purchase, self.peak) = (other.cost, other.purchase, other.peak);
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The mean cost of its legs.
    pub fn mean_leg(&self) -> f64 {
        (self.cost - self.purchase).max(0.0) / self.len() as f64
    }

    /// Accounts for what the pieces cost at its present nodes.
    pub fn set_purchase(&mut self, problem: &Problem, purchase: f64) {
        self.purchase = purchase;
        self.refresh_cost(problem);
    }

    /// Whether this route is cheaper than `cost` by more than rounding error.
    pub fn beats(&self, cost: f64) -> bool {
        self.is_saving(self.cost - cost)
    }

    /// Whether a change of cost by `delta` is a real saving.
    #[inline]
    pub fn is_saving(&self, delta: f64) -> bool {
        delta < -self.noise * self.cost
    }

    /// The number of nodes, the depot included.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    #[inline]
    pub fn at(&self, place: usize) -> usize {
        self.order[place] as usize
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&node| node as usize)
    }

    /// The nodes in order from the depot, or from the lowest node if there is no depot.
    pub fn nodes_from_depot(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.nodes().collect();
        nodes.rotate_left(self.nodes().min().map_or(0, |first| self.place[first] as usize));
        nodes
    }

    #[inline]
    pub fn visits(&self, node: usize) -> bool {
        self.place[node] != ABSENT
    }

    #[inline]
    pub fn next(&self, node: usize) -> usize {
        let place = self.place[node] as usize + 1;
        self.at(if place == self.len() { 0 } else { place })
    }

    #[inline]
    pub fn previous(&self, node: usize) -> usize {
        let place = self.place[node] as usize;
        self.at(if place == 0 { self.len() } else { place } - 1)
    }

    /// The number of legs from `from` forwards to `to`.
    #[inline]
    pub fn steps(&self, from: usize, to: usize) -> usize {
        let (from, to) = (self.place[from] as usize, self.place[to] as usize);
        if to >= from { to - from } else { to + self.len() - from }
    }

    /// Whether the leg that leaves any of these visited nodes joins two twins, so that no move may
    /// remove it.
    #[inline]
    pub fn binds<const N: usize>(&self, problem: &Problem, nodes: [usize; N]) -> bool {
        problem.has_twins && nodes.into_iter().any(|node| problem.are_twins(node, self.next(node)))
    }

    /// Whether the route visits a twin of an unvisited `node`.
    pub fn visits_twin(&self, problem: &Problem, node: usize) -> bool {
        problem.twins(node).any(|twin| self.visits(twin))
    }

    /// What the route saves by skipping a visited node.
    #[inline]
    pub fn saving(&self, problem: &Problem, node: usize) -> f64 {
        problem.detour(self.previous(node), node, self.next(node))
    }

    /// What it costs to visit an unvisited `node` right after `before`.
    #[inline]
    pub fn detour(&self, problem: &Problem, node: usize, before: usize) -> f64 {
        problem.detour(before, node, self.next(before))
    }

    /// The nodes after which `node` may be worth visiting: those on either side of its nearest
    /// visited neighbours.
    #[inline]
    pub fn places_near(&self, problem: &Problem, node: usize) -> impl Iterator<Item = usize> {
        let visited = |&other: &usize| self.visits(other);
        let behind = problem.predecessors(node).filter(visited).take(INSERTION_NEIGHBOURS);
        let ahead = problem.successors(node).filter(visited).take(INSERTION_NEIGHBOURS);
        behind.chain(ahead.map(|near| self.previous(near)))
    }

    /// The least detour to an unvisited `node` next to one of its `breadth` nearest visited
    /// neighbours, or anywhere if it has none; and the node before it.
    #[inline]
    pub fn cheapest_place(&self, problem: &Problem, node: usize, breadth: usize) -> (f64, usize) {
        if problem.has_twins {
            return self.cheapest_place_among_twins(problem, node, breadth);
        }
        self.cheapest_by(problem, node, breadth, |before, after| {
            problem.detour(before, node, after)
        })
    }

    /// A node goes next to its twins if the route has any, and otherwise between two places.
    fn cheapest_place_among_twins(
        &self,
        problem: &Problem,
        node: usize,
        breadth: usize,
    ) -> (f64, usize) {
        let option = |before: usize| (self.detour(problem, node, before), before);
        let twins = problem.twins(node).filter(|&twin| self.visits(twin));
        let beside = twins.flat_map(|twin| [twin, self.previous(twin)]).map(option);
        beside.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_else(|| {
            let detour = |before, after| match problem.are_twins(before, after) {
                true => f64::INFINITY,
                false => problem.detour(before, node, after),
            };
            // A cycle within one place has only such legs, and may be opened at any of them.
            let best = self.cheapest_by(problem, node, breadth, detour);
            if best.0.is_finite() { best } else { option(self.at(0)) }
        })
    }

    #[inline]
    fn cheapest_by(
        &self,
        problem: &Problem,
        node: usize,
        breadth: usize,
        detour: impl Fn(usize, usize) -> f64,
    ) -> (f64, usize) {
        let cheaper = |best: (f64, usize), before: usize, after: usize| {
            let detour = detour(before, after);
            std::hint::select_unpredictable(detour < best.0, (detour, before), best)
        };
        let visited = |&other: &usize| self.visits(other);
        let mut best = (f64::INFINITY, 0);
        for near in problem.predecessors(node).filter(visited).take(breadth) {
            best = cheaper(best, near, self.next(near));
            if problem.symmetric {
                best = cheaper(best, self.previous(near), near);
            }
        }
        if !problem.symmetric {
            for near in problem.successors(node).filter(visited).take(breadth) {
                best = cheaper(best, self.previous(near), near);
            }
        }
        if best.0 == f64::INFINITY {
            best = self.nodes().fold(best, |best, before| cheaper(best, before, self.next(before)));
        }
        best
    }

    pub fn insert(&mut self, node: usize, before: usize) {
        let place = self.place[before] as usize + 1;
        self.order.insert(place, node as u32);
        self.renumber(place..self.len());
    }

    pub fn remove(&mut self, node: usize) {
        let place = std::mem::replace(&mut self.place[node], ABSENT) as usize;
        self.order.remove(place);
        self.renumber(place..self.len());
    }

    /// Visits `new` in the place of `old`.
    pub fn replace(&mut self, old: usize, new: usize) {
        self.order[self.place[old] as usize] = new as u32;
        self.place.swap(old, new);
    }

    pub fn exchange(&mut self, a: usize, b: usize) {
        self.order.swap(self.place[a] as usize, self.place[b] as usize);
        self.place.swap(a, b);
    }

    /// Reverses the stretch from `first` forwards to `last`.
    pub fn reverse(&mut self, first: usize, last: usize) {
        let (mut left, mut right) = (self.place[first] as usize, self.place[last] as usize);
        for _ in 0..self.steps(first, last).div_ceil(2) {
            self.order.swap(left, right);
            self.place[self.order[left] as usize] = left as u32;
            self.place[self.order[right] as usize] = right as u32;
            left = if left + 1 == self.len() { 0 } else { left + 1 };
            right = if right == 0 { self.len() } else { right } - 1;
        }
    }

    /// Cuts the cycle after each of three nodes, and joins the three stretches in the other order.
    pub fn swap_stretches(&mut self, ends: [usize; 3]) {
        let mut cuts = ends.map(|node| self.place[node] as usize + 1);
        cuts.sort_unstable();
        let [first, middle, last] = cuts;
        self.order[first..last].rotate_left(middle - first);
        self.renumber(first..last);
    }

    /// Accounts for a rearrangement that changed the cost by `delta`.
    #[inline]
    pub fn add_cost(&mut self, problem: &Problem, delta: f64) {
        self.cost += delta;
        self.peak = self.peak.max(self.cost);
        debug_assert!(self.cost_is_right(problem), "a move's delta is wrong");
        if self.cost < self.peak * CANCELLATION {
            self.refresh_cost(problem);
        }
    }

    /// Recomputes the cost, to remove the rounding error of a long series of changes.
    pub fn refresh_cost(&mut self, problem: &Problem) {
        self.cost = self.recomputed_cost(problem);
        self.peak = self.cost;
    }

    fn recomputed_cost(&self, problem: &Problem) -> f64 {
        self.nodes().map(|node| problem.cost(node, self.next(node))).sum::<f64>() + self.purchase
    }

    fn cost_is_right(&self, problem: &Problem) -> bool {
        (self.recomputed_cost(problem) - self.cost).abs() <= 1e-4 * self.peak
    }

    fn renumber(&mut self, places: std::ops::Range<usize>) {
        for (place, &node) in places.clone().zip(&self.order[places]) {
            self.place[node as usize] = place as u32;
        }
    }
}
