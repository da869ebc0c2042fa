//! Writing a certificate, as `docs/certificate-format.md` defines it, while the search goes on.
//!
//! Whatever the search deduces about a node is written before it is used. A split is written under
//! the same lock under which its children enter the queue and a checkpoint is taken, so a
//! checkpoint's nodes are the open cases of its certificate.

#[cfg(test)]
mod tests;

use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};
use ftsp_model::Outcome;
use parking_lot::{Mutex, MutexGuard};

use crate::common::checkpoint::PartialCertificate;
use crate::common::host::Host;

const HEAD: &[u8] = b"ftsp certificate 1\n";
/// Most of the numbers are noise, so a harder search for repeats gains little.
const COMPRESSION: Compression = Compression::new(3);
/// The bytes that are compressed and handed to the host at a time.
const CHUNK: usize = 1 << 16;

#[derive(Clone, Copy)]
pub enum Record {
    End,
    Tours,
    Walks,
    Split,
    Bound,
    Set,
    Cut,
    Forget,
    Relax,
}

/// A certificate in progress, shared by the threads that write it.
pub struct Certificate<'a> {
    host: &'a dyn Host,
    state: Mutex<State>,
}

/// The certificate writer. It holds the certificate's lock, so the records of two threads never
/// mix.
pub struct CertificateWriter<'a> {
    host: &'a dyn Host,
    state: MutexGuard<'a, State>,
}

struct State {
    plain: Vec<u8>,
    encoder: DeflateEncoder<Vec<u8>>,
    /// The checksum of all bytes that the host has been given.
    checksum: Crc,
    cases: u64,
    /// The most that the certificate may claim. Its last tree can prove less than an earlier one
    /// did.
    most_claimed: f64,
}

impl<'a> Certificate<'a> {
    pub fn new(host: &'a dyn Host) -> Self {
        let encoder = DeflateEncoder::new(HEAD.to_vec(), COMPRESSION);
        let state = State {
            plain: Vec::new(),
            encoder,
            checksum: Crc::new(),
            cases: 0,
            most_claimed: f64::INFINITY,
        };
        Self { host, state: Mutex::new(state) }
    }

    pub fn writer(&self) -> CertificateWriter<'_> {
        CertificateWriter { host: self.host, state: self.state.lock() }
    }
}

impl CertificateWriter<'_> {
    /// Continues the certificate of a checkpoint. No tree may have begun yet. This works because a
    /// new encoder can continue a deflate stream that was flushed.
    pub fn resume(&mut self, partial: &PartialCertificate) {
        self.state.plain.clear();
        self.state.encoder.get_mut().clear();
        self.send(&partial.bytes);
        self.state.cases = partial.cases;
    }

    pub fn partial(&mut self) -> Option<PartialCertificate> {
        self.compress(|encoder| encoder.flush());
        Some(PartialCertificate { bytes: self.host.certificate_so_far()?, cases: self.state.cases })
    }

    /// Begins a tree, whose root is case 0.
    pub fn begin(&mut self, kind: Record) {
        self.record(kind);
        self.state.cases = 1;
    }

    /// Begins the record of a split, and returns the case number of its down branch. The up branch
    /// has the next number.
    pub fn split(&mut self, case: u64) -> u64 {
        self.record(Record::Split);
        self.number(case);
        self.state.cases += 2;
        self.state.cases - 2
    }

    pub fn record(&mut self, kind: Record) {
        if self.state.plain.len() >= CHUNK {
            self.compress(|_| Ok(()));
        }
        self.number(kind as u64);
    }

    pub fn number(&mut self, mut number: u64) {
        while number >= 128 {
            self.state.plain.push(number as u8 | 128);
            number >>= 7;
        }
        self.state.plain.push(number as u8);
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) {
        numbers.into_iter().for_each(|number| self.number(number as u64));
    }

    pub fn signed(&mut self, number: i64) {
        self.number(((number << 1) ^ (number >> 63)) as u64);
    }

    /// Writes increasing numbers as their count, and then the gap before each.
    pub fn rising(&mut self, numbers: &[usize]) {
        self.numbers([numbers.len()]);
        let leasts = [0].into_iter().chain(numbers.iter().map(|number| number + 1));
        self.numbers(numbers.iter().zip(leasts).map(|(number, least)| number - least));
    }

    /// Writes a power of two as its exponent.
    pub fn unit(&mut self, unit: f64) {
        self.number((unit.to_bits() >> (f64::MANTISSA_DIGITS - 1)) - 1);
    }

    pub fn claim_at_most(&mut self, bound: f64) {
        self.state.most_claimed = bound;
    }

    pub fn finish(mut self, outcome: &Outcome) {
        self.record(Record::End);
        self.numbers([outcome.tour.nodes().len()]);
        self.numbers(outcome.tour.nodes().iter().copied());
        self.compress(DeflateEncoder::try_finish);
        self.send(&outcome.lower_bound.unwrap_or(0.0).min(self.state.most_claimed).to_le_bytes());
        self.send(&self.state.checksum.sum().to_le_bytes());
    }

    fn compress(&mut self, then: fn(&mut DeflateEncoder<Vec<u8>>) -> std::io::Result<()>) {
        let State { plain, encoder, .. } = &mut *self.state;
        let written = encoder.write_all(plain).and_then(|()| then(encoder));
        written.expect("writing to memory cannot fail");
        plain.clear();
        let bytes = std::mem::take(encoder.get_mut());
        self.send(&bytes);
    }

    fn send(&mut self, bytes: &[u8]) {
        self.state.checksum.update(bytes);
        self.host.write_certificate(bytes);
    }
}
