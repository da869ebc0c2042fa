//! Instances, each stored under a name of its own.

use ftsp_model::NamedInstance;
use ftsp_shared::blob;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::Database;
use crate::Error;
use crate::campaign::{Prepared, Presentation};

/// Digits of the hash that set an instance apart from its namesake, as the catalogue does.
const SUFFIX_DIGITS: usize = 8;

impl Database {
    /// The instance with this name: in any letter case, if none has it exactly.
    pub async fn instance(&self, name: &str) -> Result<Option<NamedInstance>, Error> {
        let found = sqlx::query_as(
            "SELECT name, data, presentation FROM instances
             WHERE lower(name) = lower($1) ORDER BY name <> $1 LIMIT 1",
        );
        let found: Option<(String, Vec<u8>, Json<Presentation>)> =
            found.bind(name).fetch_optional(&self.pool).await?;
        let Some((name, data, Json(presentation))) = found else { return Ok(None) };
        Ok(Some(presentation.of(name, blob::decode(&data).map_err(Error::Instance)?)))
    }
}

/// Stores the user's own instance, with its latest names, and returns its number.
pub(super) async fn store_instance(
    db: &mut PgConnection,
    instance: &Prepared,
    notes: &mut Vec<String>,
) -> Result<i32, Error> {
    let id = find_or_add_instance(db, instance, notes).await?;
    relabel(db, id, instance).await.map(|()| id)
}

/// Returns the number of the row with this name and content, which is added if there is none.
pub(super) async fn find_or_add_instance(
    db: &mut PgConnection,
    instance: &Prepared,
    notes: &mut Vec<String>,
) -> Result<i32, Error> {
    let mut name = instance.name.clone();
    loop {
        let stored =
            sqlx::query_as::<_, (i32, String)>("SELECT id, hash FROM instances WHERE name = $1");
        match stored.bind(&name).fetch_optional(&mut *db).await? {
            None => break,
            Some((id, hash)) if hash == instance.hash.as_str() => return Ok(id),
            Some(_) => {
                name = format!("{name}@{:.SUFFIX_DIGITS$}", instance.hash);
                notes.push(format!(
                    "another instance is stored as {}, so this one is kept apart as {name}",
                    instance.name
                ));
            }
        }
    }
    let id = sqlx::query_scalar(
        "INSERT INTO instances (name, hash, nodes, data, data_key, presentation,
             benchmark_set, provenance, published_cost, published_lower_bound)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id",
    )
    .bind(name)
    .bind(instance.hash.as_str())
    .bind(instance.nodes as i32)
    .bind(&instance.data)
    .bind(blob::key(&instance.data))
    .bind(&instance.presentation)
    .bind(instance.entry.map(|entry| entry.set.to_string()))
    .bind(instance.entry.map(|entry| entry.provenance.to_string()))
    .bind(instance.entry.and_then(|entry| entry.published.best_cost))
    .bind(instance.entry.and_then(|entry| entry.published.lower_bound));
    Ok(id.fetch_one(db).await?)
}

/// A user's file may come back with other names in it, which its hash does not show. The keys differ
/// if it lists its families in another order, and their names would then not fit the stored ones.
async fn relabel(db: &mut PgConnection, id: i32, instance: &Prepared) -> Result<(), Error> {
    let relabel = sqlx::query(
        "UPDATE instances SET presentation = $3
         WHERE id = $1 AND data_key = $2 AND provenance IS NULL AND presentation <> $3",
    );
    relabel
        .bind(id)
        .bind(blob::key(&instance.data))
        .bind(&instance.presentation)
        .execute(db)
        .await?;
    Ok(())
}
