//! Every shape of instance, under every method.

mod in_pieces;

use ftsp_model::{Costs, End, Family, Front, Improvement, Metric, Preset, Shape, Status, Tour};
use parking_lot::Mutex;
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::testing::*;

const METHODS: [(Method, Preset, Option<u64>); 5] = [
    (Method::Pbc, Preset::Tuned, None),
    (Method::Pbc, Preset::Thesis, None),
    (Method::Lns, Preset::Tuned, Some(20_000)),
    (Method::BrkgaQl, Preset::Tuned, Some(40)),
    (Method::BrkgaQl, Preset::Thesis, Some(10)),
];

fn settings((method, preset, iterations): (Method, Preset, Option<u64>)) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.preset, settings.iterations) = (method, preset, iterations);
    (settings.threads, settings.time_limit) = (1, f64::INFINITY);
    settings
}

/// Keeps what it is told.
#[derive(Default)]
struct Listener {
    start: Mutex<Option<Tour>>,
    tours: Mutex<Vec<Tour>>,
    bounds: Mutex<Vec<f64>>,
    stopped: bool,
}

impl Host for Listener {
    fn should_stop(&self) -> bool {
        self.stopped
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.start.lock().take()
    }

    fn improved(&self, _: f64, improvement: Improvement<'_>) {
        match improvement {
            Improvement::Tour(tour) => self.tours.lock().push(tour.clone()),
            Improvement::LowerBound(bound) => self.bounds.lock().push(bound),
        }
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn every_method_equals_enumeration_and_tells_only_of_true_tours(instance in shaped_of(2..=7)) {
        let tours = enumerate(&instance);
        let least = tours.iter().map(Tour::cost).fold(f64::INFINITY, f64::min);
        for method in METHODS {
            let (host, exact) = (Listener::default(), method.0 == Method::Pbc);
            let mut settings = settings(method);
            settings.target = Some(least * (1.0 + 1e-9)).filter(|_| !exact);
            match solve(&instance, &settings, &host) {
                Ok(outcome) => {
                    prop_assert!(outcome.tour.cost() <= least * (1.0 + 1e-9), "{method:?}: {least}");
                    prop_assert_eq!(outcome.status() == Status::Optimal, exact);
                    prop_assert_eq!(host.tours.lock().last().cloned(), Some(outcome.tour));
                    prop_assert_eq!(host.bounds.lock().last().copied(), outcome.lower_bound);
                }
                Err(SolveError::NoTour) => prop_assert!(tours.is_empty() && exact),
                Err(error) => prop_assert!(tours.is_empty() && !exact, "{method:?}: {error}"),
            }
            prop_assert!(host.tours.lock().iter().all(|tour| tours.contains(tour)));
            let true_bound = |&bound: &f64| bound <= least && !tours.is_empty();
            prop_assert!(host.bounds.lock().iter().all(true_bound));
        }
    }

    #[test]
    fn a_run_that_stops_at_once_keeps_its_start(instance in shaped_of(2..=6), seed: u64) {
        let (tours, mut host) = (enumerate(&instance), Listener { stopped: true, ..Default::default() });
        let start = tours.get(rng(seed).random_range(0..tours.len().max(1)));
        *host.start.get_mut() = start.cloned();
        let outcome = solve(&instance, &settings(METHODS[2]), &host);
        match start {
            Some(start) => prop_assert!(outcome.unwrap().tour.cost() <= start.cost() * (1.0 + 1e-12)),
            None => prop_assert!(matches!(outcome, Err(SolveError::NoTourFound))),
        }
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn larger_shapes_are_proved_as_dynamic_programming_has_them(instance in shaped_of(9..=12)) {
        let (least, mut settings) = (optimum(&instance), settings(METHODS[0]));
        settings.threads = 2;
        match solve(&instance, &settings, &()) {
            Ok(outcome) => {
                prop_assert_eq!(outcome.status(), Status::Optimal);
                prop_assert!((outcome.tour.cost() - least).abs() <= 1e-9 * least);
            }
            Err(error) => prop_assert!(matches!(error, SolveError::NoTour) && least.is_infinite()),
        }
    }
}

#[test]
fn a_route_does_not_pass_twice_through_a_place_that_would_be_a_short_cut() {
    // Only the hub, node 1, is near the others. It holds two products.
    let cost = |cell: usize| if cell / 4 == 1 || cell % 4 == 1 { 1.0 } else { 100.0 };
    let families = [1, 1, 2, 3].map(|node| Family { members: vec![node], visits: 1 });
    let costs = Costs::Matrix((0..16).map(cost).collect());
    let instance = Instance::with_shape(costs, families.into(), Shape::default()).unwrap();
    for method in METHODS {
        assert_eq!(solve(&instance, &settings(method), &()).unwrap().tour.cost(), 202.0);
    }
}

#[test]
fn a_target_is_not_reached_by_a_tour_that_takes_a_missing_leg() {
    // The only tour runs backwards, and the first one tried runs forwards.
    let cost = |cell: usize| if (cell % 5 + 1) % 5 == cell / 5 { 1.0 } else { f64::INFINITY };
    let (costs, families) = (Costs::Matrix((0..25).map(cost).collect()), [(4, 4)]);
    let instance = Instance::with_shape(costs, Family::consecutive(families), Shape::default());
    let mut settings = settings(METHODS[2]);
    settings.target = Some(1e9);
    assert_eq!(solve(&instance.unwrap(), &settings, &()).unwrap().tour.nodes(), [0, 4, 3, 2, 1]);
}

#[test]
fn an_open_route_too_large_for_a_table_of_costs_goes_straight_along_a_line() {
    let points = Vec::from_iter((0..3_100).map(|node| [0.0, f64::from(node * 7 % 3_100), 0.0]));
    let mut shape = Shape::default();
    shape.end = End::Anywhere;
    for costs in [Costs::Aisles(vec![0.0], points.clone()), Costs::Points(Metric::Rounded, points)]
    {
        let instance = Instance::with_shape(costs, Family::consecutive([(3_099, 3_099)]), shape);
        let outcome =
            solve(&instance.unwrap(), &settings((Method::Lns, Preset::Tuned, Some(10))), &());
        assert_eq!(outcome.unwrap().tour.cost(), 3_099.0);
    }
}

#[test]
fn a_tour_that_only_sums_lower_keeps_the_time_and_the_finder_of_its_equal() {
    // The first tour runs forwards, and its sum is a last bit above that of the way back.
    for (diagonal, back, is_new) in [9.0, f64::INFINITY]
        .into_iter()
        .flat_map(|diagonal| [(diagonal, 0.1, false), (diagonal, 0.099_999, true)])
    {
        let costs = [
            [0.0, 0.1, diagonal, 0.0],
            [back, 0.0, 0.2, diagonal],
            [diagonal, 0.2, 0.0, 0.3],
            [0.0, diagonal, 0.3, 0.0],
        ];
        let (costs, families) = (Costs::Matrix(costs.concat()), Family::consecutive([(3, 3)]));
        let instance = Instance::with_shape(costs, families, Shape::default()).unwrap();
        let backwards = Tour::new(&instance, vec![0, 3, 2, 1]).unwrap();
        let host = Listener { start: Some(backwards.clone()).into(), ..Listener::default() };
        let outcome = solve(&instance, &settings(METHODS[0]), &host).unwrap();
        assert_eq!((&outcome.tour, outcome.status()), (&backwards, Status::Optimal));
        assert_eq!(outcome.seconds_to_best > 0.0, is_new, "{diagonal}, {back}");
        let finder = if is_new { Front::Outside } else { Front::Construction };
        assert_eq!(outcome.statistics.tree.unwrap().found_by, finder);
    }
}

#[test]
fn the_heuristics_see_a_saving_of_one_among_large_whole_costs() {
    for seed in 0..10 {
        let small = random_instance(12, Flavour::TiesAndZeros, seed % 2 == 0, seed);
        let costs = (0..13 * 13).map(|cell| 1e13 + small.cost(cell / 13, cell % 13)).collect();
        let large = Instance::new(Costs::Matrix(costs), small.families().to_vec()).unwrap();
        for method in [METHODS[2], METHODS[3]] {
            let outcome = solve(&large, &settings(method), &()).unwrap();
            assert_eq!(outcome.tour.cost(), held_karp(&large), "{method:?}, seed {seed}");
        }
    }
}
