//! Parallel separation: a busy thread posts a point here, and idle threads return cuts for it.

use std::sync::Arc;

use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::point::Point;

/// A point, and the cuts that bind near it.
pub struct Request {
    pub point: Point,
    pub rows: Vec<Arc<Cut>>,
    /// Whether to try every kind of cut.
    pub thorough: bool,
}

#[derive(Default)]
pub struct SeparationRequests {
    /// The latest request. `requests` counts all that there have been.
    request: Option<Arc<Request>>,
    requests: u64,
    /// The helpers' cuts, which hold for every tour.
    cuts: Vec<Cut>,
}

impl SeparationRequests {
    pub fn post(&mut self, request: Request) {
        (self.request, self.requests) = (Some(Arc::new(request)), self.requests + 1);
    }

    /// The latest request, unless it is the one that a helper has `seen`.
    pub fn read(&self, seen: &mut u64) -> Option<Arc<Request>> {
        self.request.clone().filter(|_| std::mem::replace(seen, self.requests) != self.requests)
    }

    pub fn submit(&mut self, cuts: Vec<Cut>) {
        self.cuts.extend(cuts);
    }

    pub fn collect(&mut self) -> Vec<Cut> {
        std::mem::take(&mut self.cuts)
    }
}
