//! A matrix in rows and columns, whole or a triangle.

use super::Measured;
use super::gaps::{self, UNSAID};
use super::labels::{self, by_name, lacking, places_of};
use super::triangle::{Extent, Offset};
use crate::containers::Row;
use crate::fault::{Fault, Parsed, require};
use crate::heading::{Heading, says_total};
use crate::names::{Names, are_defaults, counts_from};
use crate::numbers::Numbers;
use crate::options::{Distance, Ways};
use crate::roles::{DESTINATIONS, Role};
use crate::table::Table;

/// A square of numbers up to this size may as well be a table of places.
const SIZE_OF_A_TABLE: usize = 3;

#[derive(Clone)]
pub struct Square<'a> {
    pub table: Table<'a>,
    /// The first column of costs.
    start: usize,
    top: Option<Vec<String>>,
    pub side: Option<Vec<String>>,
    rows: Vec<Extent>,
    offset: Offset,
}

impl<'a> Square<'a> {
    /// `side` is the column of the rows' names.
    pub(super) fn new(
        table: Table<'a>,
        start: usize,
        top: Option<Vec<String>>,
        side: Option<usize>,
    ) -> Parsed<Self> {
        let (mut rows, mut labels) = (Vec::new(), Vec::new());
        table.for_each_row(|row| {
            rows.push(Extent::new(row, start));
            labels.extend(side.map(|column| row.cell(column).text.to_owned()));
            Ok(())
        })?;
        let offset = Offset::new(&rows, top.is_some(), side.is_some());
        Ok(Self { table, start, top, side: side.map(|_| labels), rows, offset })
    }

    /// The matrix, if the header repeats the names that stand beside the rows.
    pub fn labelled(table: &Table<'a>) -> Parsed<Option<Self>> {
        labels::matching_column(table).map(|_| labels::square(table, None)).transpose()
    }

    /// The matrix, if the numbers form one. A few rows of places can be a square too, so a small
    /// square needs a matrix's diagonal.
    pub fn by_shape(table: &Table<'a>) -> Parsed<Option<Self>> {
        let rows = &table.sample;
        let is_stated = table.options.distance == Some(Distance::Matrix);
        if !is_stated && rows.len() > rows.iter().map(Row::len).max().unwrap_or(0) + 2 {
            return Ok(None);
        }
        let square = labels::square(table, None)?;
        // Any two lines of different lengths are a triangle.
        let is_scrap = rows.len() < 3 && rows.iter().any(|row| row.len() != rows[0].len());
        let counts = counts_from(rows.iter().map(|row| row.cell(row.start()).text)).is_some();
        let has_numbers_beside =
            square.side.is_some() && rows.iter().all(|row| row.cell(0).is_number());
        let is_large = square.size() > SIZE_OF_A_TABLE
            && !counts
            && square.top.is_none()
            && !has_numbers_beside;
        let is_matrix = square.is_square()
            && square.size() > 1
            && !is_scrap
            && (is_large || square.has_idle_diagonal());
        Ok((is_stated || is_matrix || labels::matching_column(&square.table).is_some())
            .then_some(square))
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

    /// Whether the costs have a matrix's shape. A triangle may lack the row or column with no cost.
    fn is_square(&self) -> bool {
        let lacking = self.height().abs_diff(self.width());
        lacking == 0 || (lacking == 1 && self.size() > 2 && self.offset.is_triangle(&self.rows))
    }

    /// Whether the diagonal is all zero or empty, or holds one value throughout.
    fn has_idle_diagonal(&self) -> bool {
        let cost = |(index, row): (usize, &Row)| {
            let column = (index + self.offset.rows).checked_sub(self.offset.columns(index));
            let cost = column.and_then(|column| row.cell(self.start + column).real());
            cost.filter(|cost| cost.is_finite()).unwrap_or(0.0)
        };
        let diagonal = Vec::from_iter(self.table.sample.iter().enumerate().map(cost));
        let value = diagonal.first().filter(|_| diagonal.len() > 2).unwrap_or(&0.0);
        diagonal.iter().all(|cost| cost == value)
    }

    /// The places that the matrix names, in the order of its rows.
    pub fn names(&self) -> Parsed<Option<Vec<String>>> {
        let mut names = match (&self.top, &self.side) {
            (Some(top), Some(side)) if top.len() == side.len() && are_defaults(top) => side.clone(),
            (Some(top), Some(side)) if top.len() == side.len() && are_defaults(side) => top.clone(),
            (Some(top), Some(side)) => {
                let found = Names::new(side.clone()).find_all(top);
                let has_costs =
                    |at| self.table.sample.iter().any(|row| row.cell(self.start + at).is_cost());
                let rowless = (0..top.len())
                    .filter(|&at| found[at].is_none() && !top[at].is_empty() && has_costs(at));
                let mut names =
                    Vec::from_iter(side.iter().chain(rowless.map(|at| &top[at])).cloned());
                // A lower triangle has no row for its first place.
                if names.len() > side.len() && found[0].is_none() {
                    names[..=side.len()].rotate_right(1);
                }
                names
            }
            (Some(only), None) | (None, Some(only)) => only.clone(),
            (None, None) => return Ok(None),
        };
        while let Some(last) = names.last()
            && self.is_margin(last)?
        {
            names.pop();
        }
        Ok(Some(names))
    }

    /// Whether the last label is that of a pivot table's totals. A place has a row and a column, with
    /// no cost where they cross.
    fn is_margin(&self, label: &str) -> Parsed<bool> {
        let position = |labels: Option<&Vec<String>>| labels?.iter().rposition(|it| it == label);
        let (top, side) = (self.top.as_ref(), self.side.as_ref());
        let crossing = position(side.or(top)).zip(position(top.or(side)));
        let Some((row, column)) = crossing.filter(|&(row, _)| row < self.height()) else {
            return Ok(says_total(label));
        };
        let (mut is_margin, line) = (false, self.rows[row.saturating_sub(self.offset.rows)].line);
        let idle = self.table.sample.first().and_then(|first| first.cell(self.start).real());
        self.table.for_each_row(|cells| {
            if cells.line == line
                && let Some(own) = cells.cell(self.start + column).real()
            {
                let sum =
                    (0..column).filter_map(|at| cells.cell(self.start + at).real()).sum::<f64>();
                is_margin = own > 0.0
                    && Some(own) != idle
                    && (says_total(label) || (column > 1 && (own - sum).abs() < 1e-6 * own));
            }
            Ok(())
        })?;
        Ok(is_margin)
    }

    /// The costs between these places.
    pub(super) fn costs(&self, names: &Names) -> Parsed<Measured> {
        let (options, line) = (&self.table.options, self.table.line());
        let (mut matrix, is_triangle) = match self.wrapped(names.len())? {
            Some(matrix) => (matrix, false),
            None => self.in_rows(names)?,
        };
        gaps::check_zeros(&matrix, names, options, line)?;
        gaps::settle(
            &mut matrix,
            names,
            options.legs.or(is_triangle.then_some(Ways::TwoWay)),
            line,
        )?;
        let corner =
            self.table.header.as_ref().filter(|_| self.start > 0).map(|it| it.cell(self.start - 1));
        let corner = corner.filter(|corner| names.find(corner.text).is_none());
        let heading = Heading::new(corner.map_or("", |corner| corner.text));
        let nodes = names.len();
        let back = |cell: usize| matrix[cell % nodes * nodes + cell / nodes];
        if options.columns.contains_key(&Role::To) {
            matrix = (0..matrix.len()).map(back).collect();
        } else if heading.words.first().is_some_and(|word| {
            DESTINATIONS[..9].contains(&word.as_str())
                || corner.is_some_and(|it| it.text.contains("from →"))
        }) && !options.columns.contains_key(&Role::From)
            && (0..matrix.len()).any(|cell| matrix[cell] != back(cell))
        {
            let side = self.start.to_string();
            return Err(Fault::at(line, "the corner suggests that the rows are destinations").ask(
                [
                    Role::To.reading(&side, "if they are"),
                    Role::From.reading(&side, "if they are origins"),
                ],
            ));
        }
        Ok((matrix, heading.unit))
    }

    /// All the costs, if they are numbers alone and wrapped anywhere but at the ends of their rows.
    fn wrapped(&self, nodes: usize) -> Parsed<Option<Vec<f64>>> {
        let cells =
            self.start * self.rows.len() + self.rows.iter().map(|row| row.span[1]).sum::<usize>();
        if self.top.is_some()
            || self.side.is_some()
            || self.rows.len() == nodes
            || cells != nodes * nodes
        {
            return Ok(None);
        }
        self.table.numbers(|numbers| {
            let mut matrix = Vec::new();
            self.table.for_each_row(|row| {
                for cell in row.cells().take(row.end()) {
                    let is_own = matrix.len() % (nodes + 1) == 0;
                    matrix.push(if is_own {
                        UNSAID
                    } else {
                        gaps::cost(cell, nodes, numbers, &self.table.options)?
                    });
                }
                Ok(())
            })?;
            Ok(Some(matrix).filter(|matrix| matrix.len() == cells))
        })
    }

    /// The costs that the rows give, and whether they are a triangle.
    fn in_rows(&self, names: &Names) -> Parsed<(Vec<f64>, bool)> {
        let header = self.table.line();
        let row_line = |at: usize| {
            let row = self.rows.get(at.saturating_sub(self.offset.rows)).or(self.rows.last());
            row.map_or(header, |row| row.line)
        };
        let named = |labels: &Option<Vec<String>>| by_name(labels.as_ref()?, names);
        let (mut rows, columns) = match (named(&self.side), named(&self.top)) {
            (Some(rows), Some(columns)) => (rows, columns),
            (Some(places), None) | (None, Some(places)) => (places.clone(), places),
            (None, None) => {
                let places = places_of(None, self.size(), names, row_line(usize::MAX))?;
                (places.clone(), places)
            }
        };
        if let Some(extra) = self.rows.get(rows.len().saturating_sub(self.offset.rows)) {
            return Err(Fault::at(extra.line, "there are more rows of costs than columns"));
        }
        rows.truncate(self.height());
        let lacks_column = lacking(&columns, names, "column", |_| header)?;
        let lacks = lacks_column.or(lacking(&rows, names, "row", row_line)?);
        let (matrix, short) =
            self.table.numbers(|numbers| self.fill(&rows, &columns, names, numbers))?;
        let is_triangle = self.offset.is_triangle(&self.rows)
            && lacks.is_none()
            && gaps::is_one_sided(&matrix, names.len());
        match lacks.or(short) {
            Some(fault) if !is_triangle && !gaps::is_whole_triangle(&matrix, names.len()) => {
                Err(fault)
            }
            _ => Ok((matrix, is_triangle)),
        }
    }

    /// The costs that the rows give, and the fault of the first row that stops short of a column.
    fn fill(
        &self,
        rows: &[Option<usize>],
        columns: &[Option<usize>],
        names: &Names,
        numbers: &mut Numbers,
    ) -> Parsed<(Vec<f64>, Option<Fault>)> {
        let nodes = names.len();
        let wanted =
            Vec::from_iter(columns.iter().zip(0..).filter_map(|(to, at)| Some(((*to)?, at))));
        let (mut matrix, mut short) = (vec![UNSAID; nodes * nodes], None);
        let (mut index, mut first_width) = (0, None);
        let headed =
            self.table.header.as_ref().map_or(0, |header| {
                header.len() + usize::from(self.start == 0 && self.side.is_some())
            });
        self.table.for_each_row(|row| {
            let (from, skipped) = (rows[index + self.offset.rows], self.offset.columns(index));
            index += 1;
            let room = (self.start + columns.len().saturating_sub(skipped)).max(headed);
            let padded = row.len() == *first_width.get_or_insert(row.len()) && row.end() <= room;
            require!(
                row.len() <= room || padded,
                row.line,
                "this row has {} cells but there is room for {room}: put quotation marks round a \
                 name or a number that holds {:?}",
                row.len(),
                self.table.delimiter()
            );
            let Some(from) = from else { return Ok(()) };

            numbers.has_bare_diagonal |= index == 1 && row.cell(self.start).text == "0";
            for &(to, column) in
                wanted.iter().filter(|&&(to, column)| to != from && column >= skipped)
            {
                let at: usize = self.start + column - skipped;
                if at >= row.len() && short.is_none() {
                    let cause =
                        format!("the row is cut short: the cost to {} is missing", names.get(to));
                    short = Some(Fault::at(row.line, cause));
                }
                matrix[from * nodes + to] =
                    gaps::cost(row.cell(at), nodes, numbers, &self.table.options)?;
            }
            Ok(())
        })?;
        Ok((matrix, short))
    }
}
