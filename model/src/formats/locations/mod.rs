//! The CSV format: a row for each location, under the user's own names.

mod columns;
mod distance;
mod matrix_file;
mod roster;
mod table;

use std::path::Path;

use super::fault::{Parsed, require};
use super::numbers::Reals;
use super::scan::check_nodes;
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES};
use crate::{Costs, Instance, Metric, NamedInstance, Point};
use columns::{Column, Columns};
use distance::Distance;
use roster::Roster;
use table::{Row, Table};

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
        if let Some((metric, axes)) = distance.geometry {
            points.push(point(row, &columns, metric, axes, &mut reals)?);
        }
        roster.add(row, &columns)
    })?;
    reals.finish()?;
    let order = roster.order(table.header.line)?;
    let (families, family_labels) = roster.families()?;

    let geometry = distance
        .geometry
        .map(|(metric, _)| Costs::Points(metric, order.iter().map(|&row| points[row]).collect()));
    let display = geometry.as_ref().and_then(Costs::positions);
    let costs = match geometry.filter(|_| distance.matrix.is_none()) {
        Some(costs) => costs,
        None => {
            let file = distance.matrix.map(|name| name.text.replace('\\', "/"));
            let matrix = matrix_file::read(&folder.join(file.unwrap_or_default()), &roster)?;
            Costs::Matrix(reorder(&matrix, &order))
        }
    };
    Ok(NamedInstance {
        display,
        labels: Some(order.iter().map(|&row| roster.name(row).text.to_owned()).collect()),
        family_labels: Some(family_labels),
        notes: notes(table, &columns, &distance, &reals).chain(roster.respelling).collect(),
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
fn notes(
    table: &Table<'_>,
    columns: &Columns,
    distance: &Distance<'_>,
    reals: &Reals,
) -> impl Iterator<Item = String> + use<> {
    let unused = (!columns.unused.is_empty())
        .then(|| format!("these columns are not used: {}", columns.unused.join(", ")));
    let assumed = distance.geometry.filter(|_| !distance.stated && !table.title.trim().is_empty());
    let assumed = assumed.map(|(metric, _)| {
        format!("distances are {metric}: no line above the header sets `distance` or `matrix`")
    });
    // Where semicolons part the cells, a point often parts the thousands.
    let point = reals.doubtful_point().filter(|_| table.delimiter == ';');
    let point = point.map(|number| format!("the point in {number} is read as a decimal point"));
    [unused, assumed, point].into_iter().flatten()
}
