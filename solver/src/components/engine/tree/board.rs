//! Where a thread leaves a point for those with no subproblem to separate, and finds their cuts.

use std::sync::Arc;

use crate::components::engine::model::cut::Cut;
use crate::components::engine::model::point::Point;

/// A point, and the cuts that bind near it.
pub struct Request {
    pub point: Point,
    pub rows: Vec<Arc<Cut>>,
    /// Whether to try every kind of cut.
    pub thorough: bool,
}

#[derive(Default)]
pub struct Board {
    /// The latest request, and how many there have been.
    request: Option<Arc<Request>>,
    requests: u64,
    /// The helpers' cuts, which hold for every tour.
    cuts: Vec<Cut>,
}

impl Board {
    pub fn post(&mut self, request: Request) {
        (self.request, self.requests) = (Some(Arc::new(request)), self.requests + 1);
    }

    /// The latest request, unless it is the one that a helper has `seen`.
    pub fn read(&self, seen: &mut u64) -> Option<Arc<Request>> {
        self.request.clone().filter(|_| std::mem::replace(seen, self.requests) != self.requests)
    }

    pub fn answer(&mut self, cuts: Vec<Cut>) {
        self.cuts.extend(cuts);
    }

    pub fn collect(&mut self) -> Vec<Cut> {
        std::mem::take(&mut self.cuts)
    }
}
