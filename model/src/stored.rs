//! How an instance is serialised.
//!
//! Whatever [`Instance::new`] accepts is its costs and its families. Any other instance has a further
//! variant of costs, so that a version which knows no shapes or no pieces refuses it, and never solves
//! another problem in its place.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{Costs, Family, Instance, Metric, Order, Point, Shape};

/// A missing leg as it is stored, since JSON has no infinity.
const MISSING: f64 = -1.0;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Instance")]
struct Stored<'a> {
    costs: StoredCosts<'a>,
    families: Cow<'a, [Family]>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Costs")]
enum StoredCosts<'a> {
    Matrix(Cow<'a, [f64]>),
    Points(Metric, Cow<'a, [Point]>),
    Aisles(Cow<'a, [f64]>, Cow<'a, [Point]>),
    Shaped(Shape, Costs),
    /// It stands beside no families.
    InPieces(Shape, Costs, Cow<'a, Order>),
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.has_twins() {
            return Err(ser::Error::custom("store the instance, not its reduction"));
        }
        let finite = || replace(self.costs().clone(), f64::INFINITY, MISSING);
        if let Some(order) = self.order() {
            let costs = StoredCosts::InPieces(self.shape(), finite(), Cow::Borrowed(order));
            return Stored { costs, families: Cow::default() }.serialize(serializer);
        }
        let costs = match self.costs() {
            _ if !self.is_plain() => StoredCosts::Shaped(self.shape(), finite()),
            Costs::Matrix(matrix) => StoredCosts::Matrix(matrix.into()),
            Costs::Points(metric, points) => StoredCosts::Points(*metric, points.into()),
            Costs::Aisles(cross, points) => StoredCosts::Aisles(cross.into(), points.into()),
        };
        Stored { costs, families: self.families().into() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Instance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { costs, families } = Stored::deserialize(deserializer)?;
        let families = families.into_owned();
        let instance = match costs {
            StoredCosts::Matrix(matrix) => Self::new(Costs::Matrix(matrix.into()), families),
            StoredCosts::Points(metric, points) => {
                Self::new(Costs::Points(metric, points.into()), families)
            }
            StoredCosts::Aisles(cross, points) => {
                Self::new(Costs::Aisles(cross.into(), points.into()), families)
            }
            StoredCosts::Shaped(shape, costs) => {
                Self::with_shape(replace(costs, MISSING, f64::INFINITY), families, shape)
            }
            StoredCosts::InPieces(shape, costs, order) => {
                Self::in_pieces(replace(costs, MISSING, f64::INFINITY), order.into_owned(), shape)
            }
        };
        instance.map_err(de::Error::custom)
    }
}

fn replace(mut costs: Costs, old: f64, new: f64) -> Costs {
    if let Costs::Matrix(matrix) = &mut costs {
        matrix.iter_mut().filter(|cost| **cost == old).for_each(|cost| *cost = new);
    }
    costs
}
