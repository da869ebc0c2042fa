//! From a URL to a connection, and telling an outage from a refusal.

use std::io::ErrorKind;
use std::time::Duration;

use ftsp_shared::tls::unsupported_kind;
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};
use url::Url;

use super::tls;
use crate::Error;
use crate::error::has_class;

pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// Connects in the first way that the URL allows and the server takes, and returns that way too.
pub(super) async fn open_url(url: &str) -> Result<(PgConnection, PgConnectOptions), Error> {
    let (url, options) = parse(url)?;
    let (first, second) = tls::ways(&url, options).map_err(Error::Request)?;
    match (open(&first).await, second) {
        // `psql` would encrypt with a certificate of such a kind, so falling back to plain text would be wrong.
        (Err(Error::Refused(place, cause)), Some(second))
            if unsupported_kind(&cause.to_string()).is_none() =>
        {
            match open(&second).await {
                Err(Error::Refused(_, later))
                    if is_bad_certificate(&cause) || lacks_tls(&later) =>
                {
                    Err(Error::Refused(place, cause))
                }
                outcome => Ok((outcome?, second)),
            }
        }
        (outcome, _) => Ok((outcome?, first)),
    }
}

pub(super) async fn open(options: &PgConnectOptions) -> Result<PgConnection, Error> {
    let connection = tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(options));
    let timed_out = |_| Err(std::io::Error::from(ErrorKind::TimedOut).into());
    connection.await.unwrap_or_else(timed_out).map_err(|error| {
        let place = address(options);
        // These SQLSTATE classes mean that the server is full or still starting.
        let passing = matches!(error, sqlx::Error::Io(_)) && !is_bad_certificate(&error)
            || has_class(&error, &["53", "57"]);
        if passing { Error::Unreachable(place, error) } else { Error::Refused(place, error) }
    })
}

pub(super) fn address(options: &PgConnectOptions) -> String {
    format!("{}:{}", options.get_host(), options.get_port())
}

fn is_bad_certificate(error: &sqlx::Error) -> bool {
    matches!(error, sqlx::Error::Io(cause) if cause.kind() == ErrorKind::InvalidData)
}

fn lacks_tls(error: &sqlx::Error) -> bool {
    matches!(error, sqlx::Error::Tls(_))
}

/// The error does not quote the URL, which may hold a password.
fn parse(text: &str) -> Result<(Url, PgConnectOptions), Error> {
    let for_postgres = text.starts_with("postgres://") || text.starts_with("postgresql://");
    let url = Url::parse(text).ok().filter(|_| for_postgres);
    let options = url.as_ref().and_then(|url| PgConnectOptions::from_url(url).ok());
    url.zip(options).ok_or_else(|| {
        let form = "postgres://USER:PASSWORD@HOST:5432/DATABASE";
        Error::Request(format!("the database URL is not valid: it should look like {form}"))
    })
}
