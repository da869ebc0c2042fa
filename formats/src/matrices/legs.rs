//! A matrix as a row for each leg: from, to and cost.

use std::collections::HashSet;

use super::gaps::{self, UNSAID};
use crate::counts::check_nodes;
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::MAX_MATRIX_NODES;
use crate::names::{Names, are_distinct, name_key};
use crate::numbers::Reals;
use crate::read_error::quoted_list;
use crate::table::{Row, Table};

#[rustfmt::skip]
const ORIGINS: [&str; 13] = [
    "from", "origin", "source", "src", "orig", "start", "input", "tail", "von", "i", "u", "var1",
    "level0",
];
#[rustfmt::skip]
const DESTINATIONS: [&str; 14] = [
    "to", "destination", "target", "dst", "dest", "end", "stop", "head", "nach", "j", "v", "var2",
    "level1", "variable",
];
/// The best first.
#[rustfmt::skip]
const COSTS: [&str; 16] = [
    "cost", "distance", "dist", "km", "miles", "meters", "metres", "length", "weight", "time",
    "duration", "minutes", "min", "seconds", "value", "price",
];
/// The rows from which columns are judged.
const SAMPLED_ROWS: usize = 200;

pub(super) struct Legs<'a> {
    pub table: Table<'a>,
    ends: [usize; 2],
    cost: usize,
    /// What was assumed about the columns.
    note: Option<String>,
}

impl<'a> Legs<'a> {
    /// Finds a header with a column of origins and one of destinations.
    pub fn find(content: &'a str) -> Option<Self> {
        Table::candidates(content)
            .filter(|table| table.header.numbers() <= 1 && !table.is_commented())
            .find_map(Self::headed)
    }

    fn headed(table: Table<'a>) -> Option<Self> {
        let headings =
            Vec::from_iter(table.header.cells().take(100).map(|it| Heading::new(it.text)));
        let end = |words: &[&str]| {
            let is_place = |it: &Heading| !it.mentions(&["lat", "lon", "lng", "x", "y", "time"]);
            let whole = headings.iter().position(|heading| heading.rank(words).is_some());
            whole
                .or_else(|| headings.iter().position(|it| it.mentions(&words[..3]) && is_place(it)))
        };
        let ends = match (end(&ORIGINS), end(&DESTINATIONS)) {
            (Some(from), Some(to)) => [from, to],
            // pandas heads neither end of a stacked matrix, and only the second of a melted one.
            (None, None) if table.header.start() == 2 && headings.len() == 3 => [0, 1],
            (None, Some(to)) if table.header.cell(to).text == "variable" => {
                [to.checked_sub(1)?, to]
            }
            _ => return None,
        };
        let rows = table.sample(SAMPLED_ROWS);
        let holds_costs = |&column: &usize| {
            let numbers = rows.iter().filter(|row| gaps::is_cost(row.cell(column))).count();
            !ends.contains(&column)
                && !headings[column].words.is_empty()
                && 2 * numbers > rows.len()
        };
        let mut costs = Vec::from_iter((0..headings.len()).filter(holds_costs));
        let rank = |&column: &usize| COSTS.iter().position(|&it| headings[column].mentions(&[it]));
        costs.sort_by_key(|column| rank(column).unwrap_or(COSTS.len()));
        let (&cost, others) = costs.split_first()?;
        // A matrix may have places called `Start` and `End`, each with a row.
        let is_place = |&end: &usize| {
            let heading = table.header.cell(end).text;
            let first = |row: &Row| row.cell(row.start()).text.eq_ignore_ascii_case(heading);
            rows.iter().any(first) || rows.iter().all(|row| row.cell(end).text.is_empty())
        };
        if ends[0] == ends[1]
            || ends.iter().any(is_place)
            || has_diagonal(&rows, headings.len())
            || rows.first().is_some_and(|row| row.end() > table.header.len())
        {
            return None;
        }
        let note = (!others.is_empty()).then(|| {
            let others = quoted_list(others.iter().map(|&column| table.header.cell(column).text));
            let taken = table.header.cell(cost);
            format!(
                "costs are taken from {taken}, not {others}: to choose, head only that one `cost`"
            )
        });
        Some(Self { table, ends, cost, note })
    }

    /// Three columns with no known headings, if the first two name the same places again and again.
    pub fn guess(table: &Table<'a>) -> Option<Self> {
        let rows = table.sample(SAMPLED_ROWS);
        let column = |column| rows.iter().map(move |row: &Row| row.cell(column));
        let is_label = |at| column(at).all(|cell| !gaps::is_cost(cell) || cell.count().is_ok());
        let [origins, destinations] =
            [0, 1].map(|at| HashSet::<&str>::from_iter(column(at).map(|it| it.text)));
        let pairs =
            HashSet::<_>::from_iter(rows.iter().map(|row| [0, 1].map(|at| row.cell(at).text)));
        let places = origins.union(&destinations).count();
        let are_words = column(0).chain(column(1)).any(|cell| !cell.is_number());
        // Whole numbers may be coordinates, which do not pair up most of their values.
        let is_dense = rows.len() == SAMPLED_ROWS && 20 * origins.len() < rows.len();
        let are_paired = !are_distinct(column(0).map(|cell| cell.text))
            && (is_dense || 2 * rows.len() >= places * (places - 1) || count_up(&rows, places));
        let fits = rows
            .iter()
            .all(|row| (2..=3).contains(&row.end()) && row.len() >= 3 && row.start() == 0)
            && column(2).all(gaps::is_cost)
            && !is_labelled_pair(&rows)
            && is_label(0)
            && is_label(1)
            && pairs.len() == rows.len()
            && (is_dense || !origins.is_disjoint(&destinations))
            && (are_words || (are_paired && !has_diagonal(&rows, 3)));
        let note = "each row is read as a leg: from, to and cost. If the rows are places, put a \
                    header such as `x,y,family` above them";
        fits.then(|| Self { table: table.clone(), ends: [0, 1], cost: 2, note: Some(note.into()) })
    }

    /// Whether one of the first legs is between two of these places.
    pub fn joins_any(&self, names: &Names) -> bool {
        let joins = |row: &Row| self.ends.iter().all(|&at| names.find(row.cell(at).text).is_some());
        self.table.sample(SAMPLED_ROWS).iter().any(joins)
    }

    pub fn unit(&self) -> Option<String> {
        Heading::new(self.table.header.cell(self.cost).text).unit
    }

    /// The places, in the order in which they first appear.
    pub fn names(&self) -> Parsed<Vec<String>> {
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        self.for_each_row(|row| {
            for name in self.ends.map(|column| row.cell(column)) {
                if seen.insert(name_key(name.text)) {
                    names.push(name.text.to_owned());
                }
            }
            check_nodes(names.len(), MAX_MATRIX_NODES, row.line)
        })?;
        Ok(names)
    }

    fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        let width = self.table.header.len().max(3);
        self.table.for_each_ragged_row(|row| {
            let named = self.ends.iter().all(|&column| !row.cell(column).text.is_empty());
            require!(named, row.line, "a leg needs both an origin and a destination");
            require!(
                row.end() <= width && row.len() > self.cost,
                row.line,
                "this row has {} cells, and the others {width}",
                row.len()
            );
            visit(row)
        })
    }

    /// The costs between these places. Legs to other places are passed over.
    pub fn costs(&self, names: &Names, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
        let (nodes, mut reals) = (names.len(), Reals::default());
        let (mut matrix, mut listed) = (vec![UNSAID; nodes * nodes], vec![false; nodes]);
        let mut stranger = None;
        self.for_each_row(|row| {
            let [origin, destination] = self.ends.map(|column| row.cell(column));
            let [from, to] = [origin, destination].map(|name| names.find(name.text));
            let (Some(from), Some(to)) = (from, to) else {
                stranger.get_or_insert_with(|| {
                    if from.is_none() { origin } else { destination }.to_string()
                });
                return Ok(());
            };
            (listed[from], listed[to]) = (true, true);
            if from != to {
                let cost = gaps::cost(row.cell(self.cost), nodes, &mut reals)?;
                let earlier = std::mem::replace(&mut matrix[from * nodes + to], cost);
                require!(
                    earlier.is_nan() || earlier == cost,
                    row.line,
                    "the leg from {origin} to {destination} already has the cost {earlier}"
                );
            }
            Ok(())
        })?;
        reals.finish()?;
        if let Some(place) = listed.iter().position(|listed| !listed).filter(|_| nodes > 1) {
            let cause = format!("there is no leg from or to {}", names.get(place));
            return Err(Fault::at(self.table.header.line, cause));
        }
        notes.extend(
            self.note.clone().into_iter().chain(reals.warn_of_points(self.table.delimiter != ',')),
        );
        if gaps::pairs(nodes).all(|pair| gaps::directions(&matrix, nodes, pair) < 2) {
            gaps::mirror(&mut matrix, nodes, notes);
        }
        let has_gap = gaps::pairs(nodes).any(|pair| gaps::directions(&matrix, nodes, pair) < 2);
        notes.extend(stranger.filter(|_| has_gap).map(|name| {
            format!(
                "the table has no {name}, so its legs are passed over: no route leads through it"
            )
        }));
        Ok(matrix)
    }
}

/// Whether the first two columns hold just the numbers from 0 or 1 on, and more legs than places.
fn count_up(rows: &[Row], places: usize) -> bool {
    let mut ends = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]);
    rows.len() >= places && ends.all(|cell| cell.count().is_ok_and(|number| number <= places))
}

/// Whether the rows are as many as the columns, with one value all along the diagonal.
fn has_diagonal(rows: &[Row], columns: usize) -> bool {
    let on_diagonal = |at: usize| rows[at].cell(at).text;
    rows.len() == columns && (1..columns).all(|at| on_diagonal(at) == on_diagonal(0))
}

/// Whether three rows are the matrix of two places, with their names on both sides.
fn is_labelled_pair(rows: &[Row]) -> bool {
    let [top, first, second] = rows else { return false };
    let on_diagonal = |row: &Row| {
        (1..3).find(|&at| top.cell(at).text == row.cell(0).text).map(|at| (at, row.cell(at).real()))
    };
    let diagonal = on_diagonal(first).zip(on_diagonal(second));
    diagonal.is_some_and(|(first, second)| first.0 != second.0 && first.1 == second.1)
}
