//! A floor's own file: lines of options, and perhaps a table of walkways or of places.

use std::collections::HashMap;

use ftsp_model::floor::Position;

use super::walkways::{self, NamedWalkways};
use crate::containers::{Body, Page, Row, Sheet};
use crate::fault::{Fault, Parsed, require};
use crate::limits::WAREHOUSE;
use crate::matrices::Legs;
use crate::names::code_key;
use crate::options::{Key, Origin, ReadOptions};
use crate::places::columns::Columns;
use crate::places::coordinates::Coordinates;
use crate::places::{naming, plane};
use crate::roles::{Role, claim};
use crate::table::Table;
use crate::title::Title;

const NOT_A_FLOOR: &str = "this is not a floor: expected lines such as `cross-aisles: 0 20`, or a \
                           table under a header such as `from,to,length` or `bin,x,y`";

/// The roles of a table of places that bear on the floor, so that its file may give them.
const SHARED_ROLES: [Role; 4] = [Role::Level, Role::Z, Role::Floor, Role::Aisle];
/// A line of a floor's file that starts with one of these words is meant as an option.
const KEY_WORDS: [&str; 13] = [
    "block",
    "blocked",
    "closed",
    "one",
    "oneway",
    "level",
    "levelcost",
    "aisle",
    "aisles",
    "cross",
    "depot",
    "start",
    "end",
];

/// What the floor's file says of a place.
pub struct Known {
    pub position: Position,
    pub level: Option<String>,
}

#[derive(Default)]
pub struct FloorFile {
    /// Those of its options that bear on the places of another table.
    pub options: ReadOptions,
    pub walkways: Option<NamedWalkways>,
    /// Each place of its own table, under the key of its name.
    pub places: HashMap<String, Known>,
    pub unit: Option<String>,
}

impl FloorFile {
    /// `given` are the options for this file, and `above` those that override what it says.
    pub fn read(page: &Page, given: &ReadOptions, above: &ReadOptions) -> Parsed<Self> {
        let Body::Sheet(sheet) = &page.body else {
            return Err(page.blame(Fault::whole(NOT_A_FLOOR)).into());
        };
        let mut floor = Self::of_sheet(sheet, given, above).map_err(|fault| page.blame(fault))?;
        let own = &mut floor.options;
        let origin =
            Origin { path: page.path.clone(), decimal: own.decimal, delimiter: sheet.delimiter() };
        let has_table = floor.walkways.is_some() || !floor.places.is_empty();
        if let Some((role, said)) =
            own.columns.iter().find(|it| !has_table && !SHARED_ROLES.contains(it.0))
        {
            let cause = format!(
                "a floor does not say which column is the {role}: say so above that table, or by an option"
            );
            return Err(page.blame(Fault::at(said.cell().line, cause)).into());
        }
        own.columns.retain(|role, _| SHARED_ROLES.contains(role));
        let values = own.floor.values_mut().chain(own.columns.values_mut());
        let values = values.chain(&mut own.cross_aisles).chain(&mut own.depot).chain(&mut own.end);
        values.for_each(|said| said.origin = Some(origin.clone()));
        (own.header, own.sheet, own.encoding, own.decimal) = (None, None, None, None);
        if let Some(said) = own.matrix.as_ref().or(own.floor.get(&Key::Floor)) {
            return Err(page
                .blame(Fault::at(said.cell().line, "a floor names no other file"))
                .into());
        }
        Ok(floor)
    }

    fn of_sheet(sheet: &Sheet, given: &ReadOptions, above: &ReadOptions) -> Parsed<Self> {
        let Some(mut table) = Table::find(sheet, given)?
            .filter(|it| it.header.as_ref().is_some_and(|it| !it.is_comment))
        else {
            return Self::of_lines(sheet, given);
        };
        table.title.check_remarks_with(&KEY_WORDS)?;
        let has = |role| {
            table
                .header
                .iter()
                .flat_map(Row::cells)
                .any(|it| claim(it.text).is_some_and(|it| it.role == role))
        };
        let has_axes =
            has(Role::X) || has(Role::Position) || table.options.columns.contains_key(&Role::X);
        if let Some(legs) = Legs::find(&table, None)? {
            let walkways = walkways::read(&legs)?;
            let (options, unit) = (table.options, walkways.unit.clone());
            return Ok(Self { options, unit, walkways: Some(walkways), ..Self::default() });
        }
        if !has_axes {
            return Self::of_lines(sheet, given);
        }
        // The options of a column that this table lacks are for the other one.
        let mut options = table.options.clone();
        let own = Vec::from_iter(
            options.columns.keys().copied().filter(|&it| table.stated_column(it).is_ok()),
        );
        table.options.columns.retain(|role, _| own.contains(role) || *role < Role::Z);
        options.columns.retain(|role, said| !own.contains(role) || said.cell().is("none"));
        table.options.distance = above.distance.or(options.distance);
        table.options.floor.extend(above.floor.clone());
        let ignored =
            above.columns.iter().filter(|it| SHARED_ROLES.contains(it.0) && it.1.cell().is("none"));
        table.options.columns.extend(ignored.map(|(&role, said)| (role, said.clone())));
        Ok(Self { options, ..Self::of_places(&table)? })
    }

    fn of_lines(sheet: &Sheet, given: &ReadOptions) -> Parsed<Self> {
        let (rows, rest) = sheet.head();
        let lines = Vec::from_iter(
            rows.iter().filter(|row| !row.is_comment && !row.cell(0).text.starts_with('#')),
        );
        let title =
            rest.and(Title::new(lines.iter().map(|it| (it.line, it.joined(sheet.delimiter())))))?;
        title.check_remarks_with(&KEY_WORDS)?;
        // Only the first lines can be a title.
        let stray = title.remarks.iter().zip(&lines).find(|((line, _), row)| *line != row.line);
        let stray = stray.map(|((line, _), _)| *line).or(title.settings.is_empty().then_some(0));
        if let Some(line) = stray {
            return Err(Fault::at(line, NOT_A_FLOOR));
        }
        Ok(Self { options: given.over(title.options)?, ..Self::default() })
    }

    fn of_places(table: &Table<'_>) -> Parsed<Self> {
        let columns = Columns::load(table, WAREHOUSE, |_| true)?;
        columns.check_formulas()?;
        let coordinates = Coordinates::choose(&columns)?;
        require!(!coordinates.are_degrees, table.line(), "a floor needs `x` and `y`, not degrees");
        let points = coordinates.points(&columns)?;
        plane::check(&columns, &coordinates, &points)?;
        let is_named = |&column: &usize| {
            claim(columns.heading(column).text).is_none_or(|it| it.role != Role::Position)
        };
        let name = naming::choose(&columns, &points, &coordinates.columns, None, &|| None)
            .filter(is_named);
        let name = name
            .ok_or_else(|| Fault::at(table.line(), "no column names the places: head one `bin`"))?;
        let (level, mut places) = (plane::level_column(&columns), HashMap::new());
        for (row, &[x, y, _]) in columns.rows.iter().zip(&points) {
            let level = level.map(|column| row.cell(column).text.to_owned());
            let first = places
                .entry(code_key(row.cell(name).text))
                .or_insert(Known { position: [x, y], level });
            require!(
                first.position == [x, y],
                row.line,
                "{} is already at other coordinates",
                row.cell(name)
            );
        }
        Ok(Self { places, unit: coordinates.unit(&columns), ..Self::default() })
    }
}
