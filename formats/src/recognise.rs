//! Which format a file is in. The surer a format's marks, the sooner it is tried.

use super::fault::{Fault, Parsed};
use super::locations::header::{self, Likeness};
use super::locations::headless;
use super::matrices::Alone;
use super::names::Names;
use super::scan::Block;
use super::settings::{names_a_matrix, warn_of_shapes};
use super::source::Source;
use super::table::Table;
use super::{ReadOptions, locations, matrices, matrix, tsplib};
use crate::limits::MAX_MATRIX_NODES;
use ftsp_model::NamedInstance;

const NOT_AN_INSTANCE: &str = "this is not an instance: expected a table with a header such as \
                               `name,x,y`, a matrix of costs, or TSPLIB's keywords";

const NO_HEADER: &str = "a `matrix` line needs a table below it, under a header such as `name`";
const OR_ELSE: &str = "if these are places or legs, add a header such as `x,y` or `from,to,cost`";

/// Whether a sheet is a table of places, where a workbook's others may hold costs or remarks.
pub(super) fn has_places(content: &str) -> bool {
    header::find(content).is_some_and(|(_, likeness)| likeness >= Likeness::Families)
}

pub(super) fn parse(
    content: &str,
    source: &mut Source,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Parsed<NamedInstance> {
    let file = Block::new(content);
    let first = file.lines().next().ok_or_else(|| Fault::whole("the file is empty"))?;
    if tsplib::recognises(file) {
        notes.extend(warn_of_shapes(content));
        return tsplib::parse(file, options);
    }
    let converted = matrices::as_csv(content, notes)?;
    let content = converted.as_deref().unwrap_or(content);
    let (table, likeness) = header::find(content).unzip();
    let own_columns = table.as_ref().and_then(places_in_header);
    if let (Some(table), Some(Likeness::Plain)) = (&table, likeness) {
        return locations::parse(table, own_columns.as_ref(), source, notes);
    }
    let numbers = Block::new(content).below_title();
    let published = match numbers.map(matrix::parse) {
        Some(Ok(named)) => {
            notes.extend(warn_of_shapes(content));
            return Ok(named);
        }
        Some(Err(fault)) if table.is_none() && numbers.is_some_and(matrix::recognises) => {
            return Err(fault);
        }
        other => other.and_then(Result::err),
    };
    if let Some(table) = &table {
        // A matrix may have places called `X` and `Y`, or `Product`.
        let is_matrix =
            own_columns.as_ref().is_some_and(|it| table.header.filled().count() <= it.len() + 1);
        if !is_matrix && (likeness >= Some(Likeness::Places) || own_columns.is_some()) {
            return locations::parse(table, own_columns.as_ref(), source, notes);
        }
    }
    if let Some(alone) = Alone::find(content, notes)? {
        return locations::of_matrix(alone, notes);
    }
    match table.map_or_else(|| headless::guess(content, notes), |table| Ok(Some(table)))? {
        Some(table) => locations::parse(&table, None, source, notes),
        None if names_a_matrix(content) => Err(Fault::at(first.number, NO_HEADER)),
        None => {
            Err(published.map_or(Fault::at(first.number, NOT_AN_INSTANCE), |it| it.advise(OR_ELSE)))
        }
    }
}

/// The names in a table's first column, if its header has a column of costs for each.
fn places_in_header(table: &Table<'_>) -> Option<Names> {
    let header = Names::new(table.header.cells().map(|cell| cell.text.to_owned()).collect());
    let is_headed = |name: &str| !name.is_empty() && header.find(name).is_some();
    let first = table.sample(1).pop()?;
    let column = (first.start()..first.start() + 2).find(|&at| is_headed(first.cell(at).text))?;
    let names = table.column(column, MAX_MATRIX_NODES, is_headed)?;
    (names.len() > 1).then(|| Names::new(names))
}
