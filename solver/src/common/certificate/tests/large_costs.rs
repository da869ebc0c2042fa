//! Proofs on whole costs near the limit of exact arithmetic.

use super::python_checker::assert_the_checkers_agree;
use super::*;

/// Whole costs that are large and differ by little, on any shape of route. The large part is the
/// same on every leg, or belongs to the nodes, or separates clusters, or is a large multiple.
fn large_costs(places: usize, seed: u64) -> Instance {
    let (rng, shaped) = (&mut rng(seed), random_shaped(places, seed));
    let (large, symmetric) = (10f64.powi(rng.random_range(8..=13)), rng.random::<bool>());
    let of_node = Vec::from_iter((0..places).map(|_| (large * rng.random::<f64>()).round()));
    let mut matrix = vec![0.0; places * places];
    for (from, to) in (0..places * places).map(|cell| (cell / places, cell % places)) {
        let small = f64::from(rng.random_range(0..20));
        matrix[from * places + to] = match seed % 4 {
            _ if symmetric && to < from => matrix[to * places + from],
            0 => large + small,
            1 => of_node[from] + of_node[to] + small,
            2 => large * f64::from(from % 3 != to % 3) + small,
            _ => large * f64::from(rng.random_range(1..4)) + small,
        };
    }
    Instance::with_shape(Costs::Matrix(matrix), shaped.families().to_vec(), shaped.shape()).unwrap()
}

/// Solves an instance within a number of polls that enumerating its tours would far exceed.
fn assert_certifies(instance: &Instance, preset: Preset, optimum: f64) -> Vec<u8> {
    let host = Impatient::certifying();
    host.allow(2_000_000);
    let outcome = crate::solve(instance, &exact(preset, 1), &host).unwrap();
    let certificate = host.take_certificate();
    assert_proves(&outcome, instance, optimum);
    assert_eq!(outcome.lower_bound, Some(optimum));
    assert_verifies(instance, &outcome, &certificate);
    certificate
}

#[test]
fn large_whole_costs_that_differ_by_little_are_proved_to_both_checkers() {
    let certified = |seed: u64| {
        let instance = large_costs(8 + seed as usize % 5, seed);
        let preset = if seed.is_multiple_of(3) { Preset::Thesis } else { Preset::Tuned };
        let certificate = assert_certifies(&instance, preset, optimum(&instance));
        (instance, certificate)
    };
    assert_the_checkers_agree(&Vec::from_iter((0..240).map(certified)));
}

#[test]
fn a_large_offset_on_every_leg_adds_only_its_sum_to_the_optimum() {
    for (seed, offset) in (0..12).zip([1e7, 1e12, 1e13].repeat(4)) {
        let small = random_instance(40, Flavour::Whole, seed % 2 == 0, seed);
        let optimum = crate::solve(&small, &exact(Preset::Tuned, 1), &()).unwrap().tour.cost();
        let cost = |cell: usize| offset + small.cost(cell / 41, cell % 41);
        let costs = Costs::Matrix((0..41 * 41).map(cost).collect());
        let large = Instance::new(costs, small.families().to_vec()).unwrap();
        assert_certifies(&large, Preset::Tuned, optimum + offset * (small.visits() + 1) as f64);
    }
}
