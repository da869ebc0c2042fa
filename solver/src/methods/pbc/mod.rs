//! P-B&C: a branch-and-cut front and a search front that feed each other (section 3.1).

mod front;
mod plan;
mod short_tours;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering::Relaxed;

use ftsp_model::TreeStatistics;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::front::{Searcher, SharedFront};
use self::plan::{Plan, Router};
use crate::common::checkpoint::Checkpoint;
use crate::common::error::SolveError;
use crate::common::open_nodes::{OpenNodes, Saver, TreeNode};
use crate::common::problem::{LEAST_CYCLE, Problem};
use crate::common::run::Run;
use crate::components::aisles::{Grid, Search, SweepSolver};
use crate::components::branch_and_cut::tree::{
    self, NodeSolver, Plugins, Tree, save_if_due, split_if_wanted, timed,
};
use crate::components::held_karp::HeldKarp;
use crate::components::heuristics::{Shortcuts, closure};
use crate::components::labelling::Labelling;

/// The largest instance. The list of candidate edges and the matrix M grow with its square.
pub const MOST_NODES: usize = 5_000;
/// Most sweeps end sooner than this, and their dives find better tours than annealing would by then.
const SECONDS_OF_SWEEPS_ALONE: f64 = 2.0;

/// Searches on every thread of the current rayon pool until the incumbent is proved, the tree is
/// split, or the run stops.
pub fn solve(run: &Run, problem: &Problem) -> Result<TreeStatistics, SolveError> {
    let (plan, checkpoint) = (Plan::new(run), run.host.resume());
    let mut statistics = match checkpoint {
        Some(part) if part.is_part => search(run, problem, &plan, None, Some(&part))?,
        _ if problem.most_stops() < LEAST_CYCLE => {
            short_tours::try_all(run, problem);
            short_tours::conclude(run, problem);
            TreeStatistics::default()
        }
        _ => solve_whole(run, problem, &plan, checkpoint.as_ref())?,
    };
    statistics.found_by = run.found_by();
    Ok(statistics)
}

/// Chooses between dynamic programming, sweeps and cuts, and proves the problem by that.
fn solve_whole(
    run: &Run,
    problem: &Problem,
    plan: &Plan,
    checkpoint: Option<&Checkpoint>,
) -> Result<TreeStatistics, SolveError> {
    let may_program = plan.tries_held_karp && run.certificate.is_none();
    let labelling = (may_program && checkpoint.is_none()).then(|| Labelling::of(problem)).flatten();
    let program =
        (may_program && problem.stock().is_none()).then(|| HeldKarp::of(problem)).flatten();
    let is_quick = labelling
        .as_ref()
        .map_or(program.as_ref().is_some_and(HeldKarp::is_quick), Labelling::is_quick);
    // A certificate has no records for the sweeps of a route that does not return.
    let may_sweep =
        plan.sweeps_aisles && !(problem.is_open() && run.certificate.is_some()) && !is_quick;
    let (grid, mut opening_seconds) = (may_sweep.then(|| Grid::of(problem)).flatten(), 0.0);
    if grid.is_none() && plan.router == Router::Annealing {
        timed(&mut opening_seconds, || front::open(run, problem));
    }
    short_tours::try_all(run, problem);
    // Labelling falls short where the triangle inequality fails, and the plain program does not.
    let by_program = || {
        labelling
            .and_then(|it| it.solve(run))
            .filter(|_| run.should_stop())
            .or_else(|| Some(program?.solve(run)))
    };
    let mut statistics = match grid.is_none().then(by_program).flatten() {
        Some(statistics) if statistics.root_bound.is_some() && run.should_stop() => statistics,
        _ => search(run, problem, plan, grid, checkpoint)?,
    };
    statistics.seconds.search += opening_seconds;
    Ok(statistics)
}

/// Runs both fronts, from the checkpoint if there is one. It sweeps if there is a `grid`.
fn search(
    run: &Run,
    problem: &Problem,
    plan: &Plan,
    grid: Option<Grid>,
    checkpoint: Option<&Checkpoint>,
) -> Result<TreeStatistics, SolveError> {
    if checkpoint.is_none() && run.should_stop() {
        // Listing the edges of a large instance would overrun the time limit.
        run.raise_lower_bound(0.0);
        return Ok(TreeStatistics::default());
    }
    let closure = closure(run, problem);
    let on_paths = closure.as_ref().map(|it| Problem::new(it, &|| run.should_stop()));
    let shared = SharedFront::new(run, problem, on_paths.as_ref().map(Shortcuts));
    let fronts = Fronts { run, problem, plan, shared };
    let was_cutting = checkpoint.is_some_and(|saved| saved.kind == tree::KIND);
    let grid = grid.filter(|_| !was_cutting);
    let mut statistics = match grid.and_then(|grid| fronts.sweep(grid, checkpoint)) {
        Some(statistics) if run.should_stop() => statistics,
        // A sweep leaves nodes open where its grid is too coarse for the tour's cost.
        swept => fronts.cut(checkpoint, swept.is_some())?,
    };
    statistics.similarity = fronts.shared.similarity(&run.incumbent());
    Ok(statistics)
}

struct Fronts<'a> {
    run: &'a Run<'a>,
    problem: &'a Problem<'a>,
    plan: &'a Plan,
    shared: SharedFront<'a>,
}

impl Fronts<'_> {
    /// Proves by branch-and-cut.
    fn cut(
        &self,
        checkpoint: Option<&Checkpoint>,
        follows_a_sweep: bool,
    ) -> Result<TreeStatistics, SolveError> {
        let mut tree = Tree::new(self.run, self.problem, rayon::current_num_threads());
        tree::begin(&mut tree, checkpoint)?;
        self.shared.budget.lock().may_split = true;
        let part = checkpoint.filter(|checkpoint| checkpoint.is_part);
        if part.is_some() {
            self.shared.budget.lock().end_eager_phase(self.run);
            if tree.open_nodes.len() == 0 {
                front::scout(self.run, self.problem);
            }
        }
        let saver = Saver::default();
        // A part that stops hands its nodes over, and so needs no checkpoint.
        let save = || {
            if part.is_none() {
                save_if_due(&tree, &saver);
            }
        };
        let statistics = self.work(&tree.open_nodes, &save, |thread, rng, searcher| {
            let plugins = Plugins::new(self.run.settings.lp, &self.run.parameters);
            let mut node_solver = NodeSolver::new(&tree, thread, rng, plugins);
            if part.is_some() {
                searcher.wait_for_first_nodes();
            }
            searcher.alternate(&tree.open_nodes, thread, |searcher| {
                node_solver.step(searcher).then(|| split_if_wanted(&tree)).is_some()
            });
            node_solver.statistics
        });
        if let Some(mut writer) = self.run.writer().filter(|_| follows_a_sweep) {
            writer.claim_at_most(tree.open_nodes.lower_bound());
        }
        if part.is_some() || (tree.open_nodes.is_draining() && !tree.open_nodes.is_proved()) {
            let most_scouts = front::most_scouts(self.run, self.problem, self.plan);
            tree::hand_over(&mut tree, part, if part.is_none() { most_scouts } else { 0 });
        }
        Ok(statistics)
    }

    /// Proves by sweeps through the aisles, if they can do it.
    fn sweep(&self, grid: Grid, checkpoint: Option<&Checkpoint>) -> Option<TreeStatistics> {
        let search =
            Search::new(self.run, self.problem, grid, rayon::current_num_threads(), checkpoint)?;
        Some(self.work(&search.open_nodes, &|| search.save_if_due(), |thread, _, searcher| {
            let mut sweep_solver = SweepSolver::new(&search, thread);
            searcher.wait_until(SECONDS_OF_SWEEPS_ALONE.min(self.run.settings.time_limit / 2.0));
            searcher.alternate(&search.open_nodes, thread, |searcher| {
                sweep_solver.step().map(|visits| searcher.observe_visits(visits)).is_some()
            });
            sweep_solver.statistics
        }))
    }

    /// Has every thread `explore` the open nodes, with a searcher of its own.
    fn work<Node: TreeNode + Send>(
        &self,
        open_nodes: &OpenNodes<Node>,
        save: &(dyn Fn() + Sync),
        explore: impl Fn(usize, SmallRng, &mut Searcher) -> TreeStatistics + Sync,
    ) -> TreeStatistics {
        let Self { run, problem, plan, ref shared } = *self;
        open_nodes.report();
        let shares = rayon::broadcast(|thread| {
            // The others must not wait for ever on a thread that has panicked.
            let _guard = scopeguard::guard_on_unwind((), |()| run.halt());
            let thread = thread.index();
            let mut seeds = SmallRng::seed_from_u64(run.settings.seed ^ (thread as u64 + 1) << 32);
            let rng = SmallRng::from_rng(&mut seeds);
            let mut searcher = Searcher::new(run, problem, shared, plan, save, seeds);
            let mut statistics = explore(thread, rng, &mut searcher);
            statistics.seconds.search = searcher.seconds;
            statistics
        });
        open_nodes.report();
        if !open_nodes.is_proved() && !open_nodes.is_draining() {
            save();
        }
        let mut statistics = shares.into_iter().reduce(TreeStatistics::plus).unwrap_or_default();
        (statistics.nodes, statistics.lp_failures) = open_nodes.counts();
        statistics.sets_routed = shared.sets_routed.swap(0, Relaxed);
        statistics
    }
}
