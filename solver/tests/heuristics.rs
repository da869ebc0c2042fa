//! The heuristics, through the public interface.

use std::sync::Mutex;

use ftsp_model::{
    Ablation, Front, Improvement, Instance, Method, Outcome, Preset, Settings, Status, Tour,
};
use ftsp_solver::{Host, solve};
use ftsp_suite::generate;

const HEURISTICS: [(Method, Preset); 3] = [
    (Method::BrkgaQl, Preset::Thesis),
    (Method::BrkgaQl, Preset::Tuned),
    (Method::Lns, Preset::Tuned),
];

/// A symmetric instance and an asymmetric one.
fn instances(nodes: usize) -> [Instance; 2] {
    [generate::uniform_points(nodes, 7), generate::random_matrix(nodes, 7)].map(|base| {
        let families =
            ftsp_model::Family::consecutive([(nodes / 2, nodes / 4), (nodes - 1 - nodes / 2, 3)]);
        Instance::new(base.unwrap().instance.costs().clone(), families).unwrap()
    })
}

fn settings((method, preset): (Method, Preset), iterations: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.method, settings.preset, settings.threads) = (method, preset, 2);
    (settings.time_limit, settings.iterations) = (f64::INFINITY, Some(iterations));
    settings
}

fn run(instance: &Instance, settings: &Settings) -> Outcome {
    solve(instance, settings, &()).unwrap()
}

#[derive(Default)]
struct Recorder {
    start: Mutex<Option<Tour>>,
    costs: Mutex<Vec<f64>>,
    stopped: bool,
}

impl Host for Recorder {
    fn should_stop(&self) -> bool {
        self.stopped
    }

    fn outside_tour(&self) -> Option<Tour> {
        self.start.lock().unwrap().take()
    }

    fn improved(&self, _: f64, improvement: Improvement) {
        if let Improvement::Tour(tour) = improvement {
            self.costs.lock().unwrap().push(tour.cost());
        }
    }
}

#[test]
fn each_reaches_the_proved_optimum_and_stops_there_without_claiming_a_proof() {
    for instance in instances(24) {
        let proof = run(&instance, &Settings::default());
        assert_eq!(proof.status(), Status::Optimal);
        for heuristic in HEURISTICS {
            let mut settings = settings(heuristic, 100_000);
            settings.target = Some(proof.tour.cost() + 1e-6);
            let outcome = run(&instance, &settings);
            assert!((outcome.tour.cost() - proof.tour.cost()).abs() < 1e-6, "{heuristic:?}");
            assert_eq!((outcome.status(), outcome.lower_bound), (Status::Feasible, None));
            assert!(outcome.statistics.heuristic.unwrap().iterations < 100_000);
        }
    }
}

#[test]
fn with_an_iteration_limit_a_seed_always_gives_the_same_tour() {
    for instance in instances(90) {
        for heuristic in HEURISTICS {
            let iterations = if heuristic.0 == Method::Lns { 25_000 } else { 20 };
            let results = [1, 2, 3, 3].map(|threads| {
                let mut settings = settings(heuristic, iterations);
                settings.threads = threads;
                let outcome = run(&instance, &settings);
                let statistics = outcome.statistics.heuristic.unwrap();
                assert_eq!(statistics.iterations, iterations);
                (outcome.tour, statistics.local_searches)
            });
            assert_eq!(results[0], results[1], "{heuristic:?}");
            assert_eq!(results[2], results[3], "{heuristic:?}");
        }
    }
}

#[test]
fn stagnation_ends_a_run_that_has_no_other_limit() {
    let [instance, _] = instances(12);
    for heuristic in HEURISTICS {
        let mut settings = settings(heuristic, 0);
        (settings.iterations, settings.stagnation) = (None, Some(5));
        let iterations = run(&instance, &settings).statistics.heuristic.unwrap().iterations;
        assert!((5..1000).contains(&iterations), "{heuristic:?} made {iterations}");
    }
}

#[test]
fn the_listener_hears_ever_cheaper_tours_ending_with_the_result() {
    let [instance, _] = instances(60);
    for heuristic in HEURISTICS {
        let host = Recorder::default();
        let outcome = solve(&instance, &settings(heuristic, 3), &host).unwrap();
        let costs = host.costs.into_inner().unwrap();
        assert!(costs.len() > 1 && costs.is_sorted_by(|a, b| a > b));
        assert_eq!(costs.last(), Some(&outcome.tour.cost()));
    }
}

#[test]
fn a_run_stopped_at_once_returns_its_warm_start() {
    let [instance, _] = instances(60);
    let optimum = run(&instance, &Settings::default()).tour;
    for heuristic in HEURISTICS.into_iter().chain([(Method::Pbc, Preset::Tuned)]) {
        let host =
            Recorder { start: Some(optimum.clone()).into(), stopped: true, ..Default::default() };
        let outcome = solve(&instance, &settings(heuristic, u64::MAX), &host).unwrap();
        assert_eq!((outcome.status(), outcome.tour), (Status::Feasible, optimum.clone()));
        assert!(outcome.statistics.tree.is_none_or(|tree| tree.found_by == Front::Outside));
    }
}

#[test]
fn each_ablation_leaves_out_its_part() {
    let [instance, _] = instances(90);
    let ablated = |ablation, iterations| {
        let mut settings = settings((Method::BrkgaQl, Preset::Thesis), iterations);
        settings.ablation = ablation;
        run(&instance, &settings)
    };
    let statistics = |ablation| ablated(ablation, 8).statistics.heuristic.unwrap();
    let whole = statistics(None);
    assert!(whole.local_searches > 0);
    assert!(whole.choices.iter().any(|choice| choice.population != whole.choices[0].population));
    assert_eq!(statistics(Some(Ablation::NoLocalSearch)).local_searches, 0);
    for choice in statistics(Some(Ablation::FixedParameters)).choices {
        let parameters =
            (choice.population, choice.elite_share, choice.mutant_share, choice.elite_bias);
        assert_eq!(parameters, (987, 0.10, 0.25, 0.80));
    }
    assert_ne!(statistics(Some(Ablation::FirstDecoderOnly)).local_searches, whole.local_searches);
}

#[test]
fn an_instance_too_large_for_a_matrix_gets_a_tour_from_lns_and_a_refusal_from_pbc() {
    let base = generate::uniform_points(5_001, 1).unwrap();
    let instance = generate::classic(&base, 200, 1).unwrap().remove(0).instance;
    assert_eq!(
        run(&instance, &settings((Method::Lns, Preset::Tuned), 100)).tour.nodes().len(),
        instance.visits() + 1
    );
    let refusal = solve(&instance, &Settings::default(), &()).unwrap_err().to_string();
    assert_eq!(refusal, "pbc takes at most 5000 nodes and this instance has 5001: use lns");
}

#[test]
fn a_time_limit_that_has_passed_gives_a_tour_and_one_that_is_no_number_a_refusal() {
    let [instance, _] = instances(12);
    for method in HEURISTICS.into_iter().chain([(Method::Pbc, Preset::Tuned)]) {
        let mut settings = settings(method, u64::MAX);
        for limit in [0.0, -1.0, f64::NEG_INFINITY] {
            settings.time_limit = limit;
            assert_eq!(run(&instance, &settings).tour.nodes().len(), instance.visits() + 1);
        }
        settings.time_limit = f64::NAN;
        let refusal = solve(&instance, &settings, &()).unwrap_err().to_string();
        assert_eq!(refusal, "the time limit is not a number");
    }
}

#[test]
fn degenerate_instances_get_their_only_cost() {
    for (shapes, cost) in [(vec![(2, 0)], 0.0), (vec![(1, 1), (1, 0)], 2.0), (vec![(2, 2)], 3.0)] {
        let costs = ftsp_model::Costs::Matrix(vec![1.0; 9]);
        let instance = Instance::new(costs, ftsp_model::Family::consecutive(shapes)).unwrap();
        for heuristic in HEURISTICS {
            assert_eq!(run(&instance, &settings(heuristic, 5)).tour.cost(), cost);
        }
    }
}
