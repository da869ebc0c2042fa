//! Separation of blossoms, after Letchford, Reinelt and Theis (2008).
//!
//! A blossom is violated when `Σ (1 − x)` over its teeth and `Σ x` over its handle's other crossing
//! links add up to less than 1. So handles are small cuts under the weights `min(x, 1 − x)`.

use petgraph::unionfind::UnionFind;

use super::components::groups;
use super::flow::Network;
use super::harvest::{Harvest, LEAST_VIOLATION};
use super::support::Support;
use crate::pbc::cut::{Cut, node_set};
use crate::pbc::point::is_fractional;
use crate::ranking::least;

/// Tries each component of the fractional links as a handle, and then Gusfield's cuts within it.
pub fn separate(support: &Support, harvest: &mut Harvest) {
    let nodes = support.graph.nodes;
    let fractional = || support.edges().filter(|&(.., value)| is_fractional(value));
    let mut joined = UnionFind::new(nodes);
    for (a, b, _) in fractional() {
        joined.union(a, b);
    }
    let weighted = fractional().map(|(a, b, value)| (a, b, value.min(1.0 - value)));
    let mut network = Network::new(nodes, weighted);
    let mut parents = vec![0; nodes];

    for component in groups(&joined, 0..nodes).iter().filter(|component| component.len() > 2) {
        try_handle(support, component, harvest);
        component.iter().for_each(|&node| parents[node] = component[0]);
        for &node in &component[1..] {
            let parent = parents[node];
            network.is_sink[parent] = true;
            if let Some(side) = network.cut_below(1.0 - LEAST_VIOLATION, &[(node, 1.0)]) {
                try_handle(support, side, harvest);
                for &other in side {
                    if parents[other] == parent {
                        parents[other] = node;
                    }
                }
            }
            network.is_sink[parent] = false;
        }
    }
}

/// Gives a handle its best teeth: the links above one half, give or take one to make them odd.
fn try_handle(support: &Support, members: &[usize], harvest: &mut Harvest) {
    let mut handle = node_set(support.graph.nodes, members.iter().copied());
    let crossing: Vec<_> = support.crossing(&handle).collect();
    let even = crossing.iter().filter(|link| link.2 > 0.5).count() % 2 == 0;
    let switched = least(0..crossing.len(), |link| (crossing[link].2 - 0.5).abs()).filter(|_| even);

    let (mut teeth, mut violation) = (Vec::new(), 1.0);
    for (link, &(inner, outer, value)) in crossing.iter().enumerate() {
        if (value > 0.5) != (switched == Some(link)) {
            teeth.push((inner, outer));
            violation -= 1.0 - value;
        } else {
            violation -= value;
        }
    }
    if teeth.len() >= 3 && violation >= LEAST_VIOLATION {
        support.fill_in(&mut handle);
        if teeth.iter().all(|&(_, outer)| !handle[outer]) {
            harvest.keep(Cut::blossom(handle, &teeth), violation);
        }
    }
}
