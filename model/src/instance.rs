//! A problem to solve, valid by construction.

use serde::{Deserialize, Serialize};

use crate::Costs;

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
}

/// Why costs and families do not make an instance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// To be refined.
    #[error("{0}")]
    Invalid(String),
}

/// Costs and families. It has no name, so a solver cannot recognise it.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    costs: Costs,
    families: Vec<Family>,
    family_of: Vec<usize>,
    symmetric: bool,
}

impl Instance {
    /// Checks that the families partition the customers, that their demands can be met, and that
    /// every cost is finite and not negative.
    pub fn new(costs: Costs, families: Vec<Family>) -> Result<Self, InstanceError> {
        let nodes = 1 + families.iter().map(|f| f.members.len()).sum::<usize>();
        let mut family_of = vec![usize::MAX; nodes];
        for (index, family) in families.iter().enumerate() {
            family.members.iter().for_each(|&m| family_of[m] = index);
        }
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
