//! Families, and what makes a list of them a partition of the customers.

use serde::{Deserialize, Serialize};

use crate::InstanceError;

/// Interchangeable customers, of which a tour visits a fixed number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Family {
    /// The family's nodes (F_l).
    pub members: Vec<usize>,
    /// How many of them a tour visits (v_l).
    pub visits: usize,
}

impl Family {
    /// Families made of consecutive nodes from node 1 on, one for each `(size, visits)`.
    pub fn consecutive(shapes: impl IntoIterator<Item = (usize, usize)>) -> Vec<Self> {
        let mut next = 1;
        let block = |(size, visits)| {
            let members = (next..next + size).collect();
            next += size;
            Self { members, visits }
        };
        shapes.into_iter().map(block).collect()
    }

    /// The families of a plain TSP: one, wholly visited, unless there is only the depot.
    pub(crate) fn visit_all(nodes: usize) -> Vec<Self> {
        Self::consecutive((nodes > 1).then(|| (nodes - 1, nodes - 1)))
    }
}

/// Each node's family, provided that the families partition the customers.
pub(crate) fn index_members(
    families: &[Family],
    nodes: usize,
) -> Result<Vec<usize>, InstanceError> {
    const NO_FAMILY: usize = usize::MAX;
    let mut family_of = vec![NO_FAMILY; nodes];
    for (index, family) in families.iter().enumerate() {
        check_shape(index, family.members.len(), family.visits)?;
        for &node in &family.members {
            if !(1..nodes).contains(&node) {
                return Err(InstanceError::NotACustomer(node));
            }
            if std::mem::replace(&mut family_of[node], index) != NO_FAMILY {
                return Err(InstanceError::RepeatedMember(node));
            }
        }
    }
    Ok(family_of)
}

/// Checks that a family of this size can get this many visits.
pub(crate) fn check_shape(family: usize, size: usize, visits: usize) -> Result<(), InstanceError> {
    match size {
        0 => Err(InstanceError::EmptyFamily(family)),
        _ if visits > size => Err(InstanceError::DemandAboveSize { family, visits, size }),
        _ => Ok(()),
    }
}
