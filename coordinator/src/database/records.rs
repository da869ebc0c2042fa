//! The best known tours: taking them out, and bringing in those found elsewhere.

use ftsp_formats::write_tour;
use ftsp_model::{ContentHash, Instance, NamedInstance, Tour};
use ftsp_suite::catalogue::Entry;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sqlx::PgConnection;
use sqlx::types::Json;

use super::instances::store_instance;
use super::{Database, begin_change};
use crate::Error;
use crate::campaign::Prepared;

/// The most characters in a tour's source, which is enough for a citation or an address.
const LONGEST_SOURCE: usize = 200;

/// An instance's row of `best_known`. Its fields are keys of `ftsp best --json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The instance's name.
    pub instance: String,
    /// The cost of the tour.
    pub cost: f64,
    /// The highest bound that no tour refutes.
    pub lower_bound: Option<f64>,
    /// The gap between the cost and the lower bound.
    pub gap_percent: Option<f64>,
    /// Whether the tour is proved optimal.
    pub proven_optimal: bool,
    /// The nodes from 0, each once, with any depot first.
    pub tour: Vec<usize>,
    /// The thesis's best cost.
    pub published_cost: Option<f64>,
    /// The evidence that this is the published instance.
    pub provenance: Option<String>,
    /// The run that found the tour, or its source.
    pub found_by: String,
    /// When it was stored.
    pub found_at: String,
    /// Whether a certificate of the bound has been checked.
    pub verified: bool,
}

impl Record {
    /// The record as a line of JSON, with the user's names for the stops. `ftsp check` reads it.
    pub fn json(&self, named: &NamedInstance) -> Result<String, Error> {
        let names = || Vec::from_iter(self.tour.iter().map(|&node| named.label(node)));
        let mut object = json!(self);
        object["tour_names"] = json!(named.labels.is_some().then(names));
        let tour = self.checked_tour(&named.instance)?;
        (object["picks"], object["amounts"]) =
            (json!(named.picks(&tour)), json!(named.amounts(&tour)));
        (object["travel"], object["purchase"]) = (json!(tour.travel()), json!(tour.purchase()));
        object["returns"] = json!(named.instance.shape().returns());
        object["metric"] = json!(named.instance.costs().name());
        object["unit"] = json!(named.cost_unit());
        Ok(format!("{object}\n"))
    }

    /// The tour in TSPLIB's format.
    pub fn tsplib(&self, instance: &Instance) -> Result<String, Error> {
        let mut file = Vec::new();
        write_tour(&mut file, &self.instance, &self.checked_tour(instance)?)
            .expect("writing to memory cannot fail");
        Ok(String::from_utf8_lossy(&file).into())
    }

    /// The tour, once it has passed the checker again.
    pub fn checked_tour(&self, instance: &Instance) -> Result<Tour, Error> {
        let refuted = |cause| Error::StoredTour(self.instance.clone(), cause);
        Tour::new(instance, self.tour.clone()).map_err(refuted)
    }
}

/// What an import did.
#[derive(Clone, Debug)]
pub struct Imported {
    /// Whether the tour is now the best known.
    pub kept: bool,
    /// The best known tour after the import.
    pub record: Record,
    /// What the user should be told, a sentence each.
    pub notes: Vec<String>,
}

impl Database {
    /// The best known tour of each instance that has one, or of the one with exactly this name.
    pub async fn records(&self, instance: Option<&str>) -> Result<Vec<Record>, Error> {
        let records = sqlx::query_scalar(
            "SELECT to_json(best_known) FROM best_known
             WHERE tour IS NOT NULL AND (instance = $1) IS NOT FALSE ORDER BY instance",
        );
        let records: Vec<Json<Record>> = records.bind(instance).fetch_all(&self.pool).await?;
        Ok(records.into_iter().map(|Json(record)| record).collect())
    }

    /// Keeps a tour, credited to `source`, if it is cheaper than the best known. The instance is
    /// stored too, unless a campaign has done so.
    pub async fn import(
        &self,
        named: NamedInstance,
        entry: Option<&'static Entry>,
        tour: &Tour,
        source: &str,
    ) -> Result<Imported, Error> {
        let source = checked_source(source)?;
        let prepared = Prepared::new(named, entry).map_err(Error::Instance)?;
        let mut connection = self.pool.acquire().await?;
        let (mut change, mut notes) = (begin_change(&mut connection).await?, Vec::new());
        let id = store_instance(&mut change, &prepared, &mut notes).await?;
        let kept = keep_imported(&mut change, &prepared.hash, tour, source).await?;
        let record = sqlx::query_scalar(
            "SELECT to_json(best_known) FROM best_known
             WHERE instance = (SELECT name FROM instances WHERE id = $1)",
        );
        let Json(record) = record.bind(id).fetch_one(&mut *change).await?;
        change.commit().await?;
        Ok(Imported { kept, record, notes })
    }
}

/// The text that says where something was imported from, if it will do.
pub(super) fn checked_source(source: &str) -> Result<&str, Error> {
    let source = source.trim();
    if !(1..=LONGEST_SOURCE).contains(&source.chars().count()) || source.contains(char::is_control)
    {
        let cause = format!("the source must be 1 to {LONGEST_SOURCE} printable characters");
        return Err(Error::Request(cause));
    }
    Ok(source)
}

/// Keeps a tour if it is cheaper than the best known, and returns whether it is.
pub(super) async fn keep_imported(
    db: &mut PgConnection,
    hash: &ContentHash,
    tour: &Tour,
    source: &str,
) -> Result<bool, Error> {
    let keep = sqlx::query(
        "INSERT INTO records (hash, cost, tour, found_by) VALUES ($1, $2, $3, 'imported: ' || $4)
         ON CONFLICT (hash) DO UPDATE
             SET cost = $2, tour = $3, found_by = excluded.found_by, found_at = now()
             WHERE exceeds(records.cost, $2)",
    );
    let keep = keep.bind(hash.as_str()).bind(tour.cost()).bind(stored_nodes(tour)).bind(source);
    Ok(keep.execute(db).await?.rows_affected() > 0)
}

/// A tour's nodes, as the database stores them.
pub(crate) fn stored_nodes(tour: &Tour) -> Vec<i32> {
    tour.nodes().iter().map(|&node| node as i32).collect()
}
