//! The lock that makes one coordinator the leader: taking it, and finding out that it is gone.

use std::time::Duration;

use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tokio::time::sleep;

use crate::database::{DROP_WHEN_CUT_OFF, LEADER_LOCK};
use crate::error::within;
use crate::{Database, Error};

/// Postgres drops a coordinator that stalls, and its locks with it, so that another can take over.
const STALL_LIMITS: &str =
    "SET idle_session_timeout = '15s'; SET idle_in_transaction_session_timeout = '30s'";

/// Work that takes this long is given up, since a server has probably stopped answering.
const WORK_TIMEOUT: Duration = Duration::from_secs(60);

/// Once work has taken this long, the lock is probed for, each time for at most as long.
const PROBE_TIME: Duration = Duration::from_secs(3);

/// The time-out of a single statement that waits for no lock.
pub const STATEMENT_TIMEOUT: Duration = Duration::from_secs(15);

/// The pause between tries to start a session, or to take over from another coordinator.
pub const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// A coordinator that has taken the lock.
pub struct Leader<'a> {
    database: &'a Database,
    /// The process of Postgres that holds the lock for it.
    backend: i32,
}

impl<'a> Leader<'a> {
    /// Takes the lock on `db`, once it is free. All the session's statements use that connection, so
    /// a coordinator that has lost the lock can write nothing.
    pub async fn wait_for_lock(
        database: &'a Database,
        db: &mut PgConnection,
    ) -> Result<Self, Error> {
        within(STATEMENT_TIMEOUT, sqlx::raw_sql(STALL_LIMITS).execute(&mut *db)).await?;
        let drop_when_cut_off = sqlx::query(AssertSqlSafe(format!("SELECT {DROP_WHEN_CUT_OFF}")));
        within(STATEMENT_TIMEOUT, drop_when_cut_off.bind(false).execute(&mut *db)).await?;
        let mut is_first_try = true;
        loop {
            let lock = sqlx::query_as("SELECT pg_try_advisory_lock($1), pg_backend_pid()");
            let lock = lock.bind(LEADER_LOCK).fetch_one(&mut *db);
            if let (true, backend) = within(STATEMENT_TIMEOUT, lock).await? {
                return Ok(Self { database, backend });
            }
            if std::mem::take(&mut is_first_try) {
                tracing::info!("another coordinator is in charge; standing by");
            }
            sleep(RETRY_INTERVAL).await;
        }
    }

    /// Gives `work` up if it takes too long, or if the lock is gone.
    ///
    /// When Postgres drops a connection during a partition, its word of that is lost. TCP doubles
    /// its waits, and may take as long again to find out, or never. A new connection can ask at once.
    pub async fn watch<T>(&self, work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        let lost = async {
            sleep(PROBE_TIME).await;
            while within(PROBE_TIME, self.holds_lock()).await.unwrap_or(true) {
                sleep(RETRY_INTERVAL).await;
            }
        };
        tokio::select! {
            outcome = within(WORK_TIMEOUT, work) => outcome,
            () = lost => Err(Error::Stuck("Postgres has dropped the coordinator's connection")),
        }
    }

    async fn holds_lock(&self) -> Result<bool, Error> {
        let mut probe = self.database.dedicated_connection().await?;
        let holds = sqlx::query_scalar(
            "SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = $1)",
        );
        let holds = holds.bind(self.backend).fetch_one(&mut probe).await?;
        probe.close().await?;
        Ok(holds)
    }
}
