//! Orders in pieces of every shape, against enumeration and dynamic programming.

use ftsp_model::{
    Costs, End, Family, Metric, Offer, Order, OrderLine, Preset, Shape, Status, Tour,
};
use proptest::prelude::*;
use rand::Rng;

use crate::common::problem::{Stock, Tier};
use crate::components::branch_and_cut::model::cut::{Cut, node_set};
use crate::components::branch_and_cut::model::stock_cut::COVER_DIVISOR;
use crate::components::branch_and_cut::separation::Separation;
use crate::testing::*;
use crate::*;

/// Every bound is checked, and an order with no tour is proved to have none.
fn assert_solves(instance: &Instance, settings: &Settings, optimum: f64) {
    if optimum.is_finite() {
        assert_proves(&solve_and_verify(instance, settings), instance, optimum);
        assert_proves(&solve(instance, settings, &()).unwrap(), instance, optimum);
    } else {
        assert!(matches!(solve(instance, settings, &()), Err(SolveError::NoTour)), "{instance:?}");
    }
}

/// No search front finds the optimum first, so a wrong pruning shows.
fn without_heuristics(preset: Preset) -> Settings {
    let mut settings = exact(preset, 1);
    for name in ["pbc.search_share", "pbc.eager_share"] {
        settings.set(name, "0").unwrap();
    }
    settings.set("pbc.exact_tsp", "true").unwrap();
    settings
}

/// The left side of a stock cut for one tour.
fn left_side(stock: &Stock, cut: &Cut, nodes: &[usize]) -> i128 {
    let Tier { cover, level } = cut.derivation.as_ref().unwrap().tier;
    let cover = &stock.covers[cover as usize];
    let cheap = cover.offers.iter().filter(|offer| offer.price <= cover.price(level as usize));
    let held: u64 = cheap.filter(|offer| nodes.contains(&offer.node)).map(|it| it.stock).sum();
    let legs = nodes.iter().zip(nodes.iter().cycle().skip(1));
    let crossings = legs.filter(|&(&a, &b)| cut.sets[0][a] != cut.sets[0][b]).count();
    let visits = cut.visits.iter().filter(|(node, _)| nodes.contains(node));
    crossings as i128 * i128::from(cut.weight)
        + visits.map(|&(_, factor)| i128::from(factor)).sum::<i128>()
        + 2 * i128::from(cover.pieces.saturating_sub(held))
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn both_methods_equal_enumeration(instance in order_of(2..=7), threads in 1..=2usize) {
        let least = enumerate(&instance).iter().map(Tour::cost).fold(f64::INFINITY, f64::min);
        for preset in [Preset::Tuned, Preset::Thesis] {
            assert_solves(&instance, &exact(preset, threads), least);
        }
        let mut settings = exact(Preset::Tuned, 1);
        (settings.method, settings.iterations) = (Method::Lns, Some(20_000));
        settings.target = Some(least * (1.0 + 1e-9));
        match solve(&instance, &settings, &()) {
            Ok(outcome) => prop_assert!(outcome.tour.cost() <= least * (1.0 + 1e-9), "{least}: {outcome:?}"),
            Err(error) => prop_assert!(least.is_infinite(), "{error}"),
        }
    }

    #[test]
    fn crowded_places_keep_their_optimum_in_visits(instance in crowded_of(2..=9), threads in 1..=2usize) {
        assert_solves(&instance, &exact(Preset::Tuned, threads), optimum(&instance));
    }

    #[test]
    fn the_trees_alone_equal_dynamic_programming(instance in order_of(6..=11), is_tuned: bool) {
        let settings = without_heuristics(if is_tuned { Preset::Tuned } else { Preset::Thesis });
        assert_solves(&instance, &settings, optimum(&instance));
    }

    #[test]
    fn every_tour_obeys_any_stock_cut(instance in order_of(3..=6), seed: u64) {
        let (reduction, rng) = (Reduction::new(&instance), &mut rng(seed));
        let (problem, mut tours) = (problem_of(reduction.problem()), enumerate(reduction.problem()));
        tours.retain(|tour| tour.nodes().len() >= 3);
        let stock = problem.stock().unwrap();
        for _ in 0..100 {
            let index = rng.random_range(0..stock.covers.len());
            let cover = &stock.covers[index];
            let tier = Tier::new(index, rng.random_range(0..=cover.levels()));
            let [set, complemented] = [0.25, 0.4].map(|share| node_set(problem.nodes, (0..problem.nodes).filter(|_| rng.random_bool(share))));
            let divisor = [1, COVER_DIVISOR, rng.random_range(1..=cover.pieces + 1)][rng.random_range(0..4).min(2)];
            for cut in Cut::stock(&problem, set, tier, divisor, complemented).filter(|it| it.derivation.is_some()).iter() {
                prop_assert!(tours.iter().all(|it| left_side(stock, cut, it.nodes()) >= cut.rhs.into()), "{cut:?}");
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(30))]

    #[test]
    fn larger_orders_have_one_optimum_whatever_the_cuts_threads_and_stops(places in 20..=30usize, seed: u64) {
        let instance = balanced_order(places, seed);
        let mut plain = exact(Preset::Tuned, 1);
        for name in ["separation.stock_rounding", "separation.stock_flows"] {
            plain.set(name, "false").unwrap();
        }
        let optimum = solve_and_verify(&instance, &plain).tour.cost();
        assert_solves(&instance, &exact(Preset::Tuned, 3), optimum);
        assert_solves(&instance, &without_heuristics(Preset::Tuned), optimum);
        assert_resumes_to_the_optimum(&instance, &exact(Preset::Tuned, 2), optimum);
    }

    #[test]
    fn sweeps_agree_with_cuts(places in 20..=35usize, seed: u64) {
        let instance = random_order_in_aisles(places, seed);
        let mut by_cuts = exact(Preset::Tuned, 1);
        (by_cuts.time_limit, _) = (2.0, by_cuts.set("pbc.sweeps", "false").unwrap());
        let (swept, cut) = (solve_and_verify(&instance, &without_heuristics(Preset::Tuned)), solve_and_verify(&instance, &by_cuts));
        prop_assert_eq!(swept.status(), Status::Optimal);
        prop_assert!(swept.lower_bound <= Some(cut.tour.cost()) && cut.lower_bound <= Some(swept.tour.cost()));
        // Beside a huge purchase, two tours may both be optimal within the tolerance.
        if swept.tour.purchase() < 1e6 {
            assert_resumes_to_the_optimum(&instance, &exact(Preset::Tuned, 2), swept.tour.cost());
        }
    }

    #[test]
    fn an_lp_that_fails_or_lies_gives_no_false_bound(seed: u64) {
        let instance = balanced_order(11, seed);
        let honest = tree_alone(&instance, Separation::new(&Default::default()));
        let (outcome, _) = tree_with(&instance, faulty_lp(0.1, seed));
        prop_assert!(outcome.lower_bound <= Some(honest.tour.cost()));
    }
}

#[test]
fn an_order_in_aisles_goes_through_the_sweep_unless_its_prices_differ() {
    let cuts = |instance: &Instance| {
        let tree = solve(instance, &exact(Preset::Tuned, 1), &()).unwrap().statistics.tree;
        tree.unwrap().cuts.values().sum::<u64>()
    };
    let swept = (0..40).filter(|&seed| cuts(&random_order_in_aisles(30, seed)) == 0).count();
    assert!(swept >= 30, "{swept}");
    let (floor, order) = (random_warehouse(30, 1), balanced_order(30, 1));
    assert!(cuts(&order.with_costs(floor.costs().clone(), order.shape()).unwrap()) > 0);
}

#[test]
fn a_route_stops_where_it_takes_nothing_only_if_that_is_shorter() {
    for instance in (0..200).map(|seed| random_order_in_aisles(12, seed)) {
        let tour = solve(&instance, &exact(Preset::Tuned, 1), &()).unwrap().tour;
        let idle =
            tour.amounts(&instance).unwrap().iter().skip(1).filter(|it| it.is_empty()).count();
        // With whole lengths, no rounding makes a way through a place shorter.
        assert!(
            idle == 0 || tour.travel().fract() != 0.0 || instance.rate() != 1.0,
            "{tour:?} {instance:?}"
        );
    }
}

#[test]
fn the_bound_of_two_places_holds_however_the_families_are_listed() {
    let [one, other] = [[0.1, 0.2, 0.3], [0.3, 0.2, 0.1]].map(|prices| {
        let line =
            |price| OrderLine { pieces: 1, offers: vec![Offer { node: 1, stock: 1, price }] };
        let order = Order::new(prices.map(line).into());
        let instance = Instance::in_pieces(Costs::Matrix(vec![0.0; 4]), order, Shape::default());
        solve_and_verify(&instance.unwrap(), &exact(Preset::Tuned, 1))
    });
    assert_eq!([one.status(), other.status()], [Status::Optimal; 2]);
    assert!(other.tour.cost() < one.tour.cost() && one.lower_bound <= Some(other.tour.cost()));
}

#[test]
fn thousands_of_products_in_ten_places_are_ten_nodes() {
    let points = (0..11).map(|place| [f64::from(10 * place), 0.0, 0.0]).collect();
    let family = |it: usize| Family { members: vec![1 + it % 10, 1 + (it + 1) % 10], visits: 1 };
    let costs = Costs::Points(Metric::Euclidean, points);
    let instance = Instance::with_shape(costs, (0..3000).map(family).collect(), Shape::default());
    assert_solves(&instance.unwrap(), &exact(Preset::Tuned, 1), 180.0);
}

#[test]
fn a_way_round_that_only_rounding_shortens_leaves_a_certificate_that_verifies() {
    let direct = 10.0_f64.next_up();
    let costs = Costs::Matrix(vec![0.0, 5.0, direct, 5.0, 0.0, 5.0, direct, 5.0, 0.0]);
    let mut families = vec![Family { members: vec![2], visits: 1 }; 6];
    families.push(Family { members: vec![1], visits: 0 });
    let mut shape = Shape::default();
    shape.end = End::Anywhere;
    let instance = Instance::with_shape(costs, families, shape).unwrap();
    let outcome = solve_and_verify(&instance, &exact(Preset::Tuned, 1));
    assert_eq!((outcome.status(), outcome.tour.cost()), (Status::Optimal, direct));
}

#[test]
fn brkga_says_that_it_cannot_take_pieces() {
    let mut settings = Settings::default();
    settings.method = Method::BrkgaQl;
    let error = solve(&balanced_order(9, 1), &settings, &()).unwrap_err();
    assert!(error.to_string().contains("cannot take an order in pieces"));
}
