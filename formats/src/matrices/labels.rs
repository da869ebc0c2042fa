//! Which row and which column of a matrix hold names, where the names may be numbers.

use super::gaps::is_cost;
use super::square::Square;
use crate::fault::{Parsed, require};
use crate::limits::MAX_ROWS;
use crate::names::{Names, are_defaults, are_distinct, counts_from};
use crate::scan::Field;
use crate::table::{Row, SPACE, Table};

/// The rows from which a matrix's form is judged.
const SAMPLED_ROWS: usize = 5;

fn texts(row: &Row, from: usize) -> Vec<String> {
    (from..row.end()).map(|column| row.cell(column).text.to_owned()).collect()
}

fn strs(labels: &[String]) -> impl Iterator<Item = &str> + Clone {
    labels.iter().map(String::as_str)
}

fn are_words(labels: &[String]) -> bool {
    2 * strs(labels).filter(|label| !is_cost(Field::of(label))).count() > labels.len()
}

/// Whether most of the labels are among the others.
fn are_among(labels: &[String], others: Vec<String>) -> bool {
    2 * Names::new(others).hits(strs(labels)) > labels.len()
}

/// The cells of a column, and the end of the widest row.
fn column(table: &Table<'_>, column: usize) -> Parsed<(Vec<String>, usize)> {
    let (mut cells, mut widest) = (Vec::new(), 0);
    table.for_each_ragged_row(|row| {
        require!(cells.len() < MAX_ROWS, row.line, "the matrix has more than {MAX_ROWS} rows");
        cells.push(row.cell(column).text.to_owned());
        widest = widest.max(row.end());
        Ok(())
    })?;
    Ok((cells, widest))
}

/// The empty columns left of a table.
fn margin(table: &Table<'_>, rows: &[Row]) -> usize {
    rows.iter()
        .chain([&table.header])
        .filter(|row| row.end() > 0)
        .map(Row::start)
        .min()
        .unwrap_or(0)
}

/// Whether a header lists most of these places. A line of numbers alone may be a row of costs.
pub(super) fn lists(table: &Table<'_>, names: &Names) -> bool {
    let header = &table.header;
    let hits = |skipped| names.hits(header.cells().skip(skipped).map(|cell| cell.text));
    let may_be_costs =
        header.cells().all(is_cost) && (header.cell(0).is_number() || header.len() == names.len());
    let is_sentence = table.delimiter == SPACE && hits(0) + 1 < header.len();
    let is_row = names.find(header.cell(0).text).is_some()
        && header.cells().skip(1).all(is_cost)
        && hits(0) < header.filled().count();
    !may_be_costs
        && !is_sentence
        && !is_row
        && (2 * hits(1) > names.len()
            || (header.numbers() == 0
                && header.len() >= names.len().max(2)
                && 2 * hits(0) > names.len()))
}

/// The column whose first rows repeat words of the header, each over a column of costs.
pub(super) fn column_of_words(table: &Table<'_>) -> Option<usize> {
    let header = &table.header;
    if header.filled().count() < 2 || header.cells().skip(1).all(is_cost) {
        return None;
    }
    let (rows, top) = (table.sample(SAMPLED_ROWS), Names::new(texts(header, 0)));
    let corner = usize::from(rows.iter().any(|row| row.len() > header.len()));
    let margin = margin(table, &rows);
    (margin..margin + 3).chain([header.end() - 1, header.end()]).find(|&side| {
        let labels = Vec::from_iter(rows.iter().map(|row| row.cell(side).text.to_owned()));
        let places = Vec::from_iter(top.find_all(&labels).into_iter().flatten());
        let holds_costs = |&place: &usize| {
            place == side || rows.iter().any(|row| is_cost(row.cell(place + corner)))
        };
        // A leg's row has two names, and so has the row of another leg above it.
        let is_leg = |row: &Row| {
            let has_two_names = (0..2).all(|at| !is_cost(row.cell(at)));
            has_two_names && (row.end() == 3 || header.numbers() > 0)
        };
        are_words(&labels)
            && are_distinct(strs(&labels))
            && 2 * places.len() > labels.len()
            && places.iter().all(holds_costs)
            && !rows.iter().all(is_leg)
    })
}

/// The last column, if it has the one word of a header of numbers, and the first has no names.
fn last_column_of_numbers(table: &Table<'_>, rows: &[Row], margin: usize) -> Option<usize> {
    let header = &table.header;
    let word = (margin..header.end()).find(|&at| !header.cell(at).is_number())?;
    let names = |at: usize| {
        let cells = Vec::from_iter(rows.iter().map(|row| row.cell(at).text.to_owned()));
        Names::new(texts(header, margin + 1)).hits(strs(&cells))
    };
    (word + 1 == header.end() && word > margin + 1 && names(word) > names(margin)).then_some(word)
}

/// The matrix under a header of names.
pub(super) fn under_header(table: Table<'_>) -> Parsed<Square<'_>> {
    let rows = table.sample(SAMPLED_ROWS);
    let (header, margin) = (table.header.clone(), margin(&table, &rows));
    let at = column_of_words(&table)
        .or_else(|| last_column_of_numbers(&table, &rows, margin))
        .unwrap_or(margin);
    let (side, widest) = column(&table, at)?;
    let [whole, after] = [margin, at + 1].map(|from| texts(&header, from));
    if at > margin && after.is_empty() {
        let top = whole.into_iter().take(at - margin).collect();
        return Square::new(table, margin, Some(top), Some(side));
    }
    // R leaves out the corner, so that its header is a cell short of the rows.
    let lacks_corner = header.start() == at && widest == header.end() + 1;
    let has_row_numbers = are_defaults(&side) && (lacks_corner || side.len() == after.len());
    let has_room = lacks_corner || side.len() != whole.len() || !header.cell(at).is_number();
    let has_number_names = has_room && are_distinct(strs(&side)) && are_among(&side, whole.clone());
    if !(are_words(&side) || header.start() > margin || has_row_numbers || has_number_names) {
        return Square::new(table, margin, Some(whole), None);
    }
    let corner = texts(&Row::new(0, [header.cell(at).text]), 0);
    let corner_is_place = are_among(&corner, side.clone()) && !are_among(&corner, after.clone());
    if lacks_corner && (corner_is_place || whole.len() == side.len()) {
        return Square::new(table, at + 1, Some(whole), Some(side));
    }
    let cause = "the first column must hold the rows' names, under an empty cell or `from/to`";
    require!(!corner_is_place, header.line, "{cause}");
    Square::new(table, at + 1, Some(after), Some(side))
}

/// The matrix in rows of numbers, whose first row or column may still be names. The line `above`
/// is its header, if that has a name for each column.
pub(super) fn in_numbers<'a>(table: Table<'a>, above: Option<Table<'a>>) -> Parsed<Square<'a>> {
    let rows = table.sample(SAMPLED_ROWS);
    let margin = margin(&table, &rows);
    let (side, widest) = column(&table, margin)?;
    let has_words = are_words(&side);
    if let Some(above) = above {
        let top = texts(&above.header, above.header.start());
        let columns = side.len().max(widest - margin - usize::from(has_words));
        let has_corner = top.len() == side.len() + 1 && widest - margin == top.len();
        let fits = top.len() > 1 && (has_corner || top.len() == side.len() || top.len() == columns);
        // Any title has spaces, so there it takes more than the number of its words.
        let is_related = !has_words
            || table.delimiter != SPACE
            || are_defaults(&top)
            || are_among(&side, top.clone());
        if fits && is_related && are_distinct(strs(&top)) {
            return under_header(above);
        }
    }
    if starts_with_labels(&rows, margin, &side, widest) {
        return under_header(table.headed());
    }
    let is_whole = |label: &str| Field::of(label).count().is_ok();
    let is_column_more = widest - margin == side.len() + 1;
    if has_words || (is_column_more && strs(&side).all(is_whole) && are_distinct(strs(&side))) {
        return Square::new(table, margin + 1, None, Some(side));
    }
    Square::new(table, margin, None, None)
}

/// Whether the first row of numbers numbers the columns.
fn starts_with_labels(rows: &[Row], margin: usize, side: &[String], widest: usize) -> bool {
    let [first, second, ..] = rows else { return false };
    let corner = first.cell(margin);
    let top = texts(first, margin + usize::from(!corner.is_finite()));
    let repeated = are_among(&side[1..], top.clone());
    if top.len() < 2 || !are_distinct(strs(&top)) || !strs(&top).all(|it| Field::of(it).is_finite())
    {
        false
    } else if corner.is_finite() {
        let is_row_more = side.len() == top.len() + 1;
        let are_whole = strs(&top).all(|label| Field::of(label).count().is_ok());
        is_row_more && are_whole && (widest == first.end() || repeated)
    } else {
        // A symmetric matrix with an empty diagonal also repeats its first row in its first column.
        let like_diagonal = second.cell(margin + 1).text == corner.text;
        let has_words = are_words(&side[1..]) && corner.is_blank();
        has_words || (repeated && (!like_diagonal || counts_from(strs(&top)).is_some()))
    }
}
