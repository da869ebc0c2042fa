use ftsp_model::{Family, Instance, Outcome, Preset, Reduction, Status};
use proptest::prelude::*;

use super::*;
use crate::testing::*;

/// With no search before it and no tree after it.
fn alone(instance: &Instance) -> Option<Outcome> {
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(instance, &settings, &()), problem_of(instance));
    HeldKarp::of(&problem).filter(|_| problem.most_stops() >= 3)?.solve(&run);
    Some(run.finish(Default::default()))
}

fn order(families: &[(usize, usize)], flavour: Flavour) -> Instance {
    let nodes = 1 + families.iter().map(|family| family.0).sum::<usize>();
    let costs = random_costs(nodes, flavour, true, &mut rng(1));
    Instance::new(costs, Family::consecutive(families.iter().copied())).unwrap()
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn its_bound_is_true_of_every_shape_and_a_proof_where_no_place_is_shared(instance in shaped_of(4..=10)) {
        let (reduction, optimum) = (Reduction::new(&instance), optimum(&instance));
        let reduced = reduction.problem();
        let first = Run::start(reduced, &exact(Preset::Tuned, 1), &()).incumbent_cost();
        if let Some(outcome) = alone(reduced) {
            prop_assert!(outcome.lower_bound.unwrap() <= optimum);
            let is_due = outcome.status() == Status::Optimal || (!instance.shares_places() && first < 1e4 * optimum);
            if is_due && optimum.is_finite() {
                assert_proves(&outcome, &instance, optimum);
            }
        }
    }

    #[test]
    fn it_equals_brute_force(instance in tiny_instance()) {
        if let Some(outcome) = alone(&instance) {
            let cost = |tour| ftsp_model::Tour::new(&instance, tour).unwrap().cost();
            let optimum = all_tours(&instance).into_iter().map(cost).fold(f64::INFINITY, f64::min);
            prop_assert!(outcome.lower_bound.unwrap() <= optimum);
            if outcome.status() == Status::Optimal {
                assert_proves(&outcome, &instance, optimum);
            }
        }
    }
}

#[test]
fn it_agrees_with_the_tree_on_small_orders() {
    for families in [&[(5, 1); 10][..], &[(6, 2), (6, 3), (9, 1), (3, 3), (4, 0)]] {
        for flavour in [Flavour::Plane, Flavour::Whole] {
            let instance = order(families, flavour);
            let by_cuts = crate::solve(&instance, &exact(Preset::Thesis, 1), &()).unwrap();
            assert_proves(&alone(&instance).unwrap(), &instance, by_cuts.tour.cost());
        }
    }
}

#[test]
fn it_leaves_many_families_and_tiny_ones_to_the_tree() {
    for families in [&[(5, 1); 20][..], &[(1, 1); 14], &[(1200, 600)]] {
        assert!(HeldKarp::of(&problem_of(&on_a_line(families))).is_none());
    }
}
