//! A floor as its user describes it: points, and the walkways between them.

use serde::{Deserialize, Serialize};

/// Where something lies on a floor: its x and its y.
pub type Position = [f64; 2];

/// A stretch of floor between two points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Walkway {
    /// The points at its ends.
    pub ends: [usize; 2],
    /// What it costs to walk it.
    pub length: f64,
    /// Whether it leads only from its first end to its second.
    pub is_one_way: bool,
}

/// The points of a floor, and its walkways.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Walkways {
    /// Where each point is drawn, if that is known.
    pub positions: Vec<Option<Position>>,
    /// The walkways, in any order.
    pub walkways: Vec<Walkway>,
}

impl Walkways {
    /// The same floor, with each one-way walkway turned round.
    pub(super) fn reversed(&self) -> Self {
        let turned = |it: &Walkway| Walkway { ends: [it.ends[1], it.ends[0]], ..*it };
        Self {
            positions: self.positions.clone(),
            walkways: self.walkways.iter().map(turned).collect(),
        }
    }
}

/// What a picture needs of an instance's floor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FloorPlan {
    /// The floor.
    pub walkways: Walkways,
    /// The point of each of the instance's nodes.
    pub points: Vec<usize>,
}
