//! A read-only view of the database over HTTP, with a health check and metrics.

mod campaigns;
mod guard;
mod metrics;
mod page;
mod tours;

use std::time::Duration;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::routing::get;
use axum::{Router, middleware};
use ftsp_report::pages::SCRIPT;
use ftsp_shared::Bus;
use page::Refusal;
use tokio::net::TcpListener;

use crate::Database;

/// How long a server may take to answer a health check or a scrape: within the 10 s that Prometheus
/// waits by default.
const PATIENCE: Duration = Duration::from_secs(4);

/// Serves the dashboard until the future is dropped.
pub async fn serve_dashboard(
    listener: TcpListener,
    database: Database,
    bus: Bus,
) -> std::io::Result<()> {
    let is_private = listener.local_addr()?.ip().is_loopback();
    let routes = Router::new()
        .route("/", get(campaigns::overview))
        .route("/campaign", get(campaigns::campaign))
        .route("/best", get(tours::best))
        .route("/instance", get(tours::instance))
        .route("/tour", get(tours::download))
        .route("/page.js", get(async || ([(header::CONTENT_TYPE, "text/javascript")], SCRIPT)))
        .route("/healthz", get(move |State(database)| health(database, bus.clone())))
        .route("/metrics", get(metrics::metrics))
        .fallback(async || Refusal::not_found("There is no such page.".into()))
        .layer(middleware::from_fn_with_state(is_private, guard::guard))
        .with_state(database);
    axum::serve(listener, routes).await
}

/// A standby coordinator is healthy too: it could take over.
async fn health(database: Database, bus: Bus) -> (StatusCode, &'static str) {
    let (postgres, nats) = tokio::join!(
        tokio::time::timeout(PATIENCE, database.query("SELECT 1", false)),
        tokio::time::timeout(PATIENCE, bus.store()),
    );
    match (postgres, nats) {
        (Ok(Ok(_)), Ok(Ok(_))) => (StatusCode::OK, "ok\n"),
        (Ok(Ok(_)), _) => (StatusCode::SERVICE_UNAVAILABLE, "NATS does not answer\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "Postgres does not answer\n"),
    }
}
