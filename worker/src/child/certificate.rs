//! A job's certificate, which is kept in memory until the job ends.

use ftsp_shared::{Certificate, blob};

pub struct CertificateBuffer {
    /// The bytes so far, or `None` once they have passed the limit.
    bytes: Option<Vec<u8>>,
    limit: usize,
}

impl CertificateBuffer {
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

    /// The certificate's entry in the job's result.
    pub fn fate(&self) -> Certificate {
        match self.bytes() {
            Some(bytes) => Certificate::Stored(blob::key(bytes)),
            None => Certificate::Dropped("it grew past its worker's --certificate-limit".into()),
        }
    }
}
