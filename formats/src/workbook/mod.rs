//! An `.xlsx` workbook. A sheet is read as the CSV file that it would be saved as.

mod archive;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::fault::{Fault, Parsed, require};
use crate::limits::MAX_FILE_BYTES;
use crate::text::tidy;

pub(super) struct Workbook(Xlsx<Cursor<Vec<u8>>>);

fn unreadable(cause: impl Display) -> Fault {
    // The cause may quote the file at any length.
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(120).collect();
    Fault::whole(format!(
        "this zip archive cannot be read as an .xlsx workbook ({cause}): save the table as CSV"
    ))
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Parsed<Self> {
        archive::check(&bytes).map_err(unreadable)?;
        Xlsx::new(Cursor::new(bytes)).map(Self).map_err(unreadable)
    }

    /// The names of the sheets of cells, and whether each is visible.
    pub fn sheets(&self) -> impl Iterator<Item = (&str, bool)> {
        let sheets = self.0.sheets_metadata().iter();
        (sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet))
            .map(|sheet| (&*sheet.name, sheet.visible == SheetVisible::Visible))
    }

    /// A line for each of the sheet's rows, so that a message's line is the row's number.
    pub fn text(&mut self, sheet: &str) -> Parsed<String> {
        let (mut left, mut right) = (usize::MAX, 0);
        self.for_each_cell(sheet, |_, column, _| {
            (left, right) = (left.min(column), right.max(column));
            Ok(())
        })?;
        let (mut text, mut last) = (String::new(), None);
        self.for_each_cell(sheet, |row, column, value| {
            require!(last < Some((row, column)), row + 1, "the workbook's cells are out of order");
            let (end, breaks, start) = match last.replace((row, column)) {
                Some((same, before)) if same == row => (0, 0, column - before),
                Some((above, before)) => (right - before, row - above, column - left),
                None => (0, row, column - left),
            };
            let cell = quoted(value);
            require!(
                (text.len() + end + breaks + start + cell.len()) as u64 <= MAX_FILE_BYTES,
                row + 1,
                "as CSV, the sheet holds more than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            );
            text.extend([",".repeat(end), "\n".repeat(breaks), ",".repeat(start), cell]);
            Ok(())
        })?;
        Ok(text + &",".repeat(last.map_or(0, |(_, column)| right - column)))
    }

    /// Visits the row, column and value of each cell that has one. No grid is built, because two
    /// cells far apart would make a vast one.
    fn for_each_cell(
        &mut self,
        sheet: &str,
        mut visit: impl FnMut(usize, usize, &DataRef<'_>) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            if *cell.get_value() != DataRef::Empty {
                visit(row as usize, column as usize, cell.get_value())?;
            }
        }
        Ok(())
    }
}

/// A value as a cell of one line of CSV.
fn quoted(value: &DataRef<'_>) -> String {
    let text = match value {
        DataRef::Int(number) => return number.to_string(),
        DataRef::Float(number) => return number.to_string(),
        DataRef::Bool(truth) => return truth.to_string(),
        DataRef::DateTime(moment) => return date_or_time(moment),
        DataRef::Error(error) => tidy(&error.to_string()),
        DataRef::SharedString(text) => tidy(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            tidy(text)
        }
        DataRef::Empty => String::new(),
    };
    let text = text.replace(['\n', '\0'], " ");
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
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
