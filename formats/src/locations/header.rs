//! Finding the header of a table of places, under any title.

use std::collections::HashSet;

use super::roles::{Claim, Role, claim};
use crate::names::counts_from;
use crate::settings::{is_setting, names_a_matrix};
use crate::table::{Row, SPACE, Table};

/// The cells of a line in which headings are looked for.
const SEARCHED_CELLS: usize = 10_000;

/// How much a line looks like a table's header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// It has a known heading.
    Slight,
    /// It has families, as a matrix's header has not.
    Families,
    /// It has coordinates, or stands under a `matrix` line.
    Places,
    /// It has names, families and demands, headed as in the manual.
    Plain,
}

/// A line's likeness, and what breaks a tie: the number of roles that it has headings for, or for a
/// plain one, that it is no comment.
fn likeness(table: &Table<'_>) -> Option<(Likeness, usize)> {
    let header = &table.header;
    let cells = header.filled().filter(|cell| !cell.is_number()).take(SEARCHED_CELLS);
    let claims: Vec<Claim> = cells.filter_map(|cell| claim(cell.text)).collect();
    let count = |role| claims.iter().filter(|claim| claim.role == role).count();
    let has = |role| count(role) > 0;
    let has_plain = |role| claims.iter().any(|claim| claim.role == role && claim.is_plain());
    if table.delimiter != SPACE
        && [Role::Name, Role::Family, Role::Demand].into_iter().all(has_plain)
    {
        return Some((Likeness::Plain, usize::from(!table.is_commented())));
    }
    let roles = HashSet::<Role>::from_iter(claims.iter().map(|claim| claim.role)).len();
    let start = Vec::from_iter(header.filled().take(3).map(|cell| cell.text)).join(",");
    if roles == 0 || (roles == 1 && (is_setting(&start) || header.numbers() > 0)) {
        return None;
    }
    // A row for each leg may have the name and the coordinates of both its ends.
    let is_axis =
        |role| has_plain(role) || count(role) == 1 || (has(role) && count(Role::Name) < 2);
    let has_axes = [[Role::X, Role::Y], [Role::Latitude, Role::Longitude]]
        .into_iter()
        .any(|axes| axes.into_iter().all(is_axis));
    let has_matrix = names_a_matrix(table.title);
    let likeness = if has_axes || has_matrix {
        Likeness::Places
    } else if has(Role::Family) {
        Likeness::Families
    } else {
        Likeness::Slight
    };
    // Any title has spaces, or one column, and any row of data may have a word that we know.
    let is_line_of_words = table.delimiter == SPACE || header.len() == 1;
    let fits = |row: &Row| match table.delimiter {
        SPACE => row.len().abs_diff(header.len()) <= 1 && (has_matrix || row.numbers() > 0),
        _ => row.len() == 1 || row.numbers() == 0,
    };
    let is_header = match likeness {
        Likeness::Slight if header.numbers() > 0 => false,
        Likeness::Slight | Likeness::Families if is_line_of_words => {
            header.len() == 1 && has(Role::Position)
        }
        _ => true,
    };
    (is_header && (!is_line_of_words || table.sample(1).iter().any(fits)))
        .then_some((likeness, roles))
}

/// The first of the lines that look most like a header.
pub(crate) fn find(content: &str) -> Option<(Table<'_>, Likeness)> {
    let mut best: Option<(Table, (Likeness, usize))> = None;
    for table in Table::candidates(content) {
        let Some(score) = likeness(&table) else { continue };
        if best
            .as_ref()
            .is_none_or(|(other, best)| score > *best || (score == *best && other.is_commented()))
        {
            best = Some((table, score));
        }
        if score == (Likeness::Plain, 1) {
            break;
        }
    }
    best.map(|(table, (likeness, _))| (with_row_names(table), likeness))
}

/// R, and pandas when it prints, give the column of the rows' names no cell in the header.
fn with_row_names(mut table: Table<'_>) -> Table<'_> {
    let rows = table.headless().sample(10);
    let rows = Vec::from_iter(rows.iter().filter(|row| row.line > table.header.line));
    let firsts = || rows.iter().map(|row| row.cell(0));
    let starts_with_axis = claim(table.header.cell(0).text)
        .is_some_and(|it| matches!(it.role, Role::X | Role::Y | Role::Latitude | Role::Longitude));
    // Under `x,y`, the row `1,5,2` may have a decimal comma.
    let may_be_split = table.delimiter == ','
        && !rows.iter().any(|row| row.cells().any(|it| it.text.contains('.')));
    let counts =
        rows.len() > 2 && counts_from(firsts().map(|cell| cell.text)).is_some_and(|it| it <= 1);
    let are_names =
        (counts && !may_be_split) || (starts_with_axis && firsts().all(|it| !it.is_number()));
    let are_wider = rows.iter().all(|row| row.len() == table.header.len() + 1);
    if are_names && are_wider && rows.iter().any(|row| row.end() == row.len()) {
        let cells = [""].into_iter().chain(table.header.cells().map(|cell| cell.text));
        table.header = Row::new(table.header.line, cells);
    }
    table
}
