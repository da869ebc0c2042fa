//! Which column names a table's places, where several could: `id`, `bin`, `city`.

use std::collections::HashMap;

use ftsp_model::Point;

use super::columns::Columns;
use crate::names::{Names, name_key};
use crate::roles::Role;

/// How many places a column names, if it names every row, and each name is at one point.
fn count_places(columns: &Columns<'_>, column: usize, points: &[Point]) -> Option<usize> {
    let mut places = HashMap::new();
    for (row, name) in columns.cells(column).enumerate() {
        let first = *places.entry(name_key(name.text)).or_insert(row);
        if name.text.is_empty() || points.get(first) != points.get(row) {
            return None;
        }
    }
    Some(places.len())
}

/// The best-headed column that tells the places apart, or the one that the matrix uses. `points`
/// has one for each row, or none, and `axes` are their columns.
pub fn choose(
    columns: &Columns<'_>,
    points: &[Point],
    axes: &[usize],
    family: Option<usize>,
    matrix_names: &dyn Fn() -> Option<Vec<String>>,
) -> Option<usize> {
    if columns.is_stated(Role::Name) {
        return columns.with_role(Role::Name).pop();
    }
    let is_free = |column: &usize| {
        !axes.contains(column) && columns.cells(*column).any(|cell| !cell.text.is_empty())
    };
    let headed = [Role::Name, Role::Position].into_iter().flat_map(|role| columns.with_role(role));
    let mut all = Vec::from_iter(headed.filter(is_free));
    let is_unheaded = all.is_empty();
    if is_unheaded {
        // Any column of words will do, an order's number, or the row numbers of R and pandas.
        let is_index = |column| {
            columns.heading(column).text.is_empty()
                || columns.heading(column).text.starts_with("Unnamed")
        };
        let is_words = |column| columns.mostly(column, |cell| !cell.is_cost());
        let unknown = columns.unknown().filter(|&column| is_words(column) || is_index(column));
        all.extend(unknown.chain(columns.with_role(Role::Order)).filter(is_free));
        all.sort_by_key(|&column| !is_words(column));
    }
    let counted =
        all.iter().filter_map(|&column| Some((column, count_places(columns, column, points)?)));
    // With no points to show that they are one place, rows are only joined under a heading of places.
    let may_join = |&(column, places): &(usize, usize)| {
        places == columns.rows.len()
            || !points.is_empty()
            || !is_unheaded
            || family.is_some() && !is_vague(columns, column)
    };
    let mut sound = Vec::from_iter(counted.filter(may_join));
    // A picking list names products and its lines too. Its places are what the most rows share.
    if family.is_some_and(|column| !columns.is_plain(column)) && !points.is_empty() {
        sound.sort_by_key(|&(_, places)| places);
    }
    let labels = (sound.len() > 1).then(matrix_names).flatten().map(Names::new);
    let is_labelled = |&&(column, _): &&(usize, usize)| {
        labels.as_ref().is_some_and(|labels| {
            columns.cells(column).all(|name| labels.find(name.text).is_some())
        })
    };
    let best = sound.iter().find(is_labelled).or(sound.first()).map(|&(column, _)| column);
    best.or(all.first().copied().filter(|&column| {
        !is_unheaded && (family.is_none() || columns.is_plain(column) || !is_vague(columns, column))
    }))
}

/// Whether a column is about areas or orders, in which many rows share a name.
fn is_vague(columns: &Columns<'_>, column: usize) -> bool {
    let heading = columns.heading(column).text.to_ascii_lowercase();
    !["bin", "slot", "loc", "place"].iter().any(|word| heading.contains(word))
}
