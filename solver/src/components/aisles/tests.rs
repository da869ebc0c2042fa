use ftsp_model::{Costs, Family, Instance, Outcome, Preset};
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
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(instance, &settings, &()), problem_of(instance));
    let search = Search::new(&run, &problem, Grid::of(&problem).unwrap(), 1, None).unwrap();
    let mut sweep_solver = SweepSolver::new(&search, 0);
    while sweep_solver.step().is_some() {}
    drop(sweep_solver);
    run.finish(Default::default())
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
}

proptest! {
    #![proptest_config(cases(100))]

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
fn a_matrix_with_one_short_cut_is_no_floor() {
    let plan = regular(1, 1);
    for pair in [[0, 200], [57, 133], [198, 199]] {
        let matrix = as_matrix(&plan, |a, b| if [a.min(b), a.max(b)] == pair { -0.5 } else { 0.0 });
        assert!(Grid::of(&problem_of(&matrix)).is_none());
    }
}
