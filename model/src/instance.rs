//! A problem to solve, valid by construction.

use serde::{Deserialize, Serialize};

use crate::family::index_members;
use crate::{Costs, Family};

/// Why costs and families do not make an instance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There are more nodes than an instance may have: 100,000, or 5,000 with a matrix.
    #[error("{nodes} nodes are more than the limit of {limit}")]
    TooManyNodes {
        /// The nodes asked for.
        nodes: usize,
        /// The limit for this kind of costs.
        limit: usize,
    },
    /// The costs are for another number of nodes than the families hold.
    #[error(
        "the depot and families make {nodes} nodes, which need {expected} entries, not {found}"
    )]
    WrongSize {
        /// The depot and the families' members.
        nodes: usize,
        /// The points or matrix cells that they need.
        expected: usize,
        /// Those given.
        found: usize,
    },
    /// The family with this index has no members.
    #[error("family {} has no members", .0 + 1)]
    EmptyFamily(usize),
    /// A family needs more visits than it has members.
    #[error("family {} needs {visits} visits but its size is {size}", family + 1)]
    DemandAboveSize {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// Its demand.
        visits: usize,
        /// Its number of members.
        size: usize,
    },
    /// This member of a family is the depot, or is past the last node.
    #[error("node {0} is in a family but is not a customer")]
    NotACustomer(usize),
    /// This node is listed twice, in one family or in two.
    #[error("node {0} is listed twice in the families")]
    RepeatedMember(usize),
    /// A cost is negative, infinite or not a number.
    #[error("the cost from node {from} to node {to} is {cost}: it must be finite and not negative")]
    BadCost {
        /// The matrix's row.
        from: usize,
        /// Its column.
        to: usize,
        /// The cost.
        cost: f64,
    },
    /// A cost is so large that a tour's sum could overflow.
    #[error("the cost from node {from} to node {to}, {cost:e}, could overflow a tour's sum")]
    CostOverflow {
        /// The matrix's row.
        from: usize,
        /// Its column.
        to: usize,
        /// The cost.
        cost: f64,
    },
    /// A point is not finite, is too far out, or is off the globe that its metric needs.
    #[error("the coordinates of node {node} are out of range")]
    BadPoint {
        /// The point's node.
        node: usize,
    },
}

/// Costs and families. It has no name, so a solver cannot recognise it.
///
/// Deserialising one checks it as [`Instance::new`] does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Instance {
    costs: Costs,
    families: Vec<Family>,
    #[serde(skip)]
    family_of: Vec<usize>,
    #[serde(skip)]
    symmetric: bool,
}

/// The serialised fields of an [`Instance`], in the same order.
#[derive(Deserialize)]
struct Unchecked {
    costs: Costs,
    families: Vec<Family>,
}

impl TryFrom<Unchecked> for Instance {
    type Error = InstanceError;

    fn try_from(Unchecked { costs, families }: Unchecked) -> Result<Self, InstanceError> {
        Self::new(costs, families)
    }
}

impl Instance {
    /// Checks that the families partition the customers, that their demands can be met, and that
    /// every cost is finite and not negative.
    ///
    /// A family may need no visits. When none needs any, the only tour is the depot alone.
    pub fn new(mut costs: Costs, families: Vec<Family>) -> Result<Self, InstanceError> {
        let nodes = 1 + families.iter().map(|f| f.members.len()).sum::<usize>();
        costs.validate(nodes)?;
        let family_of = index_members(&families, nodes)?;
        let symmetric = match &costs {
            Costs::Matrix(m) => {
                (0..nodes).all(|i| (0..i).all(|j| m[i * nodes + j] == m[j * nodes + i]))
            }
            Costs::Points(..) => true,
        };
        Ok(Self { costs, families, family_of, symmetric })
    }

    /// The number of nodes, the depot included.
    pub fn nodes(&self) -> usize {
        self.family_of.len()
    }

    /// The families.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The index of a customer's family. The depot has none.
    pub fn family_of(&self, node: usize) -> Option<usize> {
        (node != 0).then(|| self.family_of[node])
    }

    /// How many customers a tour visits (V).
    pub fn visits(&self) -> usize {
        self.families.iter().map(|family| family.visits).sum()
    }

    /// The costs as they were given.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// The cost of travelling from one node to another: 0 from a node to itself.
    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        match &self.costs {
            _ if from == to => 0.0,
            Costs::Matrix(matrix) => matrix[from * self.nodes() + to],
            Costs::Points(metric, points) => metric.cost(points[from], points[to]),
        }
    }

    /// Whether every cost is the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }
}
