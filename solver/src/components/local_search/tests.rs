use ftsp_model::{Instance, Tour};
use proptest::prelude::*;
use rand::seq::SliceRandom;

use super::node_exchange::NodeExchange;
use super::node_insertion::NodeInsertion;
use super::or_opt::OrOpt;
use super::swap_nodes::SwapNodes;
use super::*;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::components::construction::nearest_neighbour;
use crate::testing::*;

/// The route after `change`, whose delta must match the checker's costs.
fn after(instance: &Instance, problem: &Problem, route: &Route, change: impl Move) -> Vec<usize> {
    let cost = |route: &Route| Tour::new(instance, route.nodes_from_depot()).unwrap().cost();
    let (delta, mut changed) = (change.delta(problem, route), route.clone());
    change.rearrange(&mut changed);
    let error = (cost(route) + delta - cost(&changed)).abs();
    assert!(error <= 1e-6 + 1e-13 * cost(route).max(cost(&changed)), "off by {error}");
    changed.nodes_from_depot()
}

fn shuffled_route(problem: &Problem, seed: u64) -> Route {
    let mut nodes = nearest_neighbour(problem, NEVER).nodes_from_depot();
    nodes.shuffle(&mut rng(seed));
    Route::new(problem, &nodes)
}

#[test]
fn the_six_moves_give_the_routes_of_figure_3_17() {
    let instance = on_a_line(&[(3, 3), (7, 6)]);
    let problem = problem_of(&instance);
    let route = Route::new(&problem, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(after(&instance, &problem, &route, TwoOpt(2, 7)), [0, 1, 2, 7, 6, 5, 4, 3, 8, 9]);
    assert_eq!(
        after(&instance, &problem, &route, ThreeOpt(1, 4, 7)),
        [0, 1, 5, 6, 7, 2, 3, 4, 8, 9]
    );
    let or_opt = OrOpt { first: 4, last: 5, before: 8 };
    assert_eq!(after(&instance, &problem, &route, or_opt), [0, 1, 2, 3, 6, 7, 8, 4, 5, 9]);
    assert_eq!(
        after(&instance, &problem, &route, NodeExchange(3, 6)),
        [0, 1, 2, 6, 4, 5, 3, 7, 8, 9]
    );
    let insertion = NodeInsertion(OrOpt { first: 5, last: 5, before: 8 });
    assert_eq!(after(&instance, &problem, &route, insertion), [0, 1, 2, 3, 4, 6, 7, 8, 5, 9]);
    let swap = SwapNodes { leaving: 5, entering: 10, before: 6 };
    assert_eq!(after(&instance, &problem, &route, swap), [0, 1, 2, 3, 4, 6, 10, 7, 8, 9]);
}

#[test]
fn the_running_cost_keeps_its_digits_down_a_long_descent() {
    for seed in 0..200 {
        let instance = random_instance(30, Flavour::EveryMagnitude, seed % 2 == 0, seed);
        let problem = problem_of(&instance);
        let mut route = shuffled_route(&problem, seed);
        rvnd(&problem, &mut route, &mut rng(seed), NEVER);
        let cost = Tour::new(&instance, route.nodes_from_depot()).unwrap().cost();
        assert!((cost - route.cost()).abs() <= 1e-10 * cost, "{} for {cost}", route.cost());
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_move_s_delta_equals_the_recomputed_change(instance in instance_of(1..=12), seed: u64) {
        let problem = problem_of(&instance);
        let route = shuffled_route(&problem, seed);
        let pairs = route.nodes().flat_map(|a| route.nodes().map(move |b| (a, b)));
        for (a, b) in pairs.filter(|(a, b)| a != b) {
            if problem.symmetric {
                after(&instance, &problem, &route, TwoOpt(a, b));
            }
            after(&instance, &problem, &route, NodeExchange(a, b));
            for c in route.nodes().filter(|&c| route.steps(a, c) > route.steps(a, b)) {
                after(&instance, &problem, &route, ThreeOpt(a, b, c));
                let or_opt = OrOpt { first: route.next(a), last: b, before: c };
                after(&instance, &problem, &route, or_opt);
                if or_opt.first == b {
                    after(&instance, &problem, &route, NodeInsertion(or_opt));
                }
            }
            let members = if a == 0 { &[][..] } else { problem.substitutes(a) };
            for &entering in members.iter().filter(|&&node| !route.visits(node)) {
                after(&instance, &problem, &route, SwapNodes { leaving: a, entering, before: b });
            }
        }
    }

    #[test]
    fn a_chain_of_reversals_saves_and_none_is_left_where_2_opt_would_save(instance in instance_of(4..=30), seed: u64) {
        let (problem, mut chains) = (problem_of(&instance), LinKernighan::default());
        if !problem.symmetric || problem.most_stops() < 4 {
 return Ok(());
}
        let mut route = shuffled_route(&problem, seed);
        let cost = |route: &Route| Tour::new(&instance, route.nodes_from_depot()).unwrap().cost();
        while route.nodes().any(|node| chains.find(&problem, &route, node)) {
            let (before, mut index) = (cost(&route), 0);
            while let Some(reversal) = chains.reversal(&route, index) {
                reversal.apply(&problem, &mut route);
                index += 1;
            }
            prop_assert!(cost(&route) < before);
        }
        prop_assert!(problem.most_stops() > 6 || route.nodes().all(|node| TwoOpt::find(&problem, &route, node).is_none()));
    }

    #[test]
    fn the_members_chosen_for_an_order_are_the_best_for_it(instance in one_visit_instance_of(5..=12), seed: u64) {
        let (problem, mut members) = (problem_of(&instance), Members::default());
        let route = shuffled_route(&problem, seed);
        let families = |tour: &[usize]| Vec::from_iter(tour.iter().map(|&node| instance.family_of(node)));
        prop_assume!(route.len() <= 6);
        let cost = |tour: Vec<usize>| Tour::new(&instance, tour).unwrap().cost();
        let mut tour = route.nodes_from_depot();
        let alike = all_tours(&instance).into_iter().filter(|other| families(other) == families(&tour));
        let best = alike.map(cost).fold(f64::INFINITY, f64::min);
        let delta = members.find(&problem, &route, 0, route.len() - 1);
        for &[old, new] in &members.trades {
            tour.iter_mut().filter(|node| **node == old).for_each(|node| *node = new);
        }
        for reached in [cost(tour), route.cost() + delta] {
            prop_assert!((reached - best).abs() <= 1e-12 * route.cost());
        }
    }

    #[test]
    fn rvnd_ends_at_a_tour_that_no_2_opt_or_3_opt_improves(instance in instance_of(1..=30), seed: u64) {
        let problem = problem_of(&instance);
        let mut route = shuffled_route(&problem, seed);
        let start = route.cost();
        rvnd(&problem, &mut route, &mut rng(seed), NEVER);
        let cost = Tour::new(&instance, route.nodes_from_depot()).unwrap().cost();
        prop_assert!(cost <= start * (1.0 + 1e-12));
        prop_assert!((cost - route.cost()).abs() <= 1e-6 * cost);

        let pairs = route.nodes().flat_map(|a| route.nodes().map(move |b| (a, b)));
        for (a, b) in pairs.filter(|(a, b)| a != b) {
            if problem.symmetric {
                prop_assert!(TwoOpt(a, b).delta(&problem, &route) >= -1e-9 * cost);
            } else {
                for c in route.nodes().filter(|&c| route.steps(a, c) > route.steps(a, b)) {
                    prop_assert!(ThreeOpt(a, b, c).delta(&problem, &route) >= -1e-9 * cost);
                }
            }
        }
    }
}
