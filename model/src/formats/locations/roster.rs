//! The locations and families of a table, gathered row by row.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::columns::{Column, Columns};
use super::table::Row;
use crate::Family;
use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::scan::Field;

const DEPOT: &str = "depot";
const YES: [&str; 6] = ["yes", "y", "true", "1", "x", DEPOT];
const NO: [&str; 5] = ["", "no", "n", "false", "0"];

/// Names are the same if they differ only in letter case, or in how their accents are encoded.
pub(in crate::formats) fn name_key(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

/// A name as first spelt, and where.
struct Label {
    text: String,
    line: usize,
}

impl Label {
    fn new(cell: Field<'_>) -> Self {
        Self { text: cell.text.nfc().collect(), line: cell.line }
    }

    fn field(&self) -> Field<'_> {
        Field { line: self.line, text: &self.text }
    }
}

struct Group {
    label: Label,
    /// Its members' places among the rows.
    rows: Vec<usize>,
    /// The demand, and the first line that gives it.
    demand: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Roster {
    names: Vec<Label>,
    row_of: HashMap<String, usize>,
    depot: Option<usize>,
    groups: Vec<Group>,
    group_of: HashMap<String, usize>,
    /// A warning about the first family to be spelt in two ways.
    pub respelling: Option<String>,
}

impl Roster {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// The place among the rows of the location with this name.
    pub fn row_of(&self, name: &str) -> Option<usize> {
        self.row_of.get(&name_key(name)).copied()
    }

    pub fn name(&self, row: usize) -> Field<'_> {
        self.names[row].field()
    }

    pub fn add(&mut self, row: &Row, columns: &Columns) -> Parsed<()> {
        let (name, place) = (columns.filled(row, Column::Name)?, self.len());
        if let Some(earlier) = self.row_of.insert(name_key(name.text), place) {
            let line = self.names[earlier].line;
            return Err(Fault::at(row.line, format!("{name} is already a name on line {line}")));
        }
        self.names.push(Label::new(name));
        let demand = Some(columns.cell(row, Column::Demand)).filter(|cell| !cell.text.is_empty());
        let demand = demand.map(Field::count).transpose()?;
        if !is_depot(row, columns)? {
            return self.join(columns.filled(row, Column::Family)?, place, demand);
        }
        require!(
            demand.unwrap_or(0) == 0,
            row.line,
            "the depot is in no family: give it no demand"
        );
        self.depot.replace(place).map_or(Ok(()), |first| {
            let line = self.names[first].line;
            Err(Fault::at(row.line, format!("{name} is a second depot, after line {line}")))
        })
    }

    fn join(&mut self, family: Field<'_>, place: usize, demand: Option<usize>) -> Parsed<()> {
        let index = *self.group_of.entry(name_key(family.text)).or_insert_with(|| {
            self.groups.push(Group { label: Label::new(family), rows: Vec::new(), demand: None });
            self.groups.len() - 1
        });
        let group = &mut self.groups[index];
        group.rows.push(place);
        if !family.text.nfc().eq(group.label.text.chars()) {
            let first = group.label.field();
            self.respelling.get_or_insert_with(|| format!("{first} and {family} are one family"));
        }
        if let Some(demand) = demand {
            let (earlier, line) = *group.demand.get_or_insert((demand, family.line));
            require!(
                demand == earlier,
                family.line,
                "the demand of family {family} is {demand} here but {earlier} on line {line}"
            );
        }
        Ok(())
    }

    /// Each node's place among the rows: the depot's, and then the others in order.
    pub fn order(&self, header_line: usize) -> Parsed<Vec<usize>> {
        let cause = "no row is the depot: write `depot` in its `family` cell";
        let depot = self.depot.ok_or_else(|| Fault::at(header_line, cause))?;
        Ok([depot].into_iter().chain((0..self.len()).filter(|&row| row != depot)).collect())
    }

    /// The families and their names, in the order of their first members.
    pub fn families(&self) -> Parsed<(Vec<Family>, Vec<String>)> {
        let node = |&row: &usize| row + usize::from(Some(row) < self.depot);
        let family = |group: &Group| {
            let (name, size) = (group.label.field(), group.rows.len());
            let (visits, line) = group.demand.ok_or_else(|| {
                Fault::at(name.line, format!("family {name} has no demand on any of its rows"))
            })?;
            require!(
                visits <= size,
                line,
                "family {name} needs {visits} visits but its size is {size}"
            );
            Ok((
                Family { members: group.rows.iter().map(node).collect(), visits },
                name.text.to_owned(),
            ))
        };
        self.groups.iter().map(family).collect()
    }
}

/// The depot has `depot` for its family, or a mark in the `depot` column, or that name and no family.
fn is_depot(row: &Row, columns: &Columns) -> Parsed<bool> {
    let [name, family, mark] =
        [Column::Name, Column::Family, Column::Depot].map(|c| columns.cell(row, c));
    let among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(mark.text));
    require!(
        among(&YES) || among(&NO),
        row.line,
        "expected `yes` or `no` under `depot`, found {mark}"
    );
    let role = if family.text.is_empty() { name } else { family };
    Ok(among(&YES) || role.text.eq_ignore_ascii_case(DEPOT))
}
