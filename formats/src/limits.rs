//! The largest inputs that are accepted. Each is checked before memory is set aside for it.

pub use ftsp_model::limits::{MAX_COORDINATE, MAX_MATRIX_NODES, MAX_NODES};

/// Bytes of a file, after decompression. The largest matrix fits, at nine characters a cost.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Bytes that a workbook may unpack to. A table of the most rows, with 20 columns, fits.
pub const MAX_WORKBOOK_BYTES: u64 = 128 << 20;

/// Bytes of a matrix in a JSON object, whose costs take up to eight times as much once parsed.
pub const MAX_JSON_BYTES: usize = 64 << 20;

/// Rows of a table. A place with several products has a row for each.
pub const MAX_ROWS: usize = 2 * MAX_NODES;
