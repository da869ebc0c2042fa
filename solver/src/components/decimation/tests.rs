use ftsp_model::{Family, Instance, Reduction, Settings, Tour};
use proptest::prelude::*;

use super::*;
use crate::components::construction::nearest_neighbour;
use crate::testing::*;

/// Forty families of one size and demand.
fn alike(flavour: Flavour, symmetric: bool, (members, visits): (usize, usize)) -> Instance {
    let costs = random_costs(1 + 40 * members, flavour, symmetric, &mut rng(1));
    Instance::new(costs, Family::consecutive([(members, visits); 40])).unwrap()
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn every_shape_and_kind_of_cost_gives_finite_odds_and_a_tour(
        instance in prop_oneof![instance_of(2..=60), shaped_of(3..=40)],
        temperature in prop::sample::select(&[f64::MIN_POSITIVE, 1e-3, 1.0, 1e9]),
    ) {
        let reduction = Reduction::new(&instance);
        let (problem, rng) = (problem_of(reduction.problem()), &mut rng(1));
        prop_assume!(problem.most_stops() >= 2);
        let paths = Paths::new(&problem);
        let mut beliefs = weigh(&problem, &paths, temperature, rng);
        (0..50).for_each(|_| beliefs.sweep(&paths));
        prop_assert!(beliefs.legs.iter().all(|&leg| (0.0..f64::INFINITY).contains(&beliefs.odds(leg))));

        let route = build(&problem, temperature, rng, NEVER).unwrap();
        prop_assert_eq!(Tour::new(reduction.problem(), route.nodes_from_depot()).err(), None);
    }
}

#[test]
fn it_suits_random_costs_and_not_the_plane() {
    for symmetric in [false, true] {
        let suits =
            |flavour| CostProfile::of(&problem_of(&alike(flavour, symmetric, (5, 1)))).is_some();
        assert!(suits(Flavour::Real) && suits(Flavour::Whole) && suits(Flavour::NoArcEntries));
        assert!(!suits(Flavour::Plane) && !suits(Flavour::Clusters));
    }
}

#[test]
fn on_random_costs_it_ends_far_below_annealing_with_as_many_moves() {
    let mut settings = Settings::default();
    (settings.time_limit, settings.iterations) = (f64::INFINITY, Some(u64::MAX));
    for (symmetric, shape) in [(false, (5, 1)), (true, (5, 1)), (false, (6, 2)), (true, (6, 2))] {
        let instance = alike(Flavour::Real, symmetric, shape);
        let (problem, run) = (problem_of(&instance), Run::start(&instance, &settings, &()));
        let (mut annealer, moves) = (Annealer::new(&problem, rng(1)), 5_000);
        let profile = CostProfile::of(&problem).unwrap();
        let decimated = decimate(&run, &problem, &mut annealer, profile, moves).unwrap().cost();
        assert_eq!(annealer.moves, moves);
        let start = nearest_neighbour(&problem, NEVER);
        let annealed = annealer.anneal(&run, &start, Schedule::reheat(moves)).cost();
        assert!(decimated < 0.8 * annealed, "{symmetric} {shape:?}: {decimated} and {annealed}");
    }
}

#[test]
fn a_stop_leaves_no_half_built_tour() {
    let instance = alike(Flavour::Real, false, (5, 1));
    assert!(build(&problem_of(&instance), 1.0, &mut rng(1), &|| true).is_none());
}
