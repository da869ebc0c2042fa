//! A tour as a table with a row for each stop, as `solve --out route.csv` writes it.

use std::collections::HashMap;

use std::ops::ControlFlow;

use ftsp_model::NamedInstance;

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::cell::Cell;
use crate::containers::{Row, SPACE, Sheet};
use crate::fault::{Fault, Parsed, require};
use crate::inert::inert_cell;
use crate::names::Names;

/// Reads the column headed `name`, if there is one beside others.
pub(super) fn parse(sheet: &Sheet, named: &NamedInstance) -> Parsed<Option<Listing>> {
    let column = |row: &Row, heading: &str| row.cells().position(|cell| cell.is(heading));
    let is_header = |row: &Row| row.filled().count() > 1 && column(row, "name").is_some();
    let header = sheet.head().0.into_iter().find(is_header).filter(|_| sheet.delimiter() != SPACE);
    let Some(header) = header else { return Ok(None) };
    let (name_column, number_column) =
        (column(&header, "name").unwrap_or(0), column(&header, "stop"));
    let names = Names::new((0..named.instance.nodes()).map(|node| named.label(node)).collect());
    // The writer keeps a spreadsheet from taking a name for a formula.
    let guarded: HashMap<_, usize> =
        names.list().iter().map(|it| inert_cell(it)).zip(0..).collect();
    let (mut stops, mut last_number) = (Vec::new(), None);
    sheet.scan(|row| {
        if row.line <= header.line || row.is_comment {
            return Ok(ControlFlow::Continue(()));
        }
        let name = row.cell(name_column);
        let node = guarded.get(name.text).copied().or_else(|| names.find(name.text));
        let node = node.ok_or_else(|| Fault::at(row.line, format!("no location is named {name}")))?;
        let number = number_column.map(|column| row.cell(column)).and_then(Cell::real);
        require!(
            number.is_none() || number >= last_number,
            row.line,
            "the rows are not in the order of their `stop` numbers: sort them, or take that column out"
        );
        last_number = number.or(last_number);
        require!(stops.len() < MAX_STOPS, row.line, "{TOO_LONG}");
        // A stop may have a row for each thing that is picked there.
        if stops.last().is_none_or(|&(last, _)| last != node) {
            stops.push((node, Some(row.line)));
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(Some(Listing::new(stops, 0, &named.instance)))
}
