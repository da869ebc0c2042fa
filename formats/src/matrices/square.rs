//! A matrix in rows and columns, whole or a triangle. Rows are origins and columns destinations.

use super::gaps::{self, UNSAID};
use crate::fault::{Fault, Parsed, require};
use crate::names::{Names, are_defaults};
use crate::numbers::Reals;
use crate::scan::Field;
use crate::table::{Row, Table};

/// Where a row's costs start and end, counted from the first column of costs, and whether those two
/// costs are 0.
struct Extent {
    line: usize,
    span: [usize; 2],
    zero: [bool; 2],
}

impl Extent {
    fn new(row: &Row, start: usize) -> Self {
        let mut filled = (start..row.len()).filter(|&column| !row.cell(column).is_blank());
        let first = filled.next();
        let ends = [first, filled.next_back().or(first)];
        let zero = ends.map(|end| end.is_some_and(|at| row.cell(at).real() == Some(0.0)));
        let span =
            [ends[0].map_or(usize::MAX, |at| at - start), ends[1].map_or(0, |at| at + 1 - start)];
        Self { line: row.line, span, zero }
    }
}

/// How far a triangle's cells stand from where they would in the whole matrix.
#[derive(Clone, Copy, Default)]
struct Offset {
    rows: usize,
    columns: usize,
    /// Whether each row starts a column further on than the one above, though not in the file.
    staggered: bool,
}

impl Offset {
    fn new(rows: &[Extent], has_top: bool, has_side: bool) -> Self {
        let all = |holds: &dyn Fn(usize, &Extent) -> bool| {
            rows.len() > 1 && rows.iter().enumerate().all(|(index, row)| holds(index, row))
        };
        let lacks_diagonal = |end: usize| !all(&|_, row| row.zero[end] || row.span[1] == 0);
        let width = rows.first().map_or(0, |row| row.span[1]);
        if width > 1
            && all(&|at, row| row.span[1] + at == width && (row.span[0] == 0 || at == width))
        {
            Self { rows: 0, columns: lacks_diagonal(0).into(), staggered: true }
        } else if !has_side && all(&|at, row| row.span == [0, at + 1]) {
            Self { rows: lacks_diagonal(1).into(), ..Self::default() }
        } else if !has_side && !has_top && all(&|at, row| row.span == [at, rows.len()]) {
            Self { columns: lacks_diagonal(0).into(), ..Self::default() }
        } else {
            Self::default()
        }
    }

    fn columns(self, row: usize) -> usize {
        self.columns + if self.staggered { row } else { 0 }
    }
}

pub(super) struct Square<'a> {
    pub table: Table<'a>,
    /// The first column of costs.
    start: usize,
    pub top: Option<Vec<String>>,
    pub side: Option<Vec<String>>,
    rows: Vec<Extent>,
    offset: Offset,
}

impl<'a> Square<'a> {
    pub fn new(
        table: Table<'a>,
        start: usize,
        top: Option<Vec<String>>,
        side: Option<Vec<String>>,
    ) -> Parsed<Self> {
        let mut rows = Vec::new();
        table.for_each_ragged_row(|row| {
            rows.push(Extent::new(row, start));
            Ok(())
        })?;
        let offset = Offset::new(&rows, top.is_some(), side.is_some());
        Ok(Self { table, start, top, side, rows, offset })
    }

    fn height(&self) -> usize {
        self.rows.len() + self.offset.rows
    }

    fn width(&self) -> usize {
        let ends =
            self.rows.iter().enumerate().map(|(at, row)| row.span[1] + self.offset.columns(at));
        ends.max().unwrap_or(0)
    }

    /// The number of places, by the costs alone.
    pub fn size(&self) -> usize {
        self.height().max(self.width())
    }

    /// Whether all costs are on one side of the diagonal.
    fn is_triangle(&self) -> bool {
        let rows = || self.rows.iter().enumerate();
        let shifted = |at, end: usize| end.saturating_add(self.offset.columns(at));
        rows().all(|(at, row)| shifted(at, row.span[0]) >= at + self.offset.rows)
            || rows().all(|(at, row)| shifted(at, row.span[1]) <= at + self.offset.rows + 1)
    }

    /// Whether the costs have a matrix's shape. A triangle may lack the row or column with no cost.
    pub fn is_square(&self) -> bool {
        let lacking = self.height().abs_diff(self.width());
        lacking == 0 || (lacking == 1 && self.size() > 2 && self.is_triangle())
    }

    /// Whether the diagonal is all zero or empty, or holds one value throughout.
    pub fn has_idle_diagonal(&self) -> Parsed<bool> {
        let mut diagonal = Vec::new();
        self.table.for_each_ragged_row(|row| {
            let index = diagonal.len();
            let column = (index + self.offset.rows).checked_sub(self.offset.columns(index));
            let cost = column.and_then(|column| row.cell(self.start + column).real());
            diagonal.push(cost.filter(|cost| cost.is_finite()).unwrap_or(0.0));
            Ok(())
        })?;
        let value = diagonal.first().filter(|_| diagonal.len() > 2).unwrap_or(&0.0);
        Ok(diagonal.iter().all(|cost| cost == value))
    }

    /// The places that the matrix names, in the order of its rows.
    pub fn names(&self) -> Option<Vec<String>> {
        let (Some(top), Some(side)) = (&self.top, &self.side) else {
            return self.top.clone().or(self.side.clone());
        };
        if top.len() == side.len() && (are_defaults(top) || are_defaults(side)) {
            return Some(if are_defaults(top) { side } else { top }.clone());
        }
        let (found, rows) = (Names::new(side.clone()).find_all(top), self.table.sample(3));
        let has_costs = |at: usize| rows.iter().any(|row| gaps::is_cost(row.cell(self.start + at)));
        let rowless = (0..top.len())
            .filter(|&at| found[at].is_none() && !top[at].is_empty() && has_costs(at));
        let mut names = Vec::from_iter(side.iter().chain(rowless.map(|at| &top[at])).cloned());
        // A lower triangle has no row for its first place.
        if names.len() > side.len() && found[0].is_none() {
            names[..=side.len()].rotate_right(1);
        }
        Some(names)
    }

    /// The place of each row, and of each column. Those of other places have none.
    fn places(&self, names: &Names, notes: &mut Vec<String>) -> Parsed<[Vec<Option<usize>>; 2]> {
        let by_name = |labels: &Option<Vec<String>>| {
            let labels = labels.as_ref()?;
            let places = names.find_all(labels);
            (!stand_for_order(labels, &places, names)).then_some(places)
        };
        match [by_name(&self.side), by_name(&self.top)] {
            [Some(rows), Some(columns)] => Ok([rows, columns]),
            [Some(places), None] | [None, Some(places)] => Ok([places.clone(), places]),
            [None, None] => {
                let (size, nodes) = (self.size(), names.len());
                let line = self.rows.last().map_or(1, |row| row.line);
                require!(
                    size == nodes,
                    line,
                    "the matrix is for {size} places, not the {nodes} of the table"
                );
                notes.extend((self.top.is_some() || self.side.is_some()).then(|| {
                    "the matrix's labels only count its rows, so it follows the order of the \
                     table's: to match by name, label it with the table's names"
                        .to_owned()
                }));
                Ok([(); 2].map(|()| (0..nodes).map(Some).collect()))
            }
        }
    }

    /// The costs between these places.
    pub fn costs(&self, names: &Names, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
        let nodes = names.len();
        let [mut rows, columns] = self.places(names, notes)?;
        if let Some(extra) = self.rows.get(rows.len().saturating_sub(self.offset.rows)) {
            return Err(Fault::at(extra.line, "there are more rows of costs than columns"));
        }
        rows.truncate(self.height());
        let header = self.table.header.line;
        let row_line = |at: usize| {
            let row = self.rows.get(at.saturating_sub(self.offset.rows)).or(self.rows.last());
            row.map_or(header, |row| row.line)
        };
        let lacks_column = lacking(&columns, names, "column", |_| header)?;
        let lacks = lacks_column.or(lacking(&rows, names, "row", row_line)?);
        let (mut matrix, short) = self.fill(&rows, &columns, names, notes)?;
        let directions = || gaps::pairs(nodes).map(|pair| gaps::directions(&matrix, nodes, pair));
        if directions().all(|count| count == 1)
            || (lacks.is_none() && self.is_triangle() && directions().all(|count| count < 2))
        {
            gaps::mirror(&mut matrix, nodes, notes);
        } else if let Some(fault) = lacks.or(short) {
            return Err(fault);
        }
        Ok(matrix)
    }

    /// The costs that the rows give, and the fault of the first row that stops short of a column.
    fn fill(
        &self,
        rows: &[Option<usize>],
        columns: &[Option<usize>],
        names: &Names,
        notes: &mut Vec<String>,
    ) -> Parsed<(Vec<f64>, Option<Fault>)> {
        let (nodes, mut reals) = (names.len(), Reals::default());
        let wanted =
            Vec::from_iter(columns.iter().zip(0..).filter_map(|(to, at)| Some(((*to)?, at))));
        let (mut matrix, mut short) = (vec![UNSAID; nodes * nodes], None);
        let (mut index, mut first_width) = (0, None);
        self.table.for_each_ragged_row(|row| {
            let (from, skipped) = (rows[index + self.offset.rows], self.offset.columns(index));
            index += 1;
            let room =
                (self.start + columns.len().saturating_sub(skipped)).max(self.table.header.len());
            let padded = row.len() == *first_width.get_or_insert(row.len()) && row.end() <= room;
            require!(
                row.len() <= room || padded,
                row.line,
                "this row has {} cells but there is room for {room}: put quotation marks round a \
                 name or a number that holds {:?}",
                row.len(),
                self.table.delimiter
            );
            let Some(from) = from else { return Ok(()) };
            for &(to, column) in
                wanted.iter().filter(|&&(to, column)| to != from && column >= skipped)
            {
                let at: usize = self.start + column - skipped;
                if at >= row.len() && short.is_none() {
                    let cause =
                        format!("the row is cut short: the cost to {} is missing", names.get(to));
                    short = Some(Fault::at(row.line, cause));
                }
                matrix[from * nodes + to] = gaps::cost(row.cell(at), nodes, &mut reals)?;
            }
            Ok(())
        })?;
        reals.finish()?;
        notes.extend(reals.warn_of_points(self.table.delimiter != ','));
        Ok((matrix, short))
    }
}

/// Whether labels count the places, and do not name them. Where they name some and miss a place
/// that has a number for its name, the matrix lacks that place, unless the names count too.
fn stand_for_order(labels: &[String], places: &[Option<usize>], names: &Names) -> bool {
    let matched = places.iter().flatten().count();
    let in_place = places.iter().enumerate().all(|(at, place)| place.is_none_or(|it| it == at));
    let numbers = names.list().iter().filter(|name| Field::of(name).is_finite()).count();
    labels.len() == names.len()
        && matched < names.len()
        && are_defaults(labels)
        && (matched == 0 || are_defaults(names.list()) || (in_place && numbers == matched))
}

/// The fault of the one place that has no row, or no column, which a triangle may do without.
/// Anything worse is refused at once.
fn lacking(
    places: &[Option<usize>],
    names: &Names,
    kind: &str,
    line: impl Fn(usize) -> usize,
) -> Parsed<Option<Fault>> {
    let mut found = vec![false; names.len()];
    for (at, &place) in places.iter().enumerate() {
        if let Some(place) = place {
            require!(!found[place], line(at), "{} has two {kind}s", names.get(place));
            found[place] = true;
        }
    }
    let mut missing = (0..names.len()).filter(|&place| !found[place]).map(|place| {
        Fault::at(line(places.len()), format!("there is no {kind} for {}", names.get(place)))
    });
    match (missing.next(), missing.next()) {
        (Some(fault), Some(_)) => Err(fault),
        (only, _) => Ok(only),
    }
}
