//! Outlier detection: finds the workers that fail jobs which other workers can do, and ejects them.
//!
//! A failure alone says nothing against a worker, since the job may crash any solver. It counts
//! once another worker has done that very job. That can take hours, so consecutive failures count
//! too, for half as much, if other workers finish similar jobs and have failed none of these.

use std::collections::{HashMap, HashSet};

use ftsp_shared::{Ejection, Ticket};
use sqlx::PgConnection;

use crate::Error;

/// How many of a worker's latest outcomes are looked at. Older failures are forgotten.
const RECORD_LENGTH: i64 = 20;

/// The weight of a failed job that another worker has done. One that others probably could do weighs 1.
const PROVED_WEIGHT: usize = 2;

/// The total weight at which a worker is ejected. One crash is never enough.
const ENOUGH_WEIGHT: usize = 3;

/// A failure, and how other workers have fared with its job, with its kind (the same solver and
/// instance), and with its solver.
#[derive(Clone, Default, sqlx::FromRow)]
struct Failure {
    worker: String,
    ticket: i64,
    reason: String,
    job: i64,
    solver: i32,
    instance: i32,
    /// Whether the worker has finished nothing since.
    in_a_row: bool,
    job_done: bool,
    job_failed: bool,
    kind_done: bool,
    kind_failed: bool,
    solver_done: bool,
}

/// The ejections among these workers, by name.
pub async fn ejections(
    db: &mut PgConnection,
    workers: &[String],
) -> Result<HashMap<String, Ejection>, Error> {
    let failures = sqlx::query_as::<_, Failure>(include_str!("queries/suspect_failures.sql"));
    let mut records: HashMap<String, Vec<Failure>> = HashMap::new();
    for failure in failures.bind(workers).bind(RECORD_LENGTH).fetch_all(db).await? {
        records.entry(failure.worker.clone()).or_default().push(failure);
    }
    Ok(records.into_iter().filter_map(|(name, record)| Some((name, ejection(&record)?))).collect())
}

/// Weighs one worker's failures, the latest first.
fn ejection(record: &[Failure]) -> Option<Ejection> {
    let (mut proved, mut likely_jobs, mut likely_kinds) =
        (HashSet::new(), HashSet::new(), HashSet::new());
    for failure in record {
        if failure.job_done {
            proved.insert(failure.job);
        } else if !failure.in_a_row || failure.job_failed {
            continue;
        } else if failure.kind_done {
            likely_jobs.insert(failure.job);
        } else if failure.solver_done && !failure.kind_failed {
            // An instance that crashes a solver does so with every seed.
            likely_kinds.insert((failure.solver, failure.instance));
        }
    }
    let weight = PROVED_WEIGHT * proved.len() + likely_jobs.len() + likely_kinds.len();
    let latest = record.first().filter(|_| weight >= ENOUGH_WEIGHT)?;
    let reason = format!("it fails jobs that other workers can do; in the last, {}", latest.reason);
    Some(Ejection { latest: Ticket(latest.ticket), reason })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether so many failures in a row, of different jobs, eject a worker once they are edited.
    fn is_ejected(count: i32, edit: impl Fn(&mut Failure)) -> bool {
        let failure = |n: i32| {
            let mut failure =
                Failure { job: n.into(), instance: n, in_a_row: true, ..Default::default() };
            edit(&mut failure);
            failure
        };
        ejection(&Vec::from_iter((0..count).map(failure))).is_some()
    }

    #[test]
    fn two_jobs_that_others_have_done_eject_a_worker_and_one_never_does() {
        assert!(is_ejected(2, |f| (f.job_done, f.in_a_row) = (true, false)));
        assert!(!is_ejected(9, |f| (f.job_done, f.job) = (true, 1)));
    }

    #[test]
    fn three_in_a_row_eject_a_worker_while_others_do_similar_jobs() {
        assert!(is_ejected(3, |f| (f.kind_done, f.instance) = (true, 1)));
        assert!(is_ejected(3, |f| f.solver_done = true));
        assert!(!is_ejected(2, |f| f.kind_done = true));
        assert!(!is_ejected(9, |f| (f.kind_done, f.in_a_row) = (true, false)));
    }

    #[test]
    fn jobs_that_no_one_has_shown_to_be_possible_eject_nobody() {
        assert!(!is_ejected(9, |_| {}));
        assert!(!is_ejected(9, |f| (f.solver_done, f.instance) = (true, 1)));
        assert!(!is_ejected(9, |f| (f.solver_done, f.kind_failed) = (true, true)));
        assert!(!is_ejected(9, |f| (f.kind_done, f.job_failed) = (true, true)));
    }
}
