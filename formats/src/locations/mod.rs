//! A table of the user's own places, of which only the places are required.

mod angles;
mod assemble;
mod columns;
mod coordinates;
mod distance;
mod ends;
mod families;
pub(super) mod header;
pub(super) mod headless;
mod marks;
mod naming;
mod roles;
mod roster;
mod sheet;

use super::fault::{Fault, Parsed, require};
use super::matrices::{self, Alone, Matrix};
use super::names::Names;
use super::settings::{Measure, Settings};
use super::source::{Page, Source};
use super::table::Table;
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES};
use assemble::{assemble, check_members, reorder, user_columns};
use columns::Columns;
use coordinates::Coordinates;
use distance::Distance;
use ends::{Ends, Marks};
use families::{DEPOT, Families};
use ftsp_model::{Costs, Metric, NamedInstance};
use naming::Evidence;
use roster::Roster;
use sheet::Sheet;

/// Reads a table. If it has a column of costs for each place, `own_columns` has the places' names.
pub(super) fn parse(
    table: &Table<'_>,
    own_columns: Option<&Names>,
    source: &mut Source,
    notes: &mut Vec<String>,
) -> Parsed<NamedInstance> {
    let mut settings = Settings::parse(table.title, notes)?;
    let own_columns = own_columns.filter(|_| matches!(settings.measure, Measure::Unstated));
    let sheet =
        Sheet::load(table, |heading| own_columns.is_none_or(|it| it.find(heading).is_none()))?;
    let matrix_name = if let Measure::Matrix(name) = settings.measure { Some(name) } else { None };
    if own_columns.is_some() {
        settings.measure = Measure::Matrix("");
    }
    let coordinates = Coordinates::choose(&sheet, &settings.measure, notes)?;
    let distance = coordinates
        .as_ref()
        .map(|it| Distance::new(&sheet, it, &settings, table.delimiter, notes))
        .transpose()?;
    let points = distance.as_ref().map_or(&[][..], |distance| &distance.points);
    // The table's own faults come before those of the matrix.
    let page = matrix_name.map(|name| matrix_page(source, name, notes));
    let matrix_names = || matrices::names_in(&page.as_ref()?.as_ref().ok()?.content);
    let axes = coordinates.as_ref().map_or(&[][..], |coordinates| &coordinates.columns);
    let columns =
        Columns::choose(&sheet, &Evidence { points, axes, matrix_names: &matrix_names }, notes);
    let limit =
        if matches!(settings.measure, Measure::Matrix(_)) { MAX_MATRIX_NODES } else { MAX_NODES };
    let mut roster =
        Roster::new(&sheet, columns.name, points, columns.family.is_some(), limit, notes)?;
    if columns.name.is_none()
        && let Some(names) = matrix_names().filter(|names| names.len() == roster.names.len())
    {
        notes.push("the rows take the matrix's names, in its order".to_owned());
        roster.names = Names::new(names);
    }
    let families = Families::new(&sheet, &columns, &roster)?;
    let marks = marks::find(&sheet, &columns, &roster, &families, &settings);
    let ends = Ends::new(&settings, &roster.names, marks, notes)?;
    check_members(&sheet, &roster, &families, &ends)?;
    let stated = (!families.is_empty()).then(|| families.finish(notes)).transpose()?;

    let order = ends.order(roster.names.len());
    let first_rows = order.iter().map(|&place| roster.first_row[place]);
    let measured = distance.as_ref().map(|it| it.costs(first_rows, &settings.measure, notes));
    let display = measured.as_ref().and_then(Costs::positions);
    let on_globe = matches!(measured, Some(Costs::Points(Metric::GreatCircle, _)));
    let matrix = match page.transpose()? {
        Some(page) => Some(
            matrices::beside(&page.content, &roster.names, notes).map_err(|it| page.blame(it))?,
        ),
        None => own_columns.map(|_| matrices::within(table, &roster.names, notes)).transpose()?,
    };
    let (costs, unit) = match (matrix, measured) {
        (Some(Matrix { costs, unit }), _) => (Costs::Matrix(reorder(costs, &order)), unit),
        (None, Some(costs)) => (costs, coordinates.and_then(|it| it.unit(&sheet, notes))),
        (None, None) => return Err(Fault::at(table.header.line, "the table has no costs")),
    };
    let named = assemble(costs, stated, &roster.names, &ends, notes)?;
    let columns = user_columns(&sheet, &columns, &roster, &families, &ends);
    Ok(NamedInstance { display, unit, on_globe: on_globe || named.on_globe, columns, ..named })
}

/// Reads a file that is only a matrix as a table of its names.
pub(super) fn of_matrix(alone: Alone<'_>, notes: &mut Vec<String>) -> Parsed<NamedInstance> {
    let Alone { title, names, matrix } = alone;
    let settings = Settings::parse(title, notes)?;
    let is_measured = !matches!(settings.measure, Measure::Unstated);
    require!(!is_measured, 1, "this file is a matrix, so no line above it can set other costs");
    let likely = names.find(DEPOT).map(|place| (place, "by its name".to_owned()));
    let ends = Ends::new(
        &settings,
        &names,
        Marks { sure: Vec::new(), likely: Vec::from_iter(likely) },
        notes,
    )?;
    let costs = Costs::Matrix(reorder(matrix.costs, &ends.order(names.len())));
    Ok(NamedInstance { unit: matrix.unit, ..assemble(costs, None, &names, &ends, notes)? })
}

fn matrix_page(source: &mut Source, name: &str, notes: &mut Vec<String>) -> Parsed<Page> {
    let mut page = source.beside(name, notes)?;
    if let Some(csv) = matrices::as_csv(&page.content, notes).map_err(|fault| page.blame(fault))? {
        page.content = csv;
    }
    Ok(page)
}
