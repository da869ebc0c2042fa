//! What a picture shows beneath the nodes, in the instance's coordinates.

use ftsp_model::{Costs, Instance, Tour};

/// Each aisle that has a node, and each cross-aisle, from end to end.
pub fn aisles(instance: &Instance) -> Vec<[[f64; 2]; 2]> {
    let Costs::Aisles(cross_aisles, points) = instance.costs() else { return Vec::new() };
    let sorted = |mut values: Vec<f64>| {
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    };
    let xs = sorted(points.iter().map(|point| point[0]).collect());
    let ys = sorted(points.iter().map(|point| point[1]).chain(cross_aisles.clone()).collect());
    let [(left, right), (low, high)] = [&xs, &ys].map(|all| (all[0], all[all.len() - 1]));
    let along = xs.iter().map(|&x| [[x, low], [x, high]]);
    along.chain(cross_aisles.iter().map(|&y| [[left, y], [right, y]])).collect()
}

/// The way that a tour takes, round every corner. One that returns ends where it began.
pub fn way(instance: &Instance, display: &[[f64; 2]], tour: &Tour) -> Vec<[f64; 2]> {
    let leg = |(from, to)| instance.corners(from, to).into_iter().chain([display[to]]);
    let start = tour.nodes().first().map(|&node| display[node]);
    start.into_iter().chain(tour.legs(instance).flat_map(leg)).collect()
}
