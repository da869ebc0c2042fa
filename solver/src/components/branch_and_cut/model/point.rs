//! A solution of the linear relaxation.

use super::edge::Edge;
use crate::common::problem::Problem;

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
}

impl Point {
    /// The point that lies `share` of the way to `other`, without the edges below `FAINT`.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        let weighted = [(self, 1.0 - share), (other, share)].map(|(point, weight)| {
            point.edges.iter().map(move |&(edge, value)| (edge, weight * value))
        });
        let mut edges = Vec::from_iter(weighted.into_iter().flatten());
        edges.sort_by_key(|&(edge, _)| edge);
        let sum = |same: &[(Edge, f64)]| (same[0].0, same.iter().map(|(_, value)| value).sum());
        let mut edges = Vec::from_iter(edges.chunk_by(|a, b| a.0 == b.0).map(sum));
        edges.retain(|&(_, value)| value > FAINT);
        let mut visits = vec![0.0; self.visits.len()];
        for &(edge, value) in &edges {
            <[usize; 2]>::from(edge.ends())
                .into_iter()
                .for_each(|node| visits[node] += value / 2.0);
        }
        Self { visits, edges }
    }

    pub fn has_whole_visits(&self) -> bool {
        !self.visits.iter().copied().any(is_fractional)
    }

    pub fn is_whole(&self) -> bool {
        self.has_whole_visits() && !self.edges.iter().any(|&(_, value)| is_fractional(value))
    }

    /// The tour that this point is, if it is whole and has no subtour.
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
        Some(walk.collect::<Vec<_>>()).filter(|nodes| nodes.len() == self.edges.len())
    }
}
