//! A warehouse's stock: a row for each product in each bin.

use ftsp_model::Offer;

use super::codes::Codes;
use super::contents::Lot;
use super::headings::{SKU, STOCK, STOCK_BIN, headed};
use super::units::{self, Units};
use crate::Reading;
use crate::cell::{Cell, YES};
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::places::DEPOT;
use crate::places::columns::Columns;
use crate::places::floor::Layout;
use crate::places::quantities::quantities;
use crate::roles::Role;

/// Headings of the building that a bin is in.
const SITES: [&str; 5] = ["warehouse", "plant", "site", "werk", "lager"];
/// Headings of whether stock may be picked, and the words which say that it may not.
const STATES: [&str; 4] = ["status", "state", "category", "type"];
const HELD_BACK: [&str; 8] = [
    "blocked",
    "quarantine",
    "quarantined",
    "damaged",
    "hold",
    "expired",
    "inspection",
    "gesperrt",
];

#[derive(Default)]
pub struct Stock {
    pub bins: Codes,
    pub products: Codes,
    pub units: Units,
    /// The first row of each bin.
    pub first_rows: Vec<usize>,
    pub lots: Option<Vec<Lot>>,
    /// The column that counts the pieces.
    pub column: Option<usize>,
    /// The bin that a row marks as the depot.
    pub depot: Option<usize>,
}

pub fn read(columns: &Columns<'_>, layout: &Layout<'_, '_>) -> Parsed<Stock> {
    let bin = STOCK_BIN.find(columns)?.ok_or_else(|| STOCK_BIN.lack(columns))?;
    let sku = SKU.find(columns)?;
    let is_counted =
        [Role::Stock, Role::Pieces].iter().any(|&it| !columns.with_role(it).is_empty());
    if sku.is_none() && is_counted && !columns.is_stated(Role::Family) {
        return Err(SKU.lack(columns));
    }
    let plenty = "if each bin has enough";
    let column = sku.map(|_| STOCK.find(columns, &[Some(bin), sku], plenty));
    let column = column.transpose()?.flatten();
    let counts = column.map(|column| quantities(columns, column, Role::Stock)).transpose()?;
    let (flags, types) = (columns.with_role(Role::Depot), columns.with_role(Role::Type));
    let (sites, states, unit) =
        (headed(columns, &SITES), headed(columns, &STATES), units::column(columns));

    let (mut stock, mut lots) = (Stock { column, ..Stock::default() }, Vec::new());
    for (index, row) in columns.rows.iter().enumerate() {
        let (name, product) = (row.cell(bin), sku.map_or(Cell::of(""), |column| row.cell(column)));
        require!(!name.text.is_empty(), row.line, "the {} cell is empty", columns.heading(bin));
        let bin = stock.bins.add(name)?;
        stock.first_rows.extend((bin == stock.first_rows.len()).then_some(index));
        let first = stock.first_rows[bin];
        require!(
            layout.agree(first, index),
            row.line,
            "{name} is already a bin on line {}, at other coordinates or on another level",
            columns.rows[first].line
        );
        if let Some(&site) =
            sites.iter().find(|&&it| !row.cell(it).is(columns.rows[first].cell(it).text))
        {
            let cause = format!(
                "{name} is also a bin of another {}: keep the rows of one",
                columns.heading(site)
            );
            return Err(Fault::at(row.line, cause));
        }
        let is_marked = flags.iter().any(|&column| row.cell(column).is_among(&YES))
            || types.iter().any(|&column| row.cell(column).is_among(&[DEPOT, "start"]));
        let is_second = (is_marked || name.is(DEPOT) || product.is(DEPOT))
            && *stock.depot.get_or_insert(bin) != bin;
        if is_second && columns.table.options.depot.is_none() {
            let reading = Reading::new("depot", name.text, "to start there, as at any other bin");
            return Err(Fault::at(row.line, format!("{name} is a second depot")).ask([reading]));
        }
        let pieces = counts.as_ref().map_or(Some(Offer::PLENTY), |all| all[index]);
        // `-` and `NA` say that a bin is empty, unless some of that is counted.
        if product.is(DEPOT)
            || (product.is_blank() && (column.is_none() || pieces.unwrap_or(0) == 0))
        {
            continue;
        }
        require!(!product.text.is_empty(), row.line, "this row has stock, and names no product");
        let cause =
            || format!("this row does not say how many of {product} there are: write 0 for none");
        let pieces = pieces.ok_or_else(|| Fault::at(row.line, cause()))?;
        let is_held_back = |cell: &Cell| pieces > 0 && Heading::new(cell.text).mentions(&HELD_BACK);
        if let Some(state) = states.iter().map(|&it| row.cell(it)).find(is_held_back) {
            let cause = format!(
                "this stock is marked {state}: take the row out, or the mark if it may be picked"
            );
            return Err(Fault::at(row.line, cause));
        }
        let product = stock.products.add(product)?;
        stock.units.check(product, row, unit)?;
        lots.push(Lot { bin, product, pieces, line: row.line, row: index });
    }
    Ok(Stock { lots: sku.filter(|_| !lots.is_empty()).map(|_| lots), ..stock })
}
