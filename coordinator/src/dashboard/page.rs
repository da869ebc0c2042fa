//! What the dashboard's pages share: how they are asked for, sent, and refused.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use ftsp_report::{ViewError, pages};
use serde::Deserialize;

use crate::Error;

pub type Page = Result<Html<String>, Refusal>;

/// Names go in the query, where a slash or a dot means nothing.
#[derive(Deserialize)]
pub struct Named {
    pub name: String,
}

pub struct Refusal {
    status: StatusCode,
    cause: String,
}

impl Refusal {
    pub fn not_found(cause: String) -> Self {
        Self { status: StatusCode::NOT_FOUND, cause }
    }
}

/// The cause of a failure may name a server, so it goes to the log and not to the visitor.
impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        if error.is_bad_input() || error.is_bad_data() {
            return Self::not_found("Nothing has that name.".into());
        }
        tracing::warn!("the dashboard: {error}");
        let cause = "The database cannot be read just now. The coordinator's log says why.".into();
        Self { status: StatusCode::SERVICE_UNAVAILABLE, cause }
    }
}

impl From<ViewError> for Refusal {
    fn from(error: ViewError) -> Self {
        Self { status: StatusCode::INTERNAL_SERVER_ERROR, cause: error.to_string() }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let reason = self.status.canonical_reason().unwrap_or_default();
        (
            self.status,
            Html(pages::refusal(self.status.as_u16(), reason, &self.cause).unwrap_or_default()),
        )
            .into_response()
    }
}
