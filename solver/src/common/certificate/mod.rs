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
    /// A thread locks this before it lets `state` go, which keeps the chunks in order.
    output: Mutex<Output>,
}

/// The certificate writer. It holds the certificate's lock, so the records of two threads never
/// mix. When it is dropped, it compresses a full chunk outside that lock.
pub struct CertificateWriter<'a> {
    certificate: &'a Certificate<'a>,
    state: Option<MutexGuard<'a, State>>,
}

struct State {
    plain: Vec<u8>,
    cases: u64,
    /// The most that the certificate may claim. Its last tree can prove less than an earlier one
    /// did.
    most_claimed: f64,
    /// In the piece of a part, where in `plain` the latest record begins.
    record_start: Option<usize>,
    is_handed_over: bool,
}

struct Output {
    encoder: DeflateEncoder<Vec<u8>>,
    /// The checksum of all bytes that the host has been given.
    checksum: Crc,
}

impl<'a> Certificate<'a> {
    pub fn new(host: &'a dyn Host) -> Self {
        let state = State {
            plain: Vec::new(),
            cases: 0,
            most_claimed: f64::INFINITY,
            record_start: None,
            is_handed_over: false,
        };
        let encoder = DeflateEncoder::new(HEAD.to_vec(), COMPRESSION);
        Self { host, state: state.into(), output: Output { encoder, checksum: Crc::new() }.into() }
    }

    pub fn writer(&self) -> CertificateWriter<'_> {
        CertificateWriter { certificate: self, state: Some(self.state.lock()) }
    }
}

impl CertificateWriter<'_> {
    fn state(&mut self) -> &mut State {
        self.state.as_mut().expect("only dropping the writer lets its lock go")
    }

    /// Continues the certificate of a checkpoint. No tree may have begun yet. This works because a
    /// new encoder can continue a deflate stream that was flushed.
    pub fn resume(&mut self, partial: &PartialCertificate) {
        self.state().plain.clear();
        self.state().cases = partial.cases;
        let mut output = self.certificate.output.lock();
        output.encoder.get_mut().clear();
        output.send(self.certificate.host, &partial.bytes);
    }

    /// Makes the rest the piece of a part, as `ftsp_proof::Joiner` reads it. Call it after `resume`.
    pub fn begin_piece(&mut self) {
        let state = self.state();
        push_number(&mut state.plain, state.cases);
        state.record_start = Some(state.plain.len());
    }

    pub fn partial(&mut self) -> Option<PartialCertificate> {
        self.compress(|encoder| encoder.flush());
        let cases = self.state().cases;
        Some(PartialCertificate { bytes: self.certificate.host.certificate_so_far()?, cases })
    }

    /// Ends this run's piece of the certificate of a split tree, and returns it.
    pub fn end_piece(&mut self) -> Option<PartialCertificate> {
        let state = self.state();
        state.is_handed_over = true;
        state.end_record();
        if state.record_start.take().is_none() {
            return self.partial();
        }
        let cases = state.cases;
        self.number(0);
        self.compress(DeflateEncoder::try_finish);
        Some(PartialCertificate { bytes: self.certificate.host.certificate_so_far()?, cases })
    }

    /// Begins a tree, whose root is case 0.
    pub fn begin(&mut self, kind: Record) {
        self.record(kind);
        self.state().cases = 1;
    }

    /// Begins the record of a split, and returns the case number of its down branch. The up branch
    /// has the next number.
    pub fn split(&mut self, case: u64) -> u64 {
        self.record(Record::Split);
        self.number(case);
        self.state().cases += 2;
        self.state().cases - 2
    }

    pub fn record(&mut self, kind: Record) {
        self.state().end_record();
        self.number(kind as u64);
    }

    pub fn number(&mut self, number: u64) {
        push_number(&mut self.state().plain, number);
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
        self.state().most_claimed = bound;
    }

    pub fn finish(mut self, outcome: &Outcome) {
        if self.state().is_handed_over {
            return;
        }
        self.record(Record::End);
        self.numbers([outcome.tour.nodes().len()]);
        self.numbers(outcome.tour.nodes().iter().copied());
        self.compress(DeflateEncoder::try_finish);
        let bound = outcome.lower_bound.unwrap_or(0.0).min(self.state().most_claimed);
        let (host, mut output) = (self.certificate.host, self.certificate.output.lock());
        output.send(host, &bound.to_le_bytes());
        let checksum = output.checksum.sum();
        output.send(host, &checksum.to_le_bytes());
    }

    fn compress(&mut self, then: Ending) {
        let plain = self.state().take_chunk();
        self.certificate.output.lock().compress(self.certificate.host, &plain, then);
    }
}

impl Drop for CertificateWriter<'_> {
    fn drop(&mut self) {
        if self.state().plain.len() >= CHUNK {
            let (plain, mut output) = (self.state().take_chunk(), self.certificate.output.lock());
            self.state = None;
            output.compress(self.certificate.host, &plain, |_| Ok(()));
        }
    }
}

impl State {
    /// In the piece of a part, puts the latest record's length before it.
    fn end_record(&mut self) {
        if let Some(start) = self.record_start.filter(|&start| start < self.plain.len()) {
            let record = self.plain.split_off(start);
            push_number(&mut self.plain, record.len() as u64);
            self.plain.extend(record);
            self.record_start = Some(self.plain.len());
        }
    }

    /// The records so far, of which the latest must be whole.
    fn take_chunk(&mut self) -> Vec<u8> {
        self.end_record();
        self.record_start = self.record_start.map(|_| 0);
        std::mem::take(&mut self.plain)
    }
}

/// What the encoder does after a chunk.
type Ending = fn(&mut DeflateEncoder<Vec<u8>>) -> std::io::Result<()>;

impl Output {
    fn compress(&mut self, host: &dyn Host, plain: &[u8], then: Ending) {
        let written = self.encoder.write_all(plain).and_then(|()| then(&mut self.encoder));
        written.expect("writing to memory cannot fail");
        let bytes = std::mem::take(self.encoder.get_mut());
        self.send(host, &bytes);
    }

    fn send(&mut self, host: &dyn Host, bytes: &[u8]) {
        self.checksum.update(bytes);
        host.write_certificate(bytes);
    }
}

fn push_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}
