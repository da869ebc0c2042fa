//! The matrix that a table of places names. The table's names show which cells are labels.

use super::border::{Border, READ_AS_COSTS};
use super::form::{Form, Matrix};
use super::legs::Legs;
use super::{gaps, labels};
use crate::fault::{Fault, Parsed};
use crate::grid::{self, Layout};
use crate::names::{Names, counts_from};
use crate::numbers::Reals;
use crate::scan::Block;
use crate::settings::{is_setting, warn_of_shapes};
use crate::table::Table;

/// The costs between a table's places, from a file that may have other places too.
pub(crate) fn beside(content: &str, names: &Names, notes: &mut Vec<String>) -> Parsed<Matrix> {
    notes.extend(warn_of_shapes(content));
    let (table, above) = Table::sniff(content, is_setting).unzip();
    let guessed = || table.as_ref().and_then(Legs::guess).filter(|legs| legs.joins_any(names));
    if let Some(legs) = Legs::find(content).or_else(guessed) {
        return Form::Legs(legs).read(names, notes);
    }
    if let Some(table) = Table::candidates(content).find(|table| labels::lists(table, names)) {
        return within(&table, names, notes);
    }
    if let Some(table) = table.as_ref().filter(|table| starts_with_numbers_of(table, names)) {
        return within(&table.headed(), names, notes);
    }
    let (mut costs, reals) = match (stream(content, names.len()), &table) {
        (Ok(read), _) => read,
        (Err(fault), Some(table)) => return by_shape(content, table, fault, names, notes),
        (Err(fault), None) => return Err(fault),
    };
    if let (Some(border), Some(table)) = (Border::of(&costs), &table) {
        let are_names = names.has_most(border.labels.iter().map(String::as_str));
        if are_names && border.is_surely(names) {
            return within(&table.headed(), names, notes);
        }
        notes.extend((are_names || border.is_doubtful()).then(|| READ_AS_COSTS.to_owned()));
    }
    let header =
        above.flatten().map(|it| it.header).filter(|it| it.filled().count() == names.len());
    notes.extend(header.map(|header| {
        format!(
            "line {} of the matrix lacks the table's names, so the costs follow the order of the \
             table's rows",
            header.line
        )
    }));
    notes.extend(reals.warn_of_points(table.is_none_or(|table| table.delimiter != ',')));
    gaps::settle(&mut costs, names, notes);
    Ok(Matrix { costs, unit: None })
}

/// The costs under a header that names the places.
pub(crate) fn within(table: &Table<'_>, names: &Names, notes: &mut Vec<String>) -> Parsed<Matrix> {
    Form::Square(labels::under_header(table.clone())?).read(names, notes)
}

/// Whether there is a row more than there are places, and the first row names or counts them all.
fn starts_with_numbers_of(table: &Table<'_>, names: &Names) -> bool {
    let first = table.sample(1).pop().unwrap_or_default();
    let labels = || first.filled().map(|cell| cell.text);
    let has_all =
        names.hits(labels()) == names.len() || counts_from(labels()).is_some_and(|it| it <= 1);
    let rows = || table.column(0, names.len() + 1, |_| true).map(|cells| cells.len());
    names.len() > 2 && labels().count() == names.len() && has_all && rows() == Some(names.len() + 1)
}

/// All the costs as numbers alone, wrapped anywhere.
fn stream(content: &str, nodes: usize) -> Parsed<(Vec<f64>, Reals)> {
    let cause = "expected a header with the locations' names, or rows of numbers alone";
    let numbers = Block::new(content).below_title().ok_or_else(|| Fault::at(1, cause))?;
    let mut reals = Reals::default();
    let costs = grid::read(numbers, Layout::Full, nodes, &mut reals)?;
    reals.finish()?;
    Ok((costs, reals))
}

/// A file that is not just the right number of costs may have gaps, or labels that are numbers.
/// If it has no matrix's shape, the `fault` in counting its costs is the clearest.
fn by_shape(
    content: &str,
    table: &Table<'_>,
    fault: Fault,
    names: &Names,
    notes: &mut Vec<String>,
) -> Parsed<Matrix> {
    let Some(form) = Form::find(content)? else { return Err(fault) };
    let first = table.sample(1).pop().unwrap_or_default();
    if let Form::Square(square) = &form
        && square.top.is_none()
        && first.cell(first.start()).is_number()
    {
        let top = || first.filled().skip(1).map(|cell| cell.text);
        let side = square.side.iter().flatten().map(String::as_str);
        if square.side.is_some() && names.has_most(side) && square.has_idle_diagonal()? {
            return form.read(names, notes);
        }
        let has_header =
            names.has_most(top()) || (square.side.is_none() && counts_from(top()).is_some());
        if square.size() > names.len() && has_header {
            return within(&table.headed(), names, notes);
        }
        if !square.is_square() {
            return Err(fault);
        }
        if square.size() < names.len() && names.has_most(top()) {
            return within(&table.headed(), names, notes);
        }
    }
    form.read(names, notes)
}
