//! What a thread of the search front does (Algorithm 2).

use std::time::{Duration, Instant};

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};

use super::exact_tsp;
use super::shared::SharedFront;
use crate::common::open_nodes::{OpenNodes, TreeNode};
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::run::Run;
use crate::components::annealing::{Annealer, Schedule};
use crate::components::branch_and_cut::model::cut::{NodeSet, node_set};
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::rounding;
use crate::components::branch_and_cut::tree::Observer;
use crate::components::decimation::{CostProfile, decimate};
use crate::components::evolution;
use crate::components::recombination::{self, Reach, recombine};
use crate::methods::pbc::plan::{Plan, Router};

/// After this many sets from the list, the incumbent's set is perturbed instead (*modificar*).
const SETS_BETWEEN_PERTURBATIONS: u32 = 30;
/// Annealing moves for each node: in the opening, and at least in each later step.
const OPENING_MOVES_PER_NODE: u64 = 1;
const MOVES_PER_NODE: u64 = 2;
/// A step's moves are this share of all before it, so long runs anneal slowly and short ones
/// are not held up.
const STEP_GROWTH: f64 = 0.05;
/// One annealing takes at most this share of the time limit. On an instance too large to recombine
/// it could otherwise leave the tree no time for a bound.
const LONGEST_ANNEALING: f64 = 0.05;
/// One step in this many recombines the tours of the others.
const STEPS_PER_RECOMBINATION: u64 = 12;
/// The share of its time that the tuned front gives to decimation, where that suits.
const DECIMATION_SHARE: f64 = 0.7;
/// The share of the rest that it gives to evolution.
const EVOLUTION_SHARE: f64 = 0.7;
/// The pause of a front that has nothing new to route.
const IDLE: Duration = Duration::from_millis(1);

/// Improves the first tour a little before the tree starts.
pub fn open(run: &Run, problem: &Problem, plan: &Plan) {
    if plan.router == Router::Annealing {
        let mut annealer = Annealer::new(problem, SmallRng::seed_from_u64(run.settings.seed));
        let schedule = Schedule::reheat(OPENING_MOVES_PER_NODE * problem.nodes as u64);
        let route = annealer.anneal(run, &run.incumbent_route(problem), brief(run, schedule));
        run.offer(&route, Front::Search);
    }
}

fn brief(run: &Run, schedule: Schedule) -> Schedule {
    schedule.within(LONGEST_ANNEALING * run.settings.time_limit)
}

/// One thread's part in the search front.
pub struct Searcher<'a, 'g> {
    run: &'a Run<'a>,
    problem: &'a Problem<'a>,
    shared: &'a SharedFront<'g>,
    plan: &'a Plan,
    /// Hands the host a checkpoint, if one is due.
    save: &'a dyn Fn(),
    annealer: Annealer<'a>,
    /// Sets taken from the list since the last perturbation (*contagem*).
    listed: u32,
    steps: u64,
    pub seconds: f64,
    /// The seconds that went to decimation, and to evolution.
    decimating: f64,
    evolving: f64,
    pub sets_routed: u64,
}

impl<'a, 'g> Searcher<'a, 'g> {
    pub fn new(
        run: &'a Run<'a>,
        problem: &'a Problem<'a>,
        shared: &'a SharedFront<'g>,
        plan: &'a Plan,
        save: &'a dyn Fn(),
        rng: SmallRng,
    ) -> Self {
        let annealer = Annealer::new(problem, rng);
        Self {
            run,
            problem,
            shared,
            plan,
            save,
            annealer,
            listed: 0,
            steps: 0,
            seconds: 0.0,
            decimating: 0.0,
            evolving: 0.0,
            sets_routed: 0,
        }
    }

    /// One thread's work: tree nodes while `explore` finds any, and steps of the search front in
    /// between.
    pub fn alternate<Node: TreeNode>(
        &mut self,
        open_nodes: &OpenNodes<Node>,
        thread: usize,
        mut explore: impl FnMut(&mut Self) -> bool,
    ) {
        while !open_nodes.is_over() {
            if self.plan.search_thread == Some(thread) || !explore(self) {
                self.step();
                open_nodes.report();
            }
            self.pause();
        }
    }

    /// Like [`Observer::observe`], for the nodes of a sweep. They come too fast to be listed.
    pub fn observe_visits(&mut self, visits: Vec<f64>) {
        if !visits.is_empty() {
            self.shared.suggest(Point { visits, edges: Vec::new() });
        }
        self.pause();
    }

    /// Takes outside tours, saves a checkpoint if one is due, and makes a step if the front is owed
    /// time.
    fn pause(&mut self) {
        self.run.take_outside_tour();
        (self.save)();
        if self.shared.budget.lock().is_owed(self.run, self.problem, self.plan) {
            self.step();
        }
    }

    /// Makes one step of the search front.
    fn step(&mut self) {
        let started = Instant::now();
        match self.plan.router {
            Router::ExactTsp => match self.next_set() {
                Some(set) => exact_tsp::route(self.run, self.problem, &set),
                None => std::thread::sleep(IDLE),
            },
            Router::Annealing
                if let Some(profile) = self.shared.profile
                    && self.decimating <= DECIMATION_SHARE * self.seconds =>
            {
                self.decimate(profile);
                self.decimating += started.elapsed().as_secs_f64();
            }
            Router::Annealing
                if evolution::is_possible(self.problem)
                    && self.evolving < EVOLUTION_SHARE * (self.seconds - self.decimating) =>
            {
                self.evolve();
                self.evolving += started.elapsed().as_secs_f64();
            }
            Router::Annealing => self.anneal_or_recombine(),
        }
        let seconds = started.elapsed().as_secs_f64();
        self.seconds += seconds;
        self.shared.budget.lock().spend(self.run, seconds);
    }

    /// Lines 4 to 11: the next set of customers, unless it has been routed before.
    fn next_set(&mut self) -> Option<NodeSet> {
        let listed =
            (self.listed < SETS_BETWEEN_PERTURBATIONS).then(|| self.shared.take_set()).flatten();
        self.listed = if listed.is_some() { self.listed + 1 } else { 0 };
        let set =
            listed.or_else(|| Some(self.perturbed_best()).filter(|set| self.shared.mark_seen(set)));
        self.sets_routed += u64::from(set.is_some());
        set
    }

    /// The incumbent's nodes, with one member of a random family traded for an unvisited one.
    fn perturbed_best(&mut self) -> NodeSet {
        let (problem, rng) = (self.problem, &mut self.annealer.rng);
        let mut set = node_set(problem.nodes, self.run.incumbent().nodes().iter().copied());
        let with_choice = problem.covers().iter().filter(|cover| cover.fixed_visit().is_none());
        if let Some(cover) = with_choice.choose(rng) {
            let (visited, unvisited): (Vec<usize>, Vec<_>) =
                cover.members().iter().partition(|&&node| set[node]);
            [visited, unvisited]
                .iter()
                .filter_map(|side| side.choose(rng))
                .for_each(|&node| set.toggle(node));
        }
        set
    }

    fn anneal_or_recombine(&mut self) {
        let problem = self.problem;
        let moves = (MOVES_PER_NODE * problem.nodes as u64)
            .max((STEP_GROWTH * self.annealer.moves as f64) as u64);
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_RECOMBINATION) && recombination::is_possible(problem)
        {
            return self.recombine(moves);
        }
        let point = self.shared.latest_point();
        match self.annealer.rng.random_range(0..8) {
            0..3 => {
                let schedule = Schedule::at_random_temperature(moves, &mut self.annealer.rng);
                self.anneal(&self.incumbent_route(), schedule);
            }
            3 if let Some(set) = self.next_set() => {
                self.anneal(&rounding::route(problem, &set, &point), Schedule::polish(moves / 4));
            }
            _ if point.visits.is_empty() => {
                self.anneal(&self.incumbent_route(), Schedule::reheat(moves))
            }
            _ => self.anneal(&rounding::round(problem, &point), Schedule::polish(moves / 4)),
        }
    }

    fn decimate(&mut self, profile: CostProfile) {
        let moves = MOVES_PER_NODE * self.problem.nodes as u64;
        if let Some(route) = decimate(self.run, self.problem, &mut self.annealer, profile, moves) {
            self.keep(route);
        }
    }

    fn evolve(&mut self) {
        let mut population = self.shared.populations.lock().take();
        population.evolve(MOVES_PER_NODE * self.problem.nodes as u64, &|| self.run.should_stop());
        if let Some(best) = population
            .best()
            .filter(|best| population.has_converged() || best.beats(self.run.incumbent_cost()))
        {
            self.keep(best.clone());
        }
        self.shared.populations.lock().put_back(population);
    }

    fn anneal(&mut self, start: &Route, schedule: Schedule) {
        let route = self.annealer.anneal(self.run, start, brief(self.run, schedule));
        self.keep(route);
    }

    /// Merges the pool's tours. To look beyond their legs is the tree's business, except for a
    /// dive.
    fn recombine(&mut self, moves: u64) {
        let Self { run, problem, .. } = *self;
        let mut pool = self.shared.pool.lock().clone();
        pool.admit(self.incumbent_route());
        let dives = !problem.symmetric && self.steps.is_multiple_of(2 * STEPS_PER_RECOMBINATION);
        let reach = if dives { Reach::Diving } else { Reach::Pool };
        let route = recombine(run, problem, &mut self.annealer, &pool, reach, moves);
        self.keep(route);
    }

    fn keep(&self, route: Route) {
        self.run.offer(&route, Front::Search);
        self.shared.pool.lock().admit(route);
    }

    fn incumbent_route(&self) -> Route {
        self.run.incumbent_route(self.problem)
    }
}

impl Observer for Searcher<'_, '_> {
    fn observe(&mut self, point: &Point, last: bool) {
        self.shared.record(point, last, &mut self.annealer.rng);
        self.pause();
    }
}
