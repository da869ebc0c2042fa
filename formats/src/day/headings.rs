//! Which column of a warehouse's export holds what.

use std::collections::HashSet;

use super::contents::Rows;
use crate::Reading;
use crate::fault::{Fault, Parsed};
use crate::heading::Heading;
use crate::names::are_distinct;
use crate::places::amounts::is_amount;
use crate::places::columns::Columns;
use crate::read_error::quoted_list;
use crate::roles::{PRODUCTS, Role};

/// A role, the word that a message has for it, and its headings. An earlier list outranks a later.
pub struct Sought(Role, &'static str, &'static [&'static [&'static str]]);

const BINS: &[&str] = &["bin", "slot", "lagerplatz", "platz"];
const LOCATIONS: &[&str] =
    &["location", "locations", "loc", "place", "emplacement", "ubicacion", "lagerort"];
pub const BIN: Sought = Sought(Role::Name, "bin", &[BINS, LOCATIONS]);
/// In the stock there must be one, so vaguer headings will do.
pub const STOCK_BIN: Sought =
    Sought(Role::Name, "bin", &[BINS, LOCATIONS, &["address", "node"], &["name", "id", "label"]]);
pub const SKU: Sought = Sought(
    Role::Family,
    "sku",
    &[&["sku"], &PRODUCTS, &["family", "reference", "ref"], &["ean", "upc", "gtin", "barcode"]],
);
pub const ORDER: Sought = Sought(
    Role::Order,
    "order",
    &[
        &["order", "salesorder", "auftrag", "auftrags", "commande", "pedido"],
        &["picklist", "shipment", "delivery", "po"],
        &["document", "invoice"],
    ],
);
pub const WAVE: Sought = Sought(Role::Wave, "wave", &[&["wave", "cart", "trolley", "welle"]]);

/// Headings of what may group orders into routes, or may only describe them.
const GROUPS: [&str; 7] = ["batch", "route", "tour", "trip", "picker", "vehicle", "truck"];
/// Headings of who an order is for, which tell orders apart where nothing else does.
const BUYERS: [&str; 5] = ["customer", "client", "store", "day", "kunde"];

fn is_headed(columns: &Columns<'_>, column: usize, words: &[&str]) -> bool {
    let heading = Heading::new(columns.heading(column).text);
    let is_qualified = heading.mentions(&["per", "to", "target", "dest", "destination", "total"]);
    heading.rank(words).is_some()
        || (heading.noun().is_some_and(|noun| words.contains(&noun)) && !is_qualified)
}

/// Whether a column can take a role: it has cells, and the user has given it no other.
fn is_open(columns: &Columns<'_>, column: usize) -> bool {
    columns.is_free(column)
        && !(columns.is_stated(Role::Name) && columns.with_role(Role::Name) == [column])
        && columns.cells(column).any(|cell| !cell.text.is_empty())
}

impl Sought {
    /// The column that the user names, or else the best-headed one.
    pub fn find(&self, columns: &Columns<'_>) -> Parsed<Option<usize>> {
        let &Self(role, _, ranks) = self;
        if columns.is_stated(role) {
            return Ok(columns.with_role(role).pop());
        }
        // A `product name` is the product only where there is no code for it.
        let is_a_name =
            |column| Heading::new(columns.heading(column).text).mentions(&["name", "label"]);
        let tries =
            [false, true].into_iter().flat_map(|names| ranks.iter().map(move |&it| (names, it)));
        let mut found = tries.map(|(names, words)| {
            let fits = |&it: &usize| {
                is_a_name(it) == names && is_headed(columns, it, words) && is_open(columns, it)
            };
            Vec::from_iter((0..columns.len()).filter(fits))
        });
        self.only(columns, found.find(|all| !all.is_empty()).unwrap_or_default())
    }

    /// The one column among these. Columns that hold the same are as good as one.
    fn only(&self, columns: &Columns<'_>, mut all: Vec<usize>) -> Parsed<Option<usize>> {
        if all.len() > 1 {
            let mut seen = HashSet::new();
            all.retain(|&column| {
                seen.insert(Vec::from_iter(columns.cells(column).map(|it| it.text)))
            });
        }
        if all.len() < 2 {
            return Ok(all.pop());
        }
        let headings = quoted_list(all.iter().map(|&column| columns.heading(column).text));
        let cause = format!("{headings} could each be the {}", self.1);
        Err(Fault::at(columns.header.line, cause)
            .ask(all.iter().map(|&it| self.reading(columns, it))))
    }

    fn reading(&self, columns: &Columns<'_>, column: usize) -> Reading {
        self.0.reading(&columns.name(column), format!("for {}", columns.heading(column)))
    }

    /// Says that no column has the role, and offers those that have none.
    pub fn lack(&self, columns: &Columns<'_>) -> Fault {
        let readings = columns.unknown().map(|column| self.reading(columns, column));
        Fault::at(columns.header.line, format!("no column is headed `{}`", self.1)).ask(readings)
    }
}

/// A role that counts pieces. One of its headings has a word of the first list, and none but those
/// of both, so that a `stock value` is no stock.
pub struct Count(Role, &'static [&'static str], &'static [&'static str]);

const QUANTITIES: [&str; 9] =
    ["qty", "quantity", "pieces", "pcs", "units", "count", "menge", "anzahl", "stuck"];
pub const STOCK: Count = Count(
    Role::Stock,
    &[
        "stock",
        "hand",
        "onhand",
        "instock",
        "available",
        "avail",
        "inventory",
        "qoh",
        "soh",
        "balance",
        "unrestricted",
        "bestand",
        "lagerbestand",
        "verfugbar",
    ],
    &["on", "in", "of", "current", "use", "bin", "left"],
);
pub const PIECES: Count = Count(
    Role::Pieces,
    &["ordered", "demand", "required", "requested", "wanted", "needed", "topick", "bedarf"],
    &["order", "line", "to", "pick", "of", "number", "no"],
);

impl Count {
    /// The column that the user names, or else the one that is headed so. With none, a column of
    /// numbers that is not `taken` and may count pieces is asked about.
    pub fn find(
        &self,
        columns: &Columns<'_>,
        taken: &[Option<usize>],
        otherwise: &str,
    ) -> Parsed<Option<usize>> {
        let &Self(role, own, fillers) = self;
        if columns.is_stated(role) {
            return Ok(columns.with_role(role).pop());
        }
        let is_free = |column: &usize| !taken.contains(&Some(*column)) && columns.is_free(*column);
        let is_headed = |&column: &usize| {
            let (heading, has) =
                (Heading::new(columns.heading(column).text), |it: &[&str], word: &String| {
                    it.contains(&&**word)
                });
            (heading.mentions(own) || heading.mentions(&QUANTITIES))
                && heading
                    .words
                    .iter()
                    .all(|word| has(own, word) || has(&QUANTITIES, word) || has(fillers, word))
        };
        let sought = Sought(role, if role == Role::Stock { "stock" } else { "pieces" }, &[]);
        let headed = Vec::from_iter((0..columns.len()).filter(is_free).filter(is_headed));
        if !headed.is_empty() {
            return sought.only(columns, headed);
        }
        let others = [Role::Stock, Role::Pieces, Role::Demand]
            .into_iter()
            .flat_map(|it| columns.with_role(it));
        let counts =
            |&it: &usize| !columns.heading(it).text.is_empty() && columns.mostly(it, is_amount);
        let others = Vec::from_iter(others.chain(columns.unknown()).filter(is_free).filter(counts));
        let readings = others.iter().map(|&column| sought.reading(columns, column));
        let fault = Fault::at(columns.header.line, format!("no column is headed `{role}`"));
        if others.is_empty() {
            Ok(None)
        } else {
            Err(fault.ask([role.reading("none", otherwise)].into_iter().chain(readings)))
        }
    }
}

/// Asks about a column that may group the lines into routes, where no heading says that one does.
/// `taken` starts with the columns of the orders and of the waves.
pub fn check_groups(columns: &Columns<'_>, taken: [Option<usize>; 5]) -> Parsed<()> {
    let [order, wave, ..] = taken;
    let comes_in_runs = |column: usize| {
        let mut runs = Vec::from_iter(columns.cells(column).map(|cell| cell.text));
        runs.dedup();
        (2..columns.rows.len()).contains(&runs.len()) && are_distinct(runs)
    };
    let may_be_order = |column| {
        order.is_none()
            && !columns.is_stated(Role::Order)
            && (is_headed(columns, column, &BUYERS) || comes_in_runs(column))
    };
    let may_group = |&column: &usize| {
        !taken.contains(&Some(column))
            && is_open(columns, column)
            && (is_headed(columns, column, &GROUPS) || may_be_order(column))
    };
    let is_settled = wave.is_some() || columns.is_stated(Role::Wave);
    let groups = Vec::from_iter((0..columns.len()).filter(|_| !is_settled).filter(may_group));
    let Some(&first) = groups.first() else { return Ok(()) };
    let cause = format!("the lines with the same {} may share a route", columns.heading(first));
    let otherwise =
        if order.is_some() { "for a route for each order" } else { "for one route in all" };
    let each = groups.iter().map(|&it| {
        Role::Wave
            .reading(&columns.name(it), format!("for a route for each {}", columns.heading(it)))
    });
    Err(Fault::at(columns.header.line, cause)
        .ask([Role::Wave.reading("none", otherwise)].into_iter().chain(each)))
}

/// The columns that have one of these headings, and no role.
pub fn headed(columns: &Columns<'_>, words: &[&str]) -> Vec<usize> {
    (0..columns.len())
        .filter(|&column| is_headed(columns, column, words) && is_open(columns, column))
        .collect()
}

/// The columns other than these, as text.
pub fn rows_without(columns: &Columns<'_>, taken: &[Option<usize>]) -> Rows {
    let kept = Vec::from_iter((0..columns.len()).filter(|&column| !taken.contains(&Some(column))));
    let cells =
        columns.rows.iter().flat_map(|row| kept.iter().map(|&column| row.cell(column).text));
    Rows {
        headings: kept.iter().map(|&column| columns.heading(column).text.to_owned()).collect(),
        cells: cells.collect(),
        has_semicolons: columns.table.delimiter() == ';',
    }
}
