//! The encoding of messages: a version byte, then bincode. These bytes are never stored.

use bincode::error::DecodeError;
use serde::{Serialize, de::DeserializeOwned};

/// Raise this with any change to a message, [`ftsp_model::Settings`] and
/// [`ftsp_model::Statistics`] included: bincode cannot skip or default a field.
pub const VERSION: u8 = 4;

/// The largest message: the 1 MiB that NATS allows by default, less room for headers.
pub const MAX_MESSAGE_BYTES: usize = 1024 * 1024 - 1024;

/// The most that decoding may allocate. A number of one byte decodes to eight.
const MAX_DECODED_BYTES: usize = 16 * MAX_MESSAGE_BYTES;

/// Why a value and its bytes cannot be turned into each other.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum CodecError {
    /// The message is longer than [`MAX_MESSAGE_BYTES`].
    #[error("the message has {0} bytes, and the limit is {MAX_MESSAGE_BYTES}")]
    Oversized(usize),
    /// Another version of ftsp wrote the message.
    #[error("the message is in version {0} of the protocol, and this ftsp speaks {VERSION}")]
    OtherVersion(u8),
    /// The bytes are not a value of the expected type.
    #[error("the data is corrupt: {0}")]
    Corrupt(String),
}

impl CodecError {
    pub(crate) fn corrupt(cause: impl ToString) -> Self {
        Self::Corrupt(cause.to_string())
    }
}

/// Turns a message into bytes.
pub fn encode(message: &impl Serialize) -> Result<Vec<u8>, CodecError> {
    let mut bytes = vec![VERSION];
    bincode::serde::encode_into_std_write(message, &mut bytes, bincode::config::standard())
        .map_err(CodecError::corrupt)?;
    check_size(&bytes)?;
    Ok(bytes)
}

/// Reads a message from bytes that may come from anywhere.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, CodecError> {
    check_size(bytes)?;
    let (&version, body) = bytes.split_first().ok_or(CodecError::corrupt("it is empty"))?;
    if version != VERSION {
        return Err(CodecError::OtherVersion(version));
    }
    match decode_body(body) {
        Ok((message, length)) if length == body.len() => Ok(message),
        Ok(_) => Err(CodecError::corrupt("bytes follow its end")),
        Err(DecodeError::UnexpectedEnd { .. }) => Err(CodecError::corrupt("it is cut short")),
        Err(error) => Err(CodecError::corrupt(error)),
    }
}

/// Reads the first field of a message of any version.
pub fn decode_start<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    decode_body(bytes.get(1..)?).ok().map(|(field, _)| field)
}

fn decode_body<T: DeserializeOwned>(body: &[u8]) -> Result<(T, usize), DecodeError> {
    let config = bincode::config::standard().with_limit::<MAX_DECODED_BYTES>();
    bincode::serde::decode_from_slice(body, config)
}

fn check_size(bytes: &[u8]) -> Result<(), CodecError> {
    if bytes.len() > MAX_MESSAGE_BYTES {
        return Err(CodecError::Oversized(bytes.len()));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ftsp_model::Settings;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Job, Ticket};

    fn job() -> Job {
        Job {
            ticket: Ticket(7),
            instance: "ab12".into(),
            settings: Settings::default(),
            memory_limit: Some(100),
            share_bounds: false,
            proof: false,
            checkpoint: None,
            group: None,
            coordinates: None,
            program_version: None,
        }
    }

    #[test]
    fn a_message_survives_the_round_trip() {
        assert_eq!(decode(&encode(&job()).unwrap()), Ok(job()));
    }

    #[test]
    fn another_version_is_named() {
        assert_eq!(decode::<u8>(&[VERSION + 1, 0]), Err(CodecError::OtherVersion(VERSION + 1)));
    }

    #[test]
    fn trailing_and_missing_bytes_are_refused() {
        assert_eq!(
            decode::<u8>(&[VERSION, 0, 0]),
            Err(CodecError::corrupt("bytes follow its end"))
        );
        assert_eq!(decode::<u8>(&[VERSION]), Err(CodecError::corrupt("it is cut short")));
    }

    #[test]
    fn a_false_length_is_refused_before_it_is_allocated() {
        let bytes = encode(&(u64::MAX / 4)).unwrap();
        assert!(matches!(decode::<String>(&bytes), Err(CodecError::Corrupt(_))));
    }

    #[test]
    fn an_oversized_message_is_refused_both_ways() {
        let bytes = vec![VERSION; MAX_MESSAGE_BYTES + 1];
        assert!(matches!(encode(&bytes), Err(CodecError::Oversized(_))));
        assert!(matches!(decode::<u8>(&bytes), Err(CodecError::Oversized(_))));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_damaged_message_is_never_taken_for_the_original(place in 0..20usize, flip in 1..=255u8) {
            let mut bytes = encode(&job()).unwrap();
            bytes[place] ^= flip;
            prop_assert_ne!(decode(&bytes), Ok(job()));
        }
    }
}
