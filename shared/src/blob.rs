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
