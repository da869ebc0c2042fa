//! What a table's rows say or suggest of its depot.

use super::columns::Columns;
use super::ends::Marks;
use super::families::{DEPOT, Families, Holding, is_yes};
use super::roles::Role;
use super::roster::Roster;
use super::sheet::Sheet;
use crate::scan::Field;
use crate::settings::{Settings, is_word};

const STARTS: [&str; 4] = [DEPOT, "start", "origin", "warehouse"];

pub(super) fn find(
    sheet: &Sheet,
    columns: &Columns,
    roster: &Roster,
    families: &Families<'_>,
    settings: &Settings<'_>,
) -> Marks {
    let rows_of =
        |holding| (0..sheet.rows.len()).filter(move |&row| families.holdings[row] == holding);
    // Under a `depot` line, a place that is only called Depot is like any other.
    let is_sure = |&row: &usize| {
        let has_mark = columns.depot.is_some_and(|column| is_yes(sheet.rows[row].cell(column)));
        settings.depot.is_none() || has_mark || !families.is_empty()
    };
    let sure = rows_of(Holding::Depot)
        .filter(is_sure)
        .map(|row| (roster.place_of[row], sheet.rows[row].line));
    let only = |column: usize, holds: fn(Field<'_>) -> bool| {
        let mut rows = sheet.column(column).zip(&roster.place_of).filter(|&(cell, _)| holds(cell));
        let (cell, &place) = rows.next()?;
        let reason = format!("which has {cell} under {}", sheet.heading(column));
        rows.all(|(_, &other)| other == place).then_some((place, reason))
    };
    let is_start = |cell: Field<'_>| STARTS.iter().any(|word| is_word(cell, word));
    let mut likely =
        Vec::from_iter(sheet.with_role(Role::Depot).into_iter().filter_map(|it| only(it, is_yes)));
    likely.extend(sheet.with_role(Role::Kind).into_iter().filter_map(|it| only(it, is_start)));
    let is_depot = |cell: Field<'_>| is_word(cell, DEPOT);
    likely.extend(columns.name.iter().chain(&columns.others).filter_map(|&it| only(it, is_depot)));
    likely.extend(columns.family.and_then(|column| only(column, |cell| is_word(cell, "start"))));
    if !families.is_empty() && families.holdings[0] != Holding::Nothing {
        let places = rows_of(Holding::Nothing).take(2).map(|row| roster.place_of[row]);
        likely.extend(places.map(|place| (place, "which is in no family".to_owned())));
    }
    Marks { sure: sure.collect(), likely }
}
