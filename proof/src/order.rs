//! The order in which a certificate takes an instance's families.
//!
//! Files that list the same families in different orders are one instance, with one hash. Version 1
//! of the format takes the families as they are listed. Version 2 states its order, and so fits all.

use flate2::Crc;
use ftsp_model::{Family, Instance};

use crate::fault::{Result, require};
use crate::reader::{KIND, VERSION_AS_LISTED, VERSION_WITH_ORDER};

/// Whether a certificate holds however a file lists the families.
pub fn states_family_order(certificate: &[u8]) -> bool {
    certificate.starts_with(&[KIND, VERSION_WITH_ORDER].concat())
}

/// Makes a certificate of `instance` hold however a file lists the families. Anything but an
/// undamaged certificate of version 1 comes back as it is.
pub fn with_family_order(certificate: Vec<u8>, instance: &Instance) -> Vec<u8> {
    let Some((summed, stated)) = certificate.split_last_chunk() else { return certificate };
    let body = summed.strip_prefix([KIND, VERSION_AS_LISTED].concat().as_slice());
    let Some(body) = body.filter(|_| checksum(summed) == *stated) else { return certificate };
    let mut ranks = vec![0; instance.families().len()];
    for (rank, listed_at) in (0..).zip(sorted(instance)) {
        ranks[listed_at] = rank;
    }
    let mut file = [KIND, VERSION_WITH_ORDER].concat();
    file.extend([ranks.len() as u32].into_iter().chain(ranks).flat_map(u32::to_le_bytes));
    file.extend(body);
    file.extend(checksum(&file));
    file
}

/// The families' indices in the order of the `ranks`, or as they are listed if there are none.
pub(crate) fn families(instance: &Instance, ranks: Option<&[usize]>) -> Result<Vec<usize>> {
    let Some(ranks) = ranks else { return Ok((0..instance.families().len()).collect()) };
    let (sorted, mut rising) = (sorted(instance), ranks.to_vec());
    rising.sort_unstable();
    require(rising.into_iter().eq(0..sorted.len()), "its order is not one of these families")?;
    Ok(ranks.iter().map(|&rank| sorted[rank]).collect())
}

/// The indices of the families, by their members and then by their visits, or by their order lines.
fn sorted(instance: &Instance) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..instance.families().len());
    if let Some(order) = instance.order() {
        indices.sort_by_cached_key(|&index| order.lines[index].key());
        return indices;
    }
    indices.sort_by_cached_key(|&index| {
        let Family { mut members, visits } = instance.families()[index].clone();
        members.sort_unstable();
        (members, visits)
    });
    indices
}

pub(crate) fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut checksum = Crc::new();
    checksum.update(bytes);
    checksum.sum().to_le_bytes()
}
