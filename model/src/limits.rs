//! The largest instances that can be built.

/// Nodes of an instance given by coordinates. TSPLIB's largest has 85,900.
pub const MAX_NODES: usize = 100_000;

/// Nodes of an instance given by a matrix, which then takes 200 MB.
///
/// Content hashes depend on this value: see [`Instance::content_hash`](crate::Instance::content_hash).
pub const MAX_MATRIX_NODES: usize = 5_000;

/// The magnitude of a coordinate: squared differences, and so all costs, stay finite.
pub const MAX_COORDINATE: f64 = 1e150;

/// Whether a tour of legs this costly could have no finite cost. One spare leg covers rounding.
pub fn overflows(cost: f64, nodes: usize) -> bool {
    (cost * (nodes + 1) as f64).is_infinite()
}
