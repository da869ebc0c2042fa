//! Tables for terminals, spreadsheets and programs. In each, the user's text stays text.

use comfy_table::{Cell, CellAlignment, presets};
use ftsp_formats::inert_cell;
use ftsp_report::{Column, ColumnKind, Table};
use serde_json::{Number, Value, json};

use super::escape;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns
    Table,
    /// With a header. Text that a spreadsheet would run as a formula gets a leading apostrophe
    Csv,
    /// An array with an object for each row
    Json,
}

/// The table as text, without a last line end.
pub fn render(table: &Table, format: Format) -> anyhow::Result<String> {
    match format {
        Format::Table => Ok(aligned(table)),
        Format::Csv => csv(table),
        Format::Json => Ok(json(table)),
    }
}

fn aligned(table: &Table) -> String {
    let cell = |column: &Column, text: &str| match column.kind {
        ColumnKind::Number => Cell::new(escape(text)).set_alignment(CellAlignment::Right),
        _ => Cell::new(escape(text)),
    };
    let mut aligned = comfy_table::Table::new();
    aligned.load_preset(presets::NOTHING);
    aligned.set_header(table.columns.iter().map(|column| cell(column, &column.name)));
    for row in &table.rows {
        let cells = table.columns.iter().zip(row);
        aligned.add_row(cells.map(|(column, value)| cell(column, spelled(column, value))));
    }
    aligned.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    aligned.trim_fmt()
}

fn spelled<'a>(column: &Column, value: &'a Option<String>) -> &'a str {
    match (column.kind, value.as_deref()) {
        (ColumnKind::Boolean, Some("t")) => "true",
        (ColumnKind::Boolean, Some("f")) => "false",
        (_, value) => value.unwrap_or_default(),
    }
}

fn csv(table: &Table) -> anyhow::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(table.columns.iter().map(|column| inert_cell(&column.name)))?;
    for row in &table.rows {
        writer.write_record(table.columns.iter().zip(row).map(
            |(column, value)| match column.kind {
                ColumnKind::Number => spelled(column, value).into(),
                _ => inert_cell(spelled(column, value)),
            },
        ))?;
    }
    let mut text = String::from_utf8(writer.into_inner()?)?;
    text.pop();
    Ok(text)
}

/// Written by hand, to keep the columns' order, and both of two columns with one name.
fn json(table: &Table) -> String {
    let member = |(column, value): (&Column, &Option<String>)| {
        let value = value.as_deref().map_or(Value::Null, |text| typed(column.kind, text));
        format!("{}:{value}", json!(column.name))
    };
    let object = |row: &Vec<_>| {
        format!("{{{}}}", Vec::from_iter(table.columns.iter().zip(row).map(member)).join(","))
    };
    format!("[{}]", Vec::from_iter(table.rows.iter().map(object)).join(",\n "))
}

/// What JSON has no value for, such as `NaN`, stays a string.
fn typed(kind: ColumnKind, text: &str) -> Value {
    let value = match kind {
        ColumnKind::Number => text.parse::<Number>().ok().map(Value::Number),
        ColumnKind::Numbers => {
            text.replace('{', "[").replace('}', "]").replace("NULL", "null").parse().ok()
        }
        ColumnKind::Boolean => Some(Value::Bool(text == "t")),
        ColumnKind::Json => text.parse().ok(),
        ColumnKind::Text => None,
    };
    value.unwrap_or_else(|| text.into())
}
