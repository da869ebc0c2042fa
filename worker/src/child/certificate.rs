//! A job's certificate, which is kept in memory until the job ends.

use ftsp_shared::{Certificate, blob};

pub struct Scroll {
    /// `None` once it has passed the limit.
    bytes: Option<Vec<u8>>,
    limit: usize,
}

impl Scroll {
    pub fn new(limit: usize, is_dropped: bool) -> Self {
        Self { bytes: (!is_dropped).then(Vec::new), limit }
    }

    pub fn add(&mut self, more: &[u8]) {
        self.bytes.take_if(|bytes| bytes.len() + more.len() > self.limit);
        self.bytes.iter_mut().for_each(|bytes| bytes.extend_from_slice(more));
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.as_deref()
    }

    /// What the result says of it.
    pub fn fate(&self) -> Certificate {
        match self.bytes() {
            Some(bytes) => Certificate::Stored(blob::key(bytes)),
            None => Certificate::Dropped("it grew past its worker's --certificate-limit".into()),
        }
    }
}
