//! The tours of under three nodes, which the model of branch-and-cut does not have. One of a single
//! node has no edge, and one of two uses its edge twice. There are few enough to try.

use ftsp_model::{Front, TOLERANCE};

use crate::common::open_nodes::report;
use crate::common::precision::Precision;
use crate::common::problem::{LEAST_CYCLE, Problem, Stock, Supplies};
use crate::common::ranking::least;
use crate::common::run::Run;
use crate::components::branch_and_cut::model::edge::Edge;

/// Offers the run the best of them, if there are any.
pub fn try_all(run: &Run, problem: &Problem) {
    let firsts = if problem.has_depot { &[0] } else { &problem.customers[..] };
    match problem.stock() {
        Some(stock) => {
            for &first in firsts.iter().take_while(|_| !is_interrupted(run, problem)) {
                try_purchases(run, problem, stock, first);
            }
        }
        None if problem.most_stops() == LEAST_CYCLE - 1 => {
            let pairs = firsts.iter().flat_map(|&a| problem.customers.iter().map(move |&b| (a, b)));
            let pairs = pairs.filter(|&(a, b)| Edge::is_possible(problem, a, b));
            if let Some((a, b)) = least(pairs, |(a, b)| problem.cost(a, b) + problem.cost(b, a)) {
                run.offer_nodes(vec![a, b], Front::Tree);
            }
        }
        None => {}
    }
}

/// Proves the incumbent of a problem that has only such tours, once all are tried. A purchase is
/// rounded in the order in which its families are listed, so its bound allows for any other order.
pub fn conclude(run: &Run, problem: &Problem) {
    let cost = run.incumbent_cost();
    match problem.stock().filter(|stock| stock.prices().any(|price| price > 0.0)) {
        Some(stock) => {
            let nodes = 0..problem.nodes;
            let legs = nodes.clone().flat_map(|a| nodes.clone().map(move |b| problem.cost(a, b)));
            let precision = Precision::of(legs.chain(stock.prices()), cost);
            report(run, precision, f64::INFINITY, cost);
        }
        None => run.raise_lower_bound(cost),
    }
}

/// Tries `first` alone, and with each later node.
fn try_purchases(run: &Run, problem: &Problem, stock: &Stock, first: usize) {
    let mut supplies = Supplies::empty(stock);
    supplies.count(first, 1);
    if supplies.are_enough() {
        run.offer_nodes(vec![first], Front::Tree);
    }
    for second in first + 1..problem.nodes {
        let travel = problem.cost(first, second) + problem.cost(second, first);
        let may_improve = |purchase| (travel + purchase) * (1.0 - TOLERANCE) < run.incumbent_cost();
        if may_improve(stock.least_purchase)
            && supplies.are_completed_by(second)
            && may_improve(at_lowest_prices(stock, [first, second]))
            && !is_interrupted(run, problem)
        {
            run.offer_nodes(vec![first, second], Front::Tree);
        }
    }
}

/// A run that stops before its tree begins claims no bound, so it need not try every tour.
fn is_interrupted(run: &Run, problem: &Problem) -> bool {
    problem.nodes >= LEAST_CYCLE && run.should_stop()
}

/// A lower bound on the purchase at nodes that hold enough, which is quicker than pricing it.
fn at_lowest_prices(stock: &Stock, nodes: [usize; 2]) -> f64 {
    let mut costs = vec![f64::INFINITY; stock.covers.len()];
    for holding in nodes.into_iter().flat_map(|node| stock.holdings(node)) {
        let cover = &stock.covers[holding.cover];
        let cost = cover.offers[holding.rank].price * cover.pieces as f64;
        costs[holding.cover] = costs[holding.cover].min(cost);
    }
    costs.into_iter().filter(|cost| cost.is_finite()).sum()
}
