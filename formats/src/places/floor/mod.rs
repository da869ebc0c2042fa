//! From a table's places, the options and the floor's file to a [`Floor`].

mod aisles;
mod file;
mod pattern;
mod walkways;

use std::collections::HashMap;

use ftsp_model::floor::{Floor, FloorPlan, Position};
use ftsp_model::{Metric, Point};

use self::aisles::Aisles;
pub use self::file::FloorFile;
use self::pattern::ordinal;
use super::columns::Columns;
use super::coordinates::Coordinates;
use super::families::DEPOT;
use super::{lists, plane};
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::names::{Names, code_key, name_key};
use crate::options::{Distance, Key, Said};
use crate::roles::Role;

/// A place that is to be found on the floor.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub name: &'a str,
    /// The index of its row in the table, if it has one.
    pub row: Option<usize>,
    /// Whether a route starts or ends there.
    pub is_end: bool,
    /// Whether anything is picked there.
    pub is_rack: bool,
}

/// A floor with the sites that are on it, in their order, and why each of the others is not.
pub struct Laid {
    pub floor: Floor,
    pub strays: Vec<(usize, String)>,
}

/// All that is known of where a table's places are.
pub struct Layout<'c, 'a> {
    columns: &'c Columns<'a>,
    file: &'c FloorFile,
    pub coordinates: Option<Coordinates>,
    /// A point for each row, or none. That of a row with no coordinates means nothing.
    pub points: Vec<Point>,
    aisles: Option<Aisles>,
    level_column: Option<usize>,
    /// What a stop on a level costs, under the level's key.
    level_costs: HashMap<String, f64>,
}

impl<'c, 'a> Layout<'c, 'a> {
    /// The table's options must already lie over those of the `file`.
    pub fn new(columns: &'c Columns<'a>, file: &'c FloorFile) -> Parsed<Self> {
        let (table, options) = (&columns.table, &columns.table.options);
        table.check_title(&Names::new(Vec::new()))?;
        let are_measured = file.walkways.is_none() && !options.floor.contains_key(&Key::BinPattern);
        let has_axes = [Role::X, Role::Y].iter().all(|&role| !columns.with_role(role).is_empty());
        let coordinates = match Coordinates::choose(columns) {
            Err(fault) if !options.locates_by_name() || (has_axes && are_measured) => {
                return Err(fault);
            }
            chosen => chosen.ok().filter(|it| columns.rows.iter().any(|row| it.are_in(row))),
        };
        let points = coordinates.as_ref().map(|it| it.points_with_stand_ins(columns));
        let points = points.transpose()?.unwrap_or_default();
        if let (Some(_), Some((key, said))) = (&file.walkways, options.aisles()) {
            return Err(
                said.fault(format!("the floor is a table of walkways, so `{key}` has no effect"))
            );
        }
        let measured = coordinates.as_ref().filter(|_| are_measured);
        measured.map(|it| plane::check(columns, it, &points)).transpose()?;
        let convert = measured.map(|it| it.conversion(columns));
        let convert = |axis, value| convert.as_ref().map_or(value, |it| it(axis, value));
        let in_aisles = options.distance == Some(Distance::Aisles) && file.walkways.is_none();
        let aisles = in_aisles.then(|| Aisles::new(table, &convert)).transpose()?;
        let level_costs = options.floor.get(&Key::LevelCost).map(|it| level_costs(it, columns));
        let (level_column, level_costs) =
            (plane::level_column(columns), level_costs.transpose()?.unwrap_or_default());
        Ok(Self { columns, file, coordinates, points, aisles, level_column, level_costs })
    }

    /// The unit of the floor's lengths, where a heading names one.
    pub fn unit(&self) -> Option<String> {
        let own = self.coordinates.as_ref().filter(|_| self.file.walkways.is_none());
        own.and_then(|it| it.unit(self.columns)).or(self.file.unit.clone())
    }

    /// Whether two rows put their places at the same coordinates, and on a level that costs the same.
    pub fn agree(&self, one: usize, other: usize) -> bool {
        let level = |row: usize| {
            let column = self.level_column.filter(|_| !self.level_costs.is_empty())?;
            self.level_costs.get(&level_key(self.columns.rows[row].cell(column).text))
        };
        let is_given = self.coordinates.is_some_and(|it| it.are_in(&self.columns.rows[other]));
        (!is_given || self.points[one] == self.points[other]) && level(one) == level(other)
    }

    /// Whether the floor has a place that no row of the table names, for a route to start or end at.
    pub fn has_end(&self, name: &str) -> bool {
        let site = Site { name, row: None, is_end: true, is_rack: false };
        self.point(site).is_some() || (self.file.walkways.is_none() && self.locate(site).is_ok())
    }

    /// The depot that the floor has of itself, if it has one.
    pub fn own_depot(&self) -> Option<&'static str> {
        self.has_end(DEPOT).then_some(DEPOT)
    }

    fn point(&self, site: Site<'_>) -> Option<usize> {
        self.file.walkways.as_ref()?.points.get(&code_key(site.name)).copied()
    }

    /// A site's position and its level.
    fn locate<'s>(&'s self, site: Site<'s>) -> Result<(Position, Option<&'s str>), &'static str> {
        let row = site.row.map(|row| (&self.columns.rows[row], self.points.get(row)));
        let level = row.zip(self.level_column).map(|((row, _), column)| row.cell(column).text);
        let in_row = || {
            let (row, &[x, y, _]) = row.and_then(|(row, point)| Some((row, point?)))?;
            self.coordinates.as_ref()?.are_in(row).then_some(([x, y], None))
        };
        let in_file = || {
            self.file.places.get(&code_key(site.name)).map(|it| (it.position, it.level.as_deref()))
        };
        let in_name = || Some((self.spelt_position(site.name).filter(|_| site.is_end)?, None));
        let decoded =
            self.aisles.as_ref().and_then(|aisles| aisles.decode(site.name)).transpose()?;
        let (position, own_level) =
            decoded.or_else(in_row).or_else(in_file).or_else(in_name).ok_or(
                match self.aisles.as_ref().is_some_and(Aisles::has_codes) {
                    true => "its code does not fit the `bin-pattern`",
                    false => "it has no coordinates",
                },
            )?;
        Ok((position, level.filter(|it| !it.is_empty()).or(own_level)))
    }

    /// The position of a route's end that is given as `66 -29`.
    fn spelt_position(&self, name: &str) -> Option<Position> {
        let table = &self.columns.table;
        let said = [&table.options.depot, &table.options.end]
            .into_iter()
            .flatten()
            .find(|it| it.cell().text == name)?;
        let position: Position = lists::coordinates(said, table).ok()?.try_into().ok()?;
        let convert = self.coordinates.as_ref().map(|it| it.conversion(self.columns));
        let position = [0, 1]
            .map(|axis| convert.as_ref().map_or(position[axis], |it| it(axis, position[axis])));
        (!self.metric().is_on_globe()).then_some(position)
    }

    fn metric(&self) -> Metric {
        let stated = self.columns.table.options.metric().unwrap_or(Metric::Euclidean);
        self.coordinates.as_ref().map_or(stated, |it| it.metric(self.columns))
    }

    pub fn lay_out(&self, sites: &[Site<'_>]) -> Parsed<Laid> {
        let (floor, mut causes) = match (&self.file.walkways, &self.aisles) {
            (Some(_), _) => self.on_walkways(sites),
            (None, Some(aisles)) => self.in_aisles(aisles, sites),
            (None, None) => self.in_the_open(sites),
        }?;
        let kept = sites.iter().zip(&causes).filter(|(_, cause)| cause.is_none());
        let floor = floor.with_stop_costs(self.stop_costs(&Vec::from_iter(kept.map(|it| *it.0)))?);
        let strays = causes.drain(..).enumerate().filter_map(|(site, cause)| Some((site, cause?)));
        Ok(Laid { floor, strays: strays.collect() })
    }

    fn on_walkways(&self, sites: &[Site<'_>]) -> Parsed<(Floor, Vec<Option<String>>)> {
        let mut walkways =
            self.file.walkways.as_ref().map(|it| it.walkways.clone()).unwrap_or_default();
        let points = Vec::from_iter(sites.iter().map(|&site| self.point(site)));
        for (&site, point) in
            sites.iter().zip(&points).filter_map(|(site, it)| Some((site, (*it)?)))
        {
            let own = self.locate(site).ok().filter(|_| !self.metric().is_on_globe());
            walkways.positions[point] = walkways.positions[point].or(own.map(|it| it.0));
        }
        let causes =
            points.iter().map(|it| it.is_none().then(|| "no walkway leads to or from it".into()));
        let plan = FloorPlan { walkways, points: points.iter().flatten().copied().collect() };
        Ok((Floor::of_walkways(plan).map_err(Fault::whole)?, causes.collect()))
    }

    fn in_aisles(
        &self,
        aisles: &Aisles,
        sites: &[Site<'_>],
    ) -> Parsed<(Floor, Vec<Option<String>>)> {
        let positions = Vec::from_iter(sites.iter().map(|&site| self.locate(site).map(|it| it.0)));
        let plan = aisles.plan(positions.iter().flatten().copied());
        let (mut places, mut causes) = (Vec::new(), Vec::new());
        for (site, position) in sites.iter().zip(positions) {
            let stays = site.is_end && !site.is_rack;
            let fits = |at| plan.spot(at, stays).map(|_| (at, stays)).map_err(|it| it.to_string());
            causes.push(
                position.map_err(String::from).and_then(fits).map(|it| places.push(it)).err(),
            );
        }
        Ok((Floor::of_aisles(plan, &places).map_err(Fault::whole)?, causes))
    }

    fn in_the_open(&self, sites: &[Site<'_>]) -> Parsed<(Floor, Vec<Option<String>>)> {
        let (mut points, mut causes) = (Vec::new(), Vec::new());
        for &site in sites {
            let height =
                site.row.and_then(|row| self.points.get(row)).map_or(0.0, |point| point[2]);
            let point = self.locate(site).map(|([x, y], _)| points.push([x, y, height]));
            causes.push(point.err().map(String::from));
        }
        Ok((Floor::open(self.metric(), points), causes))
    }

    fn stop_costs(&self, sites: &[Site<'_>]) -> Parsed<Vec<f64>> {
        let Some(said) = self.columns.table.options.floor.get(&Key::LevelCost) else {
            return Ok(Vec::new());
        };
        let level = |&site: &Site<'_>| {
            let in_row = || Some(self.columns.rows[site.row?].cell(self.level_column?).text);
            self.locate(site).ok().and_then(|it| it.1).or_else(in_row).map(level_key)
        };
        let levels = Vec::from_iter(sites.iter().map(level));
        if levels.iter().all(Option::is_none) {
            return Err(said
                .fault("`level-cost` needs a column `level`, or `{level}` in the `bin-pattern`"));
        } else if !levels
            .iter()
            .flatten()
            .any(|level| self.level_costs.keys().any(|it| form(it) == form(level)))
        {
            let example = levels
                .iter()
                .flatten()
                .map(|it| Cell::of(it).to_string())
                .next()
                .unwrap_or_default();
            return Err(said.fault(format!(
                "`level-cost` must name the levels as the places do, such as {example}"
            )));
        } else if !sites.iter().any(|site| site.is_end) {
            return Err(said.fault("`level-cost` needs a route with a depot or a named end"));
        }
        let cost = |(site, level): (&Site<'_>, Option<String>)| {
            level
                .filter(|_| !site.is_end)
                .and_then(|it| self.level_costs.get(&it).copied())
                .unwrap_or(0.0)
        };
        Ok(sites.iter().zip(levels).map(cost).collect())
    }
}

/// Whether a level's name has digits, and whether it has anything else.
fn form(level: &str) -> [bool; 2] {
    [true, false].map(|is_digit| level.chars().any(|c| c.is_ascii_digit() == is_digit))
}

/// `03`, `3` and `3.0` are one level, and so are `c` and `C`.
fn level_key(level: &str) -> String {
    let digits = code_key(level);
    let number = ordinal(&digits).filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    number.map_or_else(|| name_key(level), |number| number.to_string())
}

fn level_costs(said: &Said, columns: &Columns<'_>) -> Parsed<HashMap<String, f64>> {
    let pair = |word: &str| {
        let expected =
            || format!("`level-cost` takes LEVEL=COST, as in `3=5 4=9`, not {}", Cell::of(word));
        let (level, cost) = word.split_once('=').ok_or_else(|| said.fault(expected()))?;
        Ok((level_key(level), lists::amount(said, Some(cost), &columns.table)?))
    };
    lists::words(said, &columns.table)?.into_iter().map(pair).collect()
}
