//! Node insertion (Algorithm 15).

use super::moves::Move;
use super::or_opt::OrOpt;
use crate::common::graph::Graph;
use crate::common::route::Route;

/// Moves one node elsewhere: Or-opt on a stretch of one.
#[derive(Clone, Copy, Debug)]
pub struct NodeInsertion(pub OrOpt);

impl Move for NodeInsertion {
    fn find(graph: &Graph, route: &Route, node: usize) -> Option<Self> {
        OrOpt::find_for(graph, route, node, node).map(Self)
    }

    fn delta(self, graph: &Graph, route: &Route) -> f64 {
        self.0.delta(graph, route)
    }

    #[inline]
    fn parts_twins(self, graph: &Graph, route: &Route) -> bool {
        self.0.parts_twins(graph, route)
    }

    fn rearrange(self, route: &mut Route) {
        self.0.rearrange(route);
    }
}
