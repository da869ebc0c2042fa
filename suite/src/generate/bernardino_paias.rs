//! The rule of Bernardino and Paias (2021).

use std::iter::zip;

use super::random::Congruential;
use super::{GenerateError, check_range, instances};
use ftsp_model::NamedInstance;

/// The seed of the published instances.
pub const BERNARDINO_PAIAS_SEED: u32 = 3;

/// The number of families is drawn between these percentages of the number of nodes.
const FAMILY_PERCENTAGES: [usize; 2] = [10, 15];
/// The least size of every family but the last.
const LEAST_SIZE: usize = 3;

/// Four instances that share their families, with reference, low, high and mixed visits.
///
/// The number of families is drawn, and then replaced by `families` if that is given.
pub fn bernardino_paias(
    base: &NamedInstance,
    families: Option<usize>,
    seed: u32,
) -> Result<Vec<NamedInstance>, GenerateError> {
    let nodes = base.instance.nodes();
    let mut random = Congruential::new(seed);
    let [few, many] = FAMILY_PERCENTAGES.map(|percentage| (nodes * percentage).div_ceil(100));
    let drawn = few + 1 + random.below(many - few);
    let families = families.unwrap_or(drawn);
    check_range("families", families, nodes - 1)?;
    let sizes =
        draw_sizes(nodes - 1, families, &mut random).ok_or(GenerateError::OutOfCustomers(seed))?;

    let reference: Vec<_> = sizes.iter().map(|&size| 1 + random.below(size)).collect();
    let low: Vec<_> = reference.iter().map(|&visits| 1 + random.below(visits)).collect();
    let high: Vec<_> = zip(&sizes, &reference)
        .map(|(&size, &v)| if v == size { size } else { v + 1 + random.below(size - v) })
        .collect();
    let mixed =
        zip(&low, &high).map(|(&low, &high)| if random.coin() { low } else { high }).collect();
    instances(base, &sizes, [reference, low, high, mixed])
}

/// The families' sizes, unless the customers run out before the last family.
fn draw_sizes(customers: usize, families: usize, random: &mut Congruential) -> Option<Vec<usize>> {
    let mut left = customers;
    let mut sizes = Vec::new();
    for families_left in (2..=families).rev() {
        let size = LEAST_SIZE + random.below(left / families_left);
        left = left.checked_sub(size).filter(|&left| left > 0)?;
        sizes.push(size);
    }
    sizes.push(left);
    Some(sizes)
}
