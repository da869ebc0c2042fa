//! What a table's rows say of where the route starts and ends.

use super::columns::Columns;
use super::ends::Marks;
use super::families::{DEPOT, Families, Holding};
use super::roster::Roster;
use crate::cell::{Cell, YES};
use crate::heading::Heading;
use crate::roles::Role;

/// Words that mark the two ends if a column has each once. They may begin `start point`.
const STARTS: [&str; 4] = ["start", DEPOT, "origin", "startpunkt"];
const ENDS: [&str; 6] = ["end", "finish", "destination", "ziel", "ende", "endpoint"];

fn begins_with(cell: Cell<'_>, words: &[&str]) -> bool {
    let (first, rest) = cell.text.split_once([' ', '_', '-']).unwrap_or((cell.text, "point"));
    Cell::of(first).is_among(words)
        && Cell::of(rest).is_among(&["point", DEPOT, "location", "node"])
}

pub fn find(
    columns: &Columns<'_>,
    roster: &Roster,
    families: &Families<'_>,
    name: Option<usize>,
) -> Marks {
    let (options, all) = (&columns.table.options, || 0..columns.len());
    let rows_of =
        |holding| (0..columns.rows.len()).filter(move |&row| families.holdings[row] == holding);
    let marked = |row: usize| (roster.place_of[row], columns.rows[row].line);
    let only = |column: usize, holds: &dyn Fn(Cell<'_>) -> bool| {
        let mut rows = columns.cells(column).zip(&roster.place_of).filter(|&(cell, _)| holds(cell));
        rows.next().map(|(_, &place)| place).filter(|first| rows.all(|(_, place)| place == first))
    };
    let only_among = |column, words: &[&str]| only(column, &|cell| cell.is_among(words));
    let types = columns.with_role(Role::Type);
    let mut depots = Vec::from_iter(rows_of(Holding::Depot).map(marked));
    if depots.is_empty() && options.depot.is_none() {
        let is_marked = |&row: &usize| {
            types.iter().any(|&it| columns.rows[row].cell(it).is_among(&STARTS[..2]))
        };
        depots.extend((0..columns.rows.len()).filter(is_marked).map(marked));
    } else if families.is_empty() && options.depot.is_some() {
        // With no families, a marked place can be a stop like any other.
        depots.clear();
    }
    let flagged = |words: &[&str]| {
        let heading = |column| Heading::new(columns.heading(column).text).words.concat();
        all()
            .filter(|&it| words.contains(&heading(it).trim_start_matches("is")))
            .find_map(|it| only_among(it, &YES))
    };
    let in_one_column = |it| {
        only(it, &|cell| begins_with(cell, &STARTS)).zip(only(it, &|cell| begins_with(cell, &ENDS)))
    };
    let both = all()
        .filter(|&it| Some(it) != name)
        .find_map(in_one_column)
        .or(flagged(&STARTS).zip(flagged(&ENDS)));
    let end = types.iter().chain(&families.column).find_map(|&it| only_among(it, &ENDS[..2]));
    let end = end.or(both.map(|(_, end)| end));
    let stated_end = options.end.as_ref().and_then(|said| roster.names.find(said.cell().text));
    let mut loose = rows_of(Holding::Nothing)
        .map(|row| Some(roster.place_of[row]))
        .filter(|&it| it != end && it != stated_end);
    let start = (columns.with_role(Role::Depot).into_iter().find_map(|it| only_among(it, &YES)))
        .or_else(|| types.iter().find_map(|&it| only_among(it, &["origin", "warehouse"])))
        .or_else(|| name.into_iter().chain(all()).find_map(|it| only_among(it, &[DEPOT])))
        .or(both.map(|(start, _)| start))
        .or_else(|| only_among(families.column?, &["start"]))
        .or_else(|| loose.next()?.filter(|_| !families.is_empty()));
    Marks { depots, start, end, first_row: families.requires(0) }
}
