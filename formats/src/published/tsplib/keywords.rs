//! TSPLIB's names for distance functions and matrix layouts.

use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::published::grid::Layout;
use ftsp_model::Metric;

/// A metric, and how many coordinates a node has.
pub(super) type Function = (Metric, usize);

/// Each `EDGE_WEIGHT_TYPE`. `EXPLICIT` has no function.
pub(super) const WEIGHT_TYPES: [(&str, Option<Function>); 13] = [
    ("EXPLICIT", None),
    ("EUC_2D", Some((Metric::Rounded, 2))),
    ("EUC_3D", Some((Metric::Rounded, 3))),
    ("CEIL_2D", Some((Metric::Ceiling, 2))),
    ("MAN_2D", Some((Metric::RoundedManhattan, 2))),
    ("MAN_3D", Some((Metric::RoundedManhattan, 3))),
    ("MAX_2D", Some((Metric::Maximum, 2))),
    ("MAX_3D", Some((Metric::Maximum, 3))),
    ("ATT", Some((Metric::Att, 2))),
    ("GEO", Some((Metric::Geo, 2))),
    ("GEOM", Some((Metric::Geom, 2))),
    ("XRAY1", Some((Metric::Xray1, 3))),
    ("XRAY2", Some((Metric::Xray2, 3))),
];

/// Each `EDGE_WEIGHT_FORMAT`. A triangle by columns is the opposite triangle by rows.
pub(super) const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", Layout::Full),
    ("UPPER_ROW", Layout::Upper { diagonal: false }),
    ("LOWER_ROW", Layout::Lower { diagonal: false }),
    ("UPPER_DIAG_ROW", Layout::Upper { diagonal: true }),
    ("LOWER_DIAG_ROW", Layout::Lower { diagonal: true }),
    ("UPPER_COL", Layout::Lower { diagonal: false }),
    ("LOWER_COL", Layout::Upper { diagonal: false }),
    ("UPPER_DIAG_COL", Layout::Lower { diagonal: true }),
    ("LOWER_DIAG_COL", Layout::Upper { diagonal: true }),
];

/// Each `TYPE` that we solve, and whether it has sets.
pub(super) const PROBLEM_TYPES: [(&str, bool); 6] = [
    ("TSP", false),
    ("ATSP", false),
    ("FTSP", false),
    ("GTSP", true),
    ("AGTSP", true),
    ("TPP", false),
];

/// What a header's value means.
pub(super) fn look_up<T: Copy>(table: &[(&str, T)], value: Cell<'_>) -> Parsed<T> {
    let known = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(value.text));
    known.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let names: Vec<_> = table.iter().map(|&(name, _)| name).collect();
        Fault::at(value.line, format!("{value} is not supported: use {}", names.join(", ")))
    })
}

/// The `EDGE_WEIGHT_TYPE` closest to a metric, for nodes with this many coordinates.
pub fn closest_weight_type(metric: Metric, axes: usize) -> (&'static str, usize) {
    let closest = match metric {
        Metric::Manhattan => Metric::RoundedManhattan,
        Metric::Sphere | Metric::GreatCircle => Metric::Geo,
        _ => metric,
    };
    let found = WEIGHT_TYPES.iter().find_map(|&(name, function)| {
        function.filter(|&(m, needed)| m == closest && needed >= axes).map(|(_, axes)| (name, axes))
    });
    found.unwrap_or(if axes == 3 { ("EUC_3D", 3) } else { ("EUC_2D", 2) })
}
