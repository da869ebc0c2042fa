//! Routing a fixed set of customers exactly, by the same branch-and-cut on a smaller instance.

use ftsp_model::{Costs, Family, Front, Instance, Settings};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::Host;
use crate::construction::nearest_neighbour;
use crate::graph::Graph;
use crate::local_search::rvnd;
use crate::pbc::cut::NodeSet;
use crate::pbc::explorer::Explorer;
use crate::pbc::separation::Separators;
use crate::pbc::tree::Tree;
use crate::run::Run;

/// One TSP may take this long, or this share of the run so far if that is more. A hard one must not
/// block the thread, which may be the tree's too.
const LEAST_SECONDS: f64 = 2.0;
const SHARE_OF_RUN: f64 = 0.05;

/// Offers the run the best tour through `set`, giving up once that cannot beat the run's own.
pub fn route(outer: &Tree, set: &NodeSet) {
    let nodes: Vec<usize> = set.ones().collect();
    let costs =
        nodes.iter().flat_map(|&from| nodes.iter().map(move |&to| outer.graph.cost(from, to)));
    let everyone = Family::consecutive([(nodes.len() - 1, nodes.len() - 1)]);
    let instance = Instance::new(Costs::Matrix(costs.collect()), everyone);
    let instance = instance.expect("a part of a valid instance is valid");

    let mut settings = Settings::default();
    settings.time_limit = LEAST_SECONDS.max(SHARE_OF_RUN * outer.run.seconds());
    let host = Outer(outer.run);
    let run = Run::start(&instance, &settings, &host);
    let graph = Graph::new(&instance, &|| run.should_stop());
    let mut rng = SmallRng::seed_from_u64(outer.run.settings.seed);
    let mut first = nearest_neighbour(&graph);
    rvnd(&graph, &mut first, &mut rng, || run.should_stop());
    run.offer(&first, Front::Construction);

    let mut tree = Tree::new(&run, &graph, Separators::Tuned, 1);
    tree.ceiling = outer.cost();
    let mut explorer = Explorer::new(&tree, 0, rng);
    while !run.should_stop() && explorer.step(&mut ()) {}

    let tour = run.tour().nodes().iter().map(|&node| nodes[node]).collect();
    if outer.run.offer_nodes(tour, Front::Search) {
        outer.report();
    }
}

/// Stops the inner run with the outer one.
struct Outer<'a>(&'a Run<'a>);

impl Host for Outer<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
