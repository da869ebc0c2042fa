//! What a picture shows beneath the nodes, in the instance's coordinates.

use ftsp_model::floor::{Network, Position};
use ftsp_model::{Costs, NamedInstance, Tour};

/// The ways between an instance's nodes.
pub struct Ways<'a> {
    named: &'a NamedInstance,
    /// The floor's walkways, and each node's point on them.
    network: Option<(Network, &'a [usize])>,
}

impl<'a> Ways<'a> {
    pub fn of(named: &'a NamedInstance) -> Self {
        let floor = named.floor.as_ref().filter(|floor| {
            floor.points.len() == named.instance.nodes()
                && floor.points.iter().all(|&point| point < floor.walkways.positions.len())
        });
        let network = floor.and_then(|it| Some((Network::new(&it.walkways).ok()?, &*it.points)));
        Self { named, network }
    }

    /// The stretches of the floor's walkways. In plain aisles, they are each aisle that has a node and
    /// each cross-aisle, from end to end.
    pub fn aisles(&self) -> Vec<[Position; 2]> {
        if let Some((network, _)) = &self.network {
            let lanes = network.lanes();
            return lanes
                .iter()
                .flat_map(|it| it.corners.windows(2))
                .map(|it| [it[0], it[1]])
                .collect();
        }
        let Costs::Aisles(cross_aisles, points) = self.named.instance.costs() else {
            return Vec::new();
        };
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
    pub fn way(&self, display: &[Position], tour: &Tour) -> Vec<Position> {
        let corners = |from: usize, to: usize| match &self.network {
            Some((network, points)) => network.way(points[from], points[to]),
            None => self.named.instance.corners(from, to),
        };
        let leg = |(from, to)| corners(from, to).into_iter().chain([display[to]]);
        let start = tour.nodes().first().map(|&node| display[node]);
        start.into_iter().chain(tour.legs(&self.named.instance).flat_map(leg)).collect()
    }
}
