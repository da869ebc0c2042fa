//! What can go wrong in the coordinator and the database.

use std::time::Duration;

use ftsp_formats::ReadError;
use ftsp_shared::codec::CodecError;
use ftsp_shared::{BusError, tls};
use sqlx::migrate::MigrateError;

/// Why a request was not carried out. Nothing of it is stored.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A campaign file, or an instance that it names, is at fault.
    #[error(transparent)]
    File(#[from] ReadError),
    /// The request names something that does not exist, or is not valid.
    #[error("{0}")]
    Request(String),
    /// The server answered and the connection failed, which trying again will not mend.
    #[error("Postgres at {0} cannot be used: {cause}", cause = cause(.1))]
    Refused(String, sqlx::Error),
    /// The server did not answer, or is not ready.
    #[error("Postgres at {0} cannot be reached: {cause}", cause = cause(.1))]
    Unreachable(String, sqlx::Error),
    /// A statement failed.
    #[error("Postgres: {}", cause(.0))]
    Database(sqlx::Error),
    /// The schema is not this version's, and cannot be made so.
    #[error("the database cannot be brought to this version of ftsp: {}", obstacle(.0))]
    Migration(MigrateError),
    /// An instance cannot be stored, or read back.
    #[error("a stored instance: {0}")]
    Instance(CodecError),
    /// A stored tour is not one of its instance.
    #[error("the stored tour of {0} is not valid: {1}")]
    StoredTour(String, ftsp_model::TourError),
    /// A report cannot be drawn.
    #[error(transparent)]
    View(#[from] crate::ViewError),
    /// No request has failed, but the work has stalled.
    #[error("{0}")]
    Stuck(&'static str),
    /// NATS failed.
    #[error(transparent)]
    Bus(#[from] BusError),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Database(error)
    }
}

impl Error {
    /// Whether the user's input is at fault.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::File(_) | Self::Request(_))
    }

    /// Whether Postgres refused a statement for its values, and so always will.
    pub(crate) fn is_bad_data(&self) -> bool {
        // Data exception, integrity violation, and program limit exceeded.
        matches!(self, Self::Database(error) if has_class(error, &["22", "23", "54"]))
    }
}

/// Gives `work` up after `limit`. A connection to a machine that has vanished may never fail.
pub(crate) async fn within<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, impl Into<Error>>>,
) -> Result<T, Error> {
    let outcome = tokio::time::timeout(limit, work).await;
    outcome.map_err(|_| Error::Stuck("a server has stopped answering"))?.map_err(Into::into)
}

/// Whether the server sent this error, with an SQLSTATE of one of these classes.
pub(crate) fn has_class(error: &sqlx::Error, classes: &[&str]) -> bool {
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| classes.iter().any(|class| code.starts_with(class)))
}

/// The server's own words where it sent any, without the line of its source that sqlx adds.
fn cause(error: &sqlx::Error) -> String {
    match error.as_database_error() {
        Some(error) => error.message().into(),
        None => tls::explain(error.to_string()),
    }
}

fn obstacle(error: &MigrateError) -> String {
    match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => cause(error),
        MigrateError::VersionMissing(_) => "a later version has used it, so upgrade ftsp".into(),
        other => other.to_string(),
    }
}
