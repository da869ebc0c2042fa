//! Which row and which column of a matrix hold names, and which places those are.

use super::border;
use super::square::Square;
use crate::cell::Cell;
use crate::containers::{Row, SPACE};
use crate::fault::{Fault, Parsed, require};
use crate::limits::{MAX_ROWS, check_rows};
use crate::names::{Names, are_defaults, are_distinct};
use crate::roles::Role;
use crate::table::Table;

fn texts<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Vec<String> {
    cells.map(|cell| cell.text.to_owned()).collect()
}

fn strs(labels: &[String]) -> impl Iterator<Item = &str> + Clone {
    labels.iter().map(String::as_str)
}

/// The number of rows, and the end of the widest.
fn measure(table: &Table<'_>) -> Parsed<(usize, usize)> {
    let (mut height, mut width) = (0, 0);
    table.for_each_row(|row| {
        (height, width) = (height + 1, width.max(row.end()));
        check_rows(height - 1, MAX_ROWS, row.line)
    })?;
    Ok((height, width))
}

fn holds_words(table: &Table<'_>, column: usize) -> bool {
    2 * table.sample.iter().filter(|row| !row.cell(column).is_cost()).count() > table.sample.len()
}

/// The column whose cells repeat the header, each over a column of costs. It is among the first or
/// the last.
pub fn matching_column(table: &Table<'_>) -> Option<usize> {
    let header = table.header.as_ref()?;
    let top = Names::new(texts(header.cells()));
    let corner = usize::from(table.sample.iter().any(|row| row.end() > header.end()));
    let margin = table.sample.iter().map(Row::start).min()?;
    (margin..margin + 3).chain([header.end().saturating_sub(1), header.end()]).find(|&side| {
        let labels = texts(table.sample.iter().map(|row| row.cell(side)));
        let mut found = Vec::from_iter(top.find_all(&labels).into_iter().flatten());
        let heads_costs =
            |&at: &usize| table.sample.iter().any(|row| row.cell(at + corner).is_cost());
        // Numbers that repeat the header's first cell too are costs, with no room for names.
        let has_room = corner == 1
            || holds_words(table, side)
            || !found.contains(&side)
            || !header.cell(side).is_number();
        found.retain(heads_costs);
        found.sort_unstable();
        found.dedup();
        has_room && 2 * found.len() > labels.len()
    })
}

/// The matrix in a table, with whatever labels it has.
pub fn square<'a>(table: &Table<'a>, names: Option<&Names>) -> Parsed<Square<'a>> {
    let (height, width) = measure(table)?;
    require!(height > 0, table.line(), "the matrix has no rows");
    let margin = table.sample.iter().chain(&table.header).map(Row::start).min().unwrap_or(0);
    let words = (margin..margin + 2).rfind(|&column| holds_words(table, column));
    let matching = matching_column(table);
    let heads_columns = |header: &&Row| {
        let top = texts(header.filled());
        let columns = height.max(width.saturating_sub(words.map_or(margin, |column| column + 1)));
        let is_known = names.is_some_and(|names| 2 * names.hits(strs(&top)) > names.len());
        // Any title has spaces, so there it takes more than the number of its words.
        let is_related = words.is_none() || table.delimiter() != SPACE || are_defaults(&top);
        let is_as_wide = (columns..=columns + 2).contains(&(header.end() - margin));
        let fits = (is_as_wide || top.len() == height) && are_distinct(strs(&top));
        matching.is_some() || is_known || table.options.header.is_some() || (fits && is_related)
    };
    let Some(header) = table.header.as_ref().filter(heads_columns) else {
        if table.options.header.is_none() && border::is_header(table, height, names)? {
            let mut table = table.with_first_row_as_header();
            table.options.header = Some(Some(table.line()));
            return square(&table, names);
        }
        let firsts = || table.sample.iter().map(|row| row.cell(margin));
        let are_numbers = width - margin == height + 1
            && firsts().all(|cell| cell.count().is_ok())
            && are_distinct(firsts().map(|cell| cell.text));
        let side = words.or(are_numbers.then_some(margin));
        return Square::new(table.without_header(), side.map_or(margin, |it| it + 1), None, side);
    };
    let is_last = matching.is_some_and(|column| column > margin && column + 1 >= width);
    // R leaves out the corner, so that its header is a cell short of the rows.
    let lacks_corner = !is_last && header.start() == margin && width == header.end() + 1;
    let has_corner = lacks_corner
        || header.start() > margin
        || header.end() - margin == height + 1 && width == header.end();
    let side = matching.or(words).or(has_corner.then_some(margin));
    let start = side.max(words).filter(|_| !is_last).map_or(margin, |column| column + 1);
    let end = if is_last { width - 1 } else { header.end() + usize::from(lacks_corner) };
    let top = texts((start..end).map(|column| header.cell(column - usize::from(lacks_corner))));
    // Where the header only numbers the columns, a column of words beside those numbers names them.
    let is_in_order =
        |column| table.sample.iter().zip(&top).all(|(row, it)| row.cell(column).text == it);
    let side = words.filter(|_| are_defaults(&top) && matching.is_none_or(is_in_order)).or(side);
    Square::new(table.clone(), start, Some(top), side)
}

/// The place of each label, unless the labels only count the rows. Where they name some places and
/// miss one that has a number for its name, the matrix lacks that place, unless the names count too.
pub fn by_name(labels: &[String], names: &Names) -> Option<Vec<Option<usize>>> {
    let places = names.find_all(labels);
    let matched = places.iter().flatten().count();
    let in_place = places.iter().enumerate().all(|(at, place)| place.is_none_or(|it| it == at));
    let numbers = names.list().iter().filter(|name| Cell::of(name).is_finite()).count();
    let stand_for_order = labels.len() == names.len()
        && matched < names.len()
        && are_defaults(labels)
        && (matched == 0 || are_defaults(names.list()) || (in_place && numbers == matched));
    (!stand_for_order).then_some(places)
}

/// The place of each of `size` rows: by their labels, or else in the order of the places.
pub fn places_of(
    labels: Option<&[String]>,
    size: usize,
    names: &Names,
    line: usize,
) -> Parsed<Vec<Option<usize>>> {
    if let Some(places) = labels.and_then(|labels| by_name(labels, names)) {
        return lacking(&places, names, "row", |_| line)?.map_or(Ok(places), Err);
    }
    let nodes = names.len();
    require!(size == nodes, line, "the matrix is for {size} places, not the {nodes} of the table");
    Ok((0..nodes).map(Some).collect())
}

/// The fault of the one place that has no row, or no column, which a triangle may do without.
/// Anything worse is refused at once.
pub fn lacking(
    places: &[Option<usize>],
    names: &Names,
    kind: &str,
    line: impl Fn(usize) -> usize,
) -> Parsed<Option<Fault>> {
    let mut found = vec![false; names.len()];
    for (at, &place) in places.iter().enumerate() {
        if let Some(place) = place {
            require!(!found[place], line(at), "{} has two {kind}s", names.get(place));
            found[place] = true;
        }
    }
    let is_foreign = places.len() == names.len() && !found.contains(&true);
    let mut missing = (0..names.len()).filter(|&place| !found[place]).map(|place| {
        let in_order =
            Role::Name.reading("none", "if the matrix follows the order of the table's rows");
        let cause = format!("there is no {kind} for {}", names.get(place));
        Fault::at(line(places.len()), cause).ask(is_foreign.then_some(in_order))
    });
    match (missing.next(), missing.next()) {
        (Some(fault), Some(_)) => Err(fault),
        (only, _) => Ok(only),
    }
}
