//! Split jobs, whose trees several workers share.
//!
//! A run that is ordered to split ends with a *handover*: its open nodes as parts, and its piece of
//! the certificate. Each part is a job of its own, and its run ends with a handover too. Postgres
//! replaces a part by its handover in one transaction, under the part's ticket. So every tour is
//! always in exactly one open part or one finished run, whatever is lost or repeated.
//!
//! | module | what it does |
//! | --- | --- |
//! | `reports` | stores what the runs of parts report |
//! | `handovers` | copies handovers from NATS, and replaces parts by them |
//! | `steering` | keeps a split job's clock and bounds, releases its parts, and finds its end |
//! | `demand` | chooses which runs are to split for idle workers |
//! | `orders` | tells runs to split or to stop, and gives them better tours |
//! | `merge` | makes the job's one result and its certificate |

mod demand;
mod handovers;
mod merge;
mod orders;
mod reports;
mod steering;

use ftsp_shared::{Order, Queue};
pub use handovers::start_handover_copier;
pub use orders::best_tour;
pub use reports::{expect_handover, keep_progress, keep_tour};
use sqlx::PgConnection;

use self::orders::Orders;
use self::steering::SplitJob;
use super::background::BackgroundTask;
use crate::{Database, Error};

/// The session's part in split jobs. It keeps nothing that a new session would miss.
pub struct Splitter {
    mergers: [BackgroundTask; 2],
    orders: Orders,
    is_busy: bool,
}

impl Splitter {
    pub fn start(database: &Database) -> Self {
        let mergers = merge::start_mergers(database.pool());
        Self { mergers, orders: Orders::default(), is_busy: false }
    }

    /// Whether a part was running or about to run in the last round.
    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Takes each split job one step on, and returns them as they were.
    pub async fn advance(
        &mut self,
        db: &mut PgConnection,
        knows_all_workers: bool,
    ) -> Result<Vec<SplitJob>, Error> {
        let jobs = steering::advance_all(db, knows_all_workers).await?;
        if jobs.iter().any(SplitJob::is_ready_to_merge) {
            self.mergers.iter().for_each(BackgroundTask::wake);
        }
        self.is_busy = jobs.iter().any(|job| job.is_active);
        Ok(jobs)
    }

    /// The orders to send now, each with its worker. No run is split for a worker that could take
    /// a job from one of the `other_queues`.
    pub async fn orders(
        &mut self,
        db: &mut PgConnection,
        jobs: &[SplitJob],
        other_queues: &[&Queue],
    ) -> Result<Vec<(String, Order)>, Error> {
        self.orders.next(db, jobs, other_queues).await
    }
}
