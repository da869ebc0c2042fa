//! Instances for the tests, and brute force to judge the answers by.

mod faulty_lp;
pub mod lp_calls;
pub mod lp_program;
mod orders;
mod proofs;
mod shapes;

use ftsp_model::{Costs, Family, Instance, Metric};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

pub use self::faulty_lp::*;
pub use self::orders::*;
pub use self::proofs::*;
pub use self::shapes::*;
use crate::common::problem::Problem;
use crate::common::stop::Stop;

pub const NEVER: Stop = &|| false;

pub fn rng(seed: u64) -> SmallRng {
    SmallRng::seed_from_u64(seed)
}

/// A seeded property test. `FTSP_TEST_EFFORT` multiplies the number of cases.
pub fn cases(cases: u32) -> ProptestConfig {
    let effort = std::env::var("FTSP_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    ProptestConfig {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn problem_of(instance: &Instance) -> Problem<'_> {
    Problem::new(instance, NEVER)
}

/// Node i stands at x = i, in consecutive families of these sizes and visits.
pub fn on_a_line(shapes: &[(usize, usize)]) -> Instance {
    let nodes = 1 + shapes.iter().map(|shape| shape.0).sum::<usize>();
    let points = (0..nodes).map(|node| [node as f64, 0.0, 0.0]).collect();
    let families = Family::consecutive(shapes.iter().copied());
    Instance::new(Costs::Points(Metric::Euclidean, points), families).unwrap()
}

/// Kinds of cost that have each broken some solver.
#[derive(Clone, Copy, Debug)]
pub enum Flavour {
    Plane,
    Clusters,
    Whole,
    Real,
    TiesAndZeros,
    AllZero,
    Tiny,
    HugeAndClose,
    NoArcEntries,
    EveryMagnitude,
}

const FLAVOURS: [Flavour; 10] = {
    use Flavour::*;
    [
        Plane,
        Clusters,
        Whole,
        Real,
        TiesAndZeros,
        AllZero,
        Tiny,
        HugeAndClose,
        NoArcEntries,
        EveryMagnitude,
    ]
};

pub fn random_costs(nodes: usize, flavour: Flavour, symmetric: bool, rng: &mut SmallRng) -> Costs {
    let centres: [[f64; 2]; 4] = rng.random();
    let points: Vec<[f64; 2]> = (0..nodes)
        .map(|_| match flavour {
            Flavour::Clusters => {
                centres.choose(rng).unwrap().map(|at| at + 0.1 * rng.random::<f64>())
            }
            _ => rng.random(),
        })
        .collect();
    let mut matrix = vec![0.0; nodes * nodes];
    for (from, to) in (0..nodes * nodes).map(|cell| (cell / nodes, cell % nodes)) {
        let distance = (points[from][0] - points[to][0]).hypot(points[from][1] - points[to][1]);
        matrix[from * nodes + to] = match flavour {
            _ if symmetric && to < from => matrix[to * nodes + from],
            Flavour::Plane if symmetric => distance,
            Flavour::Plane => distance * rng.random_range(1.0..1.2),
            Flavour::Clusters => (1000.0 * distance + rng.random_range(0.0..20.0)).round(),
            Flavour::Whole => rng.random_range(1..100).into(),
            Flavour::Real => rng.random_range(0.0..100.0),
            Flavour::TiesAndZeros => rng.random_range(0..3).into(),
            Flavour::AllZero => 0.0,
            Flavour::Tiny => rng.random_range(0.001..0.002),
            Flavour::HugeAndClose => 1e9 - f64::from(rng.random_range(0..20)),
            Flavour::NoArcEntries if rng.random_bool(0.6) => 1e8,
            Flavour::NoArcEntries => rng.random_range(0..50).into(),
            Flavour::EveryMagnitude => 10f64.powf(rng.random_range(-3.0..9.0)),
        };
    }
    Costs::Matrix(matrix)
}

/// Scattered families, some with no visit and some visited whole.
pub fn random_instance(customers: usize, flavour: Flavour, symmetric: bool, seed: u64) -> Instance {
    let rng = &mut rng(seed);
    let mut left: Vec<usize> = (1..=customers).collect();
    left.shuffle(rng);
    let visit_all = rng.random_bool(0.15);
    let mut families = Vec::new();
    while !left.is_empty() {
        let members = left.split_off(left.len().saturating_sub(rng.random_range(1..=8)));
        let visits = if visit_all { members.len() } else { rng.random_range(0..=members.len()) };
        families.push(Family { members, visits });
    }
    Instance::new(random_costs(customers + 1, flavour, symmetric, rng), families).unwrap()
}

pub fn instance_of(customers: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (customers, prop::sample::select(&FLAVOURS), any::<bool>(), any::<u64>()).prop_map(
        |(customers, flavour, symmetric, seed)| {
            random_instance(customers, flavour, symmetric, seed)
        },
    )
}

/// Families of one to four with one visit each, which dominance and the cliques of teeth are for.
pub fn one_visit_instance(
    customers: usize,
    flavour: Flavour,
    symmetric: bool,
    seed: u64,
) -> Instance {
    let (rng, mut left, mut shapes) = (&mut rng(seed), customers, Vec::new());
    while left > 0 {
        shapes.push((rng.random_range(1..=left.min(4)), 1));
        left -= shapes[shapes.len() - 1].0;
    }
    let costs = random_costs(customers + 1, flavour, symmetric, rng);
    Instance::new(costs, Family::consecutive(shapes)).unwrap()
}

pub fn one_visit_instance_of(
    customers: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Instance> {
    (customers, prop::sample::select(&FLAVOURS), any::<bool>(), any::<u64>()).prop_map(
        |(customers, flavour, symmetric, seed)| {
            one_visit_instance(customers, flavour, symmetric, seed)
        },
    )
}

/// Small enough for [`all_tours`].
pub fn tiny_instance() -> impl Strategy<Value = Instance> {
    instance_of(1..=8)
}

/// Every tour, in both directions.
pub fn all_tours(instance: &Instance) -> Vec<Vec<usize>> {
    let mut tours = vec![vec![0]];
    for _ in 0..instance.visits() {
        let extend = |tour: &Vec<usize>| -> Vec<Vec<usize>> {
            let short = instance.families().iter().filter(|family| {
                family.members.iter().filter(|node| tour.contains(node)).count() < family.visits
            });
            let next = short.flat_map(|family| &family.members).filter(|node| !tour.contains(node));
            next.map(|&node| [&tour[..], &[node]].concat()).collect()
        };
        tours = tours.iter().flat_map(extend).collect();
    }
    tours
}

/// The optimum by dynamic programming over all sets of customers, for up to 16 or so.
pub fn held_karp(instance: &Instance) -> f64 {
    let nodes = instance.nodes();
    let mut paths = vec![f64::INFINITY; nodes << nodes];
    paths[nodes] = 0.0;
    let mut best = f64::INFINITY;
    for set in (1usize..1 << nodes).step_by(2) {
        let count =
            |family: &Family| family.members.iter().filter(|&node| set >> node & 1 == 1).count();
        let complete = instance.families().iter().all(|family| count(family) == family.visits);
        for last in 0..nodes {
            let cost = paths[set * nodes + last];
            if complete {
                best = best.min(cost + instance.cost(last, 0));
            } else if cost.is_finite() {
                for next in (1..nodes).filter(|next| set >> next & 1 == 0) {
                    let path = &mut paths[(set | 1 << next) * nodes + next];
                    *path = path.min(cost + instance.cost(last, next));
                }
            }
        }
    }
    best
}
