//! A header for a table of places that has none.

use super::roles::Role;
use crate::fault::{Fault, Parsed, require};
use crate::names::{are_defaults, are_distinct, counts_from};
use crate::read_error::quoted_list;
use crate::scan::Field;
use crate::settings::{Measure, Settings, is_setting};
use crate::table::{Row, SPACE, Table};

/// The columns that a table with no header may have.
const HEADLESS_COLUMNS: usize = 20;
/// The rows from which its columns are judged.
const SAMPLED_ROWS: usize = 100;

/// A table of rows of numbers, under the header that they suggest.
pub(crate) fn guess<'a>(content: &'a str, notes: &mut Vec<String>) -> Parsed<Option<Table<'a>>> {
    let Some((mut table, above)) = Table::sniff(content, is_setting) else { return Ok(None) };
    let mut rows = table.sample(SAMPLED_ROWS);
    if is_numbered(&rows) {
        notes.push(format!("line {} numbers the columns, and is not a place", rows[0].line));
        table = table.headed();
        rows.remove(0);
    }
    let width = if table.delimiter == SPACE {
        rows.iter().map(Row::len).min()
    } else {
        rows.iter().map(Row::len).max()
    };
    let width = width.unwrap_or(0);
    if rows.len() < 2
        || width > HEADLESS_COLUMNS
        || (table.delimiter == SPACE && rows.iter().any(|row| row.numbers() > width))
    {
        return Ok(None);
    }
    table.header = Row::new(table.header.line, vec![""; width]);
    let measure = Settings::parse(table.title, &mut Vec::new())?.measure;
    let on_globe = matches!(measure, Measure::Metric(metric) if metric.is_on_globe());
    let Some(headings) = headings(&table.sample(SAMPLED_ROWS), width, on_globe)? else {
        return Ok(None);
    };
    if let Some(above) = above {
        check_above(&above.header, &table, width, notes)?;
    }
    let shown = Vec::from_iter(headings.iter().map(|it| it.unwrap_or("?"))).join(",");
    notes.push(format!(
        "there is no header, so the columns are read as `{shown}`: to read them otherwise, add one"
    ));
    let cells =
        headings.iter().zip(1..).map(|(it, at)| it.map_or(format!("column {at}"), str::to_owned));
    table.header = Row::new(table.header.line, cells);
    Ok(Some(table))
}

/// Whether the first row is pandas's `0,1` or `,0,1,2`, where it could be a place.
fn is_numbered(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let is_digit = |cell: Field| cell.text.len() == 1;
    let differs =
        |row: &Row| row.filled().any(|cell| cell.count().is_err() || cell.text.contains('.'));
    counts_from(first.filled().map(|cell| cell.text)) == Some(0)
        && first.filled().all(is_digit)
        && !rest.is_empty()
        && (first.start() > rest[0].start() || rest.iter().all(differs))
}

/// The line above the rows may count them, or be a header with no heading that we know.
fn check_above(
    above: &Row,
    table: &Table<'_>,
    width: usize,
    notes: &mut Vec<String>,
) -> Parsed<()> {
    let cells = Vec::from_iter(above.filled().map(|cell| cell.text.to_owned()));
    if let (Ok(stated), 1) = (above.cell(above.start()).count(), cells.len()) {
        let mut found = 0;
        table.for_each_ragged_row(|_| {
            found += 1;
            Ok(())
        })?;
        require!(
            stated == found,
            above.line,
            "this line counts {stated} places, but {found} rows follow"
        );
    } else if table.delimiter != SPACE
        && (width.max(3) - 1..=width).contains(&cells.len())
        && !are_defaults(&cells)
    {
        let cause = format!(
            "none of {} is a heading of coordinates: use `x` and `y`, or `latitude` and `longitude`",
            quoted_list(&cells)
        );
        return Err(Fault::at(above.line, cause));
    } else {
        notes.push(format!("line {} is taken for a title, and is not a place", above.line));
    }
    Ok(())
}

/// A name or a number, two coordinates, and perhaps a family and its demand.
fn headings(
    rows: &[Row],
    width: usize,
    on_globe: bool,
) -> Parsed<Option<Vec<Option<&'static str>>>> {
    let column = |at: usize| rows.iter().map(move |row| row.cell(at));
    let is_numeric =
        |&at: &usize| 2 * column(at).filter(|cell| cell.is_finite()).count() > rows.len();
    let is_filled = |&at: &usize| column(at).any(|cell| !cell.text.is_empty());
    let (mut numbers, words): (Vec<_>, Vec<_>) = (0..width).filter(is_filled).partition(is_numeric);
    let is_id = |at| {
        column(at).all(|cell| cell.count().is_ok()) && are_distinct(column(at).map(|it| it.text))
    };
    let has_zero_diagonal = numbers.len() > 2
        && rows.iter().zip(&numbers).all(|(row, &at)| row.cell(at).real() == Some(0.0));
    if has_zero_diagonal && (numbers.len() > 3 || !is_id(numbers[0])) {
        let (count, line) = (numbers.len(), rows[rows.len() - 1].line);
        let cause = format!(
            "this looks like a matrix, but its rows are not {count}, each of {count} costs"
        );
        return Err(Fault::at(line, cause));
    }
    let is_before_text = |at: usize| numbers.get(1).is_some_and(|&next| next > at + 1);
    let id = numbers
        .first()
        .copied()
        .filter(|&at| is_id(at) && (numbers.len() > 2 || is_before_text(at)));
    numbers.retain(|&at| Some(at) != id);
    let counts = id.is_some_and(|at| counts_from(column(at).map(|cell| cell.text)).is_some());
    let (&[first, second, ..], true) =
        (&numbers[..], numbers.len() <= 3 || counts || words.first() == Some(&0))
    else {
        return Ok(None);
    };
    let mut headings = vec![None; width];
    let axes = if on_globe { [Role::Latitude, Role::Longitude] } else { [Role::X, Role::Y] };
    [headings[first], headings[second]] = axes.map(|role| Some(role.heading()));
    let has_depot = |&at: &usize| column(at).any(|cell| cell.text.eq_ignore_ascii_case("depot"));
    let name = words
        .first()
        .copied()
        .filter(|&at| at < first || are_distinct(column(at).map(|it| it.text)));
    if let Some(name) = name.or(id) {
        headings[name] = Some(Role::Name.heading());
    }
    if let Some(family) = words.iter().copied().filter(|&at| Some(at) != name).find(has_depot) {
        headings[family] = Some(Role::Family.heading());
        if family + 2 == width
            && column(family + 1).all(|cell| cell.is_blank() || cell.count().is_ok())
            && family > second
        {
            headings[family + 1] = Some(Role::Demand.heading());
        }
    }
    Ok(Some(headings))
}
