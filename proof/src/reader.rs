//! The file: its frame, and the numbers inside.

use std::io::{self, BufReader, Bytes, Read, Seek, SeekFrom};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;

use crate::fault::{Fault, Result, require};

/// How a certificate of any version begins.
pub const KIND: &[u8] = b"ftsp certificate ";
pub const VERSION_AS_LISTED: &[u8] = b"1\n";
pub const VERSION_WITH_ORDER: &[u8] = b"2\n";
const HEAD: usize = KIND.len() + VERSION_AS_LISTED.len();
/// The bound and the checksum.
const TAIL: u64 = 8 + 4;

pub struct Reader<'a> {
    body: Bytes<BufReader<Box<dyn Read + 'a>>>,
    /// How many have begun.
    pub records: u64,
    /// The rank of each of its families among the instance's sorted ones, if it states them.
    pub family_ranks: Option<Vec<usize>>,
}

impl<'a> Reader<'a> {
    /// Opens the certificate of an instance with so many `families`, and returns the claimed bound
    /// too. The checksum only tells damage from falsehood.
    pub fn open(mut file: impl Read + Seek + 'a, families: usize) -> Result<(Self, f64)> {
        let mut head = Vec::new();
        file.by_ref().take(HEAD as u64).read_to_end(&mut head)?;
        require(head.starts_with(KIND), "it is not a certificate")?;
        let length = file.seek(SeekFrom::End(0))?;
        require(length >= HEAD as u64 + TAIL, "it is cut short")?;
        let states_order = head.ends_with(VERSION_WITH_ORDER);
        if !states_order && !head.ends_with(VERSION_AS_LISTED) {
            return Err(Fault::Beyond("its format is of a version that this ftsp does not know"));
        }
        file.rewind()?;
        let (mut summed, mut bound, mut checksum) = (CrcReader::new(&mut file), [0; 8], [0; 4]);
        io::copy(&mut summed.by_ref().take(length - TAIL), &mut io::sink())?;
        summed.read_exact(&mut bound)?;
        let sum = summed.crc().sum();
        file.read_exact(&mut checksum)?;
        require(sum == u32::from_le_bytes(checksum), "its checksum shows it damaged or cut short")?;

        file.seek(SeekFrom::Start(HEAD as u64))?;
        let mut rest = file.take(length - HEAD as u64 - TAIL);
        let family_ranks = states_order.then(|| read_ranks(&mut rest, families)).transpose()?;
        let body: Box<dyn Read> = Box::new(DeflateDecoder::new(rest));
        let reader = Self { body: BufReader::new(body).bytes(), records: 0, family_ranks };
        Ok((reader, f64::from_le_bytes(bound)))
    }

    /// The kind of the next record.
    pub fn record(&mut self) -> Result<u64> {
        self.records += 1;
        self.number()
    }

    /// One below 2⁶³.
    pub fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = match self.body.next() {
                Some(Ok(byte)) => byte,
                Some(Err(error)) if error.raw_os_error().is_some() => return Err(error.into()),
                _ => return Err(Fault::False("the records break off")),
            };
            number |= u64::from(byte & 127) << shift;
            if byte < 128 {
                return Ok(number);
            }
        }
        Err(Fault::False("a number is too long"))
    }

    pub fn signed(&mut self) -> Result<i64> {
        let number = self.number()? as i64;
        Ok((number >> 1) ^ -(number & 1))
    }

    pub fn below(&mut self, end: usize) -> Result<usize> {
        let number = self.number()?;
        require(number < end as u64, "a number is out of its range")?;
        Ok(number as usize)
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.below(2)? == 1)
    }

    /// Numbers below `end`, each above the one before.
    pub fn rising(&mut self, end: usize) -> Result<Vec<usize>> {
        let (mut numbers, mut least) = (Vec::new(), 0);
        for _ in 0..self.number()? {
            least += self.below(end - least)? + 1;
            numbers.push(least - 1);
        }
        Ok(numbers)
    }

    /// A power of two, in which costs are counted.
    pub fn unit(&mut self) -> Result<f64> {
        Ok(f64::from_bits((self.below(2046)? as u64 + 1) << 52))
    }

    pub fn is_at_end(&mut self) -> bool {
        self.body.next().is_none()
    }
}

/// Reads no more than the instance's `families` need, whatever count the file states.
fn read_ranks(file: impl Read, families: usize) -> Result<Vec<usize>> {
    let mut bytes = Vec::new();
    file.take(4 * (1 + families as u64)).read_to_end(&mut bytes)?;
    let mut words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word) as usize);
    require(words.next() == Some(families), "it has another number of families")?;
    Ok(words.collect())
}
