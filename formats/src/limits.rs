//! The largest inputs that are accepted. Each is checked before memory is set aside for it.

use ftsp_model::InstanceError;
pub use ftsp_model::limits::{MAX_COORDINATE, MAX_MATRIX_NODES, MAX_NODES};

use crate::fault::{Parsed, require};

/// Bytes of a file, after decompression. The largest matrix fits, at nine characters a cost.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Bytes that a workbook may unpack to. A table of the most rows, with 20 columns, fits.
pub const MAX_WORKBOOK_BYTES: u64 = 128 << 20;

/// Bytes of GPX, or of JSON other than bare rows of numbers. Both grow severalfold when parsed.
pub const MAX_MARKUP_BYTES: usize = 64 << 20;

/// Rows of a table. A place with several products has a row for each.
pub const MAX_ROWS: usize = 2 * MAX_NODES;

/// The rows that a table may have, and the columns that are kept whatever their headings.
#[derive(Clone, Copy)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
}

/// Of one route's places.
pub const PLACES: Size = Size { rows: MAX_ROWS, columns: 64 };
/// Of a warehouse's stock, of its orders, or of its floor.
pub const WAREHOUSE: Size = Size { rows: 2_000_000, columns: 1_000 };

/// Refuses the number of nodes that a line claims, before anything is allocated for them.
pub fn check_nodes(nodes: usize, limit: usize, line: usize) -> Parsed<()> {
    require!(nodes <= limit, line, "{}", InstanceError::TooManyNodes { nodes, limit });
    Ok(())
}

/// Refuses a row that has too many above it.
pub fn check_rows(above: usize, limit: usize, line: usize) -> Parsed<()> {
    require!(above < limit, line, "there are more rows than the limit of {limit}");
    Ok(())
}
