//! The options that describe aisles, as a plan.

use ftsp_model::floor::{Aisle, AislePlan, Position, Traffic};

use super::pattern::{Address, Pattern};
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::options::{Key, Said};
use crate::places::lists::{self, EACH, tidy};
use crate::table::Table;

/// A code whose aisle is more than this many beyond all lower ones is no rack's, as `QC-01` is not
/// among aisles from A to T.
const MOST_SKIPPED_AISLES: f64 = 100.0;

/// Aisles as the options describe them, before the places are known.
pub struct Aisles {
    /// It has no aisles unless their middles are stated.
    plan: AislePlan,
    codes: Option<Codes>,
}

struct Codes {
    pattern: Pattern,
    /// With none, aisle n has the n-th of the stated middles.
    aisle_pitch: Option<f64>,
    bay_pitch: f64,
}

/// From a value along x (0) or y (1) to the same in the table's unit.
pub type Conversion<'a> = &'a dyn Fn(usize, f64) -> f64;

impl Aisles {
    pub fn new(table: &Table<'_>, convert: Conversion<'_>) -> Parsed<Self> {
        let said = |key| table.options.floor.get(&key);
        let along_x = said(Key::AislesAlong).is_some_and(|said| said.cell().is("x"));
        let sorted = |said: &Said, is_x: bool| {
            let values = lists::coordinates(said, table)?.into_iter();
            let mut values = Vec::from_iter(values.map(|it| convert(usize::from(!is_x), it) + 0.0));
            values.sort_unstable_by(f64::total_cmp);
            values.dedup();
            if values.is_empty() { Err(said.fault("the list is empty")) } else { Ok(values) }
        };
        let Some(cross_aisles) = &table.options.cross_aisles else {
            let axis = if along_x { 'x' } else { 'y' };
            return Err(Fault::whole(format!(
                "aisles need `cross-aisles`, such as `0 20`, with each {axis} at which a walker can change aisles"
            )));
        };
        let middles = said(Key::Aisles).filter(|said| !said.cell().is(EACH));
        let middles = middles.map(|said| sorted(said, !along_x)).transpose()?.unwrap_or_default();
        let plan = AislePlan {
            along_x,
            aisles: open(middles),
            cross_aisles: sorted(cross_aisles, along_x)?,
        };
        let mut aisles = Self { codes: Codes::new(table, &plan)?, plan };
        for (key, traffic) in [
            (Key::OneWayUp, Traffic::Up),
            (Key::OneWayDown, Traffic::Down),
            (Key::Blocked, Traffic::Blocked),
        ] {
            if let Some(said) = said(key) {
                aisles.restrict(key, said, traffic, table, convert)?;
            }
        }
        Ok(aisles)
    }

    /// Gives each aisle of a list its traffic, or in `6@12` a barrier.
    fn restrict(
        &mut self,
        key: Key,
        said: &Said,
        traffic: Traffic,
        table: &Table<'_>,
        convert: Conversion<'_>,
    ) -> Parsed<()> {
        if self.plan.aisles.is_empty() {
            return Err(said.fault(format!(
                "`{key}` needs `aisles`, with the middle of every aisle, since a route may then lead \
                 through one in which it picks nothing"
            )));
        }
        let across = usize::from(self.plan.along_x);
        for word in lists::words(said, table)?.into_iter().filter(|word| !Cell::of(word).is("none"))
        {
            let (name, barrier) =
                word.split_once('@').map_or((word, None), |it| (it.0, Some(it.1)));
            let barrier = barrier.map(|text| {
                let at = Cell::of(text).real().filter(|it| it.is_finite() && key == Key::Blocked);
                at.ok_or_else(|| said.fault(format!("`{key}` does not take {}", Cell::of(word))))
            });
            let barrier = barrier.transpose()?.map(|at| convert(1 - across, at));
            let named = self.named(name, |middle| convert(across, middle));
            let by = if self.codes.is_some() { "as in its bins' codes" } else { "by its middle" };
            let unknown =
                || said.fault(format!("there is no aisle {}: name each {by}", Cell::of(name)));
            for index in named.ok_or_else(unknown)? {
                let aisle = &mut self.plan.aisles[index];
                match (barrier, aisle.traffic, traffic) {
                    (Some(at), ..) => aisle.barriers.push(at),
                    (_, Traffic::Up, Traffic::Down) => {
                        return Err(said.fault(format!(
                            "the aisle at {} is one-way in both directions",
                            aisle.middle
                        )));
                    }
                    _ => aisle.traffic = traffic,
                }
            }
        }
        Ok(())
    }

    /// The indices of the aisles that a word names.
    fn named(&self, word: &str, convert: impl Fn(f64) -> f64) -> Option<Vec<usize>> {
        let (all, cell) = (0..self.plan.aisles.len(), Cell::of(word));
        if let Some(first) = ["odd", "even"].iter().position(|it| cell.is(it)) {
            return Some(all.skip(first).step_by(2).collect());
        }
        let index = match &self.codes {
            Some(codes) => (codes.pattern.aisle(word)? as usize)
                .checked_sub(1)
                .filter(|index| all.contains(index)),
            None => {
                self.plan.aisles.iter().position(|it| Some(it.middle) == cell.real().map(&convert))
            }
        };
        Some(vec![index?])
    }

    pub fn has_codes(&self) -> bool {
        self.codes.is_some()
    }

    /// Where a code puts its bin, and on which level, if it fits the pattern.
    pub fn decode<'a>(
        &self,
        code: &'a str,
    ) -> Option<Result<(Position, Option<&'a str>), &'static str>> {
        let Codes { pattern, aisle_pitch, bay_pitch } = self.codes.as_ref()?;
        let Address { aisle, bay, level } = pattern.read(code)?;
        let middle = match aisle_pitch {
            Some(pitch) => Some(tidy((f64::from(aisle) - 1.0) * pitch)),
            None => aisle
                .checked_sub(1)
                .and_then(|at| self.plan.aisles.get(at as usize))
                .map(|it| it.middle),
        };
        let position =
            middle.map(|middle| self.plan.turned([middle, tidy(f64::from(bay) * bay_pitch)]));
        Some(
            position.map(|position| (position, level)).ok_or("its aisle is not among the `aisles`"),
        )
    }

    /// The plan. Where no middles are stated, each of these positions lies in the middle of an aisle.
    pub fn plan(&self, positions: impl Iterator<Item = Position>) -> AislePlan {
        let mut plan = self.plan.clone();
        if plan.aisles.is_empty() {
            let mut middles = Vec::from_iter(positions.map(|it| plan.turned(it)[0] + 0.0));
            middles.sort_unstable_by(f64::total_cmp);
            middles.dedup();
            let widest = self
                .codes
                .as_ref()
                .and_then(|it| it.aisle_pitch)
                .map(|it| it * MOST_SKIPPED_AISLES);
            let leap = middles
                .windows(2)
                .position(|pair| widest.is_some_and(|it| pair[0] > 0.0 && pair[1] - pair[0] > it));
            middles.truncate(leap.map_or(middles.len(), |at| at + 1));
            middles.extend(middles.is_empty().then_some(0.0));
            plan.aisles = open(middles);
        }
        plan
    }
}

fn open(middles: Vec<f64>) -> Vec<Aisle> {
    middles.into_iter().map(|middle| Aisle { middle, ..Aisle::default() }).collect()
}

impl Codes {
    fn new(table: &Table<'_>, plan: &AislePlan) -> Parsed<Option<Self>> {
        let [pattern, aisle_pitch, bay_pitch] = [Key::BinPattern, Key::AislePitch, Key::BayPitch]
            .map(|key| table.options.floor.get(&key));
        let pitch = |said: &Said| match lists::amount(said, None, table)? {
            0.0 => Err(said.fault("a pitch must be above 0")),
            pitch => Ok(pitch),
        };
        match (pattern, bay_pitch, aisle_pitch.is_some() == plan.aisles.is_empty()) {
            (Some(pattern), Some(bay_pitch), true) => Ok(Some(Self {
                pattern: Pattern::new(pattern)?,
                aisle_pitch: aisle_pitch.map(pitch).transpose()?,
                bay_pitch: pitch(bay_pitch)?,
            })),
            _ => pattern.or(aisle_pitch).or(bay_pitch).map_or(Ok(None), |said| {
                Err(said.fault(
                    "codes need `bin-pattern`, `bay-pitch`, and one of `aisle-pitch` and `aisles`",
                ))
            }),
        }
    }
}
