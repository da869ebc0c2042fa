//! A sheet cut into its title, its header if it has one, and its rows.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::ControlFlow;

use crate::cell::Cell;
use crate::containers::{Row, SPACE, Sheet};
use crate::fault::{Fault, Parsed};
use crate::heading::Heading;
use crate::names::{Names, name_key};
use crate::numbers::{Custom, Numbers};
use crate::options::Key;
use crate::read_error::quoted_list;
use crate::roles::{Role, claim, ends_of_legs};
use crate::title::{Title, option_in};
use crate::{ReadOptions, Reading};

/// The cells of a row in which headings are looked for.
const SEARCHED_CELLS: usize = 10_000;

#[derive(Clone)]
pub struct Table<'a> {
    sheet: &'a Sheet,
    pub title: Title,
    /// The user's options over those of the title.
    pub options: ReadOptions,
    /// The row of known headings, or else the line above the data if it could be a header.
    pub header: Option<Row>,
    /// The first rows of data.
    pub sample: Vec<Row>,
    /// The line on which the data start.
    first_line: usize,
}

impl<'a> Table<'a> {
    /// Finds the table, if the sheet has known headings or rows of numbers.
    pub fn find(sheet: &'a Sheet, given: &ReadOptions) -> Parsed<Option<Self>> {
        Self::search(sheet, given, false)
    }

    /// Finds a table that must have a header, and needs no numbers.
    pub fn find_headed(sheet: &'a Sheet, given: &ReadOptions) -> Parsed<Option<Self>> {
        Ok(Self::search(sheet, given, true)?.filter(|table| table.header.is_some()))
    }

    fn search(sheet: &'a Sheet, given: &ReadOptions, is_headed: bool) -> Parsed<Option<Self>> {
        let ((head, rest), delimiter) = (sheet.head(), sheet.delimiter());
        let text = |row: &Row| (row.line, row.joined(delimiter));
        let key = |row: &Row| option_in(&text(row).1).filter(|_| !row.is_comment).map(|it| it.0);
        let (option_lines, rows): (Vec<_>, Vec<_>) =
            head.iter().partition(|row| key(row).is_some());
        let header_line = option_lines.iter().filter(|row| key(row) == Some(Key::Header));
        let stated = given.header.or(Title::new(header_line.map(|row| text(row)))?.options.header);
        let has_matrix =
            given.matrix.is_some() || option_lines.iter().any(|row| key(row) == Some(Key::Matrix));
        let is_by_name = |row: &&Row| matches!(key(row), Some(Key::Floor | Key::BinPattern));
        let has_floor = given.locates_by_name() || option_lines.iter().any(is_by_name);
        // A table that names a matrix has a header, so there the option is for the matrix.
        let (header, first) = match stated.filter(|_| !has_matrix) {
            Some(Some(line)) => {
                let at = rows.iter().position(|row| row.line == line);
                (
                    Some(at.ok_or_else(|| {
                        Fault::whole(format!("there is no header on line {line}"))
                    })?),
                    None,
                )
            }
            Some(None) => (None, first_data(&rows)),
            None => outline(&rows, delimiter, has_matrix || has_floor || is_headed),
        };
        let Some(top) = header.or(first).map(|at| rows[at].line) else {
            return rest.map(|()| None);
        };
        let first_line = top + usize::from(header.is_some());
        let title = head.iter().filter(|row| row.line < top && !row.is_comment);
        let mut title = Title::new(title.map(text))?;
        if !has_matrix && stated.flatten().is_some() {
            title.remarks.clear();
        }
        let options = given.over(title.options.clone())?;
        let header = header.map(|at| rows[at].clone());
        let sample = head.into_iter().filter(|row| row.line >= first_line && !row.is_comment);
        let sample = Vec::from_iter(sample);
        if sample.len() < 2 {
            rest?;
        }
        Ok(Some(Self { sheet, title, options, header, sample, first_line }.with_units()))
    }

    pub fn delimiter(&self) -> char {
        self.sheet.delimiter()
    }

    /// The line of the header, or else of the first row.
    pub fn line(&self) -> usize {
        self.header.as_ref().map_or(self.first_line, |header| header.line)
    }

    /// Refuses a title that reads like an option, unless the user has said where the header is.
    pub fn check_title(&self, names: &Names) -> Parsed<()> {
        let header = self.header.as_ref().filter(|_| self.options.matrix.is_none());
        let anyway =
            header.map(|it| Reading::new("header", it.line, "to pass over each such line"));
        self.title.check_remarks(names).map_err(|fault| fault.ask(anyway))
    }

    /// The same table, with its first row for its header.
    pub fn with_first_row_as_header(&self) -> Self {
        let mut table = self.without_header();
        table.header = Some(table.sample.remove(0));
        table.first_line = table.header.as_ref().map_or(0, |header| header.line) + 1;
        table
    }

    /// The same table, with its header for the last line of its title.
    pub fn without_header(&self) -> Self {
        let mut table = self.clone();
        let header = table.header.take().filter(|header| !header.is_comment);
        table.title.remarks.extend(header.map(|row| (row.line, row.joined(self.delimiter()))));
        table
    }

    /// A row of units under the header becomes part of the headings.
    fn with_units(mut self) -> Self {
        let (Some(header), [units, next, ..]) = (&self.header, &self.sample[..]) else {
            return self;
        };
        let bare = |at| units.cell(at).text.trim_matches(['(', ')', '[', ']']).to_lowercase();
        let is_unit = |&at: &usize| {
            let is_angle = ["°", "deg", "px"].iter().any(|mark| bare(at).contains(mark));
            is_angle
                || (units.cell(at).text.starts_with(['(', '[']) && bare(at).len() <= 2)
                || Heading::new(&bare(at)).unit.is_some()
        };
        let mut measures =
            (0..header.len()).filter(|&at| next.cell(at).is_finite() && !units.cell(at).is_blank());
        let has_units = measures.any(|at| is_unit(&at));
        if units.numbers() == 0 && (has_units || units.filled().all(|cell| cell.text == "-")) {
            let heading = |at| match header.cell(at).text {
                text if is_unit(&at) && !text.contains('(') => format!("{text} ({})", bare(at)),
                text => text.to_owned(),
            };
            let headings = Vec::from_iter((0..header.len()).map(heading));
            self.header = Some(Row::new(header.line, headings.iter().map(|it| Cell::of(it))));
            self.first_line = self.sample.remove(0).line + 1;
        }
        self
    }

    /// Visits each row of data.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Parsed<()>) -> Parsed<()> {
        // An export of several pages repeats its header.
        let repeats = |row: &Row, header: &Row| {
            let mut pairs = row.cells().zip(header.cells());
            row.end() > 1
                && row.end() == header.end()
                && pairs.all(|(a, b)| a.text == b.text && !a.is_number())
        };
        self.sheet.scan(|row| {
            let is_header = self.header.as_ref().is_some_and(|header| repeats(row, header));
            if row.line >= self.first_line && !row.is_comment && !is_header {
                visit(row)?;
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Reads numbers of this table under one decimal mark.
    pub fn numbers<T>(&self, read: impl Fn(&mut Numbers) -> Parsed<T>) -> Parsed<T> {
        Numbers::settle(self.options.decimal, Custom::Delimited(self.delimiter()), read)
    }

    /// The column that the user has given a role, by its heading or its number. `Some(None)` is for
    /// `none`.
    pub fn stated_column(&self, role: Role) -> Parsed<Option<Option<usize>>> {
        let Some(said) = self.options.columns.get(&role).map(|it| it.cell()) else {
            return Ok(None);
        };
        let headings = || self.header.iter().flat_map(Row::cells).map(|cell| cell.text);
        let is_said = |text: &str| name_key(text.trim()) == name_key(said.text);
        let width = self.sample.iter().chain(&self.header).map(Row::len).max().unwrap_or(0);
        let column = (headings().position(is_said))
            .or_else(|| {
                headings().position(|text| text.split(['(', '[']).next().is_some_and(is_said))
            })
            .or_else(|| said.count().ok()?.checked_sub(1).filter(|&column| column < width));
        if column.is_none() && !said.is("none") {
            let headings = quoted_list(headings().filter(|text| !text.is_empty()));
            let cause = format!(
                "no column is {said}: give a number up to {width}, or a heading: {headings}"
            );
            return Err(self.options.columns[&role].fault(cause));
        }
        Ok(Some(column.filter(|_| !said.is("none"))))
    }

    /// What an option calls a column: its heading if that is short and its own, or else its number.
    pub fn column_name(&self, column: usize) -> String {
        let is_own = |header: &&Row| {
            let text = header.cell(column).text;
            (1..=40).contains(&text.len())
                && !text.contains(char::is_control)
                && header.cells().filter(|cell| cell.is(text)).count() == 1
        };
        let heading = self.header.as_ref().filter(is_own).map(|header| header.cell(column).text);
        heading.map_or_else(|| (column + 1).to_string(), str::to_owned)
    }
}

/// The header and the first row of data, among rows that are no options.
fn outline(rows: &[&Row], delimiter: char, has_matrix: bool) -> (Option<usize>, Option<usize>) {
    let scored = (0..rows.len()).filter_map(|at| {
        Some((likeness(rows[at], rows.get(at + 1).copied(), delimiter, has_matrix)?, Reverse(at)))
    });
    let known = scored.max().map(|(_, Reverse(at))| at);
    let first = first_data(rows);
    let labelled = || (0..first?).rfind(|&at| names_the_rows_below(&rows[at..]));
    let above = || {
        let (at, widest) =
            (first?.checked_sub(1)?, rows[first?..].iter().map(|row| row.end()).max()?);
        // Any comment has spaces.
        let is_remark = rows[at].is_comment && delimiter == SPACE;
        (rows[at].filled().count() > 1 && rows[at].end() + 1 >= widest && !is_remark).then_some(at)
    };
    let has_role = |row: &Row| row.end() > 1 && row.filled().any(|cell| claim(cell.text).is_some());
    let of_names =
        || rows.iter().position(|row| !row.is_comment && row.end() == rows[rows.len() - 1].end());
    (
        known.or_else(labelled).or_else(above).or_else(|| {
            of_names().filter(|&at| has_matrix || (first.is_none() && has_role(rows[at])))
        }),
        first,
    )
}

/// How much a row is like a header of known headings: whether it has coordinates, whether it is no
/// comment, and how many roles it has.
fn likeness(
    row: &Row,
    next: Option<&Row>,
    delimiter: char,
    has_matrix: bool,
) -> Option<(bool, bool, usize)> {
    let words = || row.filled().filter(|cell| !cell.is_number()).take(SEARCHED_CELLS);
    let claims = Vec::from_iter(words().filter_map(|cell| claim(cell.text)));
    let mut roles = HashSet::<Role>::from_iter(claims.iter().map(|claim| claim.role));
    let has_legs = ends_of_legs(row.cells().map(|cell| cell.text)).iter().all(Option::is_some);
    roles.extend([Role::From, Role::To].into_iter().filter(|_| has_legs));
    let has = |role| roles.contains(&role);
    let has_axes = (has(Role::X) && has(Role::Y)) || (has(Role::Latitude) && has(Role::Longitude));
    let is_one_column =
        row.end() == 1 && next.is_some_and(|next| next.numbers() == 0 || next.end() == 1);
    // Beside known headings, numbers may name the columns of a matrix. pandas heads costs `0`.
    let may_have_numbers =
        claims.iter().filter(|it| it.is_plain() && it.role != Role::Depot).count() > 1
            || (has_legs && row.numbers() == 1 && row.cell(2).text == "0");
    let is_enough = roles.len() > 1
        || (has_matrix && !roles.is_empty())
        || (has(Role::Position) && is_one_column);
    let fits = next.is_none_or(|next| match delimiter {
        SPACE if row.is_comment && row.len() != next.len() => false,
        SPACE => {
            (has_axes || has_legs || has_matrix)
                && (row.len()..row.len() + 4).contains(&(next.len() + 1))
        }
        _ => has_axes || row.len() + 1 >= next.end(),
    });
    (is_enough && fits && (row.numbers() == 0 || may_have_numbers)).then_some((
        has_axes,
        !row.is_comment,
        roles.len(),
    ))
}

/// Whether the first of these rows lists the names that stand beside the others, as in a matrix.
fn names_the_rows_below(rows: &[&Row]) -> bool {
    let (header, below) = (rows[0], &rows[1..rows.len().min(4)]);
    let names = Names::new(header.filled().map(|cell| cell.text.to_owned()).collect());
    let is_named = |row: &&&Row| {
        let mut labels = [0, 1, 2, row.end() - 1].map(|column| row.cell(column)).into_iter();
        labels.any(|label| !label.is_cost() && names.find(label.text).is_some())
    };
    header.numbers() == 0
        && header.filled().filter(|cell| !cell.is_cost()).count() > 1
        && 2 * below.iter().filter(is_named).count() > below.len()
}

fn first_data(rows: &[&Row]) -> Option<usize> {
    let data = Vec::from_iter((0..rows.len()).filter(|&at| !rows[at].is_comment));
    let three = |from: usize| Vec::from_iter(data[from..].iter().take(3).map(|&at| rows[at]));
    (0..data.len()).find(|&at| starts_data(&three(at))).map(|at| data[at])
}

/// Whether the first of these rows is data, where a title may hold a number too.
fn starts_data(rows: &[&Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let has_words = first.cells().skip(first.start() + 1).any(|cell| !cell.is_cost());
    let pattern = |row: &Row| Vec::from_iter(row.cells().take(row.end()).map(Cell::is_finite));
    let has_pair = |row: &Row| pattern(row).windows(2).any(|pair| pair == [true; 2]);
    let is_like =
        |next: &&Row| pattern(next) == pattern(first) || (has_pair(next) && has_pair(first));
    match (first.numbers(), has_words) {
        (0 | 1, false) if first.end() <= 2 && is_tip(first, rest) => true,
        (0, _) => false,
        // A row of one cost is as wide as the row below it if its other legs are missing.
        (1, false) => {
            let is_count = first.end() == 1 && first.cell(0).real() != Some(0.0);
            let is_as_wide = rest.first().is_some_and(|next| next.len() == first.len());
            !is_count && is_as_wide && first.cells().any(|cell| !cell.is_finite() && cell.is_cost())
        }
        (_, false) => true,
        _ => rest.first().is_some_and(is_like),
    }
}

/// Whether a row of a name, a number or both starts a triangle, in which each row is one longer.
fn is_tip(first: &Row, rest: &[&Row]) -> bool {
    let is_named = |row: &Row| !row.cell(0).is_number();
    let ends_in_zero = |row: &Row| row.cell(row.end() - 1).real() == Some(0.0);
    let follows = |(row, more): (&&Row, usize)| {
        row.end() == first.end() + more && is_named(row) == is_named(first) && row.numbers() > 0
    };
    rest.len() > 1
        && rest.iter().zip(1..).all(follows)
        && (first.numbers() > 0 || !ends_in_zero(rest[0]))
}
