//! What holds every campaign up is kept in Postgres, where `status` and the dashboard find it.

use sqlx::PgExecutor;

use super::set_aside::printable;
use crate::Error;

/// Notes the cause, or that there is none. It is shown only while it is noted again and again.
pub async fn note(db: impl PgExecutor<'_>, cause: Option<&str>) -> Result<(), Error> {
    let note = match cause {
        None => sqlx::query("DELETE FROM hindrance"),
        Some(cause) => sqlx::query(
            "INSERT INTO hindrance (cause) VALUES ($1)
             ON CONFLICT (only_row) DO UPDATE SET cause = $1, noted_at = now()",
        )
        .bind(printable(cause)),
    };
    note.execute(db).await?;
    Ok(())
}
