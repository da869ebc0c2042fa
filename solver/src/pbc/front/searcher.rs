//! What a thread of the search front does (Algorithm 2).

use std::time::{Duration, Instant};

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};

use super::exact_tsp;
use super::leads::Leads;
use crate::annealing::{Annealer, Schedule};
use crate::engine::model::cut::{NodeSet, node_set};
use crate::engine::model::point::Point;
use crate::engine::rounding;
use crate::engine::tree::{Observer, Saver, Tree};
use crate::graph::Graph;
use crate::pbc::plan::{Plan, Router};
use crate::recombination::{self, Reach, recombine};
use crate::route::Route;
use crate::run::Run;

/// After this many sets from the list, the best tour's set is perturbed instead (*modificar*).
const SETS_BETWEEN_PERTURBATIONS: u32 = 30;
/// Annealing moves for each node: in the opening, and at least in each later step.
const OPENING_MOVES_PER_NODE: u64 = 5;
const MOVES_PER_NODE: u64 = 10;
/// A step's moves are this share of all before it, so long runs anneal slowly and short ones
/// are not held up.
const STEP_GROWTH: f64 = 0.05;
/// Annealing a lead takes at most this share of the time limit. On an instance too large to
/// recombine it could otherwise leave the tree no time for a bound.
const LONGEST_ANNEALING: f64 = 0.05;
/// One step in this many recombines the tours of the others.
const STEPS_PER_RECOMBINATION: u64 = 12;
/// The pause of a front that has nothing new to route.
const IDLE: Duration = Duration::from_millis(1);

/// Improves the first tour a little before the tree starts.
pub fn open(run: &Run, graph: &Graph, plan: &Plan) {
    if plan.router == Router::Annealing {
        let mut annealer = Annealer::new(graph, SmallRng::seed_from_u64(run.settings.seed));
        let schedule = Schedule::reheat(OPENING_MOVES_PER_NODE * graph.nodes as u64);
        let route = annealer.anneal(run, &run.best_route(graph), brief(run, schedule));
        run.offer(&route, Front::Search);
    }
}

fn brief(run: &Run, schedule: Schedule) -> Schedule {
    schedule.within(LONGEST_ANNEALING * run.settings.time_limit)
}

/// One thread's part in the search front.
pub struct Searcher<'a> {
    tree: &'a Tree<'a>,
    leads: &'a Leads<'a>,
    plan: &'a Plan,
    saver: &'a Saver,
    annealer: Annealer<'a>,
    /// Sets taken from the list since the last perturbation (*contagem*).
    listed: u32,
    steps: u64,
    pub seconds: f64,
    pub sets_routed: u64,
}

impl<'a> Searcher<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        leads: &'a Leads<'a>,
        plan: &'a Plan,
        saver: &'a Saver,
        rng: SmallRng,
    ) -> Self {
        let annealer = Annealer::new(tree.graph, rng);
        Self {
            tree,
            leads,
            plan,
            saver,
            annealer,
            listed: 0,
            steps: 0,
            seconds: 0.0,
            sets_routed: 0,
        }
    }

    /// Follows one lead.
    pub fn step(&mut self) {
        let started = Instant::now();
        match self.plan.router {
            Router::ExactTsp => match self.next_set() {
                Some(set) => exact_tsp::route(self.tree, &set),
                None => std::thread::sleep(IDLE),
            },
            Router::Annealing => self.anneal_a_lead(),
        }
        self.seconds += started.elapsed().as_secs_f64();
    }

    /// Lines 4 to 11: the next set of customers, unless it has been routed before.
    fn next_set(&mut self) -> Option<NodeSet> {
        let listed =
            (self.listed < SETS_BETWEEN_PERTURBATIONS).then(|| self.leads.take_set()).flatten();
        self.listed = if listed.is_some() { self.listed + 1 } else { 0 };
        let set =
            listed.or_else(|| Some(self.perturbed_best()).filter(|set| self.leads.claim(set)));
        self.sets_routed += u64::from(set.is_some());
        set
    }

    /// The best tour's nodes, with one member of a random family traded for an unvisited one.
    fn perturbed_best(&mut self) -> NodeSet {
        let (graph, rng) = (self.tree.graph, &mut self.annealer.rng);
        let mut set = node_set(graph.nodes, self.tree.run.tour().nodes().iter().copied());
        let choosy = graph
            .families
            .iter()
            .filter(|family| (1..family.members.len()).contains(&family.visits));
        if let Some(family) = choosy.choose(rng) {
            let (visited, unvisited): (Vec<usize>, Vec<_>) =
                family.members.iter().partition(|&&node| set[node]);
            [visited, unvisited]
                .iter()
                .filter_map(|side| side.choose(rng))
                .for_each(|&node| set.toggle(node));
        }
        set
    }

    fn anneal_a_lead(&mut self) {
        let graph = self.tree.graph;
        let moves = (MOVES_PER_NODE * graph.nodes as u64)
            .max((STEP_GROWTH * self.annealer.moves as f64) as u64);
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_RECOMBINATION) && recombination::is_possible(graph) {
            return self.recombine(moves);
        }
        let point = self.leads.latest_point();
        match self.annealer.rng.random_range(0..8) {
            0..3 => {
                let schedule = Schedule::at_any_heat(moves, &mut self.annealer.rng);
                self.anneal(&self.best_route(), schedule);
            }
            3 if let Some(set) = self.next_set() => {
                self.anneal(&rounding::route(graph, &set, &point), Schedule::polish(moves / 4));
            }
            _ if point.edges.is_empty() => self.anneal(&self.best_route(), Schedule::reheat(moves)),
            _ => self.anneal(&rounding::round(graph, &point), Schedule::polish(moves / 4)),
        }
    }

    fn anneal(&mut self, start: &Route, schedule: Schedule) {
        let route = self.annealer.anneal(self.tree.run, start, brief(self.tree.run, schedule));
        self.keep(route);
    }

    /// Merges the pool's tours. To look beyond their legs is the tree's business.
    fn recombine(&mut self, moves: u64) {
        let Tree { run, graph, .. } = *self.tree;
        let mut pool = self.leads.pool.lock().clone();
        pool.admit(self.best_route());
        let route = recombine(run, graph, &mut self.annealer, &pool, Reach::Pool, moves);
        self.keep(route);
    }

    fn keep(&self, route: Route) {
        if self.tree.run.offer(&route, Front::Search) {
            self.tree.report();
        }
        self.leads.pool.lock().admit(route);
    }

    fn best_route(&self) -> Route {
        self.tree.run.best_route(self.tree.graph)
    }
}

impl Observer for Searcher<'_> {
    /// Takes note of the point, and uses the pause between LPs for the thread's other duties.
    fn observe(&mut self, point: &Point, last: bool) {
        let run = self.tree.run;
        self.leads.record(point, last, &mut self.annealer.rng);
        run.take_outside_tour();
        self.saver.save_if_due(self.tree);
        if self.seconds < self.plan.search_share * run.seconds() {
            self.step();
        }
    }
}
