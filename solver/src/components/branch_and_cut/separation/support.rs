//! The support graph G* of a point, and the demands that its tours must meet.

use petgraph::unionfind::UnionFind;

use super::clique::Clique;
use super::root::root;
use crate::common::problem::Problem;
use crate::common::ranking::least;
use crate::components::branch_and_cut::model::cut::{
    Crossings, Cut, CutKind, NodeSet, Tooth, node_set,
};
use crate::components::branch_and_cut::model::point::{Point, WHOLE};
use crate::components::branch_and_cut::model::restrictions::Restrictions;

/// A covering constraint: a tour visits at least `visits` of the members. It comes from a family,
/// or from a set that a branch has entered.
pub struct Demand {
    /// The members are sorted by rising y.
    pub members: Vec<usize>,
    pub visits: usize,
    /// The kind of the cuts that say it cannot be met outside a set.
    pub kind: CutKind,
}

/// A point as an undirected graph.
pub struct Support<'a> {
    pub problem: &'a Problem<'a>,
    pub point: &'a Point,
    /// y for each node.
    pub visits: &'a [f64],
    /// The nodes with y above 0.
    pub visited: Vec<usize>,
    /// For each node, its neighbours and the x between them, both directions together.
    pub links: Vec<Vec<(usize, f64)>>,
    pub demands: Vec<Demand>,
    /// The depot, or the nodes that [stand in for it](root).
    pub root: Vec<usize>,
    pub restrictions: &'a Restrictions,
    in_root: NodeSet,
    /// Each node with y = 0, and the nearest node whose y is not.
    pub unvisited: Vec<(usize, usize)>,
}

impl<'a> Support<'a> {
    pub fn new(problem: &'a Problem<'a>, point: &'a Point, restrictions: &'a Restrictions) -> Self {
        let visits = &point.visits[..];
        let mut links = vec![Vec::<(usize, f64)>::new(); problem.nodes];
        for &(edge, value) in &point.edges {
            let (from, to) = edge.ends();
            for (node, other) in [(from, to), (to, from)] {
                match links[node].iter_mut().find(|link| link.0 == other) {
                    Some(link) => link.1 += value,
                    None => links[node].push((other, value)),
                }
            }
        }

        let demand = |mut members: Vec<usize>, needed, kind| {
            members.sort_by(|&a, &b| visits[a].total_cmp(&visits[b]));
            Demand { members, visits: needed, kind }
        };
        let families = problem.required_covers();
        let families = families.map(|cover| {
            demand(cover.members().to_vec(), cover.demand(), CutKind::RoundedFamilyVisits)
        });
        let branches = restrictions
            .entered
            .iter()
            .map(|set| demand(set.ones().collect(), 1, CutKind::Branch(Crossings::AtLeastTwo)));

        let present = |&node: &usize| visits[node] > WHOLE;
        let nearest_visited = |node| {
            let scan =
                || least((0..problem.nodes).filter(present), |other| problem.cost(node, other));
            (node, problem.successors(node).find(present).or_else(scan).unwrap_or(0))
        };
        let root = root(problem, visits);
        let in_root = node_set(problem.nodes, root.iter().copied());
        let unvisited =
            (0..problem.nodes).filter(|node| !present(node)).map(nearest_visited).collect();
        let demands = families.chain(branches).collect();
        let visited = (0..problem.nodes).filter(present).collect();
        Self {
            problem,
            point,
            visits,
            visited,
            links,
            demands,
            root,
            restrictions,
            in_root,
            unvisited,
        }
    }

    /// The nodes outside the root with y above 0.
    pub fn customers(&self) -> impl Iterator<Item = usize> {
        self.in_root.zeroes().filter(|&node| self.visits[node] > WHOLE)
    }

    pub fn is_visited(&self, node: usize) -> bool {
        self.visits[node] > WHOLE
    }

    /// Builds the tooth with these visited `sides`. An unvisited node goes where the nearest
    /// visited node is. An unvisited member of one of the `cliques` follows the nearest visited
    /// member instead, in the `handle` too.
    pub fn tooth(
        &self,
        sides: [Vec<usize>; 2],
        cliques: [Clique; 2],
        handle: &mut NodeSet,
    ) -> Option<Tooth> {
        let problem = self.problem;
        let mut sides = sides.map(|nodes| node_set(problem.nodes, nodes));
        for &(node, nearest_visited) in self
            .unvisited
            .iter()
            .filter(|&&(node, _)| !cliques.contains(&Clique::of(problem, node)))
        {
            sides.iter_mut().for_each(|side| side.set(node, side[nearest_visited]));
        }
        let leaders = [0, 1].map(|index| {
            let (side, members) = (&mut sides[index], || cliques[index].members(problem));
            for node in members().filter(|&node| !self.is_visited(node)) {
                let visited = members().filter(|&other| self.is_visited(other));
                if let Some(nearest) = least(visited, |other| problem.distance(node, other))
                    .filter(|&other| side[other])
                {
                    side.insert(node);
                    handle.set(node, handle[nearest]);
                }
            }
            members().find(|&node| side[node])
        });
        Some(Tooth { sides, leaders: [leaders[0]?, leaders[1]?] })
    }

    /// The root's nodes as one class, and each other node as its own.
    pub fn joined_root(&self) -> UnionFind<usize> {
        let mut joined = UnionFind::new(self.problem.nodes);
        for &node in &self.root {
            joined.union(self.root[0], node);
        }
        joined
    }

    /// Each link once.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.links.iter().enumerate().flat_map(|(node, links)| {
            let later = links.iter().filter(move |link| link.0 > node);
            later.map(move |&(other, value)| (node, other, value))
        })
    }

    /// The links that leave `set`, inner end first.
    pub fn crossing(&self, set: &NodeSet) -> impl Iterator<Item = (usize, usize, f64)> {
        set.ones().flat_map(move |node| {
            let outward = self.links[node].iter().filter(move |link| !set[link.0]);
            outward.map(move |&(other, value)| (node, other, value))
        })
    }

    /// x(δ(S)).
    pub fn boundary(&self, set: &NodeSet) -> f64 {
        self.crossing(set).map(|(.., value)| value).sum()
    }

    /// By how many crossings the point falls short of `cut`.
    pub fn violation(&self, cut: &Cut) -> f64 {
        self.violation_above(cut, f64::NEG_INFINITY).unwrap_or(f64::NEG_INFINITY)
    }

    /// The same if it is more than `least`. Most cuts fail that test without their surcharges.
    pub fn violation_above(&self, cut: &Cut, least: f64) -> Option<f64> {
        let terms = cut.visits.iter().map(|&(node, factor)| f64::from(factor) * self.visits[node]);
        let shortfall = cut.shortfall(self.problem).map_or(0.0, |tier| self.point.shortfall(tier));
        let crossings: f64 = cut.sets.iter().map(|set| self.boundary(set)).sum();
        let mut violation = (f64::from(cut.rhs) - terms.sum::<f64>() - 2.0 * shortfall)
            / f64::from(cut.weight.abs())
            - f64::from(cut.weight.signum()) * crossings;
        // Surcharges only lower it, since a cut that has any has a weight of 1.
        if violation > least {
            let surcharges = cut.surcharges(|node| self.links[node].iter().copied());
            surcharges.into_iter().for_each(|(x, times)| violation -= 2.0 * x * times as f64);
        }
        (violation > least).then_some(violation)
    }

    /// Adds to `set` the nodes with y = 0 that lie nearer to it than to the rest of the support.
    /// That leaves the violation as it is, and keeps the next LP from evading the cut through one
    /// of them.
    pub fn fill_in(&self, set: &mut NodeSet) {
        let unvisited_inside: Vec<usize> =
            set.ones().filter(|&node| self.visits[node] <= WHOLE).collect();
        for &(node, nearest_visited) in &self.unvisited {
            let nearer = |&other: &usize| {
                self.problem.cost(node, other) < self.problem.cost(node, nearest_visited)
            };
            if !self.in_root[node] && (set[nearest_visited] || unvisited_inside.iter().any(nearer))
            {
                set.insert(node);
            }
        }
    }
}
