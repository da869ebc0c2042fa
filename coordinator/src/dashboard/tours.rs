//! The best known tours: their table, a page for each, and their files.

use askama::Template;
use axum::extract::{Query, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use ftsp_model::{NamedInstance, RouteFormat, Tour, write_route};
use serde::Deserialize;

use super::campaigns::jobs;
use super::page::{Named, Page, Refusal, render};
use crate::view::{Sheet, brief, draw_tour, file_stems, measure, printable, stop_names};
use crate::{Database, Record};

#[derive(Template)]
#[template(path = "best.html")]
struct Best {
    sheet: Sheet,
}

pub async fn best(State(database): State<Database>) -> Page {
    let table = database.best(None).await?;
    render(&Best {
        sheet: jobs("best", "Click a heading to sort, or an instance to see its tour", table),
    })
}

#[derive(Template)]
#[template(path = "instance.html")]
struct Instance {
    named: NamedInstance,
    record: Option<Record>,
    tour: Option<Tour>,
    picture: Option<String>,
}

impl Instance {
    async fn load(database: &Database, name: &str) -> Result<Self, Refusal> {
        let unknown = || Refusal::not_found(format!("No instance is named {}.", printable(name)));
        let named = database.instance(name).await?.ok_or_else(unknown)?;
        let record = database.records(Some(&named.name)).await?.pop();
        let tour =
            record.as_ref().map(|record| record.checked_tour(&named.instance)).transpose()?;
        let picture = tour.as_ref().map(|tour| draw_tour(&named, tour)).transpose()?.flatten();
        Ok(Self { named, record, tour, picture })
    }

    fn stops(&self) -> String {
        let Some(tour) = &self.tour else { return String::new() };
        let back = tour.nodes().first().filter(|_| self.named.instance.shape().returns());
        let mut names = stop_names(&self.named, tour);
        names.extend(back.map(|&node| self.named.label(node)));
        names.join(" → ")
    }
}

pub async fn instance(
    State(database): State<Database>,
    Query(Named { name }): Query<Named>,
) -> Page {
    render(&Instance::load(&database, &name).await?)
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
    let Instance { named, record, tour, picture } = Instance::load(&database, &name).await?;
    let missing = |what| Refusal::not_found(format!("{} has no {what}.", printable(&named.name)));
    let (record, tour) = record.zip(tour).ok_or_else(|| missing("tour yet"))?;
    let route = |format| {
        let mut file = Vec::new();
        write_route(&mut file, format, &named, &tour)
            .map_err(|_| missing("places on the globe"))?;
        Ok::<_, Refusal>(String::from_utf8_lossy(&file).into_owned())
    };
    let (extension, kind, content) = match format {
        Format::Json => ("json", "application/json", record.json(&named)?),
        Format::Tour => ("tour", "text/plain; charset=utf-8", record.tsplib(&named.instance)?),
        Format::Svg => ("svg", "image/svg+xml", picture.ok_or_else(|| missing("coordinates"))?),
        Format::Csv => ("csv", "text/csv; charset=utf-8", route(RouteFormat::Csv)?),
        Format::GeoJson => ("geojson", "application/geo+json", route(RouteFormat::GeoJson)?),
        Format::Gpx => ("gpx", "application/gpx+xml", route(RouteFormat::Gpx)?),
    };
    let file =
        format!("attachment; filename=\"{}.{extension}\"", file_stems([&*named.name]).concat());
    Ok(([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &file)], content)
        .into_response())
}
