//! P-B&C: a branch-and-cut front and a search front that feed each other (section 3.1).

mod front;
mod plan;
#[cfg(test)]
mod tests;

use std::sync::atomic::Ordering::Relaxed;

use ftsp_model::{Front, TreeStatistics};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::front::{Leads, Searcher};
use self::plan::Plan;
use crate::engine::model::edge::Edge;
use crate::engine::tree::{Explorer, Saver, Tree, restore, timed};
use crate::graph::Graph;
use crate::ranking::least;
use crate::run::Run;

/// The largest instance. The list of candidate edges and the matrix M grow with its square.
pub const MOST_NODES: usize = 5_000;

/// Searches on every thread of the current rayon pool until the best tour is proved or the run stops.
pub fn solve(run: &Run, graph: &Graph) -> TreeStatistics {
    let (plan, mut opening_seconds) = (Plan::new(run.settings), 0.0);
    let mut statistics = if graph.tour_length() < 3 {
        solve_without_a_cycle(run, graph);
        TreeStatistics::default()
    } else {
        timed(&mut opening_seconds, || front::open(run, graph, &plan));
        search(run, graph, &plan)
    };
    statistics.seconds.search += opening_seconds;
    statistics.found_by = run.found_by();
    statistics
}

/// Runs both fronts, from the host's checkpoint if it has one.
fn search(run: &Run, graph: &Graph, plan: &Plan) -> TreeStatistics {
    let checkpoint = run.host.resume();
    if checkpoint.is_none() && run.should_stop() {
        // Listing the edges of a large instance would overrun the time limit.
        run.raise_lower_bound(0.0);
        return TreeStatistics::default();
    }
    let threads = rayon::current_num_threads();
    let mut tree = Tree::new(run, graph, plan.separators, threads);
    if let Some(checkpoint) = checkpoint {
        restore(checkpoint, &mut tree, threads);
    }
    let leads = Leads::new(graph, run.best_route(graph));
    let saver = Saver::default();
    tree.report();

    let shares = rayon::broadcast(|thread| work(&tree, &leads, plan, &saver, thread.index()));

    tree.report();
    if !tree.is_proved() {
        saver.save_if_due(&tree);
    }
    let mut statistics = shares.into_iter().reduce(add).unwrap_or_default();
    statistics.nodes = tree.nodes.load(Relaxed);
    statistics.lp_failures = tree.queue.lock().failures() as u64;
    statistics.similarity = leads.similarity(&run.tour());
    statistics
}

/// One thread's work: subproblems while there are any, and the search front in between.
fn work(tree: &Tree, leads: &Leads, plan: &Plan, saver: &Saver, thread: usize) -> TreeStatistics {
    // The others must not wait for ever on a thread that has panicked.
    let run = scopeguard::guard(tree.run, |run| run.halt());
    let mut seeds = SmallRng::seed_from_u64(run.settings.seed ^ (thread as u64 + 1) << 32);
    let mut explorer = Explorer::new(tree, thread, SmallRng::from_rng(&mut seeds));
    let mut searcher = Searcher::new(tree, leads, plan, saver, seeds);
    while !run.should_stop() {
        if plan.search_thread == Some(thread) || !explorer.step(&mut searcher) {
            searcher.step();
        }
    }
    let mut statistics = explorer.statistics;
    statistics.seconds.search = searcher.seconds;
    statistics.sets_routed = searcher.sets_routed;
    statistics
}

/// A tour of one node costs nothing. One of two uses its only edge twice, which the model does not
/// allow, and there are few enough to try.
fn solve_without_a_cycle(run: &Run, graph: &Graph) {
    if graph.tour_length() == 2 {
        let firsts = if graph.has_depot { &[0] } else { &graph.customers[..] };
        let pairs = firsts.iter().flat_map(|&a| graph.customers.iter().map(move |&b| (a, b)));
        let pairs = pairs.filter(|&(a, b)| Edge::is_possible(graph, a, b));
        if let Some((a, b)) = least(pairs, |(a, b)| graph.cost(a, b) + graph.cost(b, a)) {
            run.offer_nodes(vec![a, b], Front::Tree);
        }
    }
    run.raise_lower_bound(run.cost());
}

fn add(mut total: TreeStatistics, share: TreeStatistics) -> TreeStatistics {
    for (kind, count) in share.cuts {
        *total.cuts.entry(kind).or_default() += count;
    }
    total.root_bound = total.root_bound.or(share.root_bound);
    total.sets_routed += share.sets_routed;
    total.seconds.lp += share.seconds.lp;
    total.seconds.separation += share.seconds.separation;
    total.seconds.pricing += share.seconds.pricing;
    total.seconds.branching += share.seconds.branching;
    total.seconds.search += share.seconds.search;
    total
}
