//! Messages that cannot be used are noted, with the reason, and block nothing.

use sqlx::PgConnection;

use crate::Error;

/// The most characters kept of a worker's text. Two such fit in an index entry, at four bytes each.
const MAX_TEXT_CHARS: usize = 300;

/// A worker's text, fit for Postgres, which refuses NUL, and for a terminal.
pub fn printable(text: &str) -> String {
    text.chars().take(MAX_TEXT_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Notes a message from `source`, a worker or a subject.
pub async fn set_aside(db: &mut PgConnection, source: &str, reason: &str) -> Result<(), Error> {
    let (source, reason) = (printable(source), printable(reason));
    let note = sqlx::query_scalar(
        "INSERT INTO set_aside (source, reason) VALUES ($1, $2)
         ON CONFLICT (source, reason) DO UPDATE SET messages = set_aside.messages + 1, last_at = now()
         RETURNING messages = 1",
    );
    if note.bind(&source).bind(&reason).fetch_one(db).await? {
        tracing::warn!("set aside a message from {source}: {reason}");
    }
    Ok(())
}
