//! A table of places in memory, so that a column can be judged by what it holds.

use std::collections::{BTreeMap, HashSet};

use crate::cell::{Cell, Type};
use crate::containers::{Row, SPACE};
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::{Size, check_rows};
use crate::names::counts_from;
use crate::read_error::quoted_list;
use crate::roles::{Role, RoleMatch, claim};
use crate::table::Table;

/// Headings of products that may as well head a number of them.
const COUNTED: [&str; 4] = ["items", "products", "parts", "articles"];

pub struct Columns<'a> {
    pub table: Table<'a>,
    pub header: Row,
    pub rows: Vec<Row>,
    /// Where each kept column stands in the table.
    kept: Vec<usize>,
    claims: Vec<Option<RoleMatch>>,
    /// The roles that the user has given, or taken away.
    stated: BTreeMap<Role, Option<usize>>,
}

impl<'a> Columns<'a> {
    /// Loads the columns whose headings are `wanted`. Past those of the `size`, only the manual's headings count.
    pub fn load(table: &Table<'a>, size: Size, wanted: impl Fn(&str) -> bool) -> Parsed<Self> {
        let table = with_row_names(table.clone());
        let widths = || table.sample.iter().map(Row::len);
        let width = if table.delimiter() == SPACE { widths().min() } else { widths().max() };
        let numbered = |column| format!("column {}", column + 1);
        let numbered = Vec::from_iter((0..width.unwrap_or(0).min(size.columns)).map(numbered));
        let header = table.header.clone();
        let header = header
            .unwrap_or_else(|| Row::new(table.line(), numbered.iter().map(|it| Cell::of(it))));
        let roles = table.options.columns.keys();
        let mut stated = roles
            .map(|&role| Ok((role, table.stated_column(role)?.flatten())))
            .collect::<Parsed<BTreeMap<_, _>>>()?;
        let (mut kept, mut claims) = (Vec::new(), Vec::new());
        for (column, cell) in header.cells().enumerate().filter(|(_, it)| wanted(it.text)) {
            let claim = claim(cell.known()?.text);
            let is_sure = claim.is_some_and(RoleMatch::is_plain)
                || stated.values().any(|&it| it == Some(column));
            if kept.len() < size.columns || (is_sure && kept.len() < 2 * size.columns) {
                kept.push(column);
                claims.push(claim);
            }
        }
        stated
            .values_mut()
            .for_each(|column| *column = kept.iter().position(|&it| Some(it) == *column));
        let keep = |row: &Row| {
            let present = kept.iter().take_while(|&&column| column < row.len());
            Row::new(row.line, present.map(|&column| row.cell(column)))
        };
        let (mut rows, mut first_width) = (Vec::new(), None);
        table.for_each_row(|row| {
            check_rows(rows.len(), size.rows, row.line)?;
            let joined = (table.delimiter() == SPACE && row.len() > header.len())
                .then(|| join_words(row, header.len()));
            let row = joined.as_ref().unwrap_or(row);
            check_width(
                row,
                *first_width.get_or_insert(row.len()),
                header.len(),
                table.delimiter(),
            )?;
            rows.push(keep(row));
            Ok(())
        })?;
        require!(!rows.is_empty(), header.line, "there are no rows below the header");
        let mut columns = Self { header: keep(&header), table, rows, kept, claims, stated };
        for column in 0..columns.len() {
            // Small numbers under `items` count them.
            let is_few =
                |cell: Cell| cell.is_blank() || cell.count().is_ok_and(|count| count < 100);
            if columns.heading(column).is_among(&COUNTED) && columns.cells(column).all(is_few) {
                columns.claims[column] = Some(RoleMatch { role: Role::Pieces, rank: 1 });
            }
        }
        Ok(columns)
    }

    pub fn len(&self) -> usize {
        self.kept.len()
    }

    pub fn heading(&self, column: usize) -> Cell<'_> {
        self.header.cell(column)
    }

    /// What an option calls a column.
    pub fn name(&self, column: usize) -> String {
        self.table.column_name(self.kept[column])
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// Whether most of a column's cells pass a test.
    pub fn mostly(&self, column: usize, holds: impl Fn(Cell<'_>) -> bool) -> bool {
        2 * self.cells(column).filter(|&cell| holds(cell)).count() > self.rows.len()
    }

    /// Whether a column holds more than one value.
    pub fn varies(&self, column: usize) -> bool {
        let mut filled = self.cells(column).filter(|cell| !cell.is_blank());
        filled.next().is_some_and(|first| filled.any(|cell| !cell.is(first.text)))
    }

    /// Treats a column as if it had the manual's heading for a role.
    pub fn assign(&mut self, column: usize, role: Role) {
        self.claims[column] = Some(RoleMatch { role, rank: 0 });
    }

    /// Whether a column has one of the manual's own headings.
    pub fn is_plain(&self, column: usize) -> bool {
        self.claims[column].is_some_and(RoleMatch::is_plain)
    }

    /// Whether a column that has a role has it by the manual's heading, or by an option.
    pub fn is_sure(&self, role: Role, column: usize) -> bool {
        self.is_plain(column) || self.is_stated(role)
    }

    pub fn is_stated(&self, role: Role) -> bool {
        self.stated.contains_key(&role)
    }

    /// The columns whose headings say nothing.
    pub fn unknown(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&column| self.claims[column].is_none() && self.is_free(column))
    }

    /// Whether the user has given a column no role, other than to name the places.
    pub fn is_free(&self, column: usize) -> bool {
        !self.stated.iter().any(|(&role, &it)| role != Role::Name && it == Some(column))
    }

    /// The column that the user has given a role, or else those whose headings claim it, the surest
    /// first.
    pub fn with_role(&self, role: Role) -> Vec<usize> {
        if let Some(&stated) = self.stated.get(&role) {
            return Vec::from_iter(stated);
        }
        let claims = |&column: &usize| {
            self.claims[column].is_some_and(|it| it.role == role) && self.is_free(column)
        };
        let mut columns = Vec::from_iter((0..self.len()).filter(claims));
        // Beside `name`, `location` may mean something else.
        columns.sort_by_key(|&column| {
            (self.claims[column].map(|it| it.rank), self.heading(column).is("location"))
        });
        columns
    }

    /// The one column among these that has a role. The manual's heading outranks all but the other
    /// end of a trip, and columns that hold the same are as good as one.
    pub fn only(&self, role: Role, mut columns: Vec<usize>) -> Parsed<Option<usize>> {
        let is_other_end = |column: usize| {
            let ends = [
                "from",
                "to",
                "pickup",
                "drop",
                "dropoff",
                "delivery",
                "origin",
                "dest",
                "destination",
                "end",
                "lat2",
                "lon2",
            ];
            Heading::new(self.heading(column).text).mentions(&ends)
        };
        if columns.iter().any(|&column| self.is_plain(column)) {
            columns.retain(|&column| self.is_plain(column) || is_other_end(column));
        }
        let mut seen = HashSet::new();
        columns.retain(|&column| {
            seen.insert(Vec::from_iter(self.cells(column).map(|cell| cell.text)))
        });
        if columns.len() > 1 { Err(self.which(role, &columns)) } else { Ok(columns.pop()) }
    }

    /// Asks which of several columns has a role.
    pub fn which(&self, role: Role, columns: &[usize]) -> Fault {
        let cause = format!(
            "{} could each be the {role}",
            quoted_list(columns.iter().map(|&it| self.heading(it).text))
        );
        let reading = |&column: &usize| {
            role.reading(&self.name(column), format!("for {}", self.heading(column)))
        };
        Fault::at(self.header.line, cause).ask(columns.iter().map(reading))
    }

    /// Refuses a formula without a value in a column that bears on the problem.
    pub fn check_formulas(&self) -> Parsed<()> {
        let bears = |&column: &usize| self.claims[column].is_some() || !self.is_free(column);
        let cells = (0..self.len()).filter(bears).flat_map(|column| self.cells(column));
        cells
            .filter(|cell| cell.kind == Type::Uncalculated)
            .try_for_each(|cell| cell.known().map(drop))
    }
}

/// R, and pandas when it prints, give the column of the rows' names no cell in the header.
fn with_row_names(mut table: Table<'_>) -> Table<'_> {
    let (Some(header), rows) = (&table.header, &table.sample) else { return table };
    let firsts = || rows.iter().map(|row| row.cell(0));
    let is_axis = |role| matches!(role, Role::X | Role::Y | Role::Latitude | Role::Longitude);
    let starts_with_axis = claim(header.cell(0).text).is_some_and(|it| is_axis(it.role));
    // Under `x,y`, the row `1,5,2` may have a decimal comma.
    let may_be_split = table.delimiter() == ','
        && !rows.iter().flat_map(Row::cells).any(|it| it.text.contains('.'));
    let counts =
        rows.len() > 2 && counts_from(firsts().map(|cell| cell.text)).is_some_and(|it| it <= 1);
    let are_names =
        (counts && !may_be_split) || (starts_with_axis && firsts().all(|it| !it.is_number()));
    let are_wider = rows.iter().all(|row| row.len() == header.len() + 1);
    if are_names && are_wider && rows.iter().any(|row| row.end() == row.len()) {
        table.header =
            Some(Row::new(header.line, [Cell::of("")].into_iter().chain(header.cells())));
    }
    table
}

/// Where spaces part the cells, a name of several words is joined up again.
fn join_words(row: &Row, width: usize) -> Row {
    let extra = row.len() - width;
    let first = row.cells().position(|cell| !cell.is_number()).unwrap_or(0);
    let words = || row.cells().skip(first).take(extra + 1);
    if words().filter(|cell| !cell.is_number()).count() <= extra {
        return row.clone();
    }
    let name = Vec::from_iter(words().map(|cell| cell.text)).join(" ");
    Row::new(
        row.line,
        row.cells().take(first).chain([Cell::of(&name)]).chain(row.cells().skip(first + extra + 1)),
    )
}

/// A row that is too wide has had a cell split in two, unless all rows are padded alike. Where
/// spaces part the cells, nothing shows which cell of a short row is the empty one.
fn check_width(row: &Row, first_width: usize, columns: usize, delimiter: char) -> Parsed<()> {
    let (width, is_padded) = (row.len(), row.len() == first_width && row.end() <= columns);
    let cause = || format!("this row has {width} cells but the table has {columns} columns");
    let advice = "put quotation marks round a name or a number that holds";
    require!(width <= columns || is_padded, row.line, "{}: {advice} {delimiter:?}", cause());
    require!(delimiter != SPACE || width + 1 >= columns, row.line, "{}", cause());
    Ok(())
}
