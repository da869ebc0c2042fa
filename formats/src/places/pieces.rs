//! A table as an order in pieces: what is wanted of each family, and each row's stock and price.

use std::collections::HashMap;

use ftsp_model::limits::MAX_PIECES;
use ftsp_model::{Offer, Order, OrderLine};

use super::amounts;
use super::columns::Columns;
use super::families::{Families, Holding};
use super::quantities::{prices, quantities};
use super::roster::Roster;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::roles::Role;

/// An order on the table's places, and the column of its pieces.
pub struct InPieces {
    pub order: Order,
    pub pieces_column: Option<usize>,
}

/// Reads the table's order, unless it is in visits.
///
/// The manual's heading `pieces` makes it an order, and so does an option that names its pieces or
/// its prices. Other headings do where there is stock beside a quantity, or a place with none. If those
/// leave the order in doubt, but each place has all that could be meant, one visit to each family
/// will do.
pub fn read(
    columns: &Columns<'_>,
    roster: &Roster,
    families: &Families<'_>,
    demand: Option<usize>,
) -> Parsed<Option<InPieces>> {
    let in_visits = || amounts::check(columns, roster, families).map(|()| None);
    let has_numbers = |&column: &usize| columns.cells(column).any(amounts::is_amount);
    let pieces = Vec::from_iter(columns.with_role(Role::Pieces).into_iter().filter(has_numbers));
    let stock = columns.with_role(Role::Stock);
    let named_price = columns.with_role(Role::Price).pop();
    let is_sure =
        pieces.iter().any(|&it| columns.is_sure(Role::Pieces, it)) || named_price.is_some();
    if families.is_empty() {
        let is_asked = |role| columns.is_stated(role) && !columns.with_role(role).is_empty();
        let cause = "pieces and prices are those of a family, and no column names the families";
        require!(!is_asked(Role::Price) && !is_asked(Role::Pieces), columns.header.line, "{cause}");
        return in_visits();
    }
    if let Some(demand) = demand {
        let cause =
            format!("{} counts visits, and an order in pieces has none", columns.heading(demand));
        let fault = Fault::at(columns.header.line, cause).ask([
            Role::Demand.reading("none", "for an order in pieces"),
            Role::Pieces.reading("none", "to count visits"),
        ]);
        return if is_sure { Err(fault) } else { in_visits() };
    }
    let in_pieces = || {
        let (pieces, stock) = (
            columns.only(Role::Pieces, pieces.clone())?,
            columns.only(Role::Stock, stock.clone())?,
        );
        let price = named_price.map_or_else(|| price_column(columns, pieces), |it| Ok(Some(it)))?;
        let order = Table { columns, roster, families, pieces, stock, price }.order()?;
        Ok(Some(InPieces { order, pieces_column: pieces }))
    };
    match (is_sure, pieces.is_empty(), stock.is_empty()) {
        (true, ..) => in_pieces(),
        (_, _, true) => in_visits(),
        (_, true, _) => in_visits().or_else(|_| in_pieces()),
        _ => in_pieces().or_else(|fault| in_visits().map_err(|_| fault)),
    }
}

/// The column headed `price`, if it stands beside one headed `pieces`.
fn price_column(columns: &Columns<'_>, pieces: Option<usize>) -> Parsed<Option<usize>> {
    let counts = pieces.is_some_and(|it| columns.is_plain(it)) && !columns.is_stated(Role::Price);
    let is_price = |&column: &usize| {
        let heading = columns.heading(column).text;
        counts && Cell::of(heading.split(['(', '[']).next().unwrap_or_default().trim()).is("price")
    };
    columns.only(Role::Price, columns.unknown().filter(is_price).collect())
}

/// A table, with the columns of its order.
struct Table<'t, 'a> {
    columns: &'t Columns<'a>,
    roster: &'t Roster,
    families: &'t Families<'a>,
    pieces: Option<usize>,
    stock: Option<usize>,
    price: Option<usize>,
}

impl Table<'_, '_> {
    fn order(&self) -> Parsed<Order> {
        let Self { columns, roster, families, .. } = self;
        let empty = || Ok(vec![None; columns.rows.len()]);
        let wanted = self.pieces.map_or_else(empty, |it| quantities(columns, it, Role::Pieces))?;
        let held = self.stock.map_or_else(empty, |it| quantities(columns, it, Role::Stock))?;
        let prices = self.price.map(|it| prices(columns, it)).transpose()?;
        self.check_depots(&held)?;
        let offer = |&row: &usize| {
            let (node, stock) = (roster.place_of[row], held[row].unwrap_or(Offer::PLENTY));
            let price = prices.as_ref().filter(|_| stock > 0).map_or(Some(0.0), |all| all[row]);
            let missing = || {
                Fault::at(columns.rows[row].line, "this row has no price: write 0 if it is free")
            };
            Ok(Offer { node, stock, price: price.ok_or_else(missing)? })
        };
        let line = |(name, rows): (Cell, &[usize])| {
            let pieces = self.wanted(name, rows, &wanted)?;
            let line = OrderLine { pieces, offers: rows.iter().map(offer).collect::<Parsed<_>>()? };
            self.check_repeats(rows, &line.offers)?;
            Ok(line)
        };
        let lines: Vec<_> =
            families.names().zip(families.rows()).map(line).collect::<Parsed<_>>()?;
        check_stock(families, &lines)?;
        Ok(Order { lines, rate: columns.table.options.rate.unwrap_or(1.0) })
    }

    /// One number for a family is what is wanted of it. Several may be what each of its places is to
    /// give, and then one place does not do for another.
    fn wanted(&self, name: Cell<'_>, rows: &[usize], wanted: &[Option<u64>]) -> Parsed<u64> {
        let (Self { columns, roster, .. }, Some(column)) = (self, self.pieces) else {
            return Ok(1);
        };
        let heading = columns.heading(column);
        let mut given = rows.iter().filter_map(|&row| Some((row, wanted[row]?)));
        let Some((first, pieces)) = given.next() else {
            let cause = format!("{name} has nothing under {heading}: write 0 if none is wanted");
            return Err(Fault::at(name.line, cause));
        };
        let line = columns.rows[first].line;
        require!(
            pieces <= MAX_PIECES,
            line,
            "{pieces} pieces are more than the limit of {MAX_PIECES}"
        );
        let may_be_allotted =
            amounts::is_allotted(&Heading::new(heading.text)) && !columns.is_stated(Role::Pieces);
        let is_odd = |&(row, own): &(usize, u64)| {
            own != pieces || (may_be_allotted && roster.place_of[row] != roster.place_of[first])
        };
        let Some((row, own)) = given.find(is_odd) else { return Ok(pieces) };
        let cause = format!(
            "{heading} of {name} is {own} here and {pieces} on line {line}, and may be what each place \
             is to give. An order gives each family one number, for all its places"
        );
        let in_all = Role::Pieces.reading(&columns.name(column), "if it is what is wanted in all");
        let every_row = Role::Family.reading("none", "to visit every row");
        Err(Fault::at(columns.rows[row].line, cause)
            .ask([every_row].into_iter().chain((own == pieces).then_some(in_all))))
    }

    /// Under the manual's headings, each row is a lot. In an export, a row that repeats another may
    /// be the same lot again, listed for a second line of the order.
    fn check_repeats(&self, rows: &[usize], offers: &[Offer]) -> Parsed<()> {
        let Some(column) = self.stock else { return Ok(()) };
        let is_literal = self.columns.is_stated(Role::Stock)
            || self.pieces.is_none_or(|it| self.columns.is_sure(Role::Pieces, it));
        let mut first_rows = HashMap::new();
        for (&row, offer) in rows.iter().zip(offers).filter(|(_, it)| !is_literal && it.stock > 0) {
            let first =
                *first_rows.entry((offer.node, offer.stock, offer.price.to_bits())).or_insert(row);
            if first != row {
                let cause = format!(
                    "this row may be a second lot, or the one of line {} again for a second line of the \
                     order. In that case, join the two rows",
                    self.columns.rows[first].line
                );
                let lots = Role::Stock
                    .reading(&self.columns.name(column), "if each row is a lot of its own");
                return Err(Fault::at(self.columns.rows[row].line, cause).ask([lots]));
            }
        }
        Ok(())
    }

    /// A row that marks the depot is in no family, so its stock would be lost.
    fn check_depots(&self, held: &[Option<u64>]) -> Parsed<()> {
        let rows = self.columns.rows.iter().zip(&self.families.holdings).zip(held);
        for ((row, _), _) in
            rows.filter(|((_, it), held)| **it == Holding::Depot && **held > Some(0))
        {
            let family = row.cell(self.families.column.unwrap_or(usize::MAX));
            require!(
                family.is_blank() || family.is(super::DEPOT),
                row.line,
                "this row marks the depot: give its stock of {family} a second row, with no mark"
            );
        }
        Ok(())
    }
}

/// Names the families of which all places together hold too little.
fn check_stock(families: &Families<'_>, lines: &[OrderLine]) -> Parsed<()> {
    /// More are only counted.
    const MOST_NAMED: usize = 10;
    let short = Vec::from_iter(families.names().zip(lines).filter(|(_, line)| line.lacking() > 0));
    let Some((first, _)) = short.first() else { return Ok(()) };
    let lack = |(name, line): &(Cell, &OrderLine)| {
        format!("{name} lacks {} of its {} pieces", line.lacking(), line.pieces)
    };
    let mut lacks = Vec::from_iter(short.iter().take(MOST_NAMED).map(lack));
    lacks.extend(
        (short.len() > MOST_NAMED).then(|| format!("and so do {} more", short.len() - MOST_NAMED)),
    );
    Err(Fault::at(first.line, format!("the stock does not suffice: {}", lacks.join(", "))))
}
