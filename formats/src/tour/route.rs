//! A tour as a table with a row for each stop, as `solve --out route.csv` writes it.

use std::collections::HashMap;

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::fault::{Fault, Parsed, require};
use crate::inert::inert_cell;
use crate::names::Names;
use crate::scan::Field;
use crate::table::{SPACE, Table};
use ftsp_model::NamedInstance;

/// Reads the column headed `name`, if there is one beside others.
pub(super) fn parse(content: &str, named: &NamedInstance) -> Parsed<Option<Listing>> {
    let column = |table: &Table, heading: &str| {
        table.header.cells().position(|cell| cell.text.eq_ignore_ascii_case(heading))
    };
    let is_route = |table: &Table| {
        table.delimiter != SPACE
            && table.header.filled().count() > 1
            && column(table, "name").is_some()
    };
    let Some(table) = Table::candidates(content).find(is_route) else { return Ok(None) };
    let (name_column, number_column) =
        (column(&table, "name").unwrap_or(0), column(&table, "stop"));
    let names = Names::new((0..named.instance.nodes()).map(|node| named.label(node)).collect());
    // The writer keeps a spreadsheet from taking a name for a formula.
    let guarded: HashMap<_, usize> =
        names.list().iter().map(|it| inert_cell(it)).zip(0..).collect();
    let (mut stops, mut last_number) = (Vec::new(), None);
    table.for_each_row(|row| {
        let name = row.cell(name_column);
        let node = guarded.get(name.text).copied().or_else(|| names.find(name.text));
        let node = node.ok_or_else(|| Fault::at(row.line, format!("no location is named {name}")))?;
        let number = number_column.map(|column| row.cell(column)).and_then(Field::real);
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
        Ok(())
    })?;
    Ok(Some(Listing::new(stops, 0, &named.instance)))
}
