//! The largest inputs that are accepted. Each is checked before memory is set aside for it.

/// Nodes of an instance given by coordinates. TSPLIB's largest has 85,900.
pub const MAX_NODES: usize = 100_000;

/// Nodes of an instance given by a matrix, which then takes 200 MB.
///
/// Content hashes depend on this value: see [`Instance::content_hash`](crate::Instance::content_hash).
pub const MAX_MATRIX_NODES: usize = 5_000;

/// Bytes of a file, after decompression. The largest matrix fits, at nine characters a cost.
pub const MAX_FILE_BYTES: u64 = 256 << 20;

/// Bytes that an archive of TSPLIB may unpack to. All of TSPLIB takes under a tenth of this.
pub const MAX_ARCHIVE_BYTES: u64 = 512 << 20;

/// The magnitude of a coordinate: squared differences, and so all costs, stay finite.
pub const MAX_COORDINATE: f64 = 1e150;

/// Bytes that a workbook may unpack to. A table of the most rows, with 20 columns, fits.
pub const MAX_WORKBOOK_BYTES: u64 = 128 << 20;

/// Bytes of a matrix in a JSON object, whose costs take up to eight times as much once parsed.
pub const MAX_JSON_BYTES: usize = 64 << 20;

/// Rows of a table. A place with several products has a row for each.
pub const MAX_ROWS: usize = 2 * MAX_NODES;
