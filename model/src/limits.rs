//! The largest instances that can be built.

use std::ops::RangeInclusive;

/// Nodes of an instance given by coordinates. TSPLIB's largest has 85,900.
pub const MAX_NODES: usize = 100_000;

/// Nodes of an instance given by a matrix, which then takes 200 MB.
///
/// Content hashes depend on this value: see [`Instance::content_hash`](crate::Instance::content_hash).
pub const MAX_MATRIX_NODES: usize = 5_000;

/// The magnitude of a coordinate: squared differences, and so all costs, stay finite.
pub const MAX_COORDINATE: f64 = 1e150;

/// Pieces that an order may want of one family.
pub const MAX_PIECES: u64 = 1_000_000_000;

/// Families of an order in pieces. With more, the rounding of a purchase's sum could spoil a proof.
pub const MAX_ORDER_LINES: usize = 20_000;

/// Offers of an order in pieces, over all its families.
pub const MAX_OFFERS: usize = 1_000_000;

/// The price of a piece, so that every purchase is finite.
pub const MAX_PRICE: f64 = 1e100;

/// The length of all of a floor's walkways together, so that any path adds up in 64-bit billionths.
pub const MAX_FLOOR_LENGTH: f64 = 4e9;

/// The aisles of a floor times its cross-aisles.
pub const MAX_JUNCTIONS: usize = 1_000_000;

/// What a unit of travel may cost.
pub const RATES: RangeInclusive<f64> = 1e-12..=1e12;

/// Whether a tour of legs this costly could have no finite cost. One spare leg covers rounding.
pub fn overflows(cost: f64, nodes: usize) -> bool {
    (cost * (nodes + 1) as f64).is_infinite()
}
