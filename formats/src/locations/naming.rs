//! Which column names a table's places, where several could: `id`, `bin`, `city`.

use std::collections::HashMap;

use super::roles::Role;
use super::sheet::Sheet;
use crate::names::{Names, name_key};
use ftsp_model::Point;

/// What the choice of names can go by, besides the headings.
pub(super) struct Evidence<'a> {
    /// A point for each row, or none.
    pub points: &'a [Point],
    /// The columns of those points.
    pub axes: &'a [usize],
    /// The names in the matrix. They are only asked for where there is a choice.
    pub matrix_names: &'a dyn Fn() -> Option<Vec<String>>,
}

/// How many places a column names, if it names every row, and each name is at one point.
fn count_places(sheet: &Sheet, column: usize, points: &[Point]) -> Option<usize> {
    let mut places = HashMap::new();
    for (row, name) in sheet.column(column).enumerate() {
        let first = *places.entry(name_key(name.text)).or_insert(row);
        if name.text.is_empty() || points.get(first) != points.get(row) {
            return None;
        }
    }
    Some(places.len())
}

/// The best-headed column that tells the places apart, or the one that the matrix uses.
pub(super) fn choose(
    sheet: &Sheet,
    evidence: &Evidence<'_>,
    family: Option<usize>,
    notes: &mut Vec<String>,
) -> Option<usize> {
    let is_free = |column: &usize| {
        !evidence.axes.contains(column) && sheet.column(*column).any(|cell| !cell.text.is_empty())
    };
    let mut all = Vec::from_iter(sheet.with_role(Role::Name).into_iter().filter(is_free));
    all.extend(sheet.with_role(Role::Position).into_iter().filter(is_free));
    let is_guess = all.is_empty();
    if is_guess {
        // Any column of words will do, or the row numbers that R and pandas put under no heading.
        let is_index = |column| {
            sheet.heading(column).text.is_empty()
                || sheet.heading(column).text.starts_with("Unnamed")
        };
        let is_words = |column| sheet.mostly(column, |cell| !cell.is_number() && !cell.is_blank());
        all.extend(
            sheet
                .with_role(None)
                .into_iter()
                .filter(|&it| is_words(it) || is_index(it))
                .filter(is_free),
        );
        all.sort_by_key(|&column| !is_words(column));
    }
    let counted = all
        .iter()
        .filter_map(|&column| Some((column, count_places(sheet, column, evidence.points)?)));
    let mut sound = Vec::from_iter(counted);
    // A picking list names products and its lines too. Its places are what the most rows share.
    if family.is_some_and(|column| !sheet.is_plain(column)) && !evidence.points.is_empty() {
        sound.sort_by_key(|&(_, places)| places);
    }
    let labels = (sound.len() > 1).then(evidence.matrix_names).flatten().map(Names::new);
    let is_labelled = |&&(column, _): &&(usize, usize)| {
        labels
            .as_ref()
            .is_some_and(|labels| sheet.column(column).all(|name| labels.find(name.text).is_some()))
    };
    let best = sound.iter().find(is_labelled).or(sound.first()).map(|&(column, _)| column);
    let name = best.or(all.first().copied().filter(|&column| {
        !is_guess && (family.is_none() || sheet.is_plain(column) || !is_vague(sheet, column))
    }));
    notes.extend(match name {
        None => Some("there is no `name` column, so the rows are numbered from 1".to_owned()),
        Some(column) if is_guess && !sheet.heading(column).text.is_empty() => Some(format!(
            "{} is taken for the name: to choose another, head it `name`",
            sheet.heading(column)
        )),
        Some(column) => sheet.note_choice(Role::Name, column, &all).filter(|_| !is_guess),
    });
    name
}

/// Whether a column is about areas or orders, in which many rows share a name.
fn is_vague(sheet: &Sheet, column: usize) -> bool {
    let heading = sheet.heading(column).text.to_ascii_lowercase();
    !["bin", "slot", "loc", "place"].iter().any(|word| heading.contains(word))
}
