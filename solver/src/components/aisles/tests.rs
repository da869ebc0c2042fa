use ftsp_model::{Costs, End, Family, Instance, Outcome, Preset, Reduction, Shape};
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::common::run::Run;
use crate::testing::*;

fn as_matrix(instance: &Instance, change: impl Fn(usize, usize) -> f64) -> Instance {
    let nodes = instance.nodes();
    let cost = |cell: usize| {
        instance.cost(cell / nodes, cell % nodes) + change(cell / nodes, cell % nodes)
    };
    let costs = Costs::Matrix((0..nodes * nodes).map(cost).collect());
    Instance::with_shape(costs, instance.families().to_vec(), instance.shape()).unwrap()
}

/// With no search front to find the optimum first, a wrong pruning shows.
fn sweeps_alone(instance: &Instance) -> Outcome {
    try_sweeps_alone(instance).unwrap()
}

/// `None` if a tour within one segment costs nothing, and the grid is too coarse to show that.
fn try_sweeps_alone(instance: &Instance) -> Option<Outcome> {
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(instance, &settings, &()), problem_of(instance));
    let search = Search::new(&run, &problem, Grid::of(&problem).unwrap(), 1, None);
    assert!(search.is_some() || run.incumbent_cost() == 0.0);
    let search = search?;
    let mut sweep_solver = SweepSolver::new(&search, 0);
    while sweep_solver.step().is_some() {}
    drop(sweep_solver);
    Some(run.finish(Default::default()))
}

/// The same for a route that does not return, if it has stops to choose and few enough junctions.
/// Returns its cost.
fn open_sweeps_alone(instance: &Instance) -> Option<f64> {
    let reduction = Reduction::new(instance);
    let problem = problem_of(reduction.problem());
    (problem.most_stops() >= 3 && Grid::of(&problem).is_some()).then_some(())?;
    let outcome = try_sweeps_alone(reduction.problem())?;
    assert_proves(&outcome, reduction.problem(), outcome.tour.cost());
    let tours = reduction.lift(&outcome.tour).into_iter().chain(reduction.direct_route());
    tours.map(|tour| tour.cost()).reduce(f64::min)
}

/// 200 places in 12 aisles, in as many blocks as given.
fn regular(blocks: u32, seed: u64) -> Instance {
    let rng = &mut rng(seed);
    let point =
        |_| [3 * rng.random_range(0..12), rng.random_range(0..30 * blocks), 0].map(f64::from);
    let cross_aisles = (0..=blocks).map(|block| f64::from(30 * block)).collect();
    let costs = Costs::Aisles(cross_aisles, (0..201).map(point).collect());
    Instance::new(costs, Family::consecutive([(10, 1); 20])).unwrap()
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn sweeps_alone_equal_dynamic_programming(places in 7..=11usize, seed: u64) {
        let instance = random_warehouse(places, seed);
        if problem_of(&instance).most_stops() >= 3 {
            assert_proves(&sweeps_alone(&instance), &instance, optimum(&instance));
        }
    }

    #[test]
    fn sweeps_of_open_routes_equal_dynamic_programming(places in 5..=10usize, in_pieces: bool, seed: u64) {
        let instance = if in_pieces { open_order_in_aisles(places, seed) } else { open_warehouse(places, seed) };
        if let Some(cost) = open_sweeps_alone(&instance) {
            prop_assert!((cost - optimum(&instance)).abs() <= 1e-9 * cost, "{cost} in {instance:?}");
        }
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn sweeps_of_open_routes_agree_with_cuts_and_resume(places in 20..=35usize, seed: u64) {
        let instance = open_warehouse(places, seed);
        let optimum = crate::solve(&instance, &exact(Preset::Thesis, 1), &()).unwrap().tour.cost();
        // With up to two cross-aisles there is room for a junction at each end.
        let cost = open_sweeps_alone(&instance).or((seed % 4 > 1).then_some(optimum));
        prop_assert!((cost.unwrap() - optimum).abs() <= 1e-9 * optimum);
        assert_resumes_to_the_optimum(&instance, &exact(Preset::Tuned, 2), optimum);
    }

    #[test]
    fn sweeps_agree_with_cuts_and_resume_to_the_optimum(places in 25..=45usize, threads in 1..=3usize, seed: u64) {
        let instance = random_warehouse(places, seed);
        let optimum = crate::solve(&instance, &exact(Preset::Thesis, 1), &()).unwrap().tour.cost();
        assert_proves(&sweeps_alone(&instance), &instance, optimum);
        assert_resumes_to_the_optimum(&instance, &exact(Preset::Tuned, threads), optimum);
    }
}

#[test]
fn a_floor_is_found_from_its_matrix_and_gives_the_same_optimum() {
    for (blocks, seed) in
        [1, 2].into_iter().flat_map(|blocks| (0..5).map(move |seed| (blocks, seed)))
    {
        let plan = regular(blocks, seed);
        let matrix = as_matrix(&plan, |_, _| 0.0);
        assert_proves(&sweeps_alone(&matrix), &matrix, sweeps_alone(&plan).tour.cost());
    }
}

#[test]
fn so_is_the_floor_of_an_open_route() {
    for (end, seed) in
        [End::At(7), End::Anywhere].into_iter().flat_map(|end| (0..3).map(move |it| (end, it)))
    {
        let round_trip = regular(1, seed);
        let plan =
            round_trip.with_costs(round_trip.costs().clone(), Shape::new(true, end)).unwrap();
        assert_eq!(
            open_sweeps_alone(&as_matrix(&plan, |_, _| 0.0)).unwrap(),
            open_sweeps_alone(&plan).unwrap()
        );
    }
}

#[test]
fn a_matrix_with_one_short_cut_is_no_floor() {
    let plan = regular(1, 1);
    for pair in [[0, 200], [57, 133], [198, 199]] {
        let matrix = as_matrix(&plan, |a, b| if [a.min(b), a.max(b)] == pair { -0.5 } else { 0.0 });
        assert!(Grid::of(&problem_of(&matrix)).is_none());
    }
}
