//! How far a campaign is.

/// A campaign's jobs, counted.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "rows", derive(sqlx::FromRow))]
pub struct Progress {
    /// Jobs that wait for a worker.
    pub pending: i64,
    /// Jobs that a worker has.
    pub running: i64,
    /// Jobs with a result.
    pub done: i64,
    /// Jobs that failed too often.
    pub failed: i64,
    /// Jobs that were cancelled.
    pub cancelled: i64,
    /// Pending jobs that need more threads than any live worker has.
    pub unfit: i64,
    /// Pending jobs whose program no live worker has.
    pub unequipped: i64,
    /// Certificates that have yet to be checked.
    pub unchecked: i64,
    /// Live workers that take no jobs.
    pub out_of_service: i64,
    /// What keeps the coordinator from handing out jobs, if anything does.
    pub blocker: Option<String>,
    /// Whether the campaign is paused.
    pub paused: bool,
    /// Whether a coordinator is in charge.
    pub coordinated: bool,
    /// The time left if every job runs to its limit, on the workers in service, if there are any.
    pub seconds_left: Option<f64>,
}

impl Progress {
    /// Jobs in any state.
    pub fn total(&self) -> i64 {
        self.pending + self.running + self.done + self.failed + self.cancelled
    }

    /// Whether nothing is left to run or to check.
    pub fn is_over(&self) -> bool {
        self.pending + self.running + self.unchecked == 0
    }
}
