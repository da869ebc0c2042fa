//! The columns of an order in pieces as numbers, as exports write them: `12 pcs`, `out of stock`,
//! `€ 1.50`.

use super::amounts::says_none;
use super::columns::Columns;
use crate::cell::{Cell, YES};
use crate::fault::{Fault, Parsed, require};
use crate::roles::Role;

/// The units that count single pieces. Any other, such as `boxes`, may hold several.
pub const PIECES: [&str; 12] =
    ["pc", "pcs", "pcs.", "piece", "pieces", "ea", "each", "unit", "units", "st", "stk", "stück"];
const CURRENCIES: [char; 6] = ['$', '€', '£', '¥', '₹', '₩'];

/// A column of stock or of pieces. A cell is `None` if it is blank, or says only that there is
/// stock. Stock below 0, as books may show it, is none.
pub fn quantities(columns: &Columns<'_>, column: usize, role: Role) -> Parsed<Vec<Option<u64>>> {
    let (heading, is_stock) = (columns.heading(column), role == Role::Stock);
    let values = columns.table.numbers(|numbers| {
        let value = |cell: Cell| {
            let counted = cell.text.rsplit_once(' ').filter(|it| Cell::of(it.1).is_among(&PIECES));
            match counted.map_or(cell, |(text, _)| Cell { text: text.trim_end(), ..cell }) {
                number if number.is_finite() => numbers.any(number).map(Some),
                _ if is_stock && says_none(cell) => Ok(Some(0.0)),
                _ if cell.is_blank() || (is_stock && cell.is_among(&YES)) => Ok(None),
                _ => Err(Fault::at(
                    cell.line,
                    format!("expected a number of pieces under {heading}, found {cell}"),
                )
                .ask([role.reading("none", "if that column counts no pieces")])),
            }
        };
        columns.cells(column).map(value).collect::<Parsed<Vec<_>>>()
    })?;
    let whole = |(cell, value): (Cell, Option<f64>)| {
        require!(
            value.is_none_or(|it| it.fract() == 0.0 && (is_stock || it >= 0.0)),
            cell.line,
            "{cell} under {heading} is no whole number of pieces: count in a smaller unit"
        );
        Ok(value.map(|it| it as u64))
    };
    columns.cells(column).zip(values).map(whole).collect()
}

/// A column of prices, all in one currency. A blank cell is `None`.
pub fn prices(columns: &Columns<'_>, column: usize) -> Parsed<Vec<Option<f64>>> {
    let mut signs =
        columns.cells(column).filter_map(|it| Some((it, it.text.matches(CURRENCIES).next()?)));
    if let Some((first, sign)) = signs.next()
        && let Some((other, _)) = signs.find(|it| it.1 != sign)
    {
        let cause = format!("{other} is in another currency than {first} on line {}", first.line);
        return Err(Fault::at(other.line, cause));
    }
    columns.table.numbers(|numbers| {
        let price = |cell: Cell| {
            let number = Cell { text: cell.known()?.text.trim_matches(CURRENCIES).trim(), ..cell };
            (!cell.is_blank()).then(|| numbers.price(number)).transpose()
        };
        columns.cells(column).map(price).collect()
    })
}
