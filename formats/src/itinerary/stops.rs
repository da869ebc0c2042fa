//! What every format says of a route.

use std::collections::HashSet;

use ftsp_model::{NamedInstance, Tour, UserRow};

/// The headings that the formats use themselves.
const OWN_HEADINGS: [&str; 9] =
    ["stop", "name", "picks", "leg", "total", "x", "y", "latitude", "longitude"];

/// Between the products of one stop, and between their cells.
const SEPARATOR: &str = "; ";

pub struct Itinerary {
    /// The user's headings, each unlike all others.
    pub headings: Vec<String>,
    pub stops: Vec<Stop>,
    pub cost: f64,
}

pub struct Stop {
    pub node: usize,
    pub name: String,
    pub picks: Vec<String>,
    /// The cost of getting here from the stop before.
    pub leg: f64,
    pub total: f64,
    /// The user's cell under each heading.
    pub cells: Vec<String>,
}

impl Stop {
    pub fn listed_picks(&self) -> String {
        self.picks.join(SEPARATOR)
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
        let family_name = |&family: &usize| named.family_labels.as_ref()?.get(family).cloned();
        let (mut here, mut total) = (visits[0].0, 0.0);
        let stop = |(node, picks): (usize, Vec<usize>)| {
            let leg = instance.cost(std::mem::replace(&mut here, node), node);
            total += leg;
            let picked =
                |row: &&UserRow| row.family.is_none_or(|f| picks.binary_search(&f).is_ok());
            let mut rows = Vec::from_iter(rows[node].iter().copied().filter(picked));
            rows.sort_by_key(|row| row.family);
            Stop {
                node,
                name: named.label(node),
                picks: picks.iter().filter_map(family_name).collect(),
                leg,
                total,
                cells: (0..named.columns.headings.len()).map(|at| cell(&rows, at)).collect(),
            }
        };
        let stops = visits.into_iter().map(stop).collect();
        Self { headings: distinct(&named.columns.headings), stops, cost: tour.cost() }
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
fn distinct(headings: &[String]) -> Vec<String> {
    let mut taken = HashSet::from(OWN_HEADINGS.map(String::from));
    let unique = |(column, heading): (usize, &String)| {
        let mut heading = heading.clone();
        while !taken.insert(heading.to_lowercase()) {
            heading = format!("{heading} ({column})");
        }
        heading
    };
    (1..).zip(headings).map(unique).collect()
}
