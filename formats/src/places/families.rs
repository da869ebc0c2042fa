//! A table's families, and the rows that it marks as the depot.

use std::collections::{HashMap, HashSet};

use ftsp_model::Family;
use unicode_normalization::UnicodeNormalization;

use super::columns::Columns;
use super::roster::Roster;
use crate::cell::{Cell, NO, YES};
use crate::containers::Row;
use crate::fault::{Fault, Parsed, require};
use crate::limits::MAX_ROWS;
use crate::names::name_key;
use crate::roles::Role;

pub const DEPOT: &str = "depot";

/// What a row says of its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    Depot,
    Family(usize),
    /// The families that one cell lists.
    Several,
    Nothing,
}

struct Group<'a> {
    /// Its name as first spelt.
    name: Cell<'a>,
    rows: Vec<usize>,
    places: Vec<usize>,
    /// The demand, and the first line that gives it.
    demand: Option<(usize, usize)>,
}

#[derive(Default)]
pub struct Families<'a> {
    pub column: Option<usize>,
    /// The column that says of each row whether it is the depot.
    pub depot_column: Option<usize>,
    /// One for each row.
    pub holdings: Vec<Holding>,
    groups: Vec<Group<'a>>,
    group_of: HashMap<String, usize>,
    members: HashSet<(usize, usize)>,
    /// How often the rows so far have named a family.
    mentions: usize,
}

impl<'a> Families<'a> {
    pub fn new(
        columns: &'a Columns<'_>,
        roster: &Roster,
        name: Option<usize>,
        family: Option<usize>,
        demand: Option<usize>,
    ) -> Parsed<Self> {
        let is_sure = |&column: &usize| columns.is_sure(Role::Depot, column);
        let depot_column = columns.with_role(Role::Depot).into_iter().find(is_sure);
        let cell = |row: &'a Row, column: Option<usize>| row.cell(column.unwrap_or(usize::MAX));
        // `NA` is no family, unless it has a demand: it is North America, too.
        let demanded = columns.rows.iter().filter(|row| !cell(row, demand).is_blank());
        let demanded = demanded.map(|row| cell(row, family)).filter(|it| it.is_blank());
        let demanded = HashSet::<String>::from_iter(demanded.map(|family| name_key(family.text)));
        let separators = family.map_or(&[][..], |column| separators(columns, column, demand));
        let mut families = Self { column: family, depot_column, ..Self::default() };
        for (row, &place) in columns.rows.iter().zip(&roster.place_of) {
            let [name, family, demand, mark] =
                [name, family, demand, depot_column].map(|it| cell(row, it));
            let is_none = family.text.is_empty()
                || (family.is_blank() && !demanded.contains(&name_key(family.text)));
            let is_marked = mark.is_among(&YES) || mark.is(DEPOT);
            if !(is_marked || mark.is_blank() || mark.is_among(&NO)) {
                let cause = format!("expected `yes` or `no` under `depot`, found {mark}");
                return Err(Fault::at(row.line, cause)
                    .ask([Role::Depot.reading("none", "if that column marks no depot")]));
            }
            let demand = (!demand.is_blank()).then(|| demand.count()).transpose()?;
            let holding = if is_marked || (if is_none { name } else { family }).is(DEPOT) {
                require!(
                    demand.unwrap_or(0) <= 1,
                    row.line,
                    "the depot is in no family: give it no demand"
                );
                Holding::Depot
            } else if is_none {
                Holding::Nothing
            } else if family.text.contains(separators) {
                let mut listed =
                    family.text.split(separators).map(str::trim).filter(|it| !it.is_empty());
                let join = |_, text| {
                    families.join(Cell { text, ..family }, place, demand).map(|_| Holding::Several)
                };
                listed.try_fold(Holding::Nothing, join)?
            } else {
                Holding::Family(families.join(family, place, demand)?)
            };
            families.holdings.push(holding);
        }
        Ok(families)
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// The rows of each family.
    pub fn rows(&self) -> impl Iterator<Item = &[usize]> {
        self.groups.iter().map(|group| &group.rows[..])
    }

    /// The name of each family, as first spelt.
    pub fn names(&self) -> impl Iterator<Item = Cell<'a>> {
        self.groups.iter().map(|group| group.name)
    }

    /// Whether every route stops at a place, if that is in a family.
    pub fn requires(&self, place: usize) -> Option<bool> {
        let own = self
            .groups
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.members.contains(&(index, place)));
        own.map(|(_, group)| group.demand.map_or(1, |(visits, _)| visits) == group.places.len())
            .max()
    }

    /// Puts the next row in a family.
    fn join(&mut self, family: Cell<'a>, place: usize, demand: Option<usize>) -> Parsed<usize> {
        self.mentions += 1;
        require!(
            self.mentions <= MAX_ROWS,
            family.line,
            "the places hold more than the limit of {MAX_ROWS} products"
        );
        require!(
            !family.text.contains(char::is_control),
            family.line,
            "{family} holds a control character"
        );
        let index = *self.group_of.entry(name_key(family.text)).or_insert_with(|| {
            self.groups.push(Group {
                name: family,
                rows: Vec::new(),
                places: Vec::new(),
                demand: None,
            });
            self.groups.len() - 1
        });
        let group = &mut self.groups[index];
        group.rows.push(self.holdings.len());
        if self.members.insert((index, place)) {
            group.places.push(place);
        }
        match demand.map(|demand| (demand, *group.demand.get_or_insert((demand, family.line)))) {
            Some((demand, (earlier, line))) if demand != earlier => Err(not_visits(
                family.line,
                format!(
                    "the demand of family {family} is {demand} here but {earlier} on line {line}"
                ),
            )),
            _ => Ok(index),
        }
    }

    /// The families, whose members are places, and their names, in the order of their first rows.
    pub fn finish(&self, columns: &Columns<'_>) -> Parsed<(Vec<Family>, Vec<String>)> {
        let family = |group: &Group| {
            let (name, size) = (group.name, group.places.len());
            let (visits, line) = group.demand.unwrap_or((1, name.line));
            if visits > size {
                return Err(not_visits(
                    line,
                    format!("family {name} needs {visits} visits but its size is {size}"),
                ));
            }
            let parts =
                name.text.split([',', ';', '|', '+', '/', '&']).map(|part| name_key(part.trim()));
            let mut others = parts
                .filter_map(|part| self.group_of.get(&part))
                .filter(|&&it| self.groups[it].name.text != name.text);
            if let (Some(column), Some(_), false) =
                (self.column, others.next(), columns.is_stated(Role::Family))
            {
                let cause = format!("{name} may be one family, or several that each need a row");
                return Err(Fault::at(name.line, cause)
                    .ask([Role::Family.reading(&columns.name(column), "if it is one")]));
            }
            Ok((
                Family { members: group.places.clone(), visits },
                name.text.nfc().collect::<String>(),
            ))
        };
        self.groups.iter().map(family).collect()
    }
}

/// Refuses a demand that cannot count visits.
fn not_visits(line: usize, cause: String) -> Fault {
    Fault::at(line, format!("{cause}, and a demand counts the places to visit")).ask([
        Role::Demand.reading("none", "to visit each family once"),
        Role::Family.reading("none", "to visit every row"),
    ])
}

/// What parts the families that one cell lists. Beside demands, the manual's `family` has no lists.
pub fn separators(columns: &Columns<'_>, family: usize, demand: Option<usize>) -> &'static [char] {
    if columns.is_plain(family) && demand.is_some() {
        &[]
    } else if columns.heading(family).text.ends_with(['s', 'S']) {
        &[';', '|', ',']
    } else {
        &[';', '|']
    }
}
