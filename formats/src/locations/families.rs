//! A table's families, and the rows that it marks as the depot.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::columns::Columns;
use super::roster::Roster;
use super::sheet::Sheet;
use crate::fault::{Parsed, require};
use crate::limits::MAX_ROWS;
use crate::names::name_key;
use crate::read_error::quoted_list;
use crate::scan::Field;
use crate::settings::is_word;
use crate::table::Row;
use ftsp_model::Family;

pub(super) const DEPOT: &str = "depot";
const YES: [&str; 9] = ["yes", "y", "true", "t", "1", "1.0", "x", "wahr", DEPOT];
const NO: [&str; 7] = ["no", "n", "false", "f", "0", "0.0", "falsch"];

const PIECES: &str = "a demand counts the places to visit, so head a number of pieces `quantity`";

pub(super) fn is_yes(mark: Field<'_>) -> bool {
    YES.iter().any(|word| is_word(mark, word))
}

/// What a row says of its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holding {
    Depot,
    Family(usize),
    /// The families that one cell lists.
    Several,
    Nothing,
}

struct Group<'a> {
    /// Its name as first spelt.
    name: Field<'a>,
    places: Vec<usize>,
    /// The demand, and the first line that gives it.
    demand: Option<(usize, usize)>,
}

#[derive(Default)]
pub(super) struct Families<'a> {
    /// One for each row.
    pub holdings: Vec<Holding>,
    groups: Vec<Group<'a>>,
    group_of: HashMap<String, usize>,
    members: HashSet<(usize, usize)>,
    /// A warning about the first family to be spelt in two ways.
    respelling: Option<String>,
    /// A note on the first cell that lists several.
    listing: Option<String>,
}

impl<'a> Families<'a> {
    pub fn new(sheet: &'a Sheet, columns: &Columns, roster: &Roster) -> Parsed<Self> {
        let cell = |row: &'a Row, column: Option<usize>| row.cell(column.unwrap_or(usize::MAX));
        // `NA` is no family, unless it has a demand: it is North America, too.
        let demanded = sheet.rows.iter().filter(|row| !cell(row, columns.demand).is_blank());
        let demanded = demanded.map(|row| cell(row, columns.family)).filter(|it| it.is_blank());
        let demanded = HashSet::<String>::from_iter(demanded.map(|family| name_key(family.text)));
        let mut families = Self::default();
        let separators = columns.family.map_or(&[][..], |it| separators(sheet, it, columns.demand));
        for (row, &place) in sheet.rows.iter().zip(&roster.place_of) {
            let [name, family, demand, mark] =
                [columns.name, columns.family, columns.demand, columns.depot]
                    .map(|it| cell(row, it));
            let is_none = family.text.is_empty()
                || (family.is_blank() && !demanded.contains(&name_key(family.text)));
            let is_no = mark.is_blank() || NO.iter().any(|word| is_word(mark, word));
            require!(
                is_yes(mark) || is_no,
                row.line,
                "expected `yes` or `no` under `depot`, found {mark}"
            );
            let demand = (!demand.is_blank()).then(|| demand.count()).transpose()?;
            let holding = if is_yes(mark) || is_word(if is_none { name } else { family }, DEPOT) {
                require!(
                    demand.unwrap_or(0) <= 1,
                    row.line,
                    "the depot is in no family: give it no demand"
                );
                Holding::Depot
            } else if is_none {
                Holding::Nothing
            } else if family.text.contains(separators) {
                families.join_each(family, separators, place, demand)?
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

    fn join_each(
        &mut self,
        list: Field<'a>,
        separators: &[char],
        place: usize,
        demand: Option<usize>,
    ) -> Parsed<Holding> {
        self.listing.get_or_insert_with(|| {
            format!("{list} is read as several families: if it is one, write its name without punctuation")
        });
        let mut holding = Holding::Nothing;
        for text in list.text.split(separators).map(str::trim).filter(|text| !text.is_empty()) {
            require!(
                self.members.len() < MAX_ROWS,
                list.line,
                "the places hold more than the limit of {MAX_ROWS} products"
            );
            self.join(Field { text, ..list }, place, demand)?;
            holding = Holding::Several;
        }
        Ok(holding)
    }

    fn join(&mut self, family: Field<'a>, place: usize, demand: Option<usize>) -> Parsed<usize> {
        require!(
            !family.text.contains(char::is_control),
            family.line,
            "{family} holds a control character"
        );
        let index = *self.group_of.entry(name_key(family.text)).or_insert_with(|| {
            self.groups.push(Group { name: family, places: Vec::new(), demand: None });
            self.groups.len() - 1
        });
        let group = &mut self.groups[index];
        if self.members.insert((index, place)) {
            group.places.push(place);
        }
        if !family.text.nfc().eq(group.name.text.nfc()) {
            let first = group.name;
            self.respelling.get_or_insert_with(|| format!("{first} and {family} are one family"));
        }
        if let Some(demand) = demand {
            let (earlier, line) = *group.demand.get_or_insert((demand, family.line));
            require!(
                demand == earlier,
                family.line,
                "the demand of family {family} is {demand} here but {earlier} on line {line}: \
                 {PIECES}"
            );
        }
        Ok(index)
    }

    /// The families, whose members are places, and their names, in the order of their first rows.
    pub fn finish(&self, notes: &mut Vec<String>) -> Parsed<(Vec<Family>, Vec<String>)> {
        notes.extend(
            [self.respelling.clone(), self.listing.clone(), self.warn_of_lists()]
                .into_iter()
                .flatten(),
        );
        let unstated = Vec::from_iter(
            self.groups.iter().filter(|it| it.demand.is_none()).map(|it| it.name.text),
        );
        if unstated.len() == self.groups.len() {
            notes.push("no `demand` is given, so each family is visited once".to_owned());
        } else if !unstated.is_empty() {
            notes.push(format!(
                "a family with no demand is visited once: {}",
                quoted_list(unstated)
            ));
        }
        let family = |group: &Group| {
            let (name, size) = (group.name, group.places.len());
            let (visits, line) = group.demand.unwrap_or((1, name.line));
            require!(
                visits <= size,
                line,
                "family {name} needs {visits} visits but its size is {size}: {PIECES}"
            );
            Ok((
                Family { members: group.places.clone(), visits },
                name.text.nfc().collect::<String>(),
            ))
        };
        self.groups.iter().map(family).collect()
    }

    /// A cell such as `bolts + nuts` is one family, though it may be meant as two.
    fn warn_of_lists(&self) -> Option<String> {
        let is_list = |name: &Field| {
            let mut parts =
                name.text.split([',', ';', '|', '+', '/', '&']).map(|part| name_key(part.trim()));
            parts.clone().count() > 1
                && (name.text.contains([';', '|'])
                    || parts.any(|part| self.group_of.contains_key(&part)))
        };
        let name = self.groups.iter().map(|group| group.name).find(is_list)?;
        Some(format!(
            "{name} is read as one family: if the place holds several, give it a row for each"
        ))
    }
}

/// What parts the families that one cell lists. Beside demands, the manual's `family` has no lists.
fn separators(sheet: &Sheet, family: usize, demand: Option<usize>) -> &'static [char] {
    if sheet.is_plain(family) && demand.is_some() {
        &[]
    } else if sheet.heading(family).text.ends_with(['s', 'S']) {
        &[';', '|', ',']
    } else {
        &[';', '|']
    }
}
