//! The encoding of instances and checkpoints, which Postgres keeps.
//!
//! It is CBOR: unlike bincode it names its fields, so a later version can read it, and unlike JSON
//! it holds infinite bounds.

use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use crate::codec::CodecError;

/// Turns a value into bytes.
pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, CodecError> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).map_err(CodecError::corrupt)?;
    Ok(bytes)
}

/// Reads a value back.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, CodecError> {
    ciborium::from_reader(bytes).map_err(CodecError::corrupt)
}

/// The name of these bytes in the [`Store`](crate::Store): their SHA-256.
pub fn key(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Whether this text could be a [`key`].
pub fn is_key(text: &str) -> bool {
    text.len() == 2 * Sha256::output_size() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

#[cfg(test)]
mod tests {
    use ciborium::cbor;
    use ftsp_model::Instance;

    use super::*;

    /// Users' databases hold these names, so none may change.
    const METRICS: &str = "euclidean rounded ceiling manhattan rounded-manhattan maximum att geo \
                           sphere great-circle xray1 xray2";

    #[test]
    fn every_kind_of_instance_that_the_first_version_stored_is_read() {
        let points = |metric| cbor!({ "Points" => [metric, [[0.0, 0.0, 0.0], [3.0, 4.0, 0.0]]] });
        let matrix = cbor!({ "Matrix" => [0.0, 1.0, 2.0, 0.0] });
        for costs in METRICS.split(' ').map(points).chain([matrix]).map(Result::unwrap) {
            let stored =
                cbor!({ "costs" => costs, "families" => [{ "members" => [1], "visits" => 1 }] });
            let instance: Instance = decode(&encode(&stored.unwrap()).unwrap()).unwrap();
            assert!(instance.visits() == 1 && instance.cost(0, 1) > 0.0, "{costs:?}");
        }
    }
}
