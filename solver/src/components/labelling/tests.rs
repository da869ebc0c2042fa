use ftsp_model::{
    Costs, Family, Instance, Offer, Order, OrderLine, Outcome, Preset, Reduction, Status,
};
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::testing::*;

/// With no search before it and no tree after it.
fn alone(instance: &Instance) -> Option<Outcome> {
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(instance, &settings, &()), problem_of(instance));
    Labelling::of(&problem).filter(|_| problem.most_stops() >= 3)?.solve(&run)?;
    Some(run.finish(Default::default()))
}

/// Lines of one to three pieces, each in a few places of a grid with many equally short ways. Going
/// up costs `climb` more.
fn on_a_grid(lines: usize, climb: f64, seed: u64) -> Instance {
    let (rng, places) = (&mut rng(seed), 3 * lines);
    let points =
        Vec::from_iter((0..places).map(|_| [0; 2].map(|_| f64::from(rng.random_range(0..9)))));
    let cost = |[x, y]: [f64; 2], [u, v]: [f64; 2]| {
        (x - u).abs() + (y - v).abs() + climb * (v - y).max(0.0)
    };
    let costs = Costs::Matrix(
        points.iter().flat_map(|&a| points.iter().map(move |&b| cost(a, b))).collect(),
    );
    let line = |_| {
        let offer = |_| Offer {
            node: rng.random_range(0..places),
            stock: rng.random_range(2..7),
            price: 0.0,
        };
        OrderLine { offers: (0..3).map(offer).collect(), pieces: rng.random_range(1..=3) }
    };
    let order = Order::new((0..lines).map(line).collect());
    Instance::in_pieces(
        costs,
        order,
        ftsp_model::Shape::new(true, random_shaped(places, seed).shape().end),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(cases(2000))]

    #[test]
    fn its_bound_is_true_of_every_shape(instance in prop_oneof![shaped_of(4..=9), order_of(4..=9)]) {
        let reduction = Reduction::new(&instance);
        if let Some(outcome) = alone(reduction.problem()).filter(|_| reduction.direct_route().is_none()) {
            let optimum = optimum(&instance);
            prop_assert!(outcome.lower_bound.unwrap() <= optimum);
            if outcome.status() == Status::Optimal && optimum.is_finite() {
                assert_proves(&outcome, &instance, optimum);
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn it_proves_what_cuts_do_where_the_triangle_inequality_holds(lines in 8..=18usize, climb in 0..3u8, seed: u64) {
        let instance = on_a_grid(lines, climb.into(), seed);
        let mut by_cuts = exact(Preset::Tuned, 1);
        by_cuts.set("pbc.held_karp", "false").unwrap();
        let optimum = crate::solve(&instance, &by_cuts, &()).unwrap().tour.cost();
        assert_proves(&alone(Reduction::new(&instance).problem()).unwrap(), &instance, optimum);
    }
}

#[test]
fn it_takes_no_family_with_several_visits_and_no_more_than_its_clauses() {
    let takes = |families: &[(usize, usize)]| {
        let nodes = 1 + families.iter().map(|family| family.0).sum::<usize>();
        let families = Family::consecutive(families.iter().copied());
        let instance = Instance::new(Costs::Matrix(vec![1.0; nodes * nodes]), families).unwrap();
        Labelling::of(&problem_of(&instance)).is_some()
    };
    assert_eq!(
        [&[(2, 1); 26][..], &[(2, 1); 27], &[(2, 1), (3, 2)]].map(takes),
        [true, false, false]
    );
}

#[test]
fn a_small_order_whose_costs_break_the_triangle_inequality_still_needs_no_tree() {
    let costs = random_costs(61, Flavour::Whole, true, &mut rng(3));
    let instance = Instance::new(costs, Family::consecutive([(10, 1); 6])).unwrap();
    let outcome = crate::solve(&instance, &exact(Preset::Tuned, 1), &()).unwrap();
    assert!(alone(&instance).unwrap().lower_bound < Some(outcome.tour.cost()));
    assert_eq!(outcome.status(), Status::Optimal);
    assert!(outcome.statistics.tree.unwrap().cuts.is_empty());
}
