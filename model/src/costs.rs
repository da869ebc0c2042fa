//! Travel costs: an explicit matrix, or a metric on points.

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_MATRIX_NODES, MAX_NODES};
use crate::{InstanceError, Metric};

/// A node's coordinates. In the plane the third is 0; on the globe latitude comes first.
pub type Point = [f64; 3];

/// The cost of travelling between any two nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Costs {
    /// A square matrix, row by row. The diagonal is ignored.
    Matrix(Vec<f64>),
    /// A point for each node. No matrix is stored.
    Points(Metric, Vec<Point>),
}

impl Costs {
    /// Where to draw each point. On the globe, longitude runs across and latitude up.
    pub(crate) fn positions(&self) -> Option<Vec<[f64; 2]>> {
        let Self::Points(metric, points) = self else { return None };
        let position = |&[a, b, _]: &Point| if metric.is_on_globe() { [b, a] } else { [a, b] };
        Some(points.iter().map(position).collect())
    }

    /// Checks that these are costs between `nodes` nodes, and clears a matrix's diagonal.
    pub(crate) fn validate(&mut self, nodes: usize) -> Result<(), InstanceError> {
        let (limit, expected, found) = match self {
            Self::Matrix(matrix) => (MAX_MATRIX_NODES, nodes.saturating_mul(nodes), matrix.len()),
            Self::Points(_, points) => (MAX_NODES, nodes, points.len()),
        };
        if nodes > limit {
            return Err(InstanceError::TooManyNodes { nodes, limit });
        }
        if found != expected {
            return Err(InstanceError::WrongSize { nodes, expected, found });
        }
        match self {
            Self::Matrix(matrix) => validate_matrix(matrix, nodes),
            Self::Points(metric, points) => points
                .iter()
                .position(|&point| !metric.accepts(point))
                .map_or(Ok(()), |node| Err(InstanceError::BadPoint { node })),
        }
    }
}

fn validate_matrix(matrix: &mut [f64], nodes: usize) -> Result<(), InstanceError> {
    for (from, row) in matrix.chunks_mut(nodes).enumerate() {
        row[from] = 0.0;
        for (to, entry) in row.iter_mut().enumerate() {
            let cost = *entry;
            if !(cost.is_finite() && cost >= 0.0) {
                return Err(InstanceError::BadCost { from, to, cost });
            }
            if overflows(cost, nodes) {
                return Err(InstanceError::CostOverflow { from, to, cost });
            }
            // Negative zero would hash differently from zero.
            *entry = cost.abs();
        }
    }
    Ok(())
}

/// Whether a tour of legs this costly could have no finite cost. One spare leg covers rounding.
pub(crate) fn overflows(cost: f64, nodes: usize) -> bool {
    (cost * (nodes + 1) as f64).is_infinite()
}
