//! Travel costs: an explicit matrix, or a metric on points.

use serde::{Deserialize, Serialize};

/// A node's coordinates.
pub type Point = [f64; 3];

/// How the cost of travelling between two points is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Metric {
    /// Straight-line distance, unrounded.
    Euclidean,
    /// Straight-line distance rounded to the nearest integer: TSPLIB's `EUC_2D` and `EUC_3D`.
    Rounded,
}

impl Metric {
    /// The cost of travelling between two points, the same in both directions.
    pub fn cost(self, a: Point, b: Point) -> f64 {
        let straight = (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
        match self {
            Self::Euclidean => straight,
            Self::Rounded => (straight + 0.5).floor(),
        }
    }
}

/// The cost of travelling between any two nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Costs {
    /// A square matrix, row by row. The diagonal is ignored.
    Matrix(Vec<f64>),
    /// A point for each node. No matrix is stored.
    Points(Metric, Vec<Point>),
}
