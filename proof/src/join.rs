//! Joins the pieces that the parts of a split search wrote into one certificate.
//!
//! The first piece is a certificate that breaks off after a flushed DEFLATE block. Every other piece
//! is a DEFLATE stream of one number, and then of records that each follow their length in bytes,
//! up to a length of 0.
//! That first number counts the cases that the part's ancestors had made, and the part numbers its own
//! cases from there. Siblings thus use the same numbers, and joining gives each case its own.
//!
//! Nothing here is trusted: a wrong piece makes a certificate that the verifier rejects.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;

use crate::order::checksum;
use crate::tree::{BOUND, SPLIT};

/// The level at which the solver compresses.
const COMPRESSION: Compression = Compression::new(3);
/// No record of an instance that can be verified is longer.
const LONGEST_RECORD: u64 = 1 << 26;

/// Why pieces cannot be joined.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JoinError {
    /// A piece is not of the form above.
    #[error("a piece of it is damaged: {0}")]
    Damaged(#[from] io::Error),
    /// The certificate has passed its limit, in bytes.
    #[error("its pieces come to more than {0} bytes")]
    TooLarge(usize),
}

/// How the cases that one part made are numbered.
struct Numbering {
    parent: usize,
    /// The number of the part's first case in its own piece, and in the whole.
    first_own: u64,
    first_joined: u64,
}

/// A certificate that is being joined. Its pieces are counted from 0, in the order of their adding.
pub struct Joiner {
    encoder: DeflateEncoder<Vec<u8>>,
    numberings: Vec<Numbering>,
    /// The cases so far. The second piece tells how many the first has.
    cases: Option<u64>,
    most_bytes: usize,
}

impl Joiner {
    /// Begins with the piece of the search's root.
    pub fn new(first: Vec<u8>, most_bytes: usize) -> Self {
        let numberings = vec![Numbering { parent: 0, first_own: 0, first_joined: 0 }];
        let encoder = DeflateEncoder::new(first, COMPRESSION);
        Self { encoder, numberings, cases: None, most_bytes }
    }

    /// Adds the piece of a part that the earlier piece `parent` split off, and returns its number.
    pub fn add(&mut self, parent: usize, piece: &[u8]) -> Result<usize, JoinError> {
        let mut records = BufReader::new(DeflateDecoder::new(piece));
        let (first_own, part) = (read_number(&mut records)?, self.numberings.len());
        let mut cases = self.cases.unwrap_or(first_own);
        self.numberings.push(Numbering {
            parent: parent.min(part - 1),
            first_own,
            first_joined: cases,
        });
        let (mut record, mut start) = (Vec::new(), Vec::new());
        while let length @ 1.. = read_number(&mut records)? {
            record.resize(length.min(LONGEST_RECORD) as usize, 0);
            records.read_exact(&mut record)?;
            let mut fields = &record[..];
            let kind = read_number(&mut fields)?;
            write_number(&mut start, kind);
            if kind == SPLIT || kind == BOUND {
                write_number(&mut start, self.joined_number(part, read_number(&mut fields)?));
            }
            cases += if kind == SPLIT { 2 } else { 0 };
            start.extend(fields);
            self.encoder.write_all(&start)?;
            start.clear();
            if self.encoder.get_ref().len() > self.most_bytes {
                return Err(JoinError::TooLarge(self.most_bytes));
            }
        }
        self.cases = Some(cases);
        Ok(part)
    }

    /// The number, in the whole, of a case that `part` or one of its ancestors made.
    fn joined_number(&self, mut part: usize, case: u64) -> u64 {
        while case < self.numberings[part].first_own {
            part = self.numberings[part].parent;
        }
        let Numbering { first_own, first_joined, .. } = self.numberings[part];
        (case - first_own).wrapping_add(first_joined)
    }

    /// Ends the certificate with its tour and the bound that it claims.
    pub fn finish(mut self, tour: &[usize], bound: f64) -> Result<Vec<u8>, JoinError> {
        let mut end = Vec::new();
        let numbers = [0, tour.len()].into_iter().chain(tour.iter().copied());
        numbers.for_each(|number| write_number(&mut end, number as u64));
        self.encoder.write_all(&end)?;
        let mut file = self.encoder.finish()?;
        file.extend(bound.to_le_bytes());
        file.extend(checksum(&file));
        Ok(file)
    }
}

fn read_number(bytes: &mut impl BufRead) -> io::Result<u64> {
    let mut number = 0;
    for shift in (0..63).step_by(7) {
        let mut byte = [0];
        bytes.read_exact(&mut byte)?;
        number |= u64::from(byte[0] & 127) << shift;
        if byte[0] < 128 {
            return Ok(number);
        }
    }
    Err(io::ErrorKind::InvalidData.into())
}

fn write_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}
