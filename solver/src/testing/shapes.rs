//! Instances of every shape for the tests, and their optima without a reduction.

use ftsp_model::{Costs, End, Family, Instance, Metric, Shape, Tour};
use proptest::prelude::*;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{FLAVOURS, random_costs, rng};

/// Each shape is drawn apart from the others, so that all their combinations come up.
pub fn random_shaped(places: usize, seed: u64) -> Instance {
    let rng = &mut rng(seed);
    let mut shape = Shape::default();
    shape.depot = rng.random();
    let named = End::At(rng.random_range(0..places));
    shape.end = *[End::Start, End::Start, named, End::Anywhere].choose(rng).unwrap();

    let mut left = Vec::from_iter(usize::from(shape.depot)..places);
    left.shuffle(rng);
    let (sharing, partial) = (*[0.0, 0.0, 0.1, 0.3].choose(rng).unwrap(), rng.random::<bool>());
    let mut families = Vec::new();
    while !left.is_empty() {
        let mut members = left.split_off(left.len().saturating_sub(rng.random_range(2..=4)));
        let others = Vec::from_iter((0..places).filter(|place| !members.contains(place)));
        members.extend(others.into_iter().filter(|_| rng.random_bool(sharing)));
        let least = usize::from(partial || families.is_empty());
        let most = (members.len() - usize::from(partial)).max(1);
        families.push(Family { members, visits: rng.random_range(least..=most) });
    }
    Instance::with_shape(costs(places, rng), families, shape).unwrap()
}

fn costs(places: usize, rng: &mut SmallRng) -> Costs {
    let mut point = || [rng.random_range(0..5).into(), rng.random_range(0..12).into(), 0.0];
    let points = Vec::from_iter((0..places).map(|_| point()));
    let (flavour, symmetric) = (*FLAVOURS.choose(rng).unwrap(), rng.random());
    match (rng.random_range(0..6), random_costs(places, flavour, symmetric, rng)) {
        (0, _) => Costs::Aisles(vec![0.0, 5.0, 11.0], points),
        (1, _) => Costs::Points(*[Metric::Rounded, Metric::Geo].choose(rng).unwrap(), points),
        (2 | 3, Costs::Matrix(mut matrix)) => {
            let share = rng.random_range(0.1..0.8);
            for (from, to) in (0..matrix.len()).map(|cell| (cell / places, cell % places)) {
                if symmetric && to < from {
                    matrix[from * places + to] = matrix[to * places + from];
                } else if rng.random_bool(share) {
                    matrix[from * places + to] = f64::INFINITY;
                }
            }
            Costs::Matrix(matrix)
        }
        (_, costs) => costs,
    }
}

/// One to four cross-aisles, with places on them, between them and beyond them, several at a spot.
pub fn random_warehouse(places: usize, seed: u64) -> Instance {
    warehouse(places, seed, false)
}

/// The same, for a route that ends at a named place or anywhere.
pub fn open_warehouse(places: usize, seed: u64) -> Instance {
    warehouse(places, seed, true)
}

fn warehouse(places: usize, seed: u64, is_open: bool) -> Instance {
    let rng = &mut rng(seed);
    let (scale, aisles) =
        (*[1.0, 1.0, 0.5, 0.37].choose(rng).unwrap(), rng.random_range(1..=2 + places / 3));
    let mut cross_aisles = Vec::from_iter(
        [2, 8, 13, 20].choose_multiple(rng, 1 + seed as usize % 4).map(|&y| scale * f64::from(y)),
    );
    cross_aisles.sort_by(f64::total_cmp);
    let mut point = |_| {
        [3 * rng.random_range(0..aisles), rng.random_range(0..23), 0].map(|at| scale * at as f64)
    };
    let points = (0..places).map(&mut point).collect();
    let mut shape = Shape::default();
    shape.depot = rng.random_bool(0.7);
    if is_open {
        shape.end = *[End::At(rng.random_range(1..places)), End::Anywhere].choose(rng).unwrap();
    }
    let (mut left, mut families) = (Vec::from_iter(usize::from(shape.depot)..places), Vec::new());
    while !left.is_empty() {
        let members = left.split_off(left.len().saturating_sub(rng.random_range(1..=4)));
        families.push(Family { visits: rng.random_range(1..=members.len().min(2)), members });
    }
    Instance::with_shape(Costs::Aisles(cross_aisles, points), families, shape).unwrap()
}

pub fn shaped_of(places: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (places, any::<u64>()).prop_map(|(places, seed)| random_shaped(places, seed))
}

/// Every sequence of different nodes that the checker admits. For up to 8 nodes or so.
pub fn enumerate(instance: &Instance) -> Vec<Tour> {
    let (mut tours, mut open) = (Vec::new(), vec![Vec::new()]);
    while let Some(nodes) = open.pop() {
        let unused = (0..instance.nodes()).filter(|node| !nodes.contains(node));
        open.extend(unused.map(|node| [&nodes[..], &[node]].concat()));
        tours.extend(Tour::new(instance, nodes));
    }
    tours
}

/// The optimum by dynamic programming from every start, or infinity. For up to 13 nodes or so.
pub fn optimum(instance: &Instance) -> f64 {
    let (nodes, shape) = (instance.nodes(), instance.shape());
    let free = Costs::Matrix(vec![0.0; nodes * nodes]);
    let free = instance.with_costs(free, shape).unwrap();
    let purchases = Vec::from_iter((0..1usize << nodes).map(|set| {
        let mut stops = Vec::from_iter((0..nodes).filter(|node| set >> node & 1 == 1));
        stops.sort_by_key(|&node| shape.end == End::At(node));
        Tour::new(&free, stops).ok().map(|tour| tour.cost())
    }));
    let mut best = f64::INFINITY;
    for start in 0..if shape.depot { 1 } else { nodes } {
        let mut paths = vec![f64::INFINITY; nodes << nodes];
        paths[(nodes << start) + start] = 0.0;
        for (set, last) in (0..paths.len()).map(|cell| (cell / nodes, cell % nodes)) {
            let cost = paths[set * nodes + last];
            if let Some(purchase) = purchases[set]
                && !matches!(shape.end, End::At(end) if end != last)
            {
                let back = if shape.returns() { instance.cost(last, start) } else { 0.0 };
                best = best.min(cost + back + purchase);
            }
            for next in (0..nodes).filter(|next| cost.is_finite() && set >> next & 1 == 0) {
                let path = &mut paths[(set | 1 << next) * nodes + next];
                *path = path.min(cost + instance.cost(last, next));
            }
        }
    }
    best
}

/// Like [`random_shaped`], with two to four more families at each place, in the mean.
pub fn crowded(places: usize, seed: u64) -> Instance {
    let (base, rng) = (random_shaped(places, seed), &mut rng(!seed));
    let (mut families, all) = (base.families().to_vec(), Vec::from_iter(0..places));
    // With few large families, some places have nothing left to pick.
    let size = rng.random_range(2.min(places)..=places);
    for _ in 0..(rng.random_range(2..=4) * places).div_ceil(size) {
        let members = all.choose_multiple(rng, size).copied().collect();
        families
            .push(Family { members, visits: 1 + usize::from(size > 1 && rng.random_bool(0.2)) });
    }
    Instance::with_shape(base.costs().clone(), families, base.shape()).unwrap()
}

pub fn crowded_of(places: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (places, any::<u64>()).prop_map(|(places, seed)| crowded(places, seed))
}
