//! What every format says of a route.

use std::collections::HashSet;

use ftsp_model::{NamedInstance, Order, Tour, UserRow};

/// The headings that the formats use themselves.
const OWN_HEADINGS: [&str; 9] =
    ["stop", "name", "picks", "leg", "total", "x", "y", "latitude", "longitude"];
const HEADINGS_OF_PIECES: [&str; 2] = ["amounts", "purchase"];

/// Between the products of one stop, and between their cells.
const SEPARATOR: &str = "; ";

pub struct Itinerary {
    /// The user's headings, each unlike all others.
    pub headings: Vec<String>,
    pub stops: Vec<Stop>,
    pub cost: f64,
    /// Whether the stops have amounts, and whether those have prices.
    pub is_in_pieces: bool,
    pub has_prices: bool,
}

pub struct Stop {
    pub node: usize,
    pub name: String,
    pub picks: Vec<String>,
    /// The pieces taken of each pick, if the instance is in pieces.
    pub amounts: Vec<u64>,
    /// The cost of getting here from the stop before, and of what is taken here.
    pub leg: f64,
    pub purchase: f64,
    /// The sum of both, up to here.
    pub total: f64,
    /// The user's cell under each heading.
    pub cells: Vec<String>,
}

impl Stop {
    pub fn listed_picks(&self) -> String {
        self.picks.join(SEPARATOR)
    }

    pub fn listed_amounts(&self) -> String {
        Vec::from_iter(self.amounts.iter().map(u64::to_string)).join(SEPARATOR)
    }
}

impl Itinerary {
    pub fn new(named: &NamedInstance, tour: &Tour) -> Self {
        let instance = &named.instance;
        let mut rows = vec![Vec::new(); instance.nodes()];
        for row in named.columns.rows.iter().filter(|row| row.node < instance.nodes()) {
            rows[row.node].push(row);
        }
        let mut visits = Vec::from_iter(tour.nodes().iter().copied().zip(tour.picks(instance)));
        if instance.shape().returns() && visits.len() > 1 {
            visits.push((visits[0].0, Vec::new()));
        }
        let is_in_pieces = instance.order().is_some();
        let has_names = is_in_pieces || named.family_labels.is_some();
        let family_name = |&family: &usize| has_names.then(|| named.family_label(family));
        let mut amounts = tour.amounts(instance).unwrap_or_default().into_iter();
        let (mut here, mut total) = (visits[0].0, 0.0);
        let stop = |(node, picks): (usize, Vec<usize>)| {
            let leg = instance.cost(std::mem::replace(&mut here, node), node);
            let amounts = amounts.next().unwrap_or_default();
            let purchase = amounts.iter().fold(0.0, |sum, amount| sum + amount.purchase);
            total += leg + purchase;
            let picked =
                |row: &&UserRow| row.family.is_none_or(|f| picks.binary_search(&f).is_ok());
            let mut rows = Vec::from_iter(rows[node].iter().copied().filter(picked));
            rows.sort_by_key(|row| row.family);
            Stop {
                node,
                name: named.label(node),
                picks: picks.iter().filter_map(family_name).collect(),
                amounts: amounts.iter().map(|amount| amount.pieces).collect(),
                leg,
                purchase,
                total,
                cells: (0..named.columns.headings.len()).map(|at| cell(&rows, at)).collect(),
            }
        };
        let stops = visits.into_iter().map(stop).collect();
        let headings = distinct(&named.columns.headings, is_in_pieces);
        let has_prices = instance.order().is_some_and(Order::has_prices);
        Self { headings, stops, cost: tour.cost(), is_in_pieces, has_prices }
    }
}

/// What the rows of one stop say in a column, in the order of the picks. Text on which they agree is
/// given once. A number may count something, so each row's is given.
fn cell(rows: &[&UserRow], column: usize) -> String {
    let mut cells = Vec::from_iter(rows.iter().filter_map(|row| row.cells.get(column).cloned()));
    let is_text = |cell: &str| {
        !cell.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(char::is_numeric)
    };
    if cells.iter().all(|cell| *cell == cells[0] && is_text(cell)) {
        cells.truncate(1);
    }
    cells.join(SEPARATOR)
}

/// The headings, with its column's number after each that is taken already.
fn distinct(headings: &[String], is_in_pieces: bool) -> Vec<String> {
    let mut taken = HashSet::from(OWN_HEADINGS.map(String::from));
    taken.extend(HEADINGS_OF_PIECES.map(String::from).into_iter().filter(|_| is_in_pieces));
    let unique = |(column, heading): (usize, &String)| {
        let mut heading = heading.clone();
        while !taken.insert(heading.to_lowercase()) {
            heading = format!("{heading} ({column})");
        }
        heading
    };
    (1..).zip(headings).map(unique).collect()
}
