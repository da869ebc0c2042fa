//! The blocker is a fault that holds every campaign up, such as a full NATS. It is kept in Postgres,
//! where `status` and the dashboard find it.

use sqlx::PgExecutor;

use super::set_aside::printable;
use crate::Error;

/// Records the cause, or that there is none. A record expires unless it is written again.
pub async fn note(db: impl PgExecutor<'_>, cause: Option<&str>) -> Result<(), Error> {
    let note = match cause {
        None => sqlx::query("DELETE FROM blocker"),
        Some(cause) => sqlx::query(
            "INSERT INTO blocker (cause) VALUES ($1)
             ON CONFLICT (only_row) DO UPDATE SET cause = $1, noted_at = now()",
        )
        .bind(printable(cause)),
    };
    note.execute(db).await?;
    Ok(())
}
