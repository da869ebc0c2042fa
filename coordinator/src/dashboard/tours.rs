//! The routes about the best known tours: their table, a page for each, and their files.

use axum::extract::{Query, State};
use axum::http::header;
use axum::response::{Html, IntoResponse, Response};
use ftsp_formats::{RouteFormat, write_route};
use ftsp_model::{NamedInstance, Tour};
use ftsp_report::pages::{self, Known};
use ftsp_report::{draw_tour, file_stems, printable};
use serde::Deserialize;

use super::page::{Named, Page, Refusal};
use crate::{Database, Record};

pub async fn best(State(database): State<Database>) -> Page {
    Ok(Html(pages::best(database.best(None).await?)?))
}

async fn load(
    database: &Database,
    name: &str,
) -> Result<(NamedInstance, Option<(Record, Tour)>), Refusal> {
    let unknown = || Refusal::not_found(format!("No instance is named {}.", printable(name)));
    let named = database.instance(name).await?.ok_or_else(unknown)?;
    let record = database.records(Some(&named.name)).await?.pop();
    let tour = record.as_ref().map(|record| record.checked_tour(&named.instance)).transpose()?;
    Ok((named, record.zip(tour)))
}

pub async fn instance(
    State(database): State<Database>,
    Query(Named { name }): Query<Named>,
) -> Page {
    let (named, record) = load(&database, &name).await?;
    let known = record.map(|(record, tour)| {
        let Record {
            lower_bound,
            gap_percent,
            proven_optimal,
            verified,
            published_cost,
            provenance,
            found_by,
            ..
        } = record;
        Known {
            tour,
            lower_bound,
            gap_percent,
            proven_optimal,
            verified,
            published_cost,
            provenance,
            found_by,
        }
    });
    Ok(Html(pages::instance(&named, known)?))
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Json,
    Tour,
    Svg,
    Csv,
    GeoJson,
    Gpx,
}

#[derive(Deserialize)]
pub struct Download {
    name: String,
    format: Format,
}

pub async fn download(
    State(database): State<Database>,
    Query(Download { name, format }): Query<Download>,
) -> Result<Response, Refusal> {
    let (named, record) = load(&database, &name).await?;
    let missing = |what| Refusal::not_found(format!("{} has no {what}.", printable(&named.name)));
    let (record, tour) = record.ok_or_else(|| missing("tour yet"))?;
    let route = |format| {
        let mut file = Vec::new();
        write_route(&mut file, format, &named, &tour)
            .map_err(|_| missing("places on the globe"))?;
        Ok::<_, Refusal>(String::from_utf8_lossy(&file).into_owned())
    };
    let (extension, kind, content) = match format {
        Format::Json => ("json", "application/json", record.json(&named)?),
        Format::Tour => ("tour", "text/plain; charset=utf-8", record.tsplib(&named.instance)?),
        Format::Svg => (
            "svg",
            "image/svg+xml",
            draw_tour(&named, &tour)?.ok_or_else(|| missing("coordinates"))?,
        ),
        Format::Csv => ("csv", "text/csv; charset=utf-8", route(RouteFormat::Csv)?),
        Format::GeoJson => ("geojson", "application/geo+json", route(RouteFormat::GeoJson)?),
        Format::Gpx => ("gpx", "application/gpx+xml", route(RouteFormat::Gpx)?),
    };
    let file =
        format!("attachment; filename=\"{}.{extension}\"", file_stems([&*named.name]).concat());
    Ok(([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &file)], content)
        .into_response())
}
