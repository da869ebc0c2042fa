//! Aisles, routes that do not return, cycles with no depot, shared places and missing legs.

use std::collections::{HashSet, VecDeque};

use ftsp_model::{
    Costs, End, Family, Instance, InstanceError, Metric, Reduction, Shape, Tour, TourError,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PLACES: usize = 5;
const ENDS: [End; 4] = [End::Start, End::At(1), End::At(2), End::Anywhere];
const GRID: usize = 9;

fn family(members: &[usize], visits: usize) -> Family {
    Family { members: members.to_vec(), visits }
}

/// Any shape, on costs that may be symmetric and may lack legs.
fn instances() -> impl Strategy<Value = Instance> {
    let costs = (vec(0..12u8, PLACES * PLACES), any::<bool>(), 9..13u8);
    let families = vec((1..1usize << PLACES, 0..3usize), 1..4);
    let build = |((cells, symmetric, missing), families, depot, end): (
        (Vec<u8>, _, _),
        Vec<_>,
        _,
        usize,
    )| {
        let cost = |cell: usize| {
            let mirror = cell % PLACES * PLACES + cell / PLACES;
            let cost = cells[if symmetric { cell.min(mirror) } else { cell }];
            if cost >= missing { f64::INFINITY } else { cost.into() }
        };
        let family = |(set, visits): (usize, usize)| {
            let members = Vec::from_iter((0..PLACES).filter(|node| set >> node & 1 == 1));
            Family { visits: visits.min(members.len()), members }
        };
        let costs = Costs::Matrix((0..cells.len()).map(cost).collect());
        Instance::with_shape(
            costs,
            families.into_iter().map(family).collect(),
            Shape::new(depot, ENDS[end]),
        )
        .ok()
    };
    (costs, families, any::<bool>(), 0..ENDS.len()).prop_filter_map("no instance", build)
}

/// Every sequence of different nodes, up to a length.
fn sequences(nodes: usize, longest: usize) -> Vec<Vec<usize>> {
    let (mut all, mut next) = (vec![Vec::new()], 0);
    while let Some(stem) = all.get(next).filter(|stem| stem.len() < longest).cloned() {
        let unused = (0..nodes).filter(|node| !stem.contains(node));
        all.extend(unused.map(|node| [&stem[..], &[node]].concat()));
        next += 1;
    }
    all
}

/// Whether each family can be picked at as many of `stops` as it needs, leaving none of `idle` so.
/// It is picked first where the route starts or ends anyway.
fn can_pick(families: &[Family], stops: &[usize], fixed: &[usize], idle: &[usize]) -> bool {
    let Some((family, others)) = families.split_first() else { return idle.is_empty() };
    let holders = Vec::from_iter(stops.iter().filter(|stop| family.members.contains(stop)));
    let at_fixed = holders.iter().filter(|stop| fixed.contains(stop)).count().min(family.visits);
    let free = Vec::from_iter(holders.into_iter().filter(|stop| !fixed.contains(stop)));
    let mut choices =
        (0..1u32 << free.len()).filter(|set| set.count_ones() as usize + at_fixed == family.visits);
    choices.any(|set| {
        let chosen =
            |stop: &usize| (0..free.len()).any(|at| free[at] == stop && set >> at & 1 == 1);
        let idle = Vec::from_iter(idle.iter().copied().filter(|stop| !chosen(stop)));
        can_pick(others, stops, fixed, &idle)
    })
}

/// The cost of a route by the manual's definition.
fn cost_by_definition(instance: &Instance, stops: &[usize]) -> Option<f64> {
    let (shape, first, last) = (instance.shape(), *stops.first()?, *stops.last()?);
    let named = if let End::At(end) = shape.end { Some(end) } else { None };
    let fixed = Vec::from_iter(shape.depot.then_some(0).into_iter().chain(named));
    let idle = Vec::from_iter(stops.iter().copied().filter(|stop| !fixed.contains(stop)));
    let back = if shape.end == End::Start { instance.cost(last, first) } else { 0.0 };
    let cost = stops.windows(2).map(|leg| instance.cost(leg[0], leg[1])).sum::<f64>() + back;
    let in_place = (!shape.depot || first == 0) && named.is_none_or(|end| end == last);
    (in_place && cost.is_finite() && can_pick(instance.families(), stops, &fixed, &idle))
        .then_some(cost)
}

/// Steps from one cell of a grid to another, changing x only in the rows of `cross_aisles`.
fn steps(cross_aisles: &[usize], from: [usize; 2], to: [usize; 2]) -> usize {
    let (mut seen, mut queue) = (HashSet::from([from]), VecDeque::from([(from, 0)]));
    loop {
        let ([x, y], steps) = queue.pop_front().unwrap();
        if [x, y] == to {
            return steps;
        }
        let moves = [[x, y + 1], [x, y.wrapping_sub(1)], [x + 1, y], [x.wrapping_sub(1), y]];
        let open = &moves[..if cross_aisles.contains(&y) { 4 } else { 2 }];
        let new =
            open.iter().filter(|&&cell| cell.iter().all(|&at| at < GRID) && seen.insert(cell));
        queue.extend(new.map(|&cell| (cell, steps + 1)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn aisle_distances_are_shortest_paths_on_a_grid(
        cross_aisles in vec(0..GRID, 1..5),
        cells in vec([0..GRID, 0..GRID], 6),
    ) {
        let points = Vec::from_iter(cells.iter().map(|&[x, y]| [x as f64, y as f64, 0.0]));
        let rows = Vec::from_iter(cross_aisles.iter().map(|&y| y as f64));
        let costs = Costs::Aisles(rows.clone(), points.clone());
        let instance = Instance::new(costs, Family::consecutive([(5, 2)])).unwrap();
        for (from, to) in (0..36).map(|cell| (cell / 6, cell % 6)) {
            prop_assert_eq!(instance.cost(from, to), steps(&cross_aisles, cells[from], cells[to]) as f64);
            let [start, end] = [from, to].map(|node| vec![[points[node][0], points[node][1]]]);
            let mut walked = 0.0;
            for stretch in [start, instance.corners(from, to), end].concat().windows(2) {
                let [[x, y], [next_x, next_y]] = [stretch[0], stretch[1]];
                prop_assert!(x == next_x || (y == next_y && rows.contains(&y)));
                walked += (x - next_x).abs() + (y - next_y).abs();
            }
            prop_assert_eq!(walked, instance.cost(from, to));
        }
    }

    #[test]
    fn the_checker_admits_what_the_definition_does(instance in instances()) {
        for stops in sequences(PLACES, PLACES) {
            let tour = Tour::new(&instance, stops.clone());
            prop_assert_eq!(tour.as_ref().ok().map(Tour::cost), cost_by_definition(&instance, &stops));
            let Ok(picks) = tour.map(|tour| tour.picks(&instance)) else { continue };
            for (index, family) in instance.families().iter().enumerate() {
                let at = Vec::from_iter(stops.iter().zip(&picks).filter(|(_, picks)| picks.contains(&index)));
                prop_assert!(at.len() == family.visits && at.iter().all(|(stop, _)| family.members.contains(stop)));
            }
            let inner = picks.iter().skip(1).rev().skip(1);
            prop_assert!(inner.into_iter().all(|picks| !picks.is_empty()));
        }
    }

    #[test]
    fn a_reduction_has_the_instance_s_tours_at_their_costs_and_no_others(instance in instances()) {
        let reduction = Reduction::new(&instance);
        let problem = reduction.problem();
        prop_assert!(problem.shape().returns() && !problem.shares_places());
        prop_assert!(problem.is_symmetric() || !instance.is_symmetric());
        let has_choice = problem.visits() > problem.twins(0).len() - 1 || !problem.shape().depot;
        let tours = |of: &Instance, longest| {
            Vec::from_iter(sequences(of.nodes(), longest).into_iter().filter_map(|nodes| Tour::new(of, nodes).ok()))
        };
        for tour in tours(&instance, PLACES) {
            let lowered = reduction.lower(&tour).unwrap();
            prop_assert_eq!(lowered.cost(), if has_choice { tour.cost() } else { 0.0 });
            prop_assert_eq!(reduction.lift(&lowered), Some(tour));
        }
        if has_choice && problem.nodes() <= 7 {
            for tour in tours(problem, problem.visits() + 1) {
                let expected = Some(tour.cost()).filter(|&cost| cost < reduction.ceiling());
                prop_assert_eq!(reduction.lift(&tour).map(|tour| tour.cost()), expected);
            }
        }
    }

    #[test]
    fn every_shape_survives_serialisation(instance in instances()) {
        let json = serde_json::to_string(&instance).unwrap();
        prop_assert_eq!(&serde_json::from_str::<Instance>(&json).unwrap(), &instance);
        let config = bincode::config::standard();
        let bytes = bincode::serde::encode_to_vec(&instance, config).unwrap();
        prop_assert_eq!(bincode::serde::decode_from_slice::<Instance, _>(&bytes, config).unwrap().0, instance);
    }
}

fn line(nodes: usize) -> Vec<[f64; 3]> {
    (0..nodes).map(|node| [node as f64, 3.0, 0.0]).collect()
}

fn on_a_line(families: &[Family], shape: Shape) -> Result<Instance, InstanceError> {
    Instance::with_shape(Costs::Points(Metric::Euclidean, line(3)), families.to_vec(), shape)
}

#[test]
fn each_shape_has_a_hash_of_its_own_and_a_round_trip_keeps_its_hash_and_its_bytes() {
    let all = [family(&[0, 1, 2], 2)];
    let shaped = [true, false].map(|depot| ENDS.map(|end| on_a_line(&all, Shape::new(depot, end))));
    let hashes = shaped.into_iter().flatten().map(|instance| instance.unwrap().content_hash());
    assert_eq!(HashSet::<_>::from_iter(hashes).len(), 8);

    let (one, two) = (family(&[1, 2], 1), family(&[2, 1], 2));
    let hash = |families: [&Family; 2]| {
        on_a_line(&families.map(Family::clone), Shape::default()).unwrap().content_hash()
    };
    assert_eq!(hash([&one, &two]), hash([&two, &one]));
    assert_ne!(hash([&one, &two]), hash([&one, &one]));

    let plain = on_a_line(std::slice::from_ref(&one), Shape::new(true, End::At(0))).unwrap();
    assert_eq!(plain, Instance::new(plain.costs().clone(), vec![one]).unwrap());
    let stored = r#"{"costs":{"Points":["euclidean",[[0.0,3.0,0.0],[1.0,3.0,0.0],[2.0,3.0,0.0]]]},"families":[{"members":[1,2],"visits":1}]}"#;
    assert_eq!(serde_json::to_string(&plain).unwrap(), stored);
}

#[test]
fn large_warehouses_differ_by_their_cross_aisles() {
    let warehouse = |nodes: usize, cross_aisles: &[f64]| {
        let costs = Costs::Aisles(cross_aisles.to_vec(), line(nodes));
        Instance::new(costs, Family::consecutive([(nodes - 1, 2)])).unwrap()
    };
    let hash = |cross_aisles| warehouse(6_000, cross_aisles).content_hash();
    assert_eq!(hash(&[0.0, 9.0]), hash(&[9.0, -0.0, 0.0]));
    assert_ne!(hash(&[0.0, 9.0]), hash(&[1.0, 9.0]));
}

#[test]
fn a_shape_that_makes_no_sense_is_refused_with_its_cause() {
    let some = [family(&[1, 2], 1)];
    assert_eq!(on_a_line(&some, Shape::new(false, End::Start)), Err(InstanceError::NoFamily(0)));
    assert_eq!(on_a_line(&some, Shape::new(true, End::At(3))), Err(InstanceError::UnknownEnd(3)));
    let twice = on_a_line(&[family(&[1, 2, 1], 1)], Shape::default());
    assert_eq!(twice, Err(InstanceError::RepeatedMember(1)));
    let idle = on_a_line(&[family(&[0, 1, 2], 0)], Shape::new(false, End::Anywhere));
    assert_eq!(idle, Err(InstanceError::NoStops));
    for cross_aisles in [vec![], vec![f64::NAN], vec![1e200]] {
        let refused = Instance::new(Costs::Aisles(cross_aisles, line(3)), some.to_vec());
        assert_eq!(refused, Err(InstanceError::CrossAisles));
    }
    let huge = Costs::Matrix(vec![0.0, 1e305, f64::INFINITY, 0.0]);
    let refused = Instance::with_shape(huge, vec![family(&[1], 1)], Shape::default());
    assert!(matches!(refused, Err(InstanceError::CostOverflow { .. })));
    let empty = Instance::with_shape(Costs::Matrix(vec![]), vec![], Shape::default());
    assert!(matches!(empty, Err(InstanceError::WrongSize { .. })));
}

#[test]
fn the_checker_names_what_is_wrong_with_a_route() {
    let mut matrix = vec![1.0; 16];
    matrix[1] = f64::INFINITY;
    let families = vec![family(&[1, 2], 1), family(&[2, 3], 1)];
    let instance =
        Instance::with_shape(Costs::Matrix(matrix), families, Shape::new(true, End::At(3)));
    let instance = instance.unwrap();
    let error = |nodes: &[usize]| Tour::new(&instance, nodes.to_vec()).unwrap_err();
    assert_eq!(error(&[0, 3, 2]), TourError::EndNotLast(3));
    assert_eq!(error(&[0, 1, 3]), TourError::MissingLeg { from: 0, to: 1 });
    assert_eq!(error(&[0, 2, 1, 3]), TourError::NothingToPick(1));
    assert_eq!(error(&[0, 3]), TourError::WrongVisits { family: 0, needed: 1, found: 0 });
}

#[test]
fn geom_gives_whole_metres_the_same_in_both_directions() {
    let (a, b) = ([48.8566, 2.3522, 0.0], [-33.9, 151.2, 0.0]);
    assert_eq!(Metric::Geom.cost(a, b), Metric::Geom.cost(b, a));
    // A degree of TSPLIB's Earth is 111,323.87 m.
    assert_eq!(Metric::Geom.cost([0.0; 3], [0.0, 1.0, 0.0]), 111_324.0);
    assert_eq!(Metric::Geom.cost([10.0, 5.0, 0.0], [11.0, 5.0, 0.0]), 111_324.0);
}
