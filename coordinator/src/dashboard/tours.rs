//! The best known tours: their table, a page for each, and their files.

use askama::Template;
use axum::extract::{Query, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use ftsp_model::NamedInstance;
use serde::Deserialize;

use super::campaigns::jobs;
use super::page::{Named, Page, Refusal, render};
use crate::view::{Sheet, brief, draw_tour, file_stems, printable};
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
    picture: Option<String>,
}

impl Instance {
    async fn load(database: &Database, name: &str) -> Result<Self, Refusal> {
        let unknown = || Refusal::not_found(format!("No instance is named {}.", printable(name)));
        let named = database.instance(name).await?.ok_or_else(unknown)?;
        let record = database.records(Some(&named.name)).await?.pop();
        let tour =
            record.as_ref().map(|record| record.checked_tour(&named.instance)).transpose()?;
        let picture = tour.map(|tour| draw_tour(&named, &tour)).transpose()?.flatten();
        Ok(Self { named, record, picture })
    }

    fn stops(&self, record: &Record) -> String {
        let round_trip = record.tour.iter().chain(record.tour.first());
        Vec::from_iter(round_trip.map(|&node| self.named.label(node))).join(" → ")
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
    let Instance { named, record, picture } = Instance::load(&database, &name).await?;
    let missing = |what| Refusal::not_found(format!("{} has no {what}.", printable(&named.name)));
    let record = record.ok_or_else(|| missing("tour yet"))?;
    let (extension, kind, content) = match format {
        Format::Json => ("json", "application/json", record.json(&named)),
        Format::Tour => ("tour", "text/plain; charset=utf-8", record.tsplib(&named.instance)?),
        Format::Svg => ("svg", "image/svg+xml", picture.ok_or_else(|| missing("coordinates"))?),
    };
    let file =
        format!("attachment; filename=\"{}.{extension}\"", file_stems([&*named.name]).concat());
    Ok(([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &file)], content)
        .into_response())
}
