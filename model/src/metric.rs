//! Distance functions. Trigonometry comes from `libm`, so every platform computes the same bits.

use std::str::FromStr;

use libm::{acos, asin, atan2, cos, sin};
use serde::{Deserialize, Serialize};
use strum::{VariantArray, VariantNames};

use crate::Point;
use crate::limits::MAX_COORDINATE;

/// TSPLIB's value of π, on which its published optima depend.
#[expect(clippy::approx_constant)]
const TSPLIB_PI: f64 = 3.141592;
/// TSPLIB's radius of the Earth, in kilometres.
const TSPLIB_RADIUS: f64 = 6378.388;
/// The Earth's mean radius (IUGG), in kilometres.
const MEAN_RADIUS: f64 = 6371.0088;
/// The speeds of the three motors of TSPLIB's `XRAY2` diffractometer.
const XRAY2_SPEEDS: Point = [1.25, 1.5, 1.15];

/// How the cost of travelling between two points is computed.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Metric {
    /// Straight-line distance, unrounded.
    Euclidean,
    /// Straight-line distance rounded to the nearest integer: TSPLIB's `EUC_2D` and `EUC_3D`.
    Rounded,
    /// Straight-line distance rounded up: TSPLIB's `CEIL_2D`.
    Ceiling,
    /// The sum of the distances along the axes, unrounded.
    Manhattan,
    /// The same, rounded to the nearest integer: TSPLIB's `MAN_2D` and `MAN_3D`.
    RoundedManhattan,
    /// The largest distance along an axis, rounded: TSPLIB's `MAX_2D` and `MAX_3D`.
    Maximum,
    /// TSPLIB's pseudo-Euclidean `ATT`.
    Att,
    /// TSPLIB's `GEO`: whole kilometres between coordinates written as degrees and minutes.
    Geo,
    /// The benchmark's variant of `GEO`, which reads decimal degrees and rounds otherwise.
    Sphere,
    /// Unrounded kilometres over the Earth's surface, between decimal degrees.
    GreatCircle,
    /// TSPLIB's `XRAY1`: the time to reposition a diffractometer.
    Xray1,
    /// TSPLIB's `XRAY2`: the same with motors of different speeds.
    Xray2,
    /// Concorde's `GEOM`: whole metres over TSPLIB's Earth, between decimal degrees.
    Geom,
    /// Straight-line distance rounded down: `EUC_2D` in TPPLIB.
    Truncated,
}

impl Metric {
    /// The cost of travelling between two points, the same in both directions.
    #[inline]
    pub fn cost(self, a: Point, b: Point) -> f64 {
        let [x, y, z] = [(a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs()];
        let squared = x * x + y * y + z * z;
        match self {
            Self::Euclidean => squared.sqrt(),
            Self::Rounded => nearest(squared.sqrt()),
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Truncated => squared.sqrt().floor(),
            Self::Manhattan => x + y + z,
            Self::RoundedManhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Geo => (tsplib_arc(a.map(decimal_degrees), b.map(decimal_degrees)) + 1.0).floor(),
            Self::Sphere => (tsplib_arc(a, b) + 1.5).floor(),
            Self::GreatCircle => haversine(a, b),
            Self::Xray1 => repositioning([x, y, z], [1.0; 3]),
            Self::Xray2 => repositioning([x, y, z], XRAY2_SPEEDS),
            Self::Geom => (1000.0 * TSPLIB_RADIUS * central_angle(a, b) + 1.0).floor(),
        }
    }

    /// The unit of its costs. In the plane it has none of its own: they take the coordinates'.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::Geo | Self::Sphere | Self::GreatCircle => Some("km"),
            Self::Geom => Some("m"),
            _ => None,
        }
    }

    /// Whether the metric gives finite, meaningful costs at this point.
    pub fn accepts(self, point: Point) -> bool {
        let in_degrees = point[0].abs() <= 90.0 && point[1].abs() <= 360.0;
        point.iter().all(|x| x.abs() <= MAX_COORDINATE) && (self != Self::GreatCircle || in_degrees)
    }

    /// Whether coordinates are a latitude and a longitude.
    pub fn is_on_globe(self) -> bool {
        matches!(self, Self::Geo | Self::Sphere | Self::GreatCircle | Self::Geom)
    }
}

fn nearest(distance: f64) -> f64 {
    (distance + 0.5).floor()
}

/// Converts `DDD.MM`. Truncating the degrees is what reproduces TSPLIB's optima.
pub(crate) fn decimal_degrees(degrees_and_minutes: f64) -> f64 {
    degrees_and_minutes.trunc() + 5.0 * degrees_and_minutes.fract() / 3.0
}

fn tsplib_arc(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|point| point.map(|degrees| TSPLIB_PI * degrees / 180.0));
    let (q1, q2, q3) = (cos(a[1] - b[1]), cos(a[0] - b[0]), cos(a[0] + b[0]));
    TSPLIB_RADIUS * acos((0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0))
}

fn haversine(a: Point, b: Point) -> f64 {
    let [a, b] = [a, b].map(|point| point.map(f64::to_radians));
    let (north, east) = (sin((a[0] - b[0]) / 2.0), sin((a[1] - b[1]) / 2.0));
    let half_chord_squared = north * north + cos(a[0]) * cos(b[0]) * (east * east);
    2.0 * MEAN_RADIUS * asin(half_chord_squared.clamp(0.0, 1.0).sqrt())
}

/// The angle between two points on the globe, by Vincenty's formula for a sphere. It takes them in
/// a fixed order, since its rounding depends on which comes first.
fn central_angle(a: Point, b: Point) -> f64 {
    let [a, b] = if a <= b { [a, b] } else { [b, a] }.map(|point| point.map(f64::to_radians));
    let turn = a[1] - b[1];
    let east = cos(b[0]) * sin(turn);
    let north = cos(a[0]) * sin(b[0]) - sin(a[0]) * cos(b[0]) * cos(turn);
    let ahead = sin(a[0]) * sin(b[0]) + cos(a[0]) * cos(b[0]) * cos(turn);
    atan2((east * east + north * north).sqrt(), ahead)
}

/// Three motors turn at once, and the first may go either way round.
fn repositioning([phi, chi, theta]: Point, speeds: Point) -> f64 {
    let phi = phi.min((phi - 360.0).abs());
    nearest(100.0 * (phi / speeds[0]).max(chi / speeds[1]).max(theta / speeds[2]))
}

/// A name that is no [`Metric`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a metric: use one of {names}", names = <Metric as VariantNames>::VARIANTS.join(", "))]
pub struct UnknownMetric(String);

impl FromStr for Metric {
    type Err = UnknownMetric;

    fn from_str(text: &str) -> Result<Self, UnknownMetric> {
        let wanted = text.to_ascii_lowercase().replace([' ', '_'], "-");
        let mut all = <Self as VariantArray>::VARIANTS.iter().copied();
        all.find(|metric| metric.to_string() == wanted)
            .ok_or_else(|| UnknownMetric(text.chars().take(40).collect()))
    }
}
