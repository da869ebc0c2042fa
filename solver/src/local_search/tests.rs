use ftsp_model::{Instance, Tour};
use proptest::prelude::*;
use rand::seq::SliceRandom;

use super::*;
use crate::construction::nearest_neighbour;
use crate::testing::{Flavour, NEVER, cases, graph, instance_of, on_a_line, random_instance, rng};

/// The route after `change`, whose delta must match the checker's costs.
fn after(instance: &Instance, graph: &Graph, route: &Route, change: impl Move) -> Vec<usize> {
    let cost = |route: &Route| Tour::new(instance, route.nodes_from_depot()).unwrap().cost();
    let (delta, mut changed) = (change.delta(graph, route), route.clone());
    change.rearrange(&mut changed);
    let error = (cost(route) + delta - cost(&changed)).abs();
    assert!(error <= 1e-6 + 1e-13 * cost(route).max(cost(&changed)), "off by {error}");
    changed.nodes_from_depot()
}

fn shuffled_route(graph: &Graph, seed: u64) -> Route {
    let mut nodes = nearest_neighbour(graph, NEVER).nodes_from_depot();
    nodes.shuffle(&mut rng(seed));
    Route::new(graph, &nodes)
}

#[test]
fn the_six_moves_give_the_routes_of_figure_3_17() {
    let instance = on_a_line(&[(3, 3), (7, 6)]);
    let graph = graph(&instance);
    let route = Route::new(&graph, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(after(&instance, &graph, &route, TwoOpt(2, 7)), [0, 1, 2, 7, 6, 5, 4, 3, 8, 9]);
    assert_eq!(after(&instance, &graph, &route, ThreeOpt(1, 4, 7)), [0, 1, 5, 6, 7, 2, 3, 4, 8, 9]);
    let or_opt = OrOpt { first: 4, last: 5, before: 8 };
    assert_eq!(after(&instance, &graph, &route, or_opt), [0, 1, 2, 3, 6, 7, 8, 4, 5, 9]);
    assert_eq!(
        after(&instance, &graph, &route, NodeExchange(3, 6)),
        [0, 1, 2, 6, 4, 5, 3, 7, 8, 9]
    );
    let insertion = NodeInsertion(OrOpt { first: 5, last: 5, before: 8 });
    assert_eq!(after(&instance, &graph, &route, insertion), [0, 1, 2, 3, 4, 6, 7, 8, 5, 9]);
    let swap = SwapNodes { leaving: 5, entering: 10, before: 6 };
    assert_eq!(after(&instance, &graph, &route, swap), [0, 1, 2, 3, 4, 6, 10, 7, 8, 9]);
}

#[test]
fn the_running_cost_keeps_its_digits_down_a_long_descent() {
    for seed in 0..200 {
        let instance = random_instance(30, Flavour::EveryMagnitude, seed % 2 == 0, seed);
        let graph = graph(&instance);
        let mut route = shuffled_route(&graph, seed);
        rvnd(&graph, &mut route, &mut rng(seed), NEVER);
        let cost = Tour::new(&instance, route.nodes_from_depot()).unwrap().cost();
        assert!((cost - route.cost()).abs() <= 1e-10 * cost, "{} for {cost}", route.cost());
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_move_s_delta_equals_the_recomputed_change(instance in instance_of(1..=12), seed: u64) {
        let graph = graph(&instance);
        let route = shuffled_route(&graph, seed);
        let pairs = route.nodes().flat_map(|a| route.nodes().map(move |b| (a, b)));
        for (a, b) in pairs.filter(|(a, b)| a != b) {
            if graph.symmetric {
                after(&instance, &graph, &route, TwoOpt(a, b));
            }
            after(&instance, &graph, &route, NodeExchange(a, b));
            for c in route.nodes().filter(|&c| route.steps(a, c) > route.steps(a, b)) {
                after(&instance, &graph, &route, ThreeOpt(a, b, c));
                let or_opt = OrOpt { first: route.next(a), last: b, before: c };
                after(&instance, &graph, &route, or_opt);
                if or_opt.first == b {
                    after(&instance, &graph, &route, NodeInsertion(or_opt));
                }
            }
            let members = if a == 0 { &[][..] } else { &graph.family(a).members };
            for &entering in members.iter().filter(|&&node| !route.visits(node)) {
                after(&instance, &graph, &route, SwapNodes { leaving: a, entering, before: b });
            }
        }
    }

    #[test]
    fn rvnd_ends_at_a_tour_that_no_2_opt_or_3_opt_improves(instance in instance_of(1..=30), seed: u64) {
        let graph = graph(&instance);
        let mut route = shuffled_route(&graph, seed);
        let start = route.cost();
        rvnd(&graph, &mut route, &mut rng(seed), NEVER);
        let cost = Tour::new(&instance, route.nodes_from_depot()).unwrap().cost();
        prop_assert!(cost <= start * (1.0 + 1e-12));
        prop_assert!((cost - route.cost()).abs() <= 1e-6 * cost);

        let pairs = route.nodes().flat_map(|a| route.nodes().map(move |b| (a, b)));
        for (a, b) in pairs.filter(|(a, b)| a != b) {
            if graph.symmetric {
                prop_assert!(TwoOpt(a, b).delta(&graph, &route) >= -1e-9 * cost);
            } else {
                for c in route.nodes().filter(|&c| route.steps(a, c) > route.steps(a, b)) {
                    prop_assert!(ThreeOpt(a, b, c).delta(&graph, &route) >= -1e-9 * cost);
                }
            }
        }
    }
}
