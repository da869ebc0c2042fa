//! The table of workers, which their heartbeats keep up to date.

use ftsp_shared::{Heartbeat, Queue, capability};
use sqlx::PgConnection;

use super::set_aside::printable;
use crate::Error;

/// A worker that is in service, with what decides which jobs it can take.
#[derive(Default, sqlx::FromRow)]
pub struct Candidate {
    pub name: String,
    pub host: String,
    pub campaign: Option<i32>,
    pub widest: i32,
    pub capabilities: Vec<String>,
    /// Its version and commit.
    pub version: String,
}

impl Candidate {
    pub fn can_serve(&self, queue: &Queue) -> bool {
        queue.threads <= self.widest as usize
            && queue.is_run_by(&self.capabilities)
            && queue.is_read_by(&self.version)
            && queue.admits_one(&self.name, &self.host, self.campaign)
    }
}

pub async fn in_service(db: &mut PgConnection) -> Result<Vec<Candidate>, Error> {
    let all = sqlx::query_as(
        "SELECT name, host, campaign, widest, capabilities, version FROM workers WHERE trouble IS NULL",
    );
    Ok(all.fetch_all(db).await?)
}

/// Stores what these heartbeats say of their workers. No two may come from the same worker.
pub async fn register(db: &mut PgConnection, beats: &[&Heartbeat]) -> Result<(), Error> {
    let each = || beats.iter();
    let capabilities = |beat: &&Heartbeat| {
        let names =
            beat.capabilities.iter().map(String::as_str).filter(|name| capability::is_valid(name));
        Vec::from_iter(names).join(" ")
    };
    sqlx::query(
        "WITH beats AS (
             SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) AS beats
                 (name, host, cpu_model, cores, widest, campaign, version, trouble, notes, leaving, capabilities)),
         departed AS (DELETE FROM workers WHERE name IN (SELECT name FROM beats WHERE leaving))
         INSERT INTO workers (name, host, cpu_model, cores, widest, campaign, version, trouble, notes, capabilities)
         SELECT name, host, cpu_model, cores, widest, campaign, version, trouble, nullif(notes, ''),
             string_to_array(capabilities, ' ')
         FROM beats WHERE NOT leaving
         ON CONFLICT (name) DO UPDATE
         SET heard_at = now(), trouble = excluded.trouble, notes = excluded.notes",
    )
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.name))))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.host))))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.cpu_model))))
    .bind(Vec::from_iter(each().map(|beat| i32::from(beat.worker.cores))))
    .bind(Vec::from_iter(each().map(|beat| i32::from(beat.widest))))
    .bind(Vec::from_iter(each().map(|beat| beat.worker.campaign)))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.worker.build()))))
    .bind(Vec::from_iter(each().map(|beat| beat.condition.trouble.as_deref().map(printable))))
    .bind(Vec::from_iter(each().map(|beat| printable(&beat.condition.notes.join("; ")))))
    .bind(Vec::from_iter(each().map(|beat| beat.leaving)))
    .bind(Vec::from_iter(each().map(capabilities)))
    .execute(db)
    .await?;
    Ok(())
}
