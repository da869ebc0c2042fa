//! Columns that say more of the job than a route in visits can heed: stock, pieces, and several
//! orders.

use std::collections::{HashMap, HashSet};

use super::columns::Columns;
use super::families::Families;
use super::roster::Roster;
use crate::cell::{Cell, NO};
use crate::fault::{Fault, Parsed};
use crate::heading::Heading;
use crate::names::name_key;
use crate::roles::Role;

/// Checks that no stock and no quantity could change a route in visits.
pub fn check(columns: &Columns<'_>, roster: &Roster, families: &Families<'_>) -> Parsed<()> {
    let holds_numbers = |&column: &usize| columns.cells(column).any(Cell::is_finite);
    let pieces = Vec::from_iter(columns.with_role(Role::Pieces).into_iter().filter(holds_numbers));
    let wanted =
        pieces.iter().map(|&column| amounts(columns, column)).collect::<Parsed<Vec<_>>>()?;
    for stock in columns.with_role(Role::Stock).into_iter().filter(|_| !families.is_empty()) {
        let held = amounts(columns, stock)?;
        for rows in families.rows() {
            // A place may have a line for each time that its product was ordered.
            let mut asked = HashMap::<_, f64>::new();
            for (column, wanted) in wanted.iter().enumerate() {
                rows.iter().for_each(|&row| {
                    *asked.entry((column, roster.place_of[row])).or_default() +=
                        wanted[row].unwrap_or(0.0)
                });
            }
            let most = asked.into_values().fold(0.0, f64::max);
            if let Some(&row) =
                rows.iter().find(|&&row| held[row].is_some_and(|it| it <= 0.0 || it < most))
            {
                let (place, heading) =
                    (roster.names.get(roster.place_of[row]), columns.heading(stock));
                let cause = format!(
                    "{place} has too little under {heading}, and a demand counts visits, not pieces"
                );
                let in_pieces = Role::Demand.reading("none", "for an order in pieces");
                let plenty = Role::Stock.reading("none", "to take each place to have enough");
                return Err(Fault::at(columns.rows[row].line, cause).ask([in_pieces, plenty]));
            }
        }
    }
    pieces
        .iter()
        .zip(&wanted)
        .try_for_each(|(&column, wanted)| check_pieces(columns, column, wanted, roster, families))
}

fn first_word(cell: Cell<'_>) -> Cell<'_> {
    Cell { text: cell.text.split(' ').next().unwrap_or_default(), ..cell }
}

/// Whether a cell is a number, perhaps with a unit.
pub fn is_amount(cell: Cell<'_>) -> bool {
    first_word(cell).is_finite()
}

/// Whether a cell says in words that there is none.
pub fn says_none(cell: Cell<'_>) -> bool {
    first_word(cell).is_among(&NO) || first_word(cell).is_among(&["-", "out", "empty", "not"])
}

/// Whether a heading is of what each place is to give.
pub fn is_allotted(heading: &Heading) -> bool {
    heading.mentions(&["pick", "picked", "take", "allocated", "allotted", "reserved"])
}

/// A column's numbers. A word such as `no` or `out of stock` is 0.
fn amounts(columns: &Columns<'_>, column: usize) -> Parsed<Vec<Option<f64>>> {
    columns.table.numbers(|numbers| {
        let amount = |cell: Cell| match first_word(cell) {
            _ if cell.is_finite() => numbers.any(cell).map(Some),
            first if first.is_finite() => Ok(first.real()),
            _ => Ok(says_none(cell).then_some(0.0)),
        };
        columns.cells(column).map(amount).collect()
    })
}

/// One number for a family is what is wanted of it. Several may be what each of its places holds or
/// is to give, and then one place does not do for another.
fn check_pieces(
    columns: &Columns<'_>,
    column: usize,
    pieces: &[Option<f64>],
    roster: &Roster,
    families: &Families<'_>,
) -> Parsed<()> {
    let heading = columns.heading(column);
    let is_allotted = is_allotted(&Heading::new(heading.text));
    for rows in families.rows() {
        let mut given = rows.iter().filter_map(|&row| {
            Some((row, pieces[row].filter(|_| columns.rows[row].cell(column).is_finite())?))
        });
        let first = given.clone().next();
        let is_odd = |&(row, amount): &(usize, f64)| {
            let differs = |(other, its)| {
                roster.place_of[other] != roster.place_of[row] && (is_allotted || its != amount)
            };
            amount == 0.0 || first.is_some_and(differs)
        };
        if let Some((row, _)) = given.find(is_odd) {
            let cause = format!(
                "{heading} may be what this place holds or is to give, or what is wanted in all"
            );
            return Err(Fault::at(columns.rows[row].line, cause).ask([
                Role::Family.reading("none", "to visit every row"),
                Role::Pieces.reading("none", "if any place of a family will do"),
                Role::Pieces.reading(&columns.name(column), "if it is what is wanted in all"),
            ]));
        }
    }
    Ok(())
}

/// One route serves a list of deliveries that are each an order. Orders of several places may each
/// want their own.
pub fn check_orders(columns: &Columns<'_>, roster: &Roster, families: &Families<'_>) -> Parsed<()> {
    for column in columns.with_role(Role::Order).into_iter().filter(|&it| columns.varies(it)) {
        let order = |row: usize| {
            Some(columns.rows[row].cell(column))
                .filter(|it| !it.is_blank())
                .map(|it| name_key(it.text))
        };
        let mut first = HashMap::new();
        let mut rows = roster.place_of.iter().enumerate();
        let spans_places = rows.any(|(row, place)| {
            order(row).is_some_and(|it| *first.entry(it).or_insert(place) != place)
        });
        let shares_a_family =
            families.rows().any(|rows| rows.iter().any(|&row| order(row) != order(rows[0])));
        // Orders that list the same families at the same places have the same route.
        let mut lines = HashMap::<_, HashSet<_>>::new();
        for (family, rows) in families.rows().enumerate() {
            for &row in rows {
                lines.entry(order(row)).or_default().insert((family, roster.place_of[row]));
            }
        }
        let are_alike =
            lines.len() > 1 && lines.values().zip(lines.values().skip(1)).all(|(a, b)| a == b);
        if (spans_places || shares_a_family) && !are_alike {
            let heading = columns.heading(column);
            let cause = format!(
                "the rows differ in {heading}, so each may be for a route of its own, which takes a table each"
            );
            return Err(Fault::at(heading.line, cause)
                .ask([Role::Order.reading("none", "for one route through them all")]));
        }
    }
    Ok(())
}
