//! The sheets of an `.xlsx` workbook.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::{Body, Page, Row, Sheet, Value, archive};
use crate::cell::Type;
use crate::fault::{Fault, Parsed, require};
use crate::limits::MAX_FILE_BYTES;
use crate::read_error::relayed;

/// What a cell and a row take in memory, besides their text.
const CELL_BYTES: usize = 16;
const ROW_BYTES: usize = 200;

struct Workbook {
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    /// Whether a formula's saved 0 is only a stand-in, as XlsxWriter leaves it.
    is_uncalculated: bool,
    /// What the cells so far take. Shared strings and distant cells make far more than the file has.
    bytes: usize,
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::whole(format!(
        "this zip archive cannot be read as an .xlsx workbook ({}): save the table as CSV",
        relayed(cause)
    ))
}

/// A page for each sheet that holds anything.
pub fn pages(bytes: Vec<u8>) -> Parsed<Vec<Page>> {
    let is_uncalculated = archive::check(&bytes).map_err(unreadable)?;
    let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut workbook, mut pages) = (Workbook { xlsx, is_uncalculated, bytes: 0 }, Vec::new());
    let sheets = workbook.xlsx.sheets_metadata().to_vec();
    for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let rows = workbook.rows(&sheet.name)?;
        if !rows.is_empty() {
            let (name, is_hidden) = (Some(sheet.name), sheet.visible != SheetVisible::Visible);
            pages.push(Page { name, is_hidden, ..Page::new(Body::Sheet(Sheet::Typed(rows))) });
        }
    }
    require!(!pages.is_empty(), 0, "the workbook is empty");
    Ok(pages)
}

impl Workbook {
    /// The rows that have cells, all as wide as the widest, from the first column that is used.
    fn rows(&mut self, sheet: &str) -> Parsed<Vec<Row>> {
        let mut spend = |bytes: usize| {
            self.bytes = self.bytes.saturating_add(bytes);
            let limit = MAX_FILE_BYTES >> 20;
            let fits = self.bytes as u64 <= MAX_FILE_BYTES;
            require!(fits, 0, "the workbook's cells take more than the limit of {limit} MiB");
            Ok(())
        };
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(unreadable)?;
        let (mut rows, mut last) = (Vec::<Row>::new(), None);
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
            let is_stand_in = self.is_uncalculated && cell.value == DataRef::Float(0.0);
            let value = value(&cell.value).filter(|_| !(is_stand_in && cell.formula.is_some()));
            if value.is_none() && cell.formula.is_none() {
                continue;
            }
            let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            let is_in_order = last.replace(cell.pos) < Some(cell.pos);
            require!(is_in_order, line, "the workbook's cells are out of order");
            let mut row = rows.pop_if(|row| row.line == line).unwrap_or_else(|| Row::new(line, []));
            let before = row.bytes();
            spend(CELL_BYTES * (column + 1 - row.len()) + if before == 0 { ROW_BYTES } else { 0 })?;
            (row.len()..column).for_each(|_| row.push("", Type::Text));
            match value {
                Some(value) => row.push_value(value),
                None => row.push("=", Type::Uncalculated),
            }
            spend(row.bytes() - before)?;
            rows.push(row);
        }
        rows.retain(|row| row.end() > 0);
        let left = rows.iter().map(Row::start).min().unwrap_or(0);
        let right = rows.iter().map(Row::len).max().unwrap_or(0);
        spend(rows.iter().map(|row| CELL_BYTES * (right - row.len())).sum())?;
        let fit = |row: Row| {
            let mut fitted = Row::new(row.line, (left..right).map(|column| row.cell(column)));
            fitted.is_comment = row.cell(left).text.starts_with('#') && row.end() == left + 1;
            fitted
        };
        Ok(rows.into_iter().map(fit).collect())
    }
}

fn value(data: &DataRef<'_>) -> Option<Value> {
    Some(Value::Text(match data {
        DataRef::Empty => return None,
        DataRef::Int(number) => return Some(Value::Number(*number as f64)),
        DataRef::Float(number) => return Some(Value::Number(*number)),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => date_or_time(moment),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
    }))
}

/// Never a bare number: a coordinate that a spreadsheet has turned into a date must be refused.
fn date_or_time(moment: &ExcelDateTime) -> String {
    /// The days from 1900 to the end of the year 9999, where spreadsheets stop.
    const LAST_DAY: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if moment.is_duration() || !(1.0..=LAST_DAY).contains(&days) {
        let seconds = (days * 86_400.0).round() as i64;
        return format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
