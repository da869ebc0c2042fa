use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use ftsp_model::{
    Costs, Family, Improvement, Instance, Metric, Outcome, Preset, Reduction, Settings, Status,
};
use parking_lot::Mutex;
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::engine::lp::WarmStart;
use crate::engine::lp::sabotage::FAULTS;
use crate::engine::model::cut::{Cut, CutKind, node_set};
use crate::engine::model::edge::Edge;
use crate::engine::model::multipliers::Multipliers;
use crate::engine::model::restrictions::Question;
use crate::engine::pricing::Claim;
use crate::engine::separation::Separators;
use crate::engine::tree::Subproblem;
use crate::testing::*;
use crate::{Checkpoint, Host};

fn settings(preset: Preset, threads: usize) -> Settings {
    let mut settings = Settings::default();
    (settings.preset, settings.threads, settings.time_limit) = (preset, threads, f64::INFINITY);
    settings
}

fn assert_proves(outcome: &Outcome, instance: &Instance, optimum: f64) {
    let tolerance = if optimum.fract() == 0.0 { 0.0 } else { 1e-9 * optimum };
    assert_eq!(outcome.status(), Status::Optimal, "{instance:?}");
    assert!((outcome.tour.cost() - optimum).abs() <= tolerance, "{outcome:?} misses {optimum}");
}

/// The tree on its own. With no search front to find the optimum first, a wrong pruning shows.
fn tree_alone(instance: &Instance, separators: Separators) -> Outcome {
    let settings = settings(Preset::Tuned, 1);
    let (run, graph) = (Run::start(instance, &settings, &()), graph(instance));
    let tree = Tree::new(&run, &graph, separators, 1);
    let mut explorer = Explorer::new(&tree, 0, rng(1));
    while explorer.step(&mut ()) && !run.should_stop() {}
    drop(explorer);
    run.finish(Default::default())
}

/// Stops the run at its `patience`-th question, and keeps what it is told.
#[derive(Default)]
struct Impatient {
    patience: AtomicI64,
    bounds: Mutex<Vec<f64>>,
    checkpoint: Mutex<Option<Checkpoint>>,
}

impl Host for Impatient {
    fn should_stop(&self) -> bool {
        self.patience.fetch_sub(1, Relaxed) <= 0
    }

    fn improved(&self, _: f64, improvement: Improvement) {
        if let Improvement::LowerBound(bound) = improvement {
            self.bounds.lock().push(bound);
        }
    }

    fn resume(&self) -> Option<Checkpoint> {
        let json = serde_json::to_string(&self.checkpoint.lock().take()).unwrap();
        serde_json::from_str(&json).unwrap()
    }

    fn checkpoint_due(&self) -> bool {
        self.patience.load(Relaxed) < 0
    }

    fn save(&self, checkpoint: Checkpoint) {
        *self.checkpoint.lock() = Some(checkpoint);
    }
}

fn random_multipliers<'a>(
    graph: &Graph,
    cuts: &'a [Cut],
    cost: f64,
    rng: &mut impl Rng,
) -> Multipliers<'a> {
    let size = cost / 10f64.powi(rng.random_range(1..4));
    let mut value = || size * rng.random_range(-0.5..1.0);
    Multipliers {
        degrees: (0..graph.nodes * if graph.symmetric { 1 } else { 2 }).map(|_| value()).collect(),
        families: graph.families.iter().map(|_| value()).collect(),
        cuts: cuts.iter().map(|cut| (cut, value())).collect(),
    }
}

fn presets() -> impl Strategy<Value = Preset> {
    prop_oneof![Just(Preset::Tuned), Just(Preset::Thesis)]
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn it_equals_brute_force(instance in tiny_instance(), preset in presets(), threads in 1..=3usize) {
        let cost = |tour| ftsp_model::Tour::new(&instance, tour).unwrap().cost();
        let optimum = all_tours(&instance).into_iter().map(cost).fold(f64::INFINITY, f64::min);
        let outcome = crate::solve(&instance, &settings(preset, threads), &()).unwrap();
        assert_proves(&outcome, &instance, optimum);
    }

    #[test]
    fn the_tree_alone_equals_dynamic_programming(instance in instance_of(9..=14)) {
        if instance.visits() >= 2 {
            let optimum = held_karp(&instance);
            for separators in [Separators::Thesis, Separators::Tuned] {
                assert_proves(&tree_alone(&instance, separators), &instance, optimum);
            }
        }
    }

    #[test]
    fn the_tree_alone_proves_every_shape_and_no_lying_lp_raises_its_bound(
        instance in shaped_of(7..=10),
        seed: u64,
    ) {
        let (reduction, optimum) = (Reduction::new(&instance), optimum(&instance));
        let problem = reduction.problem();
        if graph(problem).tour_length() >= 3 {
            for separators in [Separators::Thesis, Separators::Tuned] {
                let outcome = tree_alone(problem, separators);
                match reduction.lift(&outcome.tour) {
                    Some(_) => assert_proves(&outcome, &instance, optimum),
                    None => prop_assert!(optimum.is_infinite()),
                }
            }
            FAULTS.set(Some((0.15, rng(seed))));
            let outcome = tree_alone(problem, Separators::Tuned);
            FAULTS.set(None);
            prop_assert!(outcome.lower_bound.unwrap() <= optimum * (1.0 + 1e-9));
        }
    }

    #[test]
    fn any_multipliers_of_single_stop_cuts_give_a_true_bound(instance in shaped_of(3..=5), seed: u64) {
        let reduction = Reduction::new(&instance);
        let (graph, rng) = (graph(reduction.problem()), &mut rng(seed));
        if graph.tour_length() < 3 || graph.nodes > 7 {
            return Ok(());
        }
        let best = enumerate(graph.instance).into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()));
        let (best, places) = (best.unwrap(), (0..graph.nodes).map(|node| graph.instance.twins(node)));
        let cuts = Vec::from_iter(places.map(|twins| Cut::single_stop(node_set(graph.nodes, twins))));
        let multipliers = random_multipliers(&graph, &cuts, best.cost(), rng);
        let root = Subproblem::root(&graph, &best);
        let prices = root.prices(&graph, &multipliers, Claim::Bound(best.cost())).unwrap();
        let cutoff = best.cost() * (1.0 + 1e-14);
        let usable = prices.usable_edges(&root.restrictions, &root.candidates, cutoff);
        prop_assert!(prices.bound() <= cutoff);
        prop_assert!(best.legs(graph.instance).all(|(a, b)| usable.contains(&Edge::new(&graph, a, b))));
    }

    #[test]
    fn an_lp_that_fails_or_lies_never_gives_a_false_bound(instance in instance_of(9..=13), seed: u64) {
        if instance.visits() >= 2 {
            let optimum = held_karp(&instance);
            FAULTS.set(Some((0.15, rng(seed))));
            let outcome = tree_alone(&instance, Separators::Tuned);
            FAULTS.set(None);
            prop_assert!(outcome.lower_bound.unwrap() <= optimum * (1.0 + 1e-9));
        }
    }

    #[test]
    fn any_multipliers_give_a_true_bound_and_rule_out_no_good_tour(
        instance in instance_of(4..=6),
        seed: u64,
    ) {
        let (graph, rng) = (graph(&instance), &mut rng(seed));
        let tours = all_tours(&instance);
        let cost = |tour: &[usize]| ftsp_model::Tour::new(&instance, tour.to_vec()).unwrap().cost();
        let (pick, customer) = (&tours[rng.random_range(0..tours.len())], graph.nodes - 1);
        if pick.len() < 3 {
            return Ok(());
        }
        let root = Subproblem::root(&graph, &ftsp_model::Tour::new(&instance, pick.clone()).unwrap());
        let subproblem = root.child(&Question::Use(Edge::new(&graph, 0, pick[1])), true).unwrap();
        let cuts = [
            Cut::connectivity(node_set(graph.nodes, [1, 2, customer]), customer),
            Cut::entered(CutKind::Branch, node_set(graph.nodes, [pick[1], 3])),
        ];
        let multipliers = random_multipliers(&graph, &cuts, cost(pick), rng);
        let infeasible = subproblem.prices(&graph, &multipliers, Claim::Infeasible).unwrap();
        prop_assert!(infeasible.bound() <= 0.0);
        let prices = subproblem.prices(&graph, &multipliers, Claim::Bound(cost(pick))).unwrap();
        let (bound, cutoff) = (prices.bound(), cost(pick) * (1.0 + 1e-14));
        let usable = prices.usable_edges(&subproblem.restrictions, &subproblem.candidates, cutoff);
        let mut restrictions = subproblem.restrictions.clone();
        prices.settle_visits(&mut restrictions, cutoff);

        for tour in tours.iter().filter(|tour| tour[1] == pick[1] && cost(tour) <= cost(pick)) {
            prop_assert!(bound <= cost(tour) * (1.0 + 1e-14));
            for (&from, &to) in tour.iter().zip(tour.iter().cycle().skip(1)) {
                prop_assert!(usable.contains(&Edge::new(&graph, from, to)));
            }
            for (node, settled) in restrictions.visits.iter().enumerate() {
                prop_assert!(settled.is_none_or(|visited| visited == tour.contains(&node)));
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn threads_and_presets_agree_with_the_tree_alone(instance in instance_of(25..=40), preset in presets()) {
        let serial = tree_alone(&instance, Separators::Tuned);
        prop_assert_eq!(serial.status(), Status::Optimal);
        let parallel = crate::solve(&instance, &settings(preset, 3), &()).unwrap();
        assert_proves(&parallel, &instance, serial.tour.cost());
    }

    #[test]
    fn a_run_stopped_anywhere_has_true_bounds_and_resumes_to_the_optimum(
        instance in prop_oneof![instance_of(25..=40), shaped_of(12..=16)],
        preset in presets(),
        threads in 1..=2usize,
    ) {
        let instance = Reduction::new(&instance).problem().clone();
        prop_assume!(graph(&instance).tour_length() >= 3);
        let optimum = tree_alone(&instance, Separators::Tuned).tour.cost();
        let host = Impatient::default();
        let (mut patience, mut resumed) = (1, false);
        let outcome = loop {
            host.patience.store(patience, Relaxed);
            let outcome = crate::solve(&instance, &settings(preset, threads), &host).unwrap();
            prop_assert!(outcome.lower_bound.unwrap() <= optimum * (1.0 + 1e-9));
            if outcome.status() == Status::Optimal {
                break outcome;
            }
            // A run that is stopped before its tree is made has nothing to save.
            let saved = host.checkpoint.lock().is_some();
            prop_assert!(saved || (!resumed && outcome.statistics.tree.unwrap().nodes == 0));
            resumed = saved;
            patience += patience / 2 + 1;
        };
        assert_proves(&outcome, &instance, optimum);
        prop_assert!(host.bounds.lock().iter().all(|&bound| bound <= optimum * (1.0 + 1e-9)));
    }
}

#[test]
fn an_lp_that_always_fails_is_reported_and_proves_nothing() {
    let instance = on_a_line(&[(5, 2), (5, 3)]);
    let settings = settings(Preset::Thesis, 1);
    let (run, graph) = (Run::start(&instance, &settings, &()), graph(&instance));
    let sabotaged = |_| FAULTS.set(Some((1.0, rng(1))));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).start_handler(sabotaged).build();
    assert_eq!(pool.unwrap().install(|| solve(&run, &graph)).lp_failures, 1);
    let outcome = run.finish(Default::default());
    assert_eq!((outcome.status(), outcome.lower_bound), (Status::Feasible, Some(0.0)));
}

#[test]
fn a_tree_that_has_done_nothing_proves_nothing() {
    let instance = on_a_line(&[(5, 2), (5, 3)]);
    let settings = settings(Preset::Tuned, 1);
    let (run, graph) = (Run::start(&instance, &settings, &()), graph(&instance));
    Tree::new(&run, &graph, Separators::Tuned, 1).report();
    assert_eq!(run.finish(Default::default()).lower_bound, Some(0.0));
}

#[test]
fn a_checkpoint_of_another_instance_is_ignored() {
    let [first, second] = [1, 2].map(|seed| random_instance(12, Flavour::Whole, true, seed));
    let host = Impatient::default();
    for patience in 0.. {
        host.patience.store(patience, Relaxed);
        let outcome = crate::solve(&first, &settings(Preset::Thesis, 1), &host).unwrap();
        assert_eq!(outcome.status(), Status::Feasible);
        if host.checkpoint.lock().is_some() {
            break;
        }
    }
    host.patience.store(i64::MAX, Relaxed);
    let outcome = crate::solve(&second, &settings(Preset::Thesis, 1), &host).unwrap();
    assert_proves(&outcome, &second, held_karp(&second));
}

#[test]
fn pricing_finds_edges_that_no_neighbour_list_or_first_tour_has() {
    // Two far groups of seven, numbered so that the first tour bridges them at their far ends.
    let along = [-6, -5, -4, -3, -2, -1, 0, 100, 101, 102, 103, 104, 105, 106];
    let points = [0, 1, 5, 6, 4, 3, 2, 13, 9, 7, 8, 10, 11, 12]
        .map(|index| [f64::from(along[index]), (index % 2 * 3) as f64, 0.0]);
    let families = Family::consecutive([(13, 13)]);
    let instance =
        Instance::new(Costs::Points(Metric::Euclidean, points.to_vec()), families).unwrap();
    let outcome = tree_alone(&instance, Separators::Tuned);
    assert_proves(&outcome, &instance, held_karp(&instance));
    let graph = graph(&instance);
    let starting = WarmStart::cold(&graph, &Vec::from_iter(0..14), &Edge::all(&graph));
    let mut legs = outcome.tour.nodes().windows(2).map(|leg| Edge::new(&graph, leg[0], leg[1]));
    assert!(legs.any(|edge| !starting.edges.contains(&edge)));
}

#[test]
fn the_search_front_routes_the_set_of_figure_3_2_optimally() {
    let families = Family::consecutive([(4, 3), (3, 2), (5, 3)]);
    let order = [0, 2, 3, 1, 5, 6, 11, 12, 10, 4, 7, 8, 9];
    let mut points = vec![[0.0; 3]; 13];
    for (place, &node) in order.iter().enumerate() {
        points[node] = [(0.6 * place as f64).cos(), (0.6 * place as f64).sin(), (place / 9) as f64];
    }
    let instance = Instance::new(Costs::Points(Metric::Euclidean, points), families).unwrap();
    let settings = settings(Preset::Thesis, 1);
    let (run, graph) = (Run::start(&instance, &settings, &()), graph(&instance));
    let tree = Tree::new(&run, &graph, Separators::Thesis, 1);
    front::exact_tsp::route(&tree, &node_set(13, [0, 1, 2, 3, 5, 6, 10, 11, 12]));
    let route = run.tour().nodes().to_vec();
    assert!(route == order[..9] || route == [0, 10, 12, 11, 6, 5, 1, 3, 2], "{route:?}");
}
