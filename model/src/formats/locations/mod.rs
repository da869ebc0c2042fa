//! The CSV format: a row for each location, under the user's own names.

mod columns;
mod distance;
mod matrix_file;
mod roster;
mod table;

use std::path::Path;

use super::counts::check_nodes;
use super::fault::{Parsed, require};
use super::numbers::Reals;
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES};
use crate::{Costs, Instance, Metric, NamedInstance, Point};
use columns::{Column, Columns};
use distance::Distance;
use roster::Roster;
pub(super) use roster::name_key;
use table::{Row, Table};

/// The unused columns that a note names: a line or two of them.
const LISTED_COLUMNS: usize = 12;

/// The table of locations, if this is one.
pub(super) fn find(content: &str) -> Option<Table<'_>> {
    Table::find(content, columns::is_header)
}

/// A matrix file is looked for from `folder`.
pub(super) fn parse(table: &Table<'_>, folder: &Path) -> Parsed<NamedInstance> {
    let columns = Columns::new(&table.header)?;
    let distance = Distance::new(table, &columns)?;
    let limit = if distance.matrix.is_some() { MAX_MATRIX_NODES } else { MAX_NODES };
    let (mut roster, mut reals, mut points) = (Roster::default(), Reals::default(), Vec::new());
    table.for_each_row(|row| {
        check_nodes(roster.len() + 1, limit, row.line)?;
        if let Some(axes) = distance.axes {
            points.push(point(row, &columns, distance.metric, axes, &mut reals)?);
        }
        roster.add(row, &columns)
    })?;
    reals.finish()?;
    let order = roster.order(table.header.line)?;
    let (families, family_labels) = roster.families()?;

    let mut notes = notes(table, &columns, &distance);
    notes.extend(table.warn_of_points(&reals).into_iter().chain(roster.respelling.take()));

    let points: Vec<_> = order.iter().filter_map(|&row| points.get(row).copied()).collect();
    let measured = Costs::Points(distance.metric, points);
    let display = distance.axes.and(measured.positions());
    let costs = match distance.matrix {
        Some(file) => {
            let path = folder.join(file.replace('\\', "/"));
            Costs::Matrix(reorder(&matrix_file::read(&path, &roster, &mut notes)?, &order))
        }
        None => measured,
    };
    Ok(NamedInstance {
        display,
        labels: Some(order.iter().map(|&row| roster.name(row).text.to_owned()).collect()),
        family_labels: Some(family_labels),
        notes,
        ..NamedInstance::new("", Instance::new(costs, families)?)
    })
}

fn point(
    row: &Row,
    columns: &Columns,
    metric: Metric,
    axes: [Column; 2],
    reals: &mut Reals,
) -> Parsed<Point> {
    let (first, second) = (columns.filled(row, axes[0])?, columns.filled(row, axes[1])?);
    let point = [reals.coordinate(first)?, reals.coordinate(second)?, 0.0];
    require!(
        metric.accepts(point),
        row.line,
        "latitude {first} and longitude {second} are not on the globe: are they swapped?"
    );
    Ok(point)
}

/// The matrix with its rows and columns in `order`.
fn reorder(matrix: &[f64], order: &[usize]) -> Vec<f64> {
    let row = |&from: &usize| order.iter().map(move |&to| matrix[from * order.len() + to]);
    order.iter().flat_map(row).collect()
}

/// What was passed over or assumed, in case the user meant something by it.
fn notes(table: &Table<'_>, columns: &Columns, distance: &Distance<'_>) -> Vec<String> {
    let mut notes = Vec::new();
    if !columns.unused.is_empty() {
        let (listed, others) = columns.unused.split_at(columns.unused.len().min(LISTED_COLUMNS));
        let more = if others.is_empty() { "" } else { " and more" };
        notes.push(format!("these columns are not used: {}{more}", listed.join(", ")));
    }
    if !distance.stated && !table.title.trim().is_empty() {
        let metric = distance.metric;
        notes.push(format!("distances are {metric}: no line sets `distance` or `matrix`"));
    }
    notes
}
