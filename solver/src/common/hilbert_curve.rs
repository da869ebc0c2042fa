//! A first order of visits that needs no costs: the order along a Hilbert curve.

use ftsp_model::{Costs, Instance};

/// The curve fills a square of 2 to this power cells a side.
const ORDER: u8 = 24;

/// Sorts a cycle's nodes along the curve, if they have coordinates. The first stays first.
pub fn sort(instance: &Instance, nodes: &mut [usize]) {
    let (Costs::Points(_, points) | Costs::Aisles(_, points)) = instance.costs() else { return };
    let along = |axis: usize| nodes.iter().map(move |&node| points[node][axis]);
    let corner = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
    let side = [0, 1]
        .into_iter()
        .flat_map(|axis| along(axis).map(move |at| at - corner[axis]))
        .fold(0.0, f64::max);
    let (first, last_cell) = (nodes[0], f64::from((1u32 << ORDER) - 1));
    let distance = |node: usize| {
        let [x, y] =
            [0, 1].map(|axis| ((points[node][axis] - corner[axis]) / side * last_cell) as u32);
        fast_hilbert::xy2h(x, y, ORDER)
    };
    let start = distance(first);
    nodes[1..].sort_by_cached_key(|&node| distance(node).wrapping_sub(start));
}

#[cfg(test)]
mod tests {
    use ftsp_model::{Family, Metric, Tour};
    use rand::seq::SliceRandom;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn a_shuffled_lattice_is_walked_in_single_steps() {
        let mut points =
            Vec::from_iter((0..256).map(|cell| [cell % 16, cell / 16, 0].map(f64::from)));
        points.shuffle(&mut rng(1));
        let costs = Costs::Points(Metric::Manhattan, points);
        let instance = Instance::new(costs, Family::consecutive([(255, 255)])).unwrap();
        let mut nodes = Vec::from_iter(0..256);
        sort(&instance, &mut nodes);
        assert_eq!(Tour::new(&instance, nodes).unwrap().cost(), 255.0 + 15.0);
    }
}
