//! Sends a job that has failed to another machine, or else to another worker, where there is one.

use std::collections::{BTreeSet, HashMap};

use ftsp_shared::{Queue, Tag, Ticket};
use sqlx::PgConnection;

use super::offers::QueueKey;
use super::retries::MOST_RETRIES;
use super::workers::{self, Candidate};
use crate::Error;

/// The queue of each pending job that has failed or been lost.
pub type Routes = HashMap<Ticket, Queue>;

#[derive(sqlx::FromRow)]
struct Retry {
    ticket: i64,
    #[sqlx(flatten)]
    key: QueueKey,
    /// The host and the worker of each failed attempt. `lost_on` has the host of each lost one.
    hosts: Vec<String>,
    names: Vec<String>,
    lost_on: Vec<String>,
}

pub async fn routes(db: &mut PgConnection) -> Result<Routes, Error> {
    let jobs = sqlx::query_as::<_, Retry>(
        "SELECT jobs.ticket, priority, campaign, revision, interrupted, threads, capability,
             (SELECT build FROM splits WHERE job = whole), record.*
         FROM jobs JOIN solvers ON solvers.id = solver JOIN campaigns ON campaigns.id = campaign,
         LATERAL (
             SELECT coalesce(array_agg(host) FILTER (WHERE blame <> 'cluster'), '{}') AS hosts,
                 coalesce(array_agg(worker) FILTER (WHERE blame <> 'cluster'), '{}') AS names,
                 coalesce(array_agg(host) FILTER (WHERE ending = 'lost'), '{}') AS lost_on
             FROM (SELECT * FROM attempts WHERE job = jobs.id AND reason IS NOT NULL
                   ORDER BY started_at DESC LIMIT least(failures + losses, $1)) AS aborted
         ) AS record
         WHERE state = 'pending' AND failures + losses > 0 AND NOT paused",
    );
    let jobs = jobs.bind(2 * MOST_RETRIES).fetch_all(&mut *db).await?;
    if jobs.is_empty() {
        return Ok(Routes::new());
    }
    let workers = workers::in_service(db).await?;
    Ok(jobs.iter().map(|job| (Ticket(job.ticket), job.queue(&workers))).collect())
}

impl Retry {
    fn queue(&self, workers: &[Candidate]) -> Queue {
        // One loss is usually a pre-emption or a network fault. Two may mean that the machine kills
        // its workers.
        let is_repeated = |host: &&String| self.lost_on.iter().filter(|h| h == host).count() > 1;
        let deadly = self.lost_on.iter().filter(is_repeated);
        let machines: BTreeSet<_> = self.hosts.iter().chain(deadly).map(|h| Tag::of(h)).collect();
        let processes = self.names.iter().map(|name| Tag::of(name)).collect();
        let avoiding = [machines, processes].map(|avoids| Queue { avoids, ..self.key.queue() });
        let is_served = |queue: &Queue| workers.iter().any(|worker| worker.can_serve(queue));
        avoiding.into_iter().find(is_served).unwrap_or_else(|| self.key.queue())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of some workers, each named after its host, may take a job with this record.
    fn admitted(failed_on: &[&str], lost_on: &[&str], workers: &[&str]) -> Vec<String> {
        let host = |name: &&str| name[..1].to_owned();
        let job = Retry {
            ticket: 0,
            key: QueueKey {
                priority: 0,
                campaign: 1,
                revision: 0,
                interrupted: true,
                threads: 2,
                capability: None,
                build: None,
            },
            hosts: failed_on.iter().map(host).collect(),
            names: failed_on.iter().map(ToString::to_string).collect(),
            lost_on: lost_on.iter().map(host).collect(),
        };
        let candidate = |name: &&str| {
            let widest = if name.ends_with("narrow") { 1 } else { 2 };
            Candidate { name: name.to_string(), host: host(name), widest, ..Candidate::default() }
        };
        let workers = Vec::from_iter(workers.iter().map(candidate));
        let queue = job.queue(&workers);
        workers.into_iter().filter(|w| w.can_serve(&queue)).map(|w| w.name).collect()
    }

    #[test]
    fn a_failed_job_goes_to_another_machine_or_else_another_worker_or_else_anywhere() {
        assert_eq!(admitted(&["a1"], &[], &["a1", "a2", "b1"]), ["b1"]);
        assert_eq!(admitted(&["a1"], &[], &["a1", "a2", "b narrow"]), ["a2"]);
        assert_eq!(admitted(&["a1", "b1"], &[], &["a1", "b1"]), ["a1", "b1"]);
    }

    #[test]
    fn a_machine_is_avoided_once_it_has_lost_a_job_twice() {
        assert_eq!(admitted(&[], &["a1"], &["a2", "b1"]), ["a2", "b1"]);
        assert_eq!(admitted(&[], &["a1", "a2"], &["a3", "b1"]), ["b1"]);
    }
}
