//! Tours, and the checker that admits them. It shares no logic with the solvers.

use crate::Instance;

/// Why a sequence of nodes is not a tour of an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TourError {
    /// The sequence is empty or starts elsewhere than at node 0.
    #[error("the tour does not start at the depot, node 0")]
    DepotNotFirst,
    /// The instance has no such node.
    #[error("node {node} does not exist: the instance has nodes 0 to {last}")]
    UnknownNode {
        /// The node in the sequence.
        node: usize,
        /// The instance's last node.
        last: usize,
    },
    /// A node stands twice in the sequence.
    #[error("node {0} is visited twice")]
    RepeatedNode(usize),
    /// A family is visited too often or too seldom.
    #[error("family {} needs {needed} visits but gets {found}", family + 1)]
    WrongVisits {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// Its demand.
        needed: usize,
        /// Its members in the sequence.
        found: usize,
    },
}

/// A sequence of nodes that has passed the checker, with its recomputed cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour {
    nodes: Vec<usize>,
    cost: f64,
}

impl Tour {
    /// Checks `nodes` (depot first, and not repeated at the end) against `instance`.
    pub fn new(instance: &Instance, nodes: Vec<usize>) -> Result<Self, TourError> {
        if nodes.first() != Some(&0) {
            return Err(TourError::DepotNotFirst);
        }
        let mut visited = vec![false; instance.nodes()];
        for &node in &nodes {
            let last = instance.nodes() - 1;
            let seen = visited.get_mut(node).ok_or(TourError::UnknownNode { node, last })?;
            if std::mem::replace(seen, true) {
                return Err(TourError::RepeatedNode(node));
            }
        }
        for (index, family) in instance.families().iter().enumerate() {
            let found = family.members.iter().filter(|&&node| visited[node]).count();
            if found != family.visits {
                return Err(TourError::WrongVisits { family: index, needed: family.visits, found });
            }
        }
        let legs = nodes.iter().zip(nodes.iter().cycle().skip(1));
        let cost = legs.map(|(&from, &to)| instance.cost(from, to)).sum();
        Ok(Self { nodes, cost })
    }

    /// The nodes in visiting order: the depot first, and not repeated.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// The cost of the round trip.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}
