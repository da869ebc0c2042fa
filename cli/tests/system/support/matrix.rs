//! Random matrices, whose proofs have wide trees of quick nodes.

use ftsp_model::{Costs, Family, Instance};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::Sandbox;

/// Writes an instance with so many families of five, and returns the name of its file.
pub fn write_matrix(sandbox: &Sandbox, families: usize) -> String {
    let (mut random, nodes) = (SmallRng::seed_from_u64(1), 1 + 5 * families);
    let mut cost = |cell| if cell % (nodes + 1) == 0 { 0 } else { random.random_range(1..=1000) };
    let costs = Costs::Matrix((0..nodes * nodes).map(|cell| cost(cell).into()).collect());
    let instance = Instance::new(costs, Family::consecutive(vec![(5, 1); families])).unwrap();
    let name = format!("matrix{families}.txt");
    let file = std::fs::File::create(sandbox.path(&name)).unwrap();
    ftsp_formats::write_matrix(file, &instance).unwrap();
    name
}
