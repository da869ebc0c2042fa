//! A solution of the linear relaxation.

use super::edge::Edge;
use crate::common::problem::{Problem, Tier};

/// The integrality tolerance. It is ten times the simplex method's primal tolerance.
pub const WHOLE: f64 = 1e-6;

/// A mean of points drops the edges whose x is below this, since they would only slow the flow
/// computations.
const FAINT: f64 = 2e-3;

pub fn is_fractional(value: f64) -> bool {
    value > WHOLE && value < 1.0 - WHOLE
}

/// The values (x*, y*).
#[derive(Clone, Debug, Default)]
pub struct Point {
    /// y for each node. The depot's is 1.
    pub visits: Vec<f64>,
    /// The edges whose x is positive.
    pub edges: Vec<(Edge, f64)>,
    /// The tiers whose shortfall is positive, in order, with that in pieces.
    pub shortfalls: Vec<(Tier, f64)>,
}

/// The sum of two lists of values, each times its weight, in the order of their keys.
fn blend<Key: Copy + Ord>(lists: [(&[(Key, f64)], f64); 2]) -> Vec<(Key, f64)> {
    let weighted = lists.map(|(list, weight)| list.iter().map(move |&(key, x)| (key, weight * x)));
    let mut values = Vec::from_iter(weighted.into_iter().flatten());
    values.sort_by_key(|&(key, _)| key);
    let sum = |same: &[(Key, f64)]| (same[0].0, same.iter().map(|(_, value)| value).sum());
    values.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}

impl Point {
    /// The shortfall of a tier, in pieces.
    pub fn shortfall(&self, tier: Tier) -> f64 {
        let place = self.shortfalls.binary_search_by_key(&tier, |&(own, _)| own);
        place.map_or(0.0, |place| self.shortfalls[place].1)
    }

    /// The point that lies `share` of the way to `other`, without the edges below `FAINT`.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let mut edges = blend([(&self.edges, 1.0 - share), (&other.edges, share)]);
        let shortfalls = blend([(&self.shortfalls, 1.0 - share), (&other.shortfalls, share)]);
        edges.retain(|&(_, value)| value > FAINT);
        let mut visits = vec![0.0; self.visits.len()];
        for &(edge, value) in &edges {
            <[usize; 2]>::from(edge.ends())
                .into_iter()
                .for_each(|node| visits[node] += value / 2.0);
        }
        Self { visits, edges, shortfalls }
    }

    pub fn has_whole_visits(&self) -> bool {
        !self.visits.iter().copied().any(is_fractional)
    }

    pub fn is_whole(&self) -> bool {
        self.has_whole_visits() && !self.edges.iter().any(|&(_, value)| is_fractional(value))
    }

    /// The tour that this point is, if it is whole, has no subtour and holds enough stock.
    pub fn as_tour(&self, problem: &Problem) -> Option<Vec<usize>> {
        if !self.is_whole() {
            return None;
        }
        let mut onward = vec![Vec::new(); problem.nodes];
        for (edge, _) in &self.edges {
            let (from, to) = edge.ends();
            onward[from].push(to);
            if problem.symmetric {
                onward[to].push(from);
            }
        }
        let mut unseen = vec![true; problem.nodes];
        let first = problem.depot().or_else(|| Some(self.edges.first()?.0.ends().0));
        let walk = std::iter::successors(first, |&here| {
            unseen[here] = false;
            onward[here].iter().copied().find(|&next| unseen[next])
        });
        let nodes = Vec::from_iter(walk);
        let is_stocked = || problem.stock().is_none_or(|it| it.is_met_by(|node| !unseen[node]));
        (nodes.len() == self.edges.len() && is_stocked()).then_some(nodes)
    }
}
