use ftsp_model::{Costs, Family, Instance, Metric, Parameters, Preset, Reduction, Status, Tour};
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::components::branch_and_cut::lp::WarmStart;
use crate::components::branch_and_cut::model::edge::Edge;

use crate::common::idle_threads::IdleThreads;
use crate::components::branch_and_cut::model::cut::{Cut, Tooth, node_set};
use crate::components::branch_and_cut::model::multipliers::Multipliers;
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::pricing::BoundKind;
use crate::components::branch_and_cut::separation::Separation;
use crate::components::branch_and_cut::tree::Subproblem;
use crate::testing::*;

static NONE_IDLE: std::sync::LazyLock<IdleThreads> = std::sync::LazyLock::new(Default::default);

fn random_multipliers<'a>(
    problem: &Problem,
    cuts: &'a [Cut],
    cost: f64,
    rng: &mut impl Rng,
) -> Multipliers<'a> {
    let size = cost / 10f64.powi(rng.random_range(1..4));
    let mut value = || size * rng.random_range(-0.5..1.0);
    Multipliers {
        degrees: (0..problem.nodes * if problem.symmetric { 1 } else { 2 })
            .map(|_| value())
            .collect(),
        families: problem.covers().iter().map(|_| value()).collect(),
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
        let cost = |tour| Tour::new(&instance, tour).unwrap().cost();
        let optimum = all_tours(&instance).into_iter().map(cost).fold(f64::INFINITY, f64::min);
        let outcome = crate::solve(&instance, &exact(preset, threads), &()).unwrap();
        assert_proves(&outcome, &instance, optimum);
    }

    #[test]
    fn the_tree_alone_equals_dynamic_programming(instance in instance_of(9..=14)) {
        if instance.visits() >= 2 {
            let optimum = held_karp(&instance);
            for separation in [Separation::new(&Parameters::thesis()), Separation::new(&Parameters::default())] {
                assert_proves(&tree_alone(&instance, separation), &instance, optimum);
            }
        }
    }

    #[test]
    fn the_tree_alone_proves_every_shape_and_no_lying_lp_raises_its_bound(
        instance in shaped_of(7..=10),
        seed: u64,
    ) {
        let (reduction, optimum) = (Reduction::new(&instance), optimum(&instance));
        let reduced = reduction.problem();
        if problem_of(reduced).most_stops() >= 3 {
            for separation in [Separation::new(&Parameters::thesis()), Separation::new(&Parameters::default())] {
                let outcome = tree_alone(reduced, separation);
                match reduction.lift(&outcome.tour) {
                    Some(_) => assert_proves(&outcome, &instance, optimum),
                    None => prop_assert!(optimum.is_infinite()),
                }
            }
            let (outcome, _) = tree_with(reduced, faulty_lp(0.15, seed));
            prop_assert!(outcome.lower_bound.unwrap() <= optimum);
        }
    }

    #[test]
    fn any_multipliers_of_single_stop_cuts_give_a_true_bound(instance in shaped_of(3..=5), seed: u64) {
        let reduction = Reduction::new(&instance);
        let (problem, rng) = (problem_of(reduction.problem()), &mut rng(seed));
        if problem.most_stops() < 3 || problem.nodes > 7 {
            return Ok(());
        }
        let best = enumerate(reduction.problem()).into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()));
        let (best, places) = (best.unwrap(), (0..problem.nodes).map(|node| reduction.problem().twins(node)));
        let cuts = Vec::from_iter(places.map(|twins| Cut::single_stop(node_set(problem.nodes, twins))));
        let multipliers = random_multipliers(&problem, &cuts, best.cost(), rng);
        let root = Subproblem::root(&problem, &best);
        let dual_bound = root.dual_bound(&problem, &NONE_IDLE, &multipliers, BoundKind::Exact(best.cost())).unwrap();
        let cutoff = best.cost() * (1.0 + 1e-14);
        let (usable, _) = dual_bound.usable_edges(&root.restrictions, &root.candidates, cutoff, NEVER);
        prop_assert!(dual_bound.value() <= cutoff);
        let survives = |tour: &Tour| tour.legs(reduction.problem()).all(|(a, b)| usable.contains(&Edge::new(&problem, a, b)));
        prop_assert!(enumerate(reduction.problem()).iter().any(|tour| tour.cost() <= cutoff && survives(tour)));
    }

    #[test]
    fn an_lp_that_fails_or_lies_never_gives_a_false_bound(instance in instance_of(9..=13), seed: u64) {
        if instance.visits() >= 2 {
            let optimum = held_karp(&instance);
            let (outcome, _) = tree_with(&instance, faulty_lp(0.15, seed));
            prop_assert!(outcome.lower_bound.unwrap() <= optimum);
        }
    }

    #[test]
    fn any_multipliers_give_a_true_bound_and_leave_a_best_tour(instance in instance_of(5..=7), seed: u64) {
        let (problem, rng) = (problem_of(&instance), &mut rng(seed));
        let tours = all_tours(&instance);
        let cost = |tour: &[usize]| Tour::new(&instance, tour.to_vec()).unwrap().cost();
        let best = tours.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap();
        if best.len() < 3 {
            return Ok(());
        }
        let root = Subproblem::root(&problem, &Tour::new(&instance, best.clone()).unwrap());
        let pair = |a: usize, b: usize| Tooth {
            sides: [a, b].map(|node| node_set(problem.nodes, [node])),
            leaders: [a, b],
        };
        let cuts = [
            Cut::connectivity(&problem, node_set(problem.nodes, [1, 2, 5]), 5),
            Cut::comb(&problem, node_set(problem.nodes, [0, 1, 2]), vec![pair(0, 3), pair(1, 4), pair(2, 5)]),
            Cut::comb(&problem, node_set(problem.nodes, [1, 2]), vec![pair(1, 2), pair(1, 2), pair(3, 4)]),
        ];
        let cuts = Vec::from_iter(cuts.into_iter().flatten());
        let multipliers = random_multipliers(&problem, &cuts, cost(best), rng);
        prop_assert!(root.dual_bound(&problem, &NONE_IDLE, &multipliers, BoundKind::Farkas).unwrap().value() <= 0.0);
        let dual_bound = root.dual_bound(&problem, &NONE_IDLE, &multipliers, BoundKind::Exact(cost(best))).unwrap();
        let cutoff = cost(best) * (1.0 + 1e-14);
        prop_assert!(dual_bound.value() <= cutoff);
        let (usable, _) = dual_bound.usable_edges(&root.restrictions, &root.candidates, cutoff, NEVER);
        let mut restrictions = root.restrictions.clone();
        dual_bound.fix_visits(&mut restrictions, cutoff);

        let good = || tours.iter().filter(|tour| cost(tour) <= cutoff);
        for (tour, (node, fixed)) in good().flat_map(|tour| restrictions.visits.iter().enumerate().map(move |each| (tour, each))) {
            prop_assert!(fixed.is_none_or(|visited| visited == tour.contains(&node)));
        }
        let survives = |tour: &Vec<usize>| {
            let mut legs = tour.iter().zip(tour.iter().cycle().skip(1));
            legs.all(|(&from, &to)| usable.contains(&Edge::new(&problem, from, to)))
        };
        prop_assert!(good().any(survives));
    }

    #[test]
    fn the_two_branches_of_a_disjunction_leave_no_tour_out(instance in instance_of(5..=6), seed: u64) {
        let (problem, rng, tours) = (problem_of(&instance), &mut rng(seed), all_tours(&instance));
        let tour = Tour::new(&instance, tours[rng.random_range(0..tours.len())].clone()).unwrap();
        let legs = Vec::from_iter(tour.legs(&instance).map(|(from, to)| Edge::new(&problem, from, to)));
        let set = node_set(problem.nodes, (1..problem.nodes).filter(|_| rng.random()));
        let holds = |Subproblem { restrictions, .. }: &Subproblem| {
            let is_visited = |node: usize| tour.nodes().contains(&node);
            let obeys = |cut: &Cut| {
                let crossing = legs.iter().filter(|leg| cut.sets[0][leg.ends().0] != cut.sets[0][leg.ends().1]);
                cut.weight * crossing.count() as i32 >= cut.rhs
            };
            restrictions.visits.iter().enumerate().all(|(node, visit)| visit.is_none_or(|visit| visit == is_visited(node)))
                && restrictions.edges.iter().all(|(edge, used)| legs.contains(edge) == *used)
                && restrictions.crossings.iter().all(|cut| obeys(cut))
        };
        let (root, edge) = (Subproblem::root(&problem, &tour), Edge::new(&problem, 1, 2));
        for disjunction in [Disjunction::Visit(3), Disjunction::Use(edge), Disjunction::Enter(set.clone()), Disjunction::Reenter(set)] {
            let children = [false, true].map(|up| root.child(&disjunction, up));
            prop_assert_eq!(children.iter().flatten().filter(|child| holds(child)).count(), 1);
        }
    }

    #[test]
    fn the_tree_alone_proves_small_families_with_one_visit(instance in one_visit_instance_of(10..=15)) {
        assert_proves(&tree_alone(&instance, Separation::new(&Parameters::default())), &instance, held_karp(&instance));
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn threads_and_presets_agree_with_the_tree_alone(instance in instance_of(25..=40), preset in presets()) {
        let serial = tree_alone(&instance, Separation::new(&Parameters::default()));
        prop_assert_eq!(serial.status(), Status::Optimal);
        let parallel = crate::solve(&instance, &exact(preset, 3), &()).unwrap();
        assert_proves(&parallel, &instance, serial.tour.cost());
    }

    #[test]
    fn a_run_stopped_anywhere_has_true_bounds_and_resumes_to_the_optimum(
        instance in prop_oneof![instance_of(25..=40), shaped_of(12..=16)],
        preset in presets(),
        threads in 1..=2usize,
    ) {
        let instance = Reduction::new(&instance).problem().clone();
        prop_assume!(problem_of(&instance).most_stops() >= 3);
        let optimum = tree_alone(&instance, Separation::new(&Parameters::default())).tour.cost();
        assert_resumes_to_the_optimum(&instance, &exact(preset, threads), optimum);
    }

    #[test]
    fn parity_cuts_and_dominance_agree_with_the_thesis_s_cuts(instance in one_visit_instance_of(40..=70)) {
        let tuned = tree_alone(&instance, Separation::new(&Parameters::default()));
        assert_proves(&tuned, &instance, tree_alone(&instance, Separation::new(&Parameters::thesis())).tour.cost());
    }

    #[test]
    fn a_run_ends_within_the_gap_that_it_is_given(instance in instance_of(25..=40), gap in 0.0..20.0) {
        let mut settings = exact(Preset::Tuned, 1);
        settings.gap = Some(gap);
        let outcome = crate::solve(&instance, &settings, &()).unwrap();
        let reached = ftsp_model::gap_percent(outcome.tour.cost(), outcome.lower_bound.unwrap());
        prop_assert!(outcome.status() == Status::Optimal || reached.unwrap() <= gap);
    }
}

#[test]
fn a_wide_gap_ends_the_run_before_its_proof() {
    let (instance, mut settings) =
        (one_visit_instance(200, Flavour::Plane, true, 1), exact(Preset::Tuned, 1));
    settings.gap = Some(50.0);
    assert_eq!(crate::solve(&instance, &settings, &()).unwrap().status(), Status::Feasible);
}

#[test]
fn a_bound_stays_at_the_optimum_where_another_tour_is_within_the_tolerance() {
    let above = [
        [1.5, 2., 3., 0.5, 4.],
        [0.5, 3.5, 0.5, 2., 0.],
        [1., 0., 0., 0., 0.],
        [3., 1.5, 0., 0., 0.],
        [4., 0., 0., 0., 0.],
    ];
    for base in [1e9, 1e9 + 0.1] {
        let cost = |a: usize, b: usize| {
            if a == b { 0.0 } else { base + above[a.min(b)][a.abs_diff(b) - 1] }
        };
        let costs = Costs::Matrix((0..36).map(|cell| cost(cell / 6, cell % 6)).collect());
        let instance = Instance::new(costs, Family::consecutive([(5, 5)])).unwrap();
        for preset in [Preset::Thesis, Preset::Tuned] {
            let outcome = crate::solve(&instance, &exact(preset, 1), &()).unwrap();
            assert_proves(&outcome, &instance, held_karp(&instance));
        }
    }
}

#[test]
fn an_lp_that_always_fails_is_reported_and_proves_nothing() {
    let instance = on_a_line(&[(5, 2), (5, 3)]);
    let (outcome, failures) = tree_with(&instance, faulty_lp(1.0, 1));
    assert_eq!(failures, 1);
    assert_eq!((outcome.status(), outcome.lower_bound), (Status::Feasible, Some(0.0)));
}

#[test]
fn a_tree_that_has_done_nothing_proves_nothing() {
    let instance = on_a_line(&[(5, 2), (5, 3)]);
    let settings = exact(Preset::Tuned, 1);
    let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
    Tree::new(&run, &problem, 1).open_nodes.report();
    assert_eq!(run.finish(Default::default()).lower_bound, Some(0.0));
}

#[test]
fn a_checkpoint_of_another_instance_is_ignored() {
    let [first, second] = [1, 2].map(|seed| random_instance(12, Flavour::Whole, true, seed));
    let host = Impatient::default();
    for patience in 0.. {
        host.allow(patience);
        let outcome = crate::solve(&first, &exact(Preset::Thesis, 1), &host).unwrap();
        assert_eq!(outcome.status(), Status::Feasible);
        if host.has_checkpoint() {
            break;
        }
    }
    host.allow(i64::MAX);
    let outcome = crate::solve(&second, &exact(Preset::Thesis, 1), &host).unwrap();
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
    let outcome = tree_alone(&instance, Separation::new(&Parameters::default()));
    assert_proves(&outcome, &instance, held_karp(&instance));
    let problem = problem_of(&instance);
    let starting = WarmStart::cold(&problem, &Vec::from_iter(0..14), &Edge::all(&problem));
    let mut legs = outcome.tour.nodes().windows(2).map(|leg| Edge::new(&problem, leg[0], leg[1]));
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
    let settings = exact(Preset::Thesis, 1);
    let (run, problem) = (Run::start(&instance, &settings, &()), problem_of(&instance));
    let set = node_set(13, [0, 1, 2, 3, 5, 6, 10, 11, 12]);
    let route = front::exact_tsp::route(&run, &problem, &set).nodes_from_depot();
    assert!(route == order[..9] || route == [0, 10, 12, 11, 6, 5, 1, 3, 2], "{route:?}");
}
