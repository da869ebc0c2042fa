//! Bases for the rules. A random one is a plain TSP until a rule gives it families.

use std::f64::consts::TAU;

use super::random::{Congruential, Twister};
use super::{GenerateError, check_range};
use ftsp_model::limits::{MAX_MATRIX_NODES, MAX_NODES};
use ftsp_model::{Costs, Family, Instance, Metric, NamedInstance, Point};

/// The side of the square of random points: rounding hardly matters even at the most nodes.
const SIDE: f64 = 10_000.0;
/// A cluster's standard deviation, as a share of the spacing of the centres: they rarely touch.
const CLUSTER_SPREAD: f64 = 0.1;
/// Random costs run from 15 to 30, so that they obey the triangle inequality.
const LEAST_COST: usize = 15;
const COST_CHOICES: usize = 16;

/// `uniformN`: whole-numbered points spread evenly over a square, with rounded distances.
pub fn uniform_points(nodes: usize, seed: u32) -> Result<NamedInstance, GenerateError> {
    check_range("nodes", nodes, MAX_NODES)?;
    let mut random = Twister::new(seed);
    let points = (0..nodes).map(|_| anywhere(&mut random)).collect();
    plain_tsp("uniform", nodes, Costs::Points(Metric::Rounded, points))
}

/// `clusteredN`: the same, but normally distributed around random centres. Each point picks its
/// centre at random, so a family's members are spread over the clusters.
pub fn clustered_points(
    nodes: usize,
    clusters: usize,
    seed: u32,
) -> Result<NamedInstance, GenerateError> {
    check_range("nodes", nodes, MAX_NODES)?;
    check_range("clusters", clusters, nodes)?;
    let mut random = Twister::new(seed);
    let centres: Vec<_> = (0..clusters).map(|_| anywhere(&mut random)).collect();
    let deviation = CLUSTER_SPREAD * SIDE / (clusters as f64).sqrt();
    let near_a_centre = |_| {
        let [x, y, z] = centres[random.pick(clusters - 1)];
        // The Box–Muller transform.
        let radius = deviation * (-2.0 * libm::log(random.fraction())).sqrt();
        let (sine, cosine) = libm::sincos(TAU * random.fraction());
        [x + (radius * cosine).round(), y + (radius * sine).round(), z]
    };
    plain_tsp(
        "clustered",
        nodes,
        Costs::Points(Metric::Rounded, (0..nodes).map(near_a_centre).collect()),
    )
}

/// `randN`: asymmetric whole costs from 15 to 30. The catalogue's seed is the number of nodes.
pub fn random_matrix(nodes: usize, seed: u32) -> Result<NamedInstance, GenerateError> {
    check_range("nodes", nodes, MAX_MATRIX_NODES)?;
    let mut random = Congruential::new(seed);
    let cost = |cell| match cell / nodes == cell % nodes {
        true => 0.0,
        false => (LEAST_COST + random.below(COST_CHOICES)) as f64,
    };
    plain_tsp("rand", nodes, Costs::Matrix((0..nodes * nodes).map(cost).collect()))
}

fn anywhere(random: &mut Twister) -> Point {
    [(SIDE * random.fraction()).floor(), (SIDE * random.fraction()).floor(), 0.0]
}

fn plain_tsp(kind: &str, nodes: usize, costs: Costs) -> Result<NamedInstance, GenerateError> {
    Ok(NamedInstance::new(
        format!("{kind}{nodes}"),
        Instance::new(costs, Family::visit_all(nodes))?,
    ))
}
