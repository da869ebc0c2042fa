//! The six neighbourhoods of the thesis (section 3.6.2), searched through neighbour lists.

mod node_exchange;
mod node_insertion;
mod or_opt;
mod rvnd;
mod swap_nodes;
#[cfg(test)]
mod tests;
mod three_opt;
mod two_opt;

pub use node_exchange::NodeExchange;
pub use node_insertion::NodeInsertion;
pub use or_opt::OrOpt;
pub use rvnd::rvnd;
pub use swap_nodes::SwapNodes;
pub use three_opt::ThreeOpt;
pub use two_opt::TwoOpt;

use crate::graph::Graph;
use crate::route::Route;
use crate::stop::{Stop, steps_until};

/// A change to a route that keeps it a tour.
pub trait Move: Copy {
    /// A move that starts at the visited `node` and saves something.
    fn find(graph: &Graph, route: &Route, node: usize) -> Option<Self>;

    /// The change of cost, in O(1).
    fn delta(self, graph: &Graph, route: &Route) -> f64;

    /// Whether it might part twins.
    fn parts_twins(self, graph: &Graph, route: &Route) -> bool;

    /// Changes the order of visits, but not the recorded cost.
    fn rearrange(self, route: &mut Route);

    #[inline]
    fn saves(self, graph: &Graph, route: &Route) -> bool {
        route.is_saving(self.delta(graph, route)) && !self.parts_twins(graph, route)
    }

    #[inline]
    fn apply(self, graph: &Graph, route: &mut Route) {
        let delta = self.delta(graph, route);
        self.rearrange(route);
        route.add_cost(graph, delta);
    }
}

/// Goes through the route once, making the first saving move at each node. Says if there was one.
pub fn one_pass<M: Move>(graph: &Graph, route: &mut Route, stop: Stop) -> bool {
    let mut improved = false;
    for place in steps_until(stop).take(route.len()) {
        if let Some(found) = M::find(graph, route, route.at(place)) {
            found.apply(graph, route);
            improved = true;
        }
    }
    improved
}

/// One pass of 2-opt, or of 3-opt where reversing a stretch would change its cost.
pub fn untangle(graph: &Graph, route: &mut Route, stop: Stop) -> bool {
    if graph.symmetric {
        one_pass::<TwoOpt>(graph, route, stop)
    } else {
        one_pass::<ThreeOpt>(graph, route, stop)
    }
}
