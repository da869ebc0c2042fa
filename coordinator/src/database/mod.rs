//! The queries and changes that users' commands make in Postgres, the source of truth. The coordinator's own statements are in `session`.

pub(crate) mod certificates;
mod connect;
mod control;
mod delete;
mod export;
mod import;
mod inspection;
mod instances;
mod outcomes;
mod overview;
mod records;
mod runs;
pub(crate) mod splits;
mod status;
mod submit;
mod table;
mod tls;

use std::time::Duration;

use connect::{CONNECT_TIMEOUT, open, open_url};
pub use control::Control;
pub use import::{Destination, Merged};
pub use inspection::{Inspection, Schema};
pub(crate) use outcomes::Outcome;
pub(crate) use overview::Totals;
pub(crate) use records::stored_nodes;
pub use records::{Imported, Record};
use sqlx::migrate::Migrator;
use sqlx::postgres::PgPoolOptions;
use sqlx::{AssertSqlSafe, Connection, PgConnection, PgPool, PgTransaction};
pub use status::Details;
pub use submit::Submitted;

use crate::Error;

static MIGRATOR: Migrator = sqlx::migrate!("../migrations");

/// The advisory lock that the leading coordinator holds: "ftsp" in ASCII.
pub(crate) const LEADER_LOCK: i64 = 0x6674_7370;

/// The advisory lock that every change to jobs takes, so that none can deadlock with another.
const WRITER_LOCK: i64 = LEADER_LOCK + 1;

/// Postgres drops a command that stalls this long with that lock, for which the whole cluster waits.
const WRITER_STALL_LIMIT: &str = "30s";

/// One that has waited for the lock must answer within this time of getting it. A machine that is cut
/// off leaves several connections in that queue, and each would otherwise stall for the whole limit.
const WAITER_STALL_LIMIT: &str = "5s";

/// Terms of a `SELECT` that make Postgres drop a connection whose machine has been cut off for 8 s,
/// far sooner than one that is merely busy. `$1` says whether that ends with the transaction.
pub(crate) const DROP_WHEN_CUT_OFF: &str = "set_config('tcp_user_timeout', '8s', $1), \
    set_config('tcp_keepalives_idle', '2s', $1), set_config('tcp_keepalives_interval', '1s', $1)";

/// An attempt that no heartbeat has listed for this long is lost. It is many heartbeats, for a busy
/// machine, and leaves time to start the job elsewhere within 30 s.
pub(crate) const LEASE: Duration = Duration::from_secs(15);

/// A campaign's number in the database.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(transparent)]
pub struct CampaignId(pub i32);

/// A database with this version's schema. Its clones share their connections.
#[derive(Clone)]
pub struct Database {
    pool: PgPool,
}

impl Database {
    /// Connects, trying once, and applies the migrations that the database lacks.
    pub async fn connect(url: &str) -> Result<Self, Error> {
        // A connection of its own, because a failed migration holds its lock until that closes.
        let (mut connection, options) = open_url(url).await?;
        if Schema::of(&mut connection).await? != Schema::Current {
            MIGRATOR.run(&mut connection).await.map_err(Error::Migration)?;
        }
        connection.close().await?;
        let pool = PgPoolOptions::new().acquire_timeout(CONNECT_TIMEOUT);
        Ok(Self { pool: pool.connect_lazy_with(options) })
    }

    /// The campaign with this name.
    pub async fn campaign(&self, name: &str) -> Result<CampaignId, Error> {
        let id = sqlx::query_scalar("SELECT id FROM campaigns WHERE name = $1").bind(name);
        id.fetch_optional(&self.pool).await?.ok_or_else(|| {
            Error::Request(format!("no campaign is named {name:?}: see `ftsp campaign list`"))
        })
    }

    pub(crate) fn pool(&self) -> &PgPool {
        &self.pool
    }

    /// A connection outside the pool, which would hide the cause of a failure behind a time-out.
    pub(crate) async fn dedicated_connection(&self) -> Result<PgConnection, Error> {
        open(&self.pool.connect_options()).await
    }
}

/// Begins a transaction that may change jobs.
pub(crate) async fn begin_change(
    connection: &mut PgConnection,
) -> Result<PgTransaction<'_>, Error> {
    let mut transaction = connection.begin().await?;
    let try_lock = sqlx::query_scalar(AssertSqlSafe(format!(
        "SELECT pg_try_advisory_xact_lock($3), {DROP_WHEN_CUT_OFF}, \
         set_config('idle_in_transaction_session_timeout', $2, true)"
    )));
    let try_lock = try_lock.bind(true).bind(WRITER_STALL_LIMIT).bind(WRITER_LOCK);
    if !try_lock.fetch_one(&mut *transaction).await? {
        for limit in [WAITER_STALL_LIMIT, WRITER_STALL_LIMIT] {
            let lock = sqlx::query(
                "SELECT set_config('idle_in_transaction_session_timeout', $1, true), pg_advisory_xact_lock($2)",
            );
            lock.bind(limit).bind(WRITER_LOCK).execute(&mut *transaction).await?;
        }
    }
    Ok(transaction)
}
