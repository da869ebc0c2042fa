//! A table's rows in memory, so that a column can be judged by what it holds.

use std::collections::HashSet;

use super::roles::{Claim, Role, claim};
use crate::fault::{Parsed, require};
use crate::limits::MAX_ROWS;
use crate::read_error::quoted_list;
use crate::scan::Field;
use crate::settings::is_word;
use crate::table::{Row, Table};

/// The columns that are kept whatever their headings. Further on, only the manual's headings count.
const KEPT_COLUMNS: usize = 64;
/// Headings of products that may as well head a number of them.
const COUNTED: [&str; 4] = ["items", "products", "parts", "articles"];

pub(super) struct Sheet {
    pub header: Row,
    pub rows: Vec<Row>,
    claims: Vec<Option<Claim>>,
}

impl Sheet {
    /// Loads the columns whose headings are `wanted`.
    pub fn load(table: &Table<'_>, wanted: impl Fn(&str) -> bool) -> Parsed<Self> {
        let (mut kept, mut claims, mut plain) = (Vec::new(), Vec::new(), HashSet::new());
        for (column, cell) in table.header.cells().enumerate().filter(|(_, it)| wanted(it.text)) {
            let claim = claim(cell.text);
            let is_plain = claim.is_some_and(Claim::is_plain);
            if let Some(claim) = claim.filter(|_| is_plain) {
                let word = cell.text.split(['(', '[']).next().unwrap_or_default().trim();
                let is_new = plain.insert(word.to_ascii_lowercase());
                let heading = claim.role.heading();
                require!(is_new, cell.line, "{cell} is a second `{heading}` column");
            }
            if is_plain || kept.len() < KEPT_COLUMNS {
                kept.push(column);
                claims.push(claim);
            }
        }
        let keep = |row: &Row| {
            let present = kept.iter().take_while(|&&column| column < row.len());
            Row::new(row.line, present.map(|&column| row.cell(column).text))
        };
        let mut rows = Vec::new();
        table.for_each_row(|row| {
            require!(
                rows.len() < MAX_ROWS,
                row.line,
                "there are more rows than the limit of {MAX_ROWS}"
            );
            rows.push(keep(row));
            Ok(())
        })?;
        require!(!rows.is_empty(), table.header.line, "there are no rows below the header");
        let header = keep(&table.header);
        // Small numbers under `items` count them.
        for (column, claim) in claims.iter_mut().enumerate() {
            let is_few =
                |cell: Field| cell.is_blank() || cell.count().is_ok_and(|count| count < 100);
            let is_plural = COUNTED.iter().any(|word| is_word(header.cell(column), word));
            if let Some(claim) = claim
                && is_plural
                && rows.iter().all(|row| is_few(row.cell(column)))
            {
                claim.role = Role::Quantity;
            }
        }
        Ok(Self { header, rows, claims })
    }

    pub fn heading(&self, column: usize) -> Field<'_> {
        self.header.cell(column)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Field<'_>> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub fn is_plain(&self, column: usize) -> bool {
        self.claims[column].is_some_and(Claim::is_plain)
    }

    /// The columns whose headings have this role, the surest first. `None` asks for the unknown ones.
    pub fn with_role(&self, role: impl Into<Option<Role>>) -> Vec<usize> {
        let role = role.into();
        let has_role = |&column: &usize| self.claims[column].map(|claim| claim.role) == role;
        let mut columns = Vec::from_iter((0..self.claims.len()).filter(has_role));
        // Beside `name` and `visits`, `location` and `demand` may mean something else.
        let is_second = |column| {
            let heading = self.heading(column).text.to_ascii_lowercase();
            heading.starts_with("location") || heading.starts_with("demand")
        };
        columns.sort_by_key(|&column| {
            (self.claims[column].map(|claim| claim.rank), is_second(column))
        });
        columns
    }

    /// Whether most of a column's cells pass a test.
    pub fn mostly(&self, column: usize, holds: impl Fn(Field<'_>) -> bool) -> bool {
        2 * self.column(column).filter(|&cell| holds(cell)).count() > self.rows.len()
    }

    /// Says which column was taken for a role, where others could have been.
    pub fn note_choice(&self, role: Role, taken: usize, all: &[usize]) -> Option<String> {
        let others = all.iter().filter(|&&column| column != taken).map(|&it| self.heading(it).text);
        (all.len() > 1).then(|| {
            format!(
                "{} is taken for the {role}, not {}: to choose another, make it the only one \
                 headed `{role}`",
                self.heading(taken),
                quoted_list(others),
                role = role.heading(),
            )
        })
    }
}
