//! `/metrics`, for Prometheus. Every value is read from the database, so none is lost in a restart.

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use ftsp_report::pages::Card;
use prometheus::{GaugeVec, Opts, Registry, TEXT_FORMAT, TextEncoder};

use super::PATIENCE;
use super::campaigns::cards;
use crate::database::Totals;
use crate::{CampaignId, Database, Error};

pub async fn metrics(State(database): State<Database>) -> Response {
    let read = async { Ok::<_, Error>((cards(&database).await?, database.totals().await?)) };
    let Ok(Ok((cards, totals))) = tokio::time::timeout(PATIENCE, read).await else {
        return (StatusCode::SERVICE_UNAVAILABLE, "Postgres does not answer\n").into_response();
    };
    match encode(&cards, &totals) {
        Ok(text) => ([(header::CONTENT_TYPE, TEXT_FORMAT)], text).into_response(),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

fn encode(cards: &[(CampaignId, Card)], totals: &Totals) -> prometheus::Result<String> {
    let registry = Registry::new();
    let gauge = |name: &str, help: &str, labels: &[&str]| {
        let gauge = GaugeVec::new(Opts::new(name, help), labels)?;
        registry.register(Box::new(gauge.clone())).map(|()| gauge)
    };
    let jobs = gauge("ftsp_jobs", "Jobs in each state.", &["campaign", "state"])?;
    let help = "Time left if each job runs to its limit. Absent without a live worker.";
    let left = gauge("ftsp_campaign_remaining_seconds", help, &["campaign"])?;
    for (_, card) in cards {
        for (state, count) in card.counts() {
            jobs.get_metric_with_label_values(&[&*card.name, state])?.set(count as f64);
        }
        if let Some(seconds) = card.progress.seconds_left {
            left.get_metric_with_label_values(&[&card.name])?.set(seconds);
        }
    }
    for (name, help, value) in [
        ("ftsp_workers", "Live workers.", totals.workers),
        ("ftsp_workers_out_of_service", "Those that take no jobs.", totals.out_of_service),
        ("ftsp_cores", "Cores of the live workers.", totals.cores),
        ("ftsp_busy_cores", "Threads of the running jobs.", totals.busy_cores),
        ("ftsp_conflicts", "Lower bounds that a checked tour refutes.", totals.conflicts),
    ] {
        gauge(name, help, &[])?.get_metric_with_label_values::<&str>(&[])?.set(value as f64);
    }
    TextEncoder::new().encode_to_string(&registry.gather())
}
