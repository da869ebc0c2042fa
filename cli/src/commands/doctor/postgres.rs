//! The user's own Postgres. `Database::connect` would create the schema, so this has a connection of
//! its own.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use ftsp_coordinator::Error;
use sqlx::migrate::Migrator;
use sqlx::postgres::PgConnectOptions;
use sqlx::{Connection, PgConnection};

use super::{CONNECTION_REMEDY, Finding, recent_version};
use crate::private::Server;

static MIGRATOR: Migrator = sqlx::migrate!("../migrations");

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

const FACTS: &str = "SELECT current_setting('server_version'), current_user::text,
    current_database()::text, current_setting('transaction_read_only')::boolean,
    coalesce(has_schema_privilege(current_schema(), 'CREATE'), false),
    to_regclass('_sqlx_migrations') IS NOT NULL";

pub async fn examine(url: &str) -> Result<Finding> {
    let (address, mut connection) = connect(url).await?;
    let (version, user, database, read_only, may_create, has_schema): (
        String,
        String,
        String,
        bool,
        bool,
        bool,
    ) = sqlx::query_as(FACTS).fetch_one(&mut connection).await.map_err(Error::from)?;
    let place = format!("{user}@{address}/{database}");
    let version = recent_version(Server::Postgres, &place, &version)?;
    ensure!(!read_only, "{place} is read-only: give the URL of a database that can be changed");

    let applied = if has_schema { applied_migrations(&mut connection).await? } else { Vec::new() };
    let ours = Vec::from_iter(MIGRATOR.iter().map(|migration| migration.checksum.to_vec()));
    ensure!(
        ours.starts_with(&applied),
        "{place} has the schema of a later ftsp, or of another program: upgrade ftsp, or give it a \
         database of its own"
    );
    if applied == ours {
        return Ok(Finding::Fine(format!("{place}, {version}, with ftsp's schema")));
    }
    ensure!(may_create, "{place} may not create ftsp's tables: make {user} the database's owner");
    Ok(Finding::Fine(format!("{place}, {version}, to get ftsp's schema on first use")))
}

/// The server's host and port, and a connection. No error quotes the URL, which may hold a password.
async fn connect(url: &str) -> Result<(String, PgConnection)> {
    let is_postgres = matches!(url.split_once("://"), Some(("postgres" | "postgresql", _)));
    let options: PgConnectOptions = (url.parse().ok().filter(|_| is_postgres))
        .context("the URL should look like postgres://USER:PASSWORD@HOST:5432/DATABASE")?;
    let address = format!("{}:{}", options.get_host(), options.get_port());
    let connection = tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(&options));
    let error = match connection
        .await
        .unwrap_or_else(|_| Err(io::Error::from(io::ErrorKind::TimedOut).into()))
    {
        Ok(connection) => return Ok((address, connection)),
        Err(error @ sqlx::Error::Io(_)) => Error::Unreachable(address, error),
        Err(error) => Error::Refused(address, error),
    };
    bail!("{error}: {CONNECTION_REMEDY}")
}

async fn applied_migrations(connection: &mut PgConnection) -> Result<Vec<Vec<u8>>, Error> {
    let checksums = sqlx::query_scalar("SELECT checksum FROM _sqlx_migrations ORDER BY version");
    Ok(checksums.fetch_all(connection).await?)
}
