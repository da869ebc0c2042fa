//! Notes on numbers that are read as the file says, but look as if they were meant otherwise.

use ftsp_model::{Costs, Metric, Point};

/// Rounding is noted where a leg between neighbours is shorter than this many units.
const SHORTEST_SAFE_LEG: f64 = 2.0;
/// The decimals that a map or a receiver gives degrees with. Random numbers have more.
const DECIMALS_OF_DEGREES: std::ops::RangeInclusive<usize> = 4..=8;

/// How a format is told to measure otherwise.
#[derive(Clone, Copy)]
pub(super) struct Remedies {
    /// The key of the line that names a metric.
    pub key: &'static str,
    /// What makes the coordinates count as degrees, unless the file insists on a plane.
    pub degrees: Option<&'static str>,
}

pub(super) fn about(costs: &Costs, remedies: Remedies) -> Vec<String> {
    let notes = match costs {
        Costs::Points(metric, points) => vec![
            remedies.degrees.and_then(|remedy| degrees_in_a_plane(*metric, points, remedy)),
            off_the_globe(*metric, points, remedies.key),
            erased_by_rounding(*metric, points, remedies.key),
        ],
        Costs::Matrix(matrix) => vec![half_zero(matrix)],
        _ => Vec::new(),
    };
    notes.into_iter().flatten().collect()
}

/// The least and the greatest coordinate along an axis.
fn range(points: &[Point], axis: usize) -> [f64; 2] {
    let values = points.iter().map(|point| point[axis]);
    [values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max)]
}

/// Whether points are within the globe's bounds, and huddle far from the origin, span the world, or
/// have the decimals of degrees. People who lay out a plane put the origin near their places.
pub(super) fn look_like_degrees(points: &[Point]) -> bool {
    let ranges = [0, 1].map(|axis| range(points, axis));
    let [first, second] = ranges.map(|[low, high]| low.abs().max(high.abs()));
    let span = ranges.map(|[low, high]| high - low).into_iter().fold(0.0, f64::max);
    let away = ranges.map(|[low, high]| low.max(-high)).into_iter().fold(0.0, f64::max);
    let values = || points.iter().flat_map(|point| &point[..2]);
    let mostly =
        |holds: &dyn Fn(f64) -> bool| values().filter(|&&v| holds(v)).count() > points.len();
    let decimals = |value: f64| value.to_string().split_once('.').map_or(0, |(_, it)| it.len());
    first.min(second) <= 90.0
        && (1.0..=180.0).contains(&first.max(second))
        && points.iter().all(|point| point[2] == 0.0)
        && mostly(&|value| (2.0 * value).fract() != 0.0)
        && (away > span / 2.0
            || (span > 90.0 && values().any(|&value| value < 0.0))
            || mostly(&|value| DECIMALS_OF_DEGREES.contains(&decimals(value))))
}

fn degrees_in_a_plane(metric: Metric, points: &[Point], remedy: &str) -> Option<String> {
    (!metric.is_on_globe() && points.len() > 1 && look_like_degrees(points)).then(|| {
        format!(
            "the coordinates look like degrees, but are measured in a plane, where a degree east \
             counts as much as one north: for kilometres on the globe, {remedy}"
        )
    })
}

fn off_the_globe(metric: Metric, points: &[Point], key: &str) -> Option<String> {
    if !metric.is_on_globe() {
        return None;
    }
    let unit = if metric == Metric::Geo { "degrees and minutes" } else { "degrees" };
    let farthest_east = if metric == Metric::GreatCircle { 360.0 } else { 180.0 };
    if let Some([north, east, _]) =
        points.iter().find(|p| p[0].abs() > 90.0 || p[1].abs() > farthest_east)
    {
        return Some(format!(
            "latitude {north} and longitude {east} are off the globe, so the coordinates are not \
             {unit} with the latitude first: if they are in a plane, write `{key}: euclidean`"
        ));
    }
    // Four decimal fractions in ten are 0.60 or more. TSPLIB's own files have a stray few.
    let fractions = points.iter().flat_map(|point| &point[..2]).map(|value| value.fract().abs());
    let beyond_minutes = fractions.filter(|&fraction| fraction > 0.605).count();
    if metric == Metric::Geo && 5 * beyond_minutes >= points.len() {
        return Some(format!(
            "`geo` reads degrees and minutes, but some have more than 60 minutes: if they are \
             decimal degrees, write `{key}: great-circle`"
        ));
    }
    let others = Vec::from_iter(points.iter().filter(|point| point[..2] != [0.0; 2]).copied());
    let is_far = |point: &Point| point[0].abs().max(point[1].abs()) > 20.0;
    (others.len() > 1 && others.len() < points.len() && others.iter().all(is_far)).then(|| {
        "a place is at latitude 0 and longitude 0, far out at sea: are its coordinates missing?"
            .to_owned()
    })
}

fn erased_by_rounding(metric: Metric, points: &[Point], key: &str) -> Option<String> {
    let exact = match metric {
        Metric::Rounded | Metric::Ceiling | Metric::Att | Metric::Maximum => Metric::Euclidean,
        Metric::RoundedManhattan => Metric::Manhattan,
        Metric::Geo | Metric::Sphere => Metric::GreatCircle,
        _ => return None,
    };
    // Of points spread over a square, neighbours are about its side over √n apart.
    let legs = || points.iter().map(|&point| [metric, exact].map(|it| it.cost(points[0], point)));
    let side = legs().map(|[rounded, _]| rounded).fold(0.0, f64::max);
    let short = side < SHORTEST_SAFE_LEG * (points.len() as f64).sqrt();
    (short && legs().any(|[rounded, exact]| exact > 0.0 && rounded != exact)).then(|| {
        format!(
            "`{metric}` rounds each distance to a whole number, which erases distances this \
             short: for exact ones, write `{key}: {exact}`"
        )
    })
}

/// A triangle is often saved with zeros for its other half.
pub(super) fn half_zero(matrix: &[f64]) -> Option<String> {
    let nodes = matrix.len().isqrt();
    let pairs = || {
        let pair = move |from, to| [matrix[from * nodes + to], matrix[to * nodes + from]];
        (0..nodes).flat_map(move |from| (0..from).map(move |to| pair(from, to)))
    };
    (nodes > 2 && pairs().all(|pair| pair.contains(&0.0)) && pairs().any(|pair| pair != [0.0; 2]))
        .then(|| {
            "half the matrix is zero, so those legs are free: if it is a triangle, to be mirrored, \
         fill in the other half or leave it empty"
                .to_owned()
        })
}
