//! A day's orders: a row for each line.

use std::collections::HashMap;

use ftsp_model::limits::MAX_PIECES;

use super::contents::{Batch, Line, Rows};
use super::headings::{BIN, ORDER, PIECES, SKU, WAVE, check_groups, rows_without};
use super::stock::Stock;
use super::units;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::names::code_key;
use crate::places::columns::Columns;
use crate::places::quantities::quantities;
use crate::roles::Role;

/// Reads the batches, and the columns that are left over. With no column of orders, all lines are
/// one, of this `name`. Bins and products that are new are added to those of the `stock`.
pub fn read(columns: &Columns<'_>, name: &str, stock: &mut Stock) -> Parsed<(Vec<Batch>, Rows)> {
    let (has_products, unit) = (stock.lots.is_some(), units::column(columns));
    let (order, wave) = (ORDER.find(columns)?, WAVE.find(columns)?);
    let (sku, bin) = (SKU.find(columns)?, BIN.find(columns)?);
    if sku.is_none() && (has_products || bin.is_none()) {
        return Err(SKU.lack(columns));
    }
    let cause = "the stock names no products, so each line must name its bin";
    require!(has_products || bin.is_some(), columns.header.line, "{cause}");
    let pieces = PIECES.find(columns, &[order, wave, sku, bin], "for one piece of each line")?;
    check_groups(columns, [order, wave, sku, bin, pieces])?;
    let counts = pieces.map(|column| quantities(columns, column, Role::Pieces)).transpose()?;

    let (mut batches, mut numbers, mut is_in_a_wave) = (Vec::new(), HashMap::new(), HashMap::new());
    for (index, row) in columns.rows.iter().enumerate() {
        let cell =
            |column: Option<usize>| column.map(|it| row.cell(it)).filter(|it| !it.is_blank());
        let empty = |column: Option<usize>| {
            let heading = columns.heading(column.unwrap_or_default());
            Fault::at(row.line, format!("the {heading} cell is empty"))
        };
        // An order that is in no wave has a route of its own.
        let (own, shared) =
            (cell(order).map(Cell::known).transpose()?, cell(wave).map(Cell::known).transpose()?);
        let batch = match shared.or(own) {
            None if order.or(wave).is_some() => return Err(empty(order.or(wave))),
            named => named.map_or(name, |cell| cell.text),
        };
        if let Some(own) = own.filter(|_| wave.is_some()) {
            let is_alike = *is_in_a_wave.entry(code_key(own.text)).or_insert(shared.is_some())
                == shared.is_some();
            require!(
                is_alike,
                row.line,
                "some lines of the order {own} name a wave, and others none"
            );
        }
        let number = *numbers.entry((shared.is_some(), code_key(batch))).or_insert(batches.len());
        batches.extend(
            (number == batches.len()).then(|| Batch { name: batch.into(), lines: Vec::new() }),
        );

        let product = sku.map_or(Cell::of(""), |column| row.cell(column));
        if product.text.is_empty() && (has_products || cell(bin).is_none()) {
            return Err(empty(sku.or(bin)));
        }
        let count =
            counts.as_ref().map_or(Some(1), |all| all[index]).ok_or_else(|| empty(pieces))?;
        require!(
            count <= MAX_PIECES,
            row.line,
            "{count} pieces are more than the limit of {MAX_PIECES}"
        );
        let product = stock.products.add(product)?;
        stock.units.check(product, row, unit)?;
        batches[number].lines.push(Line {
            line: row.line,
            row: index,
            order: shared.and(own).map(|cell| cell.text.into()),
            product,
            pieces: count,
            bin: cell(bin).map(|cell| stock.bins.add(cell)).transpose()?,
        });
    }
    Ok((batches, rows_without(columns, &[order, wave, sku, bin, pieces])))
}
