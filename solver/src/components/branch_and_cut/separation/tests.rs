use std::collections::HashSet;
use std::sync::Arc;

use ftsp_model::{Instance, Parameters, Reduction, Tour};
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::*;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::{Crossings, CutKind, NodeSet, Tooth, node_set};
use crate::components::branch_and_cut::model::edge::Edge;
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::Restrictions;
use crate::testing::{
    Flavour, NEVER, all_tours, enumerate, on_a_line, one_visit_instance, problem_of,
    random_instance, random_shaped, rng,
};

/// The mean of some cycle covers.
fn mixture(problem: &Problem, covers: &[Vec<Vec<usize>>]) -> Point {
    let share = 1.0 / covers.len() as f64;
    let mut point = Point { visits: vec![0.0; problem.nodes], ..Point::default() };
    for cycle in covers.iter().flatten() {
        for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            point.visits[from] += share;
            point.edges.push((Edge::new(problem, from, to), share));
        }
    }
    point
}

/// The left side of `cut` at `point`, less its right side.
fn slack(cut: &Cut, point: &Point) -> f64 {
    let crossings = |set: &NodeSet| -> f64 {
        let crossing =
            point.edges.iter().filter(|(edge, _)| set[edge.ends().0] != set[edge.ends().1]);
        crossing.map(|(_, value)| value).sum()
    };
    let visits = cut.visits.iter().map(|&(node, factor)| f64::from(factor) * point.visits[node]);
    let surcharge =
        |&(edge, x): &(Edge, f64)| 2.0 * x * cut.surcharge(edge.ends().0, edge.ends().1) as f64;
    f64::from(cut.weight) * cut.sets.iter().map(crossings).sum::<f64>()
        + point.edges.iter().map(surcharge).sum::<f64>()
        + visits.sum::<f64>()
        - f64::from(cut.rhs)
}

/// A tour, cut at random into cycles of two nodes or more.
fn broken(tour: &[usize], rng: &mut SmallRng) -> Vec<Vec<usize>> {
    let mut nodes = tour.to_vec();
    nodes.shuffle(rng);
    let mut cycles = Vec::new();
    while nodes.len() >= 4 && rng.random_bool(0.7) {
        cycles.push(nodes.split_off(rng.random_range(2..=nodes.len() - 2)));
    }
    cycles.push(nodes);
    cycles
}

fn assert_no_tour_is_cut_off(instance: &Instance, entered: &[NodeSet], cuts: &[Cut]) {
    let problem = problem_of(instance);
    for tour in all_tours(instance) {
        let in_branch = entered.iter().all(|set| tour.iter().any(|&node| set[node]));
        let tour = mixture(&problem, &[vec![tour]]);
        for cut in cuts.iter().filter(|cut| in_branch || !cut.kind.is_local()) {
            assert!(slack(cut, &tour) >= 0.0, "{cut:?} cuts off {tour:?}");
        }
    }
}

#[test]
fn every_cut_is_violated_by_its_point_and_by_no_tour() {
    let mut kinds = HashSet::new();
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let draw = if seed % 3 == 0 { one_visit_instance } else { random_instance };
        let instance = draw(9, Flavour::Plane, seed % 2 == 0, seed);
        if !(2..=5).contains(&instance.visits()) {
            continue;
        }
        let (problem, tours) = (problem_of(&instance), all_tours(&instance));
        let entered = [node_set(10, (0..3).map(|_| rng.random_range(1..10)))];
        let branch = Restrictions { entered: entered.to_vec(), ..Restrictions::of_root(&problem) };
        let (mut covers, mut cuts) = (Vec::new(), Vec::<Cut>::new());
        for _ in 0..4 {
            covers.push(broken(tours.choose(rng).unwrap(), rng));
            let point = mixture(&problem, &covers);
            for mut separation in
                [Separation::new(&Parameters::thesis()), Separation::new(&Parameters::default())]
            {
                let support = Support::new(&problem, &point, &branch);
                for cut in &cuts {
                    let error = support.violation(cut) * f64::from(cut.weight) + slack(cut, &point);
                    assert!(error.abs() < 1e-9, "{cut:?} is mismeasured");
                    let violation = Some(support.violation(cut)).filter(|&it| it > 0.01);
                    assert_eq!(support.violation_above(cut, 0.01), violation);
                }
                let pool = [cuts.iter().cloned().map(Arc::new).collect::<Batch>()];
                let found = separation.separate(
                    &support,
                    Hints { rows: &pool[0], pool: &pool, thorough: true, ..Hints::default() },
                    rng,
                    NEVER,
                );
                assert!(
                    found.iter().all(|cut| slack(cut, &point) < -1e-4),
                    "a cut is not violated"
                );
                assert!(
                    covers.len() > 1 || covers[0].len() == 1 || !found.is_empty(),
                    "a subtour was missed"
                );
                cuts.extend(found);
            }
        }
        kinds.extend(cuts.iter().map(|cut| cut.kind));
        assert_no_tour_is_cut_off(&instance, &entered, &cuts);
    }
    use CutKind::*;
    assert!(
        kinds.is_superset(
            &[Connectivity, RoundedFamilyVisits, Comb, DominoParity, Branch(Crossings::AtLeastTwo)]
                .into()
        ),
        "{kinds:?}"
    );
}

#[test]
fn with_twins_or_no_depot_only_a_tour_escapes_the_cuts_and_every_tour_obeys_them() {
    let mut kinds = HashSet::new();
    for seed in 0..600 {
        let (instance, rng) = (random_shaped(7, seed), &mut rng(seed));
        let reduction = Reduction::new(&instance);
        let problem = problem_of(reduction.problem());
        if problem.nodes > 8 || !(3..=6).contains(&problem.most_stops()) {
            continue;
        }
        let (tours, mut covers, mut cuts) =
            (enumerate(reduction.problem()), Vec::new(), HashSet::new());
        for _ in 0..4 {
            covers.push(broken(tours.choose(rng).unwrap().nodes(), rng));
            let point = mixture(&problem, &covers);
            let root = Restrictions::of_root(&problem);
            let support = Support::new(&problem, &point, &root);
            for mut separation in
                [Separation::new(&Parameters::thesis()), Separation::new(&Parameters::default())]
            {
                let found = separation.separate(&support, Hints::default(), rng, NEVER);
                assert!(
                    found.iter().all(|cut| slack(cut, &point) < -1e-4),
                    "a cut is not violated"
                );
                if let [cycles] = &covers[..] {
                    let mut nodes = cycles[0].clone();
                    let depot = nodes.iter().position(|&node| node == 0);
                    nodes.rotate_left(depot.unwrap_or(0));
                    assert_eq!(found.is_empty(), Tour::new(reduction.problem(), nodes).is_ok());
                }
                cuts.extend(found);
            }
        }
        kinds.extend(cuts.iter().map(|cut| (cut.kind, problem.has_depot)));
        for tour in tours.iter().map(|tour| mixture(&problem, &[vec![tour.nodes().to_vec()]])) {
            assert!(cuts.iter().all(|cut| slack(cut, &tour) >= 0.0), "{cuts:?} cut off {tour:?}");
        }
    }
    use CutKind::*;
    let expected = [(SingleStop, true), (Connectivity, false), (RoundedFamilyVisits, false)];
    assert!(kinds.is_superset(&expected.into()), "{kinds:?}");
}

#[test]
fn the_strongest_cut_on_any_set_holds_for_every_tour() {
    let mut shares = 0;
    for (seed, shapes) in [[(8, 2), (1, 0)], [(8, 3), (1, 0)], [(5, 2), (4, 2)]].iter().enumerate()
    {
        let (instance, rng) = (on_a_line(shapes), &mut rng(seed as u64));
        let (problem, tours) = (problem_of(&instance), all_tours(&instance));
        let mut cuts = Vec::new();
        for _ in 0..100 {
            let covers: Vec<_> =
                tours.choose_multiple(rng, 20).map(|tour| vec![tour.clone()]).collect();
            // Without edges, every set that has a reason to be entered gives a cut.
            let point = Point { edges: Vec::new(), ..mixture(&problem, &covers) };
            let root = Restrictions::of_root(&problem);
            let support = Support::new(&problem, &point, &root);
            let mut store = SeparationStore::new(&support, true);
            store.consider(&(1..10).filter(|_| rng.random_bool(0.5)).collect::<Vec<_>>());
            cuts.extend(store.best(1, 0));
        }
        shares += cuts.iter().filter(|cut| cut.kind == CutKind::FamilyShare).count();
        assert_no_tour_is_cut_off(&instance, &[], &cuts);
    }
    assert!(shares > 10, "only {shares} family-share cuts were tested");
}

#[test]
fn two_half_triangles_joined_by_three_paths_give_a_blossom() {
    let instance = on_a_line(&[(5, 5), (2, 1)]);
    let problem = problem_of(&instance);
    let halves = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)].map(|ends| (ends, 0.5));
    let wholes = [(0, 3), (1, 4), (2, 6), (5, 6)].map(|ends| (ends, 1.0));
    let edges =
        halves.into_iter().chain(wholes).map(|((a, b), value)| (Edge::new(&problem, a, b), value));
    let point = Point {
        visits: [vec![1.0; 7], vec![0.0]].concat(),
        edges: edges.collect(),
        ..Point::default()
    };
    let root = Restrictions::of_root(&problem);
    let support = Support::new(&problem, &point, &root);
    let cuts = Separation::new(&Parameters::default()).separate(
        &support,
        Hints::default(),
        &mut rng(1),
        NEVER,
    );
    assert!(!cuts.is_empty());
    assert!(cuts.iter().any(|cut| cut.kind == CutKind::Comb && slack(cut, &point) == -1.0));
    assert_no_tour_is_cut_off(&instance, &[], &cuts);
}

#[test]
fn any_handle_and_teeth_that_make_a_cut_make_one_that_every_tour_obeys() {
    let (mut kinds, mut tight) = (HashSet::new(), 0);
    for seed in 0..300 {
        let draw = if seed % 2 == 0 { one_visit_instance } else { random_instance };
        let (instance, rng) = (draw(7, Flavour::Plane, true, seed), &mut rng(seed));
        if !(2..=5).contains(&instance.visits()) {
            continue;
        }
        let (problem, mut cuts) = (problem_of(&instance), Vec::new());
        for _ in 0..200 {
            let (handle, count) =
                (node_set(8, (0..8).filter(|_| rng.random())), rng.random_range(1..=3));
            let tooth = |_| {
                let sides = [(); 2].map(|()| {
                    node_set(8, (0..rng.random_range(1..4)).map(|_| rng.random_range(0..8)))
                });
                let leaders = sides.each_ref().map(|side| side.ones().choose(rng).unwrap());
                Tooth { sides, leaders }
            };
            cuts.extend(Cut::comb(&problem, handle, (0..count).map(tooth).collect()));
        }
        assert_no_tour_is_cut_off(&instance, &[], &cuts);
        let tour = mixture(&problem, &[vec![all_tours(&instance).swap_remove(0)]]);
        tight += cuts.iter().filter(|cut| slack(cut, &tour) == 0.0).count();
        kinds.extend(cuts.iter().map(|cut| (cut.kind, cut.sets.len())));
    }
    assert!(tight > 100 && kinds.contains(&(CutKind::DominoParity, 4)), "{tight} {kinds:?}");
}

#[test]
fn no_cut_is_made_on_a_set_that_can_hold_a_whole_tour() {
    let instance = on_a_line(&[(3, 2), (2, 1)]);
    let (problem, set) = (problem_of(&instance), || node_set(6, [0, 1, 2, 4]));
    assert_eq!(Cut::connectivity(&problem, set(), 1), None);
    assert_eq!(Cut::entered(&problem, CutKind::RoundedFamilyVisits, set()), None);
    assert_eq!(Cut::family_share(&problem, set(), &[3], 1), None);
}

#[test]
fn a_cut_from_a_family_is_found_where_every_cc_cut_holds() {
    // The first family's visit is split over one half-tour, which the other half avoids.
    let instance = on_a_line(&[(2, 1), (2, 1)]);
    let problem = problem_of(&instance);
    let point = mixture(&problem, &[vec![vec![0, 1, 2]], vec![vec![0, 3, 4]]]);
    let root = Restrictions::of_root(&problem);
    let support = Support::new(&problem, &point, &root);
    let (round, mut store) =
        (Round::new(&support, Hints::default()), SeparationStore::new(&support, false));
    max_flow::MaxFlow { is_last_resort: false }.separate(&round, &mut store, &mut rng(1));
    family::FamilyFlows.separate(&round, &mut store, &mut rng(1));
    assert!(store.best(1, 0).iter().any(|cut| cut.kind == CutKind::RoundedFamilyVisits));
}

#[test]
fn tabu_search_and_maximum_flow_each_find_a_thin_neck_that_components_miss() {
    let instance = on_a_line(&[(5, 5)]);
    let problem = problem_of(&instance);
    let point =
        mixture(&problem, &[vec![vec![0, 1, 2, 3, 4, 5]], vec![vec![0, 1, 2], vec![3, 4, 5]]]);
    let root = Restrictions::of_root(&problem);
    let support = Support::new(&problem, &point, &root);
    let found_by = |separator: &mut dyn Separator| {
        let mut store = SeparationStore::new(&support, false);
        separator.separate(&Round::new(&support, Hints::default()), &mut store, &mut rng(1));
        store.best(1, 0)
    };
    let neck =
        [Cut::entered(&problem, CutKind::RoundedFamilyVisits, node_set(6, [3, 4, 5])).unwrap()];
    assert_eq!(found_by(&mut components::Components), []);
    assert_eq!(found_by(&mut tabu::TabuSearch { enough: 25 }), neck);
    assert_eq!(found_by(&mut max_flow::MaxFlow { is_last_resort: true }), neck);
}
