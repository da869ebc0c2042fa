//! The catalogue's CSV file.

use serde::de::{Error, IntoDeserializer};
use serde::{Deserialize, Deserializer};

use super::{Entry, Provenance, Set};
use ftsp_model::{ContentHash, Family, Metric};

/// The columns that describe the instance, as they are written.
#[derive(Deserialize)]
struct Row {
    name: String,
    set: Set,
    base: String,
    #[serde(deserialize_with = "metric_unless_matrix")]
    metric: Option<Metric>,
    nodes: usize,
    #[serde(deserialize_with = "counts")]
    sizes: Vec<usize>,
    #[serde(deserialize_with = "counts")]
    visits: Vec<usize>,
    cost_sum: f64,
    hash: ContentHash,
    provenance: Provenance,
}

fn metric_unless_matrix<'de, D: Deserializer<'de>>(cell: D) -> Result<Option<Metric>, D::Error> {
    match <&str>::deserialize(cell)? {
        "matrix" | "random" => Ok(None),
        name => Metric::deserialize(name.into_deserializer()).map(Some),
    }
}

fn counts<'de, D: Deserializer<'de>>(cell: D) -> Result<Vec<usize>, D::Error> {
    <&str>::deserialize(cell)?.split(' ').map(|n| n.parse().map_err(D::Error::custom)).collect()
}

pub(super) fn parse(table: &str) -> csv::Result<Vec<Entry>> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let header = reader.headers()?.clone();
    let entry = |record: csv::StringRecord| {
        let Row { name, set, base, metric, nodes, sizes, visits, cost_sum, hash, provenance } =
            record.deserialize(Some(&header))?;
        let published = record.deserialize(Some(&header))?;
        let families = Family::consecutive(sizes.into_iter().zip(visits));
        Ok(Entry {
            name,
            set,
            base,
            metric,
            nodes,
            families,
            cost_sum,
            hash,
            provenance,
            published,
        })
    };
    reader.records().map(|record| entry(record?)).collect()
}
