//! Finds the workers that fail jobs which others can do.
//!
//! A failure alone says nothing against a worker, since the job may crash any solver. It counts
//! when another worker has done that very job. That can take hours, so a run of failures counts
//! too, for half as much, while others do jobs like them and have failed none of them.

use std::collections::{HashMap, HashSet};

use ftsp_shared::{Charge, Ticket};
use sqlx::PgConnection;

use crate::Error;

/// How many of a worker's latest outcomes are looked at. A mended worker's record clears with them.
const RECORD_LENGTH: i64 = 20;

/// The weight of a job that another worker has done, beside 1 for one that others probably could.
const PROVED_WEIGHT: usize = 2;

/// The weight that makes a charge. One crash is never enough.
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

/// The charges against these workers, by name.
pub async fn against(
    db: &mut PgConnection,
    workers: &[String],
) -> Result<HashMap<String, Charge>, Error> {
    let failures = sqlx::query_as::<_, Failure>(include_str!("queries/suspect_failures.sql"));
    let mut records: HashMap<String, Vec<Failure>> = HashMap::new();
    for failure in failures.bind(workers).bind(RECORD_LENGTH).fetch_all(db).await? {
        records.entry(failure.worker.clone()).or_default().push(failure);
    }
    Ok(records.into_iter().filter_map(|(name, record)| Some((name, charge(&record)?))).collect())
}

/// Weighs one worker's failures, the latest first.
fn charge(record: &[Failure]) -> Option<Charge> {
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
    Some(Charge { latest: Ticket(latest.ticket), reason })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether so many failures in a row, of different jobs, make a charge once they are edited.
    fn is_charged(count: i32, edit: impl Fn(&mut Failure)) -> bool {
        let failure = |n: i32| {
            let mut failure =
                Failure { job: n.into(), instance: n, in_a_row: true, ..Default::default() };
            edit(&mut failure);
            failure
        };
        charge(&Vec::from_iter((0..count).map(failure))).is_some()
    }

    #[test]
    fn two_jobs_that_others_have_done_make_a_charge_and_one_never_does() {
        assert!(is_charged(2, |f| (f.job_done, f.in_a_row) = (true, false)));
        assert!(!is_charged(9, |f| (f.job_done, f.job) = (true, 1)));
    }

    #[test]
    fn three_in_a_row_make_a_charge_while_others_do_their_like() {
        assert!(is_charged(3, |f| (f.kind_done, f.instance) = (true, 1)));
        assert!(is_charged(3, |f| f.solver_done = true));
        assert!(!is_charged(2, |f| f.kind_done = true));
        assert!(!is_charged(9, |f| (f.kind_done, f.in_a_row) = (true, false)));
    }

    #[test]
    fn jobs_that_no_one_has_shown_to_be_possible_make_none() {
        assert!(!is_charged(9, |_| {}));
        assert!(!is_charged(9, |f| (f.solver_done, f.instance) = (true, 1)));
        assert!(!is_charged(9, |f| (f.solver_done, f.kind_failed) = (true, true)));
        assert!(!is_charged(9, |f| (f.kind_done, f.job_failed) = (true, true)));
    }
}
