//! Travel costs: an explicit matrix, a metric on points, or walks through aisles.

use serde::{Deserialize, Serialize};

use crate::limits::{MAX_MATRIX_NODES, MAX_NODES, overflows};
use crate::{InstanceError, Metric, aisles};

/// A missing leg's stand-in costs as much as two tours, and a tour may take one for every leg.
const TERMS_WITH_GAPS: usize = 2 * (MAX_MATRIX_NODES + 2).pow(2);

/// A node's coordinates. In the plane the third is 0; on the globe latitude comes first.
pub type Point = [f64; 3];

/// The cost of travelling between any two nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Costs {
    /// A square matrix, row by row. The diagonal is ignored. To
    /// [`Instance::with_shape`](crate::Instance::with_shape), infinity is a leg that does not exist.
    Matrix(Vec<f64>),
    /// A point for each node. No matrix is stored.
    Points(Metric, Vec<Point>),
    /// The y of each cross-aisle, and a point for each node. Aisles run along y, and a walker
    /// changes x only in a cross-aisle. No matrix is stored.
    Aisles(Vec<f64>, Vec<Point>),
}

impl Costs {
    /// The matrix of these costs.
    pub(crate) fn tabulate(nodes: usize, cost: impl Fn(usize, usize) -> f64) -> Self {
        Self::Matrix((0..nodes * nodes).map(|cell| cost(cell / nodes, cell % nodes)).collect())
    }

    /// How these costs are measured: a [`Metric`]'s name, `aisles` or `matrix`.
    pub fn name(&self) -> String {
        match self {
            Self::Matrix(_) => "matrix".into(),
            Self::Points(metric, _) => metric.to_string(),
            Self::Aisles(..) => "aisles".into(),
        }
    }

    /// Where to draw each point. On the globe, longitude runs across and latitude up.
    pub fn positions(&self) -> Option<Vec<[f64; 2]>> {
        let (on_globe, points) = match self {
            Self::Matrix(_) => return None,
            Self::Points(metric, points) => (metric.is_on_globe(), points),
            Self::Aisles(_, points) => (false, points),
        };
        Some(points.iter().map(|&[a, b, _]| if on_globe { [b, a] } else { [a, b] }).collect())
    }

    /// The number of nodes that these costs are for, if they are valid.
    pub(crate) fn nodes(&self) -> usize {
        match self {
            Self::Matrix(matrix) => matrix.len().isqrt(),
            Self::Points(_, points) | Self::Aisles(_, points) => points.len(),
        }
    }

    /// Checks that costs of this kind may have so many nodes.
    pub(crate) fn allow(&self, nodes: usize) -> Result<(), InstanceError> {
        let limit = if matches!(self, Self::Matrix(_)) { MAX_MATRIX_NODES } else { MAX_NODES };
        if nodes > limit { Err(InstanceError::TooManyNodes { nodes, limit }) } else { Ok(()) }
    }

    /// Checks that valid costs cannot overflow when a `rate` multiplies them and a purchase is
    /// added. Those between points are far too small to.
    pub(crate) fn allow_rate(&self, rate: f64) -> Result<(), InstanceError> {
        let Self::Matrix(matrix) = self else { return Ok(()) };
        let nodes = self.nodes();
        let is_too_large =
            |&cost: &f64| cost.is_finite() && overflows(cost * rate, TERMS_WITH_GAPS);
        matrix.iter().position(is_too_large).map_or(Ok(()), |cell| {
            let (from, to, cost) = (cell / nodes, cell % nodes, matrix[cell]);
            Err(InstanceError::CostOverflow { from, to, cost })
        })
    }

    /// Checks that these are costs between `nodes` nodes, clears a matrix's diagonal, and sorts the
    /// cross-aisles.
    pub(crate) fn validate(&mut self, nodes: usize, legs: Legs) -> Result<(), InstanceError> {
        self.allow(nodes)?;
        let (expected, found) = match self {
            Self::Matrix(matrix) => (nodes * nodes, matrix.len()),
            _ => (nodes, self.nodes()),
        };
        if found != expected {
            return Err(InstanceError::WrongSize { nodes, expected, found });
        }
        match self {
            Self::Matrix(matrix) => validate_matrix(matrix, nodes, legs),
            Self::Points(metric, points) => validate_points(*metric, points),
            Self::Aisles(cross_aisles, points) => {
                aisles::validate(cross_aisles).and(validate_points(Metric::Manhattan, points))
            }
        }
    }
}

/// Which legs a matrix must have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Legs {
    All,
    Any,
}

fn validate_points(metric: Metric, points: &[Point]) -> Result<(), InstanceError> {
    let bad = points.iter().position(|&point| !metric.accepts(point));
    bad.map_or(Ok(()), |node| Err(InstanceError::BadPoint { node }))
}

fn validate_matrix(matrix: &mut [f64], nodes: usize, legs: Legs) -> Result<(), InstanceError> {
    matrix.iter_mut().step_by(nodes + 1).for_each(|cost| *cost = 0.0);
    let gaps = legs == Legs::Any && matrix.contains(&f64::INFINITY);
    let terms = if gaps { TERMS_WITH_GAPS } else { nodes };
    for (from, row) in matrix.chunks_mut(nodes).enumerate() {
        for (to, entry) in row.iter_mut().enumerate() {
            let cost = *entry;
            if gaps && cost == f64::INFINITY {
                continue;
            }
            if !(cost.is_finite() && cost >= 0.0) {
                return Err(InstanceError::BadCost { from, to, cost });
            }
            if overflows(cost, terms) {
                return Err(InstanceError::CostOverflow { from, to, cost });
            }
            // Negative zero would hash differently from zero.
            *entry = cost.abs();
        }
    }
    Ok(())
}
