//! Families, and what makes a list of them valid.

use serde::{Deserialize, Serialize};

use crate::{InstanceError, Shape};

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

    /// Checks that the family with this index and size can get this many visits.
    pub fn check_size(family: usize, size: usize, visits: usize) -> Result<(), InstanceError> {
        match size {
            0 => Err(InstanceError::EmptyFamily(family)),
            _ if visits > size => Err(InstanceError::DemandAboveSize { family, visits, size }),
            _ => Ok(()),
        }
    }

    /// The families of a plain TSP: one, wholly visited, unless there is only the depot.
    pub fn visit_all(nodes: usize) -> Vec<Self> {
        Self::consecutive((nodes > 1).then(|| (nodes - 1, nodes - 1)))
    }
}

/// Checks that the families partition the nodes other than the depot, whose number they fix.
pub(crate) fn check_partition(families: &[Family], nodes: usize) -> Result<(), InstanceError> {
    let mut listed = vec![false; nodes];
    for (index, family) in families.iter().enumerate() {
        Family::check_size(index, family.members.len(), family.visits)?;
        for &node in &family.members {
            if !(1..nodes).contains(&node) {
                return Err(InstanceError::NotACustomer(node));
            }
            if std::mem::replace(&mut listed[node], true) {
                return Err(InstanceError::RepeatedMember(node));
            }
        }
    }
    Ok(())
}

/// Checks that the families, which may overlap, hold every node at which `shape` does not stop anyway.
pub(crate) fn check_cover(
    families: &[Family],
    nodes: usize,
    shape: Shape,
) -> Result<(), InstanceError> {
    let mut latest = vec![None; nodes];
    for (index, family) in families.iter().enumerate() {
        Family::check_size(index, family.members.len(), family.visits)?;
        for &node in &family.members {
            let latest = latest.get_mut(node).ok_or(InstanceError::NotACustomer(node))?;
            if latest.replace(index) == Some(index) {
                return Err(InstanceError::RepeatedMember(node));
            }
        }
    }
    let stray = (0..nodes).find(|&node| latest[node].is_none() && !shape.fixes(node));
    stray.map_or(Ok(()), |node| Err(InstanceError::NoFamily(node)))
}
