//! Parallel separation: each busy thread posts points here, and idle threads return cuts for them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::components::branch_and_cut::model::cut::Cut;
use crate::components::branch_and_cut::model::point::Point;

/// A point, and the cuts that bind near it.
pub struct Request {
    /// The thread that gets the cuts.
    pub owner: usize,
    pub point: Point,
    pub rows: Arc<Vec<Arc<Cut>>>,
    /// Whether to try every kind of cut.
    pub thorough: bool,
}

#[derive(Default)]
pub struct SeparationRequests {
    /// Those that no thread has taken, each with its rank among its owner's.
    waiting: Vec<(usize, Request)>,
    /// The cuts that have been found for each owner. They hold for every tour.
    found: FxHashMap<usize, Vec<Cut>>,
}

impl SeparationRequests {
    /// Replaces the requests of `owner`. The most useful one comes first.
    pub fn post(&mut self, owner: usize, requests: Vec<Request>) {
        self.waiting.retain(|(_, request)| request.owner != owner);
        self.waiting.extend(requests.into_iter().enumerate());
    }

    /// Every owner's first request goes before any second one.
    pub fn take(&mut self) -> Option<Request> {
        let next = (0..self.waiting.len()).min_by_key(|&at| self.waiting[at].0)?;
        Some(self.waiting.remove(next).1)
    }

    pub fn submit(&mut self, owner: usize, cuts: Vec<Cut>) {
        self.found.entry(owner).or_default().extend(cuts);
    }

    pub fn collect(&mut self, owner: usize) -> Vec<Cut> {
        self.found.remove(&owner).unwrap_or_default()
    }
}
