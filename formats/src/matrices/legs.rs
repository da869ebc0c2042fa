//! A matrix as a row for each leg: from, to and cost.

use std::collections::HashSet;

use super::Measured;
use super::gaps::{self, UNSAID};
use crate::cell::Cell;
use crate::containers::Row;
use crate::fault::{Fault, Parsed, require};
use crate::heading::{Heading, says_total};
use crate::limits::{MAX_MATRIX_NODES, MAX_ROWS, check_nodes};
use crate::names::{Names, name_key};
use crate::numbers::Numbers;
use crate::options::Ways;
use crate::read_error::quoted_list;
use crate::roles::{COSTS, Role, claim, ends_of_legs};
use crate::table::Table;

pub struct Legs<'a> {
    pub table: Table<'a>,
    pub ends: [usize; 2],
}

impl<'a> Legs<'a> {
    /// The legs, if the user or the header names their ends, or the rows can be nothing else.
    pub fn find(table: &Table<'a>, names: Option<&Names>) -> Parsed<Option<Self>> {
        // pandas heads neither end of a stacked matrix.
        let is_stacked = table.sample.first().is_some_and(|row| row.start() == 2 && row.len() == 3);
        let table = if is_stacked && table.sample.len() > 4 {
            table.with_first_row_as_header()
        } else {
            table.clone()
        };
        let [from, to] =
            ends_of_legs(table.header.iter().flat_map(Row::cells).map(|cell| cell.text));
        let from = table.stated_column(Role::From)?.unwrap_or(from);
        let ends = match (from, table.stated_column(Role::To)?.unwrap_or(to)) {
            (Some(from), Some(to)) if from != to => Some([from, to]),
            _ => are_pairs_with_costs(&table.sample, names).then_some([0, 1]),
        };
        Ok(ends.map(|ends| Self { table, ends }))
    }

    pub fn heading(&self, column: usize) -> &str {
        self.table.header.as_ref().map_or("", |header| header.cell(column).text)
    }

    pub fn width(&self) -> usize {
        self.table.header.as_ref().or(self.table.sample.first()).map_or(0, Row::len).max(3)
    }

    /// The column that says of each leg whether it holds in its own direction alone.
    pub fn one_way_column(&self) -> Option<usize> {
        let is_one_way = |&at: &usize| {
            ["oneway", "directed"]
                .contains(&Heading::new(self.heading(at)).words.concat().trim_start_matches("is"))
        };
        (0..self.width()).find(is_one_way)
    }

    pub fn cost_column(&self) -> Parsed<usize> {
        let holds_costs = |&column: &usize| {
            let is_index = column < self.ends[0] && self.heading(column).is_empty();
            let is_axis =
                |role| matches!(role, Role::X | Role::Y | Role::Latitude | Role::Longitude);
            !self.ends.contains(&column)
                && !is_index
                && Some(column) != self.one_way_column()
                && !claim(self.heading(column)).is_some_and(|it| is_axis(it.role))
                && (Heading::new(self.heading(column)).rank(&COSTS).is_some()
                    || self.table.sample.iter().any(|row| {
                        row.cell(column).known().is_err() || row.cell(column).is_number()
                    }))
        };
        let mut columns = Vec::from_iter((0..self.width()).filter(holds_costs));
        for words in [&COSTS[..], &COSTS[..1]] {
            let is_known = |&column: &usize| Heading::new(self.heading(column)).mentions(words);
            if columns.iter().any(is_known) {
                columns.retain(is_known);
            }
        }
        match (self.table.stated_column(Role::Cost)?.flatten(), &columns[..]) {
            (Some(column), _) | (None, &[column]) => Ok(column),
            (None, []) => {
                Err(Fault::at(self.table.line(), "these are legs, but no column holds their costs"))
            }
            _ => {
                let names =
                    Vec::from_iter(columns.iter().map(|&column| self.table.column_name(column)));
                let cause = format!("{} could each be the cost", quoted_list(&names));
                Err(Fault::at(self.table.line(), cause).ask(
                    names
                        .iter()
                        .map(|it| Role::Cost.reading(it, format!("to minimise {}", Cell::of(it)))),
                ))
            }
        }
    }

    /// The places, in the order in which they first appear.
    pub fn names(&self) -> Parsed<Vec<String>> {
        let (mut names, mut seen, mut rows) = (Vec::new(), HashSet::new(), 0);
        self.for_each_row(|row| {
            for name in self.ends.map(|column| row.cell(column)) {
                if !seen.contains(name.text) && seen.insert(name_key(name.text)) {
                    names.push(name.text.to_owned());
                }
            }
            rows += 1;
            let cause = "there are more rows than the limit of";
            require!(
                rows <= MAX_ROWS.max(names.len().pow(2)),
                row.line,
                "{cause} {MAX_ROWS}, and than pairs of places"
            );
            check_nodes(names.len(), MAX_MATRIX_NODES, row.line)
        })?;
        Ok(names)
    }

    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        let width = self.width();
        self.table.for_each_row(|row| {
            if row.cell(self.ends[1]).text.is_empty() && says_total(row.cell(row.start()).text) {
                return Ok(());
            }
            for column in self.ends {
                let is_named = !row.cell(column).known()?.text.is_empty();
                require!(is_named, row.line, "a leg needs both an origin and a destination");
            }
            require!(
                row.end() <= width,
                row.line,
                "this row has {} cells, and the others {width}",
                row.len()
            );
            visit(row)
        })
    }

    /// The costs between these places.
    pub(super) fn costs(&self, names: &Names) -> Parsed<Measured> {
        let (column, options, line) = (self.cost_column()?, &self.table.options, self.table.line());
        let one_way = self.one_way_column().filter(|_| options.legs.is_none());
        let mut matrix =
            self.table.numbers(|numbers| self.fill(column, one_way, names, numbers))?;
        gaps::check_zeros(&matrix, names, options, line)?;
        gaps::settle(&mut matrix, names, options.legs.or(one_way.map(|_| Ways::OneWay)), line)?;
        let stranger =
            self.names().ok().into_iter().flatten().find(|name| names.find(name).is_none());
        if let Some(name) =
            stranger.filter(|_| options.legs.is_none() && matrix.contains(&f64::INFINITY))
        {
            let cause = format!(
                "some places have no leg between them, and no route leads through {}, which the \
                 table lacks. Give the costs of the whole ways, unless that is meant",
                quoted_list([name])
            );
            return Err(Fault::at(line, cause).ask(gaps::ways()));
        }
        Ok((matrix, Heading::new(self.heading(column)).unit))
    }

    /// `one_way` is the column that says of each leg whether it holds in its own direction alone.
    fn fill(
        &self,
        column: usize,
        one_way: Option<usize>,
        names: &Names,
        numbers: &mut Numbers,
    ) -> Parsed<Vec<f64>> {
        let nodes = names.len();
        let (mut matrix, mut listed) = (vec![UNSAID; nodes * nodes], vec![false; nodes]);
        self.for_each_row(|row| {
            require!(row.len() > column, row.line, "this row has {} cells, and no cost", row.len());
            let [Some(from), Some(to)] = self.ends.map(|at| names.find(row.cell(at).text)) else {
                return Ok(());
            };
            (listed[from], listed[to]) = (true, true);
            let is_one_way = one_way.map_or(Ok(true), |at| row.cell(at).says_yes())?;
            let back = (!is_one_way).then_some((to, from));
            for (from, to) in [(from, to)].into_iter().chain(back).filter(|_| from != to) {
                let cost = gaps::cost(row.cell(column), nodes, numbers, &self.table.options)?;
                let earlier = std::mem::replace(&mut matrix[from * nodes + to], cost);
                let [from, to] = [from, to].map(|place| names.get(place));
                let is_new = earlier.is_nan() || earlier == cost;
                require!(
                    is_new,
                    row.line,
                    "the leg from {from} to {to} already has the cost {earlier}"
                );
            }
            Ok(())
        })?;
        match listed.iter().position(|listed| !listed).filter(|_| nodes > 1) {
            Some(place) => Err(Fault::at(
                self.table.line(),
                format!("there is no leg from or to {}", names.get(place)),
            )),
            None => Ok(matrix),
        }
    }
}

/// Whether rows of three cells pair up the same places. Whole numbers may be coordinates, so they
/// must be a table's `names`, or list most of their pairs.
fn are_pairs_with_costs(rows: &[Row], names: Option<&Names>) -> bool {
    let column = |at: usize| rows.iter().map(move |row| row.cell(at));
    let [origins, destinations] =
        [0, 1].map(|at| HashSet::<_>::from_iter(column(at).map(|it| it.text)));
    let pairs = HashSet::<_>::from_iter(column(0).zip(column(1)).map(|(a, b)| (a.text, b.text)));
    let is_leg = |row: &Row| {
        let is_own = row.cell(0).text == row.cell(1).text;
        (2..=3).contains(&row.end())
            && row.len() >= 3
            && (0..2).all(|at| {
                !row.cell(at).is_blank()
                    && (!row.cell(at).is_number() || row.cell(at).count().is_ok())
            })
            && row.cell(2).is_cost()
            && !(is_own && row.cell(2).real().is_some_and(|cost| cost.is_finite() && cost > 0.0))
    };
    let places = origins.union(&destinations).count();
    // The first rows of a long list all leave from a few places.
    let is_dense = rows.len() > 100 && 20 * origins.len() < rows.len();
    let are_words = [0, 1].into_iter().all(|at| column(at).any(|cell| !cell.is_number()));
    let are_named = names.is_some_and(|names| {
        names.hits(origins.union(&destinations).copied()) == names.len().min(places)
    });
    let are_paired = rows.len() > 3
        && origins.len() < rows.len()
        && (is_dense || are_named || 2 * rows.len() >= places * (places - 1));
    rows.iter().all(is_leg)
        && pairs.len() == rows.len()
        && (is_dense || !origins.is_disjoint(&destinations))
        && (are_words || are_paired)
}
