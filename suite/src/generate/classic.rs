//! The rule of Morán-Mirabal, González-Velarde and Resende (2014).

use super::random::Twister;
use super::{GenerateError, check_range, instances};
use ftsp_model::NamedInstance;

/// The seed of the published classic instances.
pub const CLASSIC_SEED: u32 = 1001;

/// The rule makes this many instances of a base, from consecutive seeds.
const INSTANCES: u32 = 3;

/// Three instances that share `families` families of about equal size, and differ in their visits.
pub fn classic(
    base: &NamedInstance,
    families: usize,
    seed: u32,
) -> Result<Vec<NamedInstance>, GenerateError> {
    let customers = base.instance.nodes() - 1;
    check_range("families", families, customers)?;
    let mut sizes = vec![1; families];
    let mut random = Twister::new(seed);
    for _ in families..customers {
        sizes[random.pick(families - 1)] += 1;
    }
    let visits = (0..INSTANCES).map(|offset| {
        let mut random = Twister::new(seed.wrapping_add(offset));
        sizes.iter().map(|size| 1 + random.pick(size - 1)).collect()
    });
    instances(base, &sizes, visits)
}
