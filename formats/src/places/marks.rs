//! What a table's rows say of where the route starts and ends.

use super::columns::Columns;
use super::ends::{ENDS, Marks};
use super::families::{DEPOT, Families, Holding};
use super::roster::Roster;
use crate::cell::YES;
use crate::heading::Heading;
use crate::roles::Role;

/// What a column of types may say of the place where a route starts.
const STARTS: [&str; 6] = [DEPOT, "start", "origin", "warehouse", "home", "base"];

pub fn find(
    columns: &Columns<'_>,
    roster: &Roster,
    families: &Families<'_>,
    name: Option<usize>,
) -> Marks {
    let rows_of =
        |holding| (0..columns.rows.len()).filter(move |&row| families.holdings[row] == holding);
    let marked = |row: usize| (roster.place_of[row], columns.rows[row].line);
    let saying = |column: usize, words: &'static [&str]| {
        columns
            .cells(column)
            .enumerate()
            .filter(move |(_, cell)| cell.is_among(words))
            .map(|(row, _)| row)
    };
    let only = |column: usize, words: &'static [&str]| {
        let mut places = saying(column, words).map(|row| roster.place_of[row]);
        places.next().filter(|&first| places.all(|place| place == first))
    };
    let (types, all) = (columns.with_role(Role::Type), || 0..columns.len());
    let mut depots = Vec::from_iter(rows_of(Holding::Depot).map(marked));
    if depots.is_empty() && columns.table.options.depot.is_none() {
        depots.extend(types.iter().flat_map(|&column| saying(column, &STARTS[..2])).map(marked));
    } else if families.is_empty() && columns.table.options.depot.is_some() {
        // With no families, a marked place can be a stop like any other.
        depots.clear();
    }
    // Under any heading, one `start` and one `end` are the route's.
    let both = all()
        .filter(|&it| Some(it) != name)
        .find_map(|it| only(it, &STARTS[..3]).zip(only(it, &ENDS)));
    let is_flag_of_end = |&column: &usize| {
        let words = Heading::new(columns.heading(column).text).words.concat();
        ENDS.contains(&words.trim_start_matches("is"))
    };
    let start = (columns.with_role(Role::Depot).into_iter().find_map(|column| only(column, &YES)))
        .or_else(|| types.iter().find_map(|&column| only(column, &STARTS)))
        .or_else(|| name.into_iter().chain(all()).find_map(|column| only(column, &[DEPOT])))
        .or(both.map(|(start, _)| start))
        .or_else(|| families.column.and_then(|column| only(column, &["start"])));
    let end = (types.iter().chain(&families.column).find_map(|&column| only(column, &ENDS)))
        .or(both.map(|(_, end)| end))
        .or_else(|| all().filter(is_flag_of_end).find_map(|column| only(column, &YES)));
    let is_end = |place| {
        Some(place) == end
            || columns
                .table
                .options
                .end
                .as_ref()
                .is_some_and(|it| roster.names.find(it.cell().text) == Some(place))
    };
    let mut loose =
        rows_of(Holding::Nothing).map(|row| roster.place_of[row]).filter(|&place| !is_end(place));
    let start = start.or_else(|| loose.next().filter(|_| !families.is_empty()));
    Marks { depots, start, end, first_row: families.requires(0) }
}
