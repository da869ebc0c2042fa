//! A look at a database that changes nothing, not even its schema.

use sqlx::PgConnection;

use super::connect::{address, open_url};
use super::{Database, MIGRATOR};
use crate::Error;

const FACTS: &str = "SELECT current_setting('server_version'), current_user::text,
    current_database()::text, current_setting('transaction_read_only')::boolean,
    coalesce(has_schema_privilege(current_schema(), 'CREATE'), false)";

/// The facts that decide whether ftsp can use a database.
pub struct Inspection {
    /// The server's host and port.
    pub address: String,
    /// The role that is logged in.
    pub user: String,
    /// The database's name.
    pub database: String,
    /// The server's version, as it states it.
    pub version: String,
    /// Whether it refuses all changes.
    pub read_only: bool,
    /// Whether the user may create tables.
    pub may_create: bool,
    /// The state of its schema.
    pub schema: Schema,
}

/// A database's migrations, against this version's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Schema {
    /// The database has every migration.
    Current,
    /// The database lacks some migrations, or all.
    Behind,
    /// The database has unknown migrations: a later version's, or another program's.
    Foreign,
}

impl Schema {
    /// Reads the state of the schema, which needs no right to write.
    pub(super) async fn of(connection: &mut PgConnection) -> Result<Self, Error> {
        let exists =
            sqlx::query_scalar::<_, bool>("SELECT to_regclass('_sqlx_migrations') IS NOT NULL");
        if !exists.fetch_one(&mut *connection).await? {
            return Ok(Self::Behind);
        }
        let applied = "SELECT checksum FROM _sqlx_migrations WHERE success ORDER BY version";
        let applied: Vec<Vec<u8>> = sqlx::query_scalar(applied).fetch_all(connection).await?;
        let ours = Vec::from_iter(MIGRATOR.iter().map(|migration| migration.checksum.to_vec()));
        Ok(match ours.strip_prefix(&applied[..]) {
            Some([]) => Self::Current,
            Some(_) => Self::Behind,
            None => Self::Foreign,
        })
    }
}

impl Database {
    /// Connects, trying once, and asks the database about itself.
    pub async fn inspect(url: &str) -> Result<Inspection, Error> {
        let (mut connection, options) = open_url(url).await?;
        let (version, user, database, read_only, may_create) =
            sqlx::query_as(FACTS).fetch_one(&mut connection).await?;
        let (address, schema) = (address(&options), Schema::of(&mut connection).await?);
        Ok(Inspection { address, user, database, version, read_only, may_create, schema })
    }
}
