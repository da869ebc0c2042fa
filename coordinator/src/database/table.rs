//! Any query's result, as text.

use ftsp_report::{Column, ColumnKind, Table};
use sqlx::postgres::{PgColumn, PgDatabaseError};
use sqlx::{
    AssertSqlSafe, Column as _, Connection, Executor, Row, SqlSafeStr, Statement, TypeInfo,
};

use super::Database;
use crate::Error;

impl Database {
    /// Runs one statement. Unless `write` is set, it can change nothing.
    pub async fn query(&self, sql: &str, write: bool) -> Result<Table, Error> {
        let mut connection = self.pool.acquire().await?;
        let begin = if write { "BEGIN" } else { "BEGIN READ ONLY" };
        let mut transaction = connection.begin_with(begin).await?;
        // Preparing refuses a second statement, which could run after the first ended the transaction.
        let statement =
            transaction.prepare(AssertSqlSafe(sql).into_sql_str()).await.map_err(blame)?;
        let columns = statement.columns().iter().map(describe).collect();
        // The simple protocol, in which every value comes as text.
        let rows =
            sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&mut *transaction).await.map_err(blame)?;
        let values = |row: &sqlx::postgres::PgRow| {
            (0..row.len()).map(|i| row.try_get_unchecked(i)).collect()
        };
        let rows = rows.iter().map(values).collect::<Result<_, _>>()?;
        if write {
            transaction.commit().await.map_err(blame)?
        } else {
            transaction.rollback().await?
        }
        Ok(Table { columns, rows })
    }
}

fn describe(column: &PgColumn) -> Column {
    let is_number = |name| ["INT2", "INT4", "INT8", "FLOAT4", "FLOAT8", "NUMERIC"].contains(&name);
    let kind = match column.type_info().name() {
        "BOOL" => ColumnKind::Boolean,
        "JSON" | "JSONB" => ColumnKind::Json,
        name if is_number(name) => ColumnKind::Number,
        name if name.strip_suffix("[]").is_some_and(is_number) => ColumnKind::Numbers,
        _ => ColumnKind::Text,
    };
    Column { name: column.name().into(), kind }
}

/// Blames the statement for an error that the server sent about it.
fn blame(error: sqlx::Error) -> Error {
    const READ_ONLY: &str = "25006";
    if matches!(&error, sqlx::Error::Protocol(message) if message.contains("Copy")) {
        return Error::Request("COPY cannot use STDIN or STDOUT here: see --format csv".into());
    }
    let Some(cause) =
        error.as_database_error().and_then(|e| e.try_downcast_ref::<PgDatabaseError>())
    else {
        return error.into();
    };
    let hint =
        if cause.code() == READ_ONLY { Some("Add --write to allow it.") } else { cause.hint() };
    Error::Request(match hint {
        Some(hint) => format!("{}. {hint}", cause.message()),
        None => cause.message().into(),
    })
}
