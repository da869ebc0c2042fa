//! Branch-and-cut as a subroutine (a sub-MIP), on a part of an instance and on the caller's thread.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ftsp_model::{Front, Instance, Settings};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::common::host::Host;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule};
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::rounding;

use crate::components::branch_and_cut::tree::{Diving, NodeSolver, Observer, Plugins, Tree};

/// Annealing moves for each node after a rounding: a small part of the time of one subproblem.
const POLISH_MOVES_PER_NODE: u64 = 1;
/// The subproblems of a dive take far less time, so only one in this many is rounded.
const SPLITS_PER_ROUNDING_IN_A_DIVE: u32 = 20;

/// Some nodes of an instance, and some of the legs between them.
pub struct SubMip<'a> {
    /// The nodes in rising order: any depot, and enough customers for a tour of at least three
    /// nodes.
    pub nodes: Vec<usize>,
    /// Whether a tour may go from one node to another. Symmetric if the costs are.
    pub allows: &'a dyn Fn(usize, usize) -> bool,
    /// A tour of these nodes and legs.
    pub start: &'a Route,
    /// The search gives up on tours that cost this much or more.
    pub objective_limit: f64,
    /// The search ends after about this many simplex iterations, which unlike seconds are
    /// repeatable.
    pub iterations: u64,
    /// Whether it [dives](Diving).
    pub dives: bool,
    pub seed: u64,
}

impl SubMip<'_> {
    /// Returns the best tour found. If the search was cut short, it also returns a rounding of its
    /// last point.
    pub fn search(&self, outer: &Run, whole: &Problem) -> (Route, Option<Route>) {
        let mut places = vec![None; whole.nodes];
        self.nodes.iter().enumerate().for_each(|(place, &node)| places[node] = Some(place));
        let instance = (!outer.should_stop()).then(|| self.instance(whole));
        let Some(instance) = instance.flatten() else { return (self.start.clone(), None) };
        let mut settings = Settings::default();
        (settings.time_limit, settings.threads) = (f64::INFINITY, 1);
        let host = Budget { outer, spent: AtomicU64::new(0), most: self.iterations };
        let run = Run::start(&instance, &settings, &host);
        let start = self.start.nodes_from_depot().into_iter().filter_map(|node| places[node]);
        run.offer_nodes(start.collect(), Front::Construction);

        let problem = Problem::new(&instance, &|| outer.should_stop());
        let mut tree = Tree::new(&run, &problem, 1);
        tree.open_nodes.objective_limit = self.objective_limit;
        // It seeks tours, which lie in the subproblems that are ahead.
        tree.postpones = false;
        let mut plugins = Plugins::new(outer.settings.lp, &run.parameters);
        if self.dives {
            plugins.branching_rule = Box::new(Diving);
            tree.open_nodes.go_depth_first();
        }
        let rng = SmallRng::seed_from_u64(self.seed);
        let mut node_solver = NodeSolver::new(&tree, 0, rng.clone(), plugins);
        let annealer = Annealer::new(&problem, rng);
        let mut rounder = Rounder {
            every: if self.dives { SPLITS_PER_ROUNDING_IN_A_DIVE } else { 1 },
            splits: 0,
            run: &run,
            problem: &problem,
            annealer,
            latest: None,
        };
        while !run.should_stop() && node_solver.step(&mut rounder) {}

        let lift = |nodes: &[usize]| {
            Route::new(whole, &nodes.iter().map(|&node| self.nodes[node]).collect::<Vec<_>>())
        };
        let unfinished = rounder.latest.filter(|_| !tree.open_nodes.is_proved());
        let rounded =
            unfinished.map(|point| lift(&rounding::round(&problem, &point).nodes_from_depot()));
        (lift(run.incumbent().nodes()), rounded)
    }

    /// The sub-MIP as an instance of its own, in which a leg that is not allowed costs more than
    /// the starting tour. `None` if that makes the costs too large to add up.
    fn instance(&self, whole: &Problem) -> Option<Instance> {
        let barred = (2.0 * self.start.cost()).ceil();
        let cost = |from, to| if (self.allows)(from, to) { whole.cost(from, to) } else { barred };
        whole.restrict(&self.nodes, cost)
    }
}

/// Stops the inner run with the outer one, or after `most` polls. The simplex method polls once in
/// each iteration.
struct Budget<'a> {
    outer: &'a Run<'a>,
    spent: AtomicU64,
    most: u64,
}

impl Host for Budget<'_> {
    fn should_stop(&self) -> bool {
        self.spent.fetch_add(1, Relaxed) >= self.most || self.outer.should_stop()
    }
}

/// The sub-MIP's primal heuristic, which rounds the last point of a subproblem to a tour.
struct Rounder<'a> {
    run: &'a Run<'a>,
    problem: &'a Problem<'a>,
    annealer: Annealer<'a>,
    latest: Option<Point>,
    /// It rounds one in this many of the points that are split.
    every: u32,
    splits: u32,
}

impl Observer for Rounder<'_> {
    fn observe(&mut self, point: &Point, last: bool) {
        self.latest = Some(point.clone());
        self.splits += u32::from(last);
        if last && self.splits.is_multiple_of(self.every) {
            let schedule = Schedule::polish(POLISH_MOVES_PER_NODE * self.problem.nodes as u64);
            let route =
                self.annealer.anneal(self.run, &rounding::round(self.problem, point), schedule);
            self.run.offer(&route, Front::Search);
        }
    }
}
