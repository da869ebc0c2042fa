//! What a thread of the search front does (Algorithm 2).

use parking_lot::Mutex;
use rand::rngs::SmallRng;

use super::exact_tsp::ExactTsp;
use super::guided_annealing::GuidedAnnealing;
use super::set_source::SetSource;
use super::shared::SharedFront;
use crate::common::open_nodes::{OpenNodes, TreeNode};
use crate::common::problem::Problem;
use crate::common::run::Run;
use crate::components::annealing::Annealer;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::tree::Observer;
use crate::components::heuristics::{Evolution, Recombination, Tally, TimeShares};
use crate::methods::pbc::plan::{Plan, Router};

/// One episode in this many recombines the tours of the others.
const EPISODES_PER_RECOMBINATION: u64 = 12;
/// The share of the time for annealing on shortest paths, where that suits the costs.
const SHARE_OF_SHORTCUTS: f64 = 0.7;
/// A part takes up this many nodes before it looks for tours. Many parts have fewer, and one episode
/// would be far more than the front's share of their time.
const FIRST_NODES_OF_A_PART: u64 = 8;

/// The heuristics of one thread, and their shares of its time.
fn heuristics<'a>(run: &Run, shared: &'a SharedFront, plan: &Plan) -> TimeShares<'a> {
    let sets = SetSource::new(shared);
    if plan.router == Router::ExactTsp {
        return TimeShares::new(ExactTsp(sets));
    }
    let mut shares = TimeShares::new(GuidedAnnealing(sets));
    if let Some(decimation) = shared.decimation {
        shares.add_share(decimation, run.parameters.pbc_decimation_share, true);
    }
    if let Some(shortcuts) = shared.shortcuts {
        shares.add_share(shortcuts, SHARE_OF_SHORTCUTS, true);
    }
    if let Some(evolution) = Evolution::of(run, shared.problem) {
        shares.add_share(evolution, run.parameters.pbc_evolution_share, false);
    }
    if let Some(recombination) = Recombination::of(run, shared.problem, true) {
        shares.set_periodic(recombination, EPISODES_PER_RECOMBINATION);
    }
    shares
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
    heuristics: TimeShares<'a>,
    /// This thread's work while idle. Those episodes stay short, so that it is soon free to help.
    idle_tally: Mutex<Tally>,
    /// The run's time at which the search front begins. It is infinite during a part's first nodes.
    start: f64,
    /// The points of this thread's node that have had no step of the search front, if those wait for
    /// the node's end. While other nodes are open they do: a node that is held up may hide the optimum,
    /// while the other threads work on nodes that it would prune.
    points_waiting: Option<usize>,
    pub seconds: f64,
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
            heuristics: heuristics(run, shared, plan),
            idle_tally: Mutex::default(),
            start: 0.0,
            points_waiting: None,
            seconds: 0.0,
        }
    }

    /// Makes no step of the search front before the run is so many `seconds` old.
    pub fn wait_until(&mut self, seconds: f64) {
        self.start = seconds;
    }

    /// Makes no step of the search front during the first nodes, as suits a part.
    pub fn wait_for_first_nodes(&mut self) {
        self.start = f64::INFINITY;
    }

    fn has_started(&self) -> bool {
        self.run.seconds() >= self.start
    }

    /// One thread's work: tree nodes and tasks while `explore` finds any, and steps of the search
    /// front in between. It sleeps when it has none of these.
    pub fn alternate<Node: TreeNode>(
        &mut self,
        open_nodes: &OpenNodes<Node>,
        thread: usize,
        mut explore: impl FnMut(&mut Self) -> bool,
    ) {
        let (idle, only_searches) = (&self.run.idle, self.plan.search_thread == Some(thread));
        while !open_nodes.is_over() {
            if self.start.is_infinite() && open_nodes.counts().0 >= FIRST_NODES_OF_A_PART {
                self.start = self.run.seconds();
            }
            self.points_waiting = (open_nodes.len() > 1).then_some(0);
            idle.work_or_sleep(|| {
                if !only_searches && (idle.run_a_task() || explore(self)) {
                    return true;
                }
                let searches = self.has_started() && (only_searches || self.is_worth_idle_time());
                if searches {
                    self.step(!only_searches);
                    open_nodes.report();
                }
                searches || open_nodes.is_over()
            });
            self.pause(1 + self.points_waiting.unwrap_or(0));
        }
        idle.wake();
    }

    fn is_worth_idle_time(&self) -> bool {
        self.shared.budget.lock().is_worth_idle_time(self.run, self.problem, self.start)
    }

    /// Like [`Observer::observe`], for the nodes of a sweep. They come too fast to be listed.
    pub fn observe_visits(&mut self, visits: Vec<f64>) {
        if !visits.is_empty() {
            self.shared.suggest(Point { visits, ..Point::default() });
        }
        self.pause(1);
    }

    /// Takes outside tours, and saves a checkpoint if one is due. It then makes up to `most_steps`,
    /// while the front is owed time.
    fn pause(&mut self, most_steps: usize) {
        self.run.take_outside_tour();
        (self.save)();
        let Self { run, problem, plan, shared, start, .. } = *self;
        let is_owed =
            || !run.should_stop() && shared.budget.lock().is_owed(run, problem, plan, start);
        (0..most_steps).take_while(|_| is_owed()).for_each(|_| self.step(false));
    }

    /// Runs one episode of a heuristic.
    fn step(&mut self, is_idle: bool) {
        let began = self.shared.budget.lock().begin(self.run);
        let tally = if is_idle { &self.idle_tally } else { &self.shared.tally };
        let (nodes, earlier_moves) = (self.problem.nodes, self.annealer.moves);
        let (heuristic, effort) = self.heuristics.next(nodes, self.seconds, &mut tally.lock());
        let episode = self.shared.scheduler.begin(heuristic, effort);
        self.shared.scheduler.end(self.run, episode(self.run, &mut self.annealer));
        tally.lock().moves += self.annealer.moves - earlier_moves;
        let seconds = self.shared.budget.lock().end(self.run, began, is_idle);
        self.heuristics.charge(seconds);
        self.seconds += seconds;
    }
}

impl Observer for Searcher<'_, '_> {
    fn observe(&mut self, point: &Point, last: bool) {
        self.shared.record(point, last, &mut self.annealer.rng);
        self.points_waiting = self.points_waiting.map(|points| points + 1);
        self.pause(self.points_waiting.is_none().into());
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Preset;

    use super::*;
    use crate::components::branch_and_cut::tree::Tree;
    use crate::testing::{Flavour, exact, problem_of, random_instance, rng};

    /// Takes `open` nodes in turn, each with one point, for a front that is always owed time. Says for
    /// each whether the front had made a step before the point, and whether it made one at the point.
    fn steps(open: usize, is_part: bool) -> Vec<[bool; 2]> {
        let instance = random_instance(20, Flavour::Plane, true, 1);
        let (problem, mut settings) = (problem_of(&instance), exact(Preset::Tuned, 1));
        settings.set("pbc.search_share", "1").unwrap();
        let run = Run::start(&instance, &settings, &());
        let (shared, plan) = (SharedFront::new(&run, &problem, None), Plan::new(&run));
        let mut tree = Tree::new(&run, &problem, 1);
        tree.open_nodes.resume(vec![tree.open_nodes.nodes().remove(0); open]);
        let mut searcher = Searcher::new(&run, &problem, &shared, &plan, &|| (), rng(1));
        if is_part {
            searcher.wait_for_first_nodes();
        }
        let point = Point { visits: vec![0.5; problem.nodes], ..Point::default() };
        let mut steps = Vec::new();
        searcher.alternate(&tree.open_nodes, 0, |searcher| {
            let (node, before) = (tree.open_nodes.take(0).unwrap(), searcher.seconds);
            searcher.observe(&point, false);
            steps.push([before > 0.0, searcher.seconds > before]);
            tree.open_nodes.finish(0, node, Ok(Vec::new()));
            true
        });
        steps
    }

    #[test]
    fn a_step_waits_for_the_end_of_a_node_unless_no_other_is_open() {
        assert_eq!(steps(3, false), [[false, false], [true, false], [true, true]]);
    }

    #[test]
    fn a_part_makes_no_step_during_its_first_nodes() {
        let first = steps(12, true).iter().position(|[has_stepped, _]| *has_stepped);
        assert_eq!(first, Some(FIRST_NODES_OF_A_PART as usize + 1));
    }
}
