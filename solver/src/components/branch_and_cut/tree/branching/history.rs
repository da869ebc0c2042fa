//! The latest points of a thread's LP, by which branching candidates are ranked.
//!
//! The points all cost about the same. A value that differs much between them is cheap to change,
//! so a branch on it gains little. One that stays fractional through them all is worth a trial.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::point::Point;

/// The number of points that are kept. Fewer tell good candidates from poor ones less well.
const LENGTH: usize = 32;

/// A value at each point, the latest first.
#[derive(Clone, Copy, Default)]
pub struct Series([f32; LENGTH]);

impl Series {
    fn add(&mut self, other: &Self, factor: f32) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += factor * other);
    }

    pub fn latest(&self) -> f64 {
        self.0[0].into()
    }

    /// The part of each value that lies between `base` and the next whole number.
    pub fn above(&self, base: f32) -> Self {
        Self(self.0.map(|value| (value - base).clamp(0.0, 1.0)))
    }

    /// The mean, and the standard deviation.
    pub fn moments(&self) -> (f64, f64) {
        let mean = self.0.iter().sum::<f32>() / LENGTH as f32;
        let variance =
            self.0.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / LENGTH as f32;
        (mean.into(), variance.sqrt().into())
    }

    /// The mean distance from `other`, or from 1 less `other` if that is nearer.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = || self.0.iter().zip(other.0);
        let same: f32 = pairs().map(|(own, other)| (own - other).abs()).sum();
        let opposite: f32 = pairs().map(|(own, other)| (own + other - 1.0).abs()).sum();
        f64::from(same.min(opposite)) / LENGTH as f64
    }
}

#[derive(Default)]
pub struct PointHistory(VecDeque<Arc<Point>>);

impl PointHistory {
    pub fn push(&mut self, point: &Point) {
        self.0.truncate(LENGTH - 1);
        self.0.push_front(Arc::new(point.clone()));
    }

    /// Fills a short history from the `first` points of any thread. Each thread's first node is near
    /// the root, where a poor branch costs most.
    pub fn fill_up(&mut self, first: &mut Vec<Arc<Point>>) {
        let is_new = |point: &&Arc<Point>| !self.0.iter().any(|own| Arc::ptr_eq(own, point));
        let older =
            Vec::from_iter(first.iter().filter(is_new).take(LENGTH - self.0.len()).cloned());
        self.0.extend(older);
        if first.len() < self.0.len() {
            *first = self.0.iter().cloned().collect();
        }
    }

    /// Arranges the points by edge. If there are too few points, they are repeated.
    pub fn edge_history(&self, nodes: usize) -> EdgeHistory {
        let mut links = vec![Vec::<(usize, Series)>::new(); nodes];
        for (turn, point) in self.0.iter().cycle().take(LENGTH).enumerate() {
            for &(edge, value) in &point.edges {
                let (from, to) = edge.ends();
                for (node, other) in [(from, to), (to, from)] {
                    let links = &mut links[node];
                    let place =
                        links.iter().position(|link| link.0 == other).unwrap_or(links.len());
                    if place == links.len() {
                        links.push((other, Series::default()));
                    }
                    links[place].1.0[turn] += value as f32;
                }
            }
        }
        EdgeHistory(links)
    }
}

/// For each node, its neighbours at any of the points, and the x between them in both directions.
pub struct EdgeHistory(Vec<Vec<(usize, Series)>>);

impl EdgeHistory {
    pub fn between(&self, a: usize, b: usize) -> Series {
        self.0[a].iter().find(|link| link.0 == b).map_or_else(Series::default, |link| link.1)
    }

    /// How often a set is entered: half of x(δ(S)).
    pub fn entries(&self, set: &NodeSet) -> Series {
        let mut sum = Series::default();
        let crossing = set.ones().flat_map(|node| &self.0[node]).filter(|link| !set[link.0]);
        crossing.for_each(|(_, series)| sum.add(series, 0.5));
        sum
    }

    /// Adds `node` to a `set` that lacks it, and brings the set's `entries` up to date.
    pub fn grow(&self, set: &mut NodeSet, entries: &mut Series, node: usize) {
        for (other, series) in &self.0[node] {
            entries.add(series, if set[*other] { -0.5 } else { 0.5 });
        }
        set.insert(node);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_with_few_points_goes_on_with_those_of_the_root() {
        let history = |marks: std::ops::Range<i32>| {
            let mut history = PointHistory::default();
            marks.for_each(|it| {
                history.push(&Point { visits: vec![it.into()], ..Point::default() })
            });
            history
        };
        let (mut first, mut late) = (Vec::new(), history(100..102));
        history(0..40).fill_up(&mut first);
        late.fill_up(&mut first);
        let marks = Vec::from_iter(late.0.iter().map(|point| point.visits[0] as i32));
        assert_eq!(marks, Vec::from_iter([101, 100].into_iter().chain((10..40).rev())));
        assert_eq!(first[0].visits, [39.0]);
    }
}
