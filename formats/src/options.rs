//! What a user can say of how a file is read, in the same words wherever it is said.

use std::collections::BTreeMap;
use std::path::PathBuf;

use encoding_rs::Encoding;
use ftsp_model::limits::RATES;
use ftsp_model::{Instance, Metric};
use strum::VariantNames;

use crate::cell::{Cell, Decimal};
use crate::fault::{Fault, Parsed, require};
use crate::roles::Role;

/// Choices in reading an instance. Start from the default, and [`set`](Self::set) each.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// In a TSPLIB file with families, use the header's `EDGE_WEIGHT_TYPE`. By default `EUC_2D`,
    /// `GEO` and `ATT` are replaced by unrounded Euclidean distances, as in the literature.
    pub header_metric: bool,
    pub(crate) distance: Option<Distance>,
    pub(crate) cross_aisles: Option<Said>,
    /// The floor's file, and what is said of the floor besides its cross-aisles.
    pub(crate) floor: BTreeMap<Key, Said>,
    pub(crate) matrix: Option<Said>,
    pub(crate) depot: Option<Said>,
    pub(crate) end: Option<Said>,
    pub(crate) columns: BTreeMap<Role, Said>,
    /// The line of the header, or `Some(None)` if there is no header.
    pub(crate) header: Option<Option<usize>>,
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) decimal: Option<Decimal>,
    /// The cost that means no leg, or `Some(None)` if every cost is meant as it stands.
    pub(crate) no_leg: Option<Option<f64>>,
    pub(crate) legs: Option<Ways>,
    /// What a unit of travel costs, in the money of an order's prices.
    pub(crate) rate: Option<f64>,
}

// `no_leg` and `rate` are never NaN.
impl Eq for ReadOptions {}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    strum::EnumString,
    strum::VariantNames,
    strum::Display,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Key {
    Distance,
    CrossAisles,
    Matrix,
    Depot,
    End,
    Column,
    Header,
    Sheet,
    Encoding,
    Decimal,
    NoLeg,
    Legs,
    Rate,
    Floor,
    Aisles,
    AislesAlong,
    OneWayUp,
    OneWayDown,
    Blocked,
    BinPattern,
    AislePitch,
    BayPitch,
    LevelCost,
}

impl Key {
    /// The key that these words spell, in any letter case and with any joint between them.
    pub fn find(words: &str) -> Option<Self> {
        match &*words.trim_matches([' ', '-']).replace([' ', '_', '–'], "-").to_ascii_lowercase()
        {
            "distances" | "metric" => Some(Self::Distance),
            "cross-aisle" | "crossaisles" | "crossaisle" => Some(Self::CrossAisles),
            "start" => Some(Self::Depot),
            "finish" => Some(Self::End),
            "columns" => Some(Self::Column),
            "level-costs" => Some(Self::LevelCost),
            other => other.parse().ok(),
        }
    }

    /// Whether it says how a table's own file is read, and nothing of the problem.
    pub fn is_of_the_file(self) -> bool {
        matches!(self, Self::Column | Self::Header | Self::Sheet | Self::Encoding | Self::Decimal)
    }

    /// Whether it describes aisles, as [`Self::CrossAisles`] does too.
    pub fn is_of_aisles(self) -> bool {
        (Self::Aisles..=Self::BayPitch).contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    Metric(Metric),
    Aisles,
    /// The file's own numbers are the costs.
    Matrix,
}

/// Whether a leg that is listed in one direction also holds in the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Ways {
    OneWay,
    TwoWay,
}

/// A value that can only be checked against the file, with its line there, or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Said {
    text: String,
    line: usize,
    /// The floor's file, if the value stands there and not above the table.
    pub origin: Option<Origin>,
}

/// A file, and how it writes numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub path: PathBuf,
    pub decimal: Option<Decimal>,
    pub delimiter: char,
}

impl Said {
    pub fn new(text: &str, line: usize) -> Self {
        Self { text: text.trim().to_owned(), line, origin: None }
    }

    pub fn cell(&self) -> Cell<'_> {
        Cell::at(self.line, &self.text)
    }

    /// Blames the file that has the value.
    pub fn blame(&self, fault: Fault) -> Fault {
        match &self.origin {
            Some(origin) => fault.in_file(&origin.path, |_| ()).into(),
            None => fault,
        }
    }

    /// Blames the value's line.
    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        self.blame(Fault::at(self.line, cause))
    }
}

/// An option that does not exist, or a value that it cannot have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(String);

impl ReadOptions {
    /// Sets an option as the command line spells it, without the dashes: `("depot", "none")` or
    /// `("column", "family=sku")`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), OptionError> {
        let unknown = || format!("{} is not an option: use {}", Cell::of(key), Self::keys());
        let key = Key::find(key).ok_or_else(unknown).map_err(OptionError)?;
        self.assign(key, Cell::of(value.trim())).map_err(OptionError)
    }

    pub(crate) fn keys() -> String {
        Key::VARIANTS.join(", ")
    }

    pub(crate) fn assign(&mut self, key: Key, value: Cell<'_>) -> Result<(), String> {
        let said = |text: &str| Said::new(text, value.line);
        let expected = |what: &str| format!("`{key}` takes {what}, not {value}");
        let is_none = value.is("none");
        match key {
            _ if value.text.is_empty() => return Err(format!("`{key}` needs a value")),
            Key::Distance if value.is_among(&["aisles", "aisle"]) => {
                self.distance = Some(Distance::Aisles);
            }
            Key::Distance if value.is("matrix") => self.distance = Some(Distance::Matrix),
            Key::Distance => {
                let metric = value.text.parse().map_err(|error| format!("{error}, or `aisles`"))?;
                self.distance = Some(Distance::Metric(metric));
            }
            Key::CrossAisles => self.cross_aisles = Some(said(value.text)),
            Key::Matrix => self.matrix = Some(said(value.text)),
            Key::Depot => self.depot = Some(said(value.text)),
            Key::End => self.end = Some(said(value.text)),
            Key::Column => {
                let roles =
                    format!("ROLE=HEADING, with a role among {}", Role::VARIANTS.join(", "));
                let (role, heading) = value.text.split_once('=').ok_or_else(|| expected(&roles))?;
                self.columns.insert(role.trim().parse().or(Err(expected(&roles)))?, said(heading));
            }
            Key::Header => {
                let line = value.count().ok().filter(|&line| line > 0);
                let line = (line.is_some() || is_none).then_some(line);
                self.header = Some(line.ok_or_else(|| expected("a line's number or `none`"))?);
            }
            Key::Sheet => self.sheet = Some(value.text.to_owned()),
            Key::Encoding => {
                let encoding = Encoding::for_label_no_replacement(value.text.as_bytes());
                let such_as = "a label such as `windows-1252` or `utf-16le`";
                self.encoding = Some(encoding.ok_or_else(|| expected(such_as))?);
            }
            Key::Decimal => {
                self.decimal = Some(value.text.parse().or(Err(expected("`point` or `comma`")))?);
            }
            Key::NoLeg => {
                let cost = value.real().filter(|cost| !cost.is_nan());
                let cost = (cost.is_some() || is_none).then_some(cost);
                self.no_leg = Some(cost.ok_or_else(|| expected("a number or `none`"))?);
            }
            Key::Legs => {
                self.legs = Some(value.text.parse().or(Err(expected("`one-way` or `two-way`")))?);
            }
            Key::Rate => {
                let rate = [Decimal::Point, Decimal::Comma].map(|mark| value.real_with(mark));
                let rate = match rate {
                    [Some(_), Some(_)] if value.text.contains(',') => None,
                    [point, comma] => point.or(comma).filter(|rate| RATES.contains(rate)),
                };
                let what = "the cost of one unit of travel, above 0 and with no mark for thousands";
                self.rate = Some(rate.ok_or_else(|| expected(what))?);
            }
            Key::AislesAlong if !value.is_among(&["x", "y"]) => return Err(expected("`x` or `y`")),
            _ => _ = self.floor.insert(key, said(value.text)),
        }
        Ok(())
    }

    /// These options, and those of a file's `lines` that they do not override.
    pub(crate) fn over(&self, mut lines: Self) -> Parsed<Self> {
        let given = self.clone();
        // Costs come from one source, so to name one overrides the others.
        if given.matrix.is_some() || given.distance.is_some_and(|it| it != Distance::Aisles) {
            (lines.distance, lines.cross_aisles, lines.matrix) = (None, None, None);
            lines.floor.retain(|&key, _| key == Key::LevelCost && given.matrix.is_none());
        } else if given.distance.is_some()
            || given.aisles().is_some()
            || given.floor.contains_key(&Key::Floor)
        {
            (lines.distance, lines.matrix) = (None, None);
        }
        lines.floor.extend(given.floor);
        lines.columns.extend(given.columns);
        let merged = Self {
            header_metric: given.header_metric,
            distance: given.distance.or(lines.distance),
            cross_aisles: given.cross_aisles.or(lines.cross_aisles),
            floor: lines.floor,
            matrix: given.matrix.or(lines.matrix),
            depot: given.depot.or(lines.depot),
            end: given.end.or(lines.end),
            columns: lines.columns,
            header: given.header.or(lines.header),
            sheet: given.sheet.or(lines.sheet),
            encoding: given.encoding.or(lines.encoding),
            decimal: given.decimal.or(lines.decimal),
            no_leg: given.no_leg.or(lines.no_leg),
            legs: given.legs.or(lines.legs),
            rate: given.rate.or(lines.rate),
        };
        merged.with_one_source_of_costs()
    }

    /// These options, and those of the floor's file that they do not override.
    pub(crate) fn over_floor(&self, floor: Self) -> Parsed<Self> {
        let mut given = self.clone();
        let name = given.floor.remove(&Key::Floor).unwrap_or_else(|| Said::new("", 0));
        let mut merged = given.over(floor)?;
        merged.floor.insert(Key::Floor, name);
        Ok(merged)
    }

    fn with_one_source_of_costs(mut self) -> Parsed<Self> {
        match (self.distance, self.aisles(), &self.matrix) {
            (None | Some(Distance::Aisles), Some(_), None) => {
                self.distance = Some(Distance::Aisles);
            }
            (_, Some((key, said)), _) => {
                return Err(said.fault(format!("`{key}` needs `distance: aisles`")));
            }
            (_, _, Some(file)) if !self.floor.is_empty() => {
                return Err(file.fault("give a floor or a `matrix`, not both"));
            }
            (Some(Distance::Matrix), _, _) => {}
            (Some(_), _, Some(file)) => {
                return Err(file.fault("give a `distance` or a `matrix`, not both"));
            }
            _ => {}
        }
        Ok(self)
    }

    /// The first of those that describe aisles.
    pub(crate) fn aisles(&self) -> Option<(Key, &Said)> {
        let others = self.floor.iter().map(|(&key, said)| (key, said));
        let cross_aisles = self.cross_aisles.iter().map(|said| (Key::CrossAisles, said));
        cross_aisles.chain(others.filter(|(key, _)| key.is_of_aisles())).next()
    }

    /// Whether a floor may find the places by their names, so that they need no coordinates.
    pub(crate) fn locates_by_name(&self) -> bool {
        [Key::Floor, Key::BinPattern].iter().any(|key| self.floor.contains_key(key))
    }

    /// Those that bear on a floor's own file.
    pub(crate) fn for_floor(&self) -> Self {
        Self { header: None, ..self.for_matrix() }
    }

    /// Those that bear on a matrix in another file than the table's.
    pub(crate) fn for_matrix(&self) -> Self {
        let mut columns = self.columns.clone();
        columns.retain(|role, _| matches!(role, Role::From | Role::To | Role::Cost));
        let Self { header, encoding, decimal, no_leg, legs, .. } = *self;
        Self { columns, header, encoding, decimal, no_leg, legs, ..Self::default() }
    }

    /// Refuses a rate that would have no effect.
    pub(crate) fn check_rate(&self, instance: &Instance) -> Parsed<()> {
        let cause = "a `rate` turns travel into the money of an order in pieces, and this is none";
        require!(self.rate.is_none() || instance.order().is_some(), 0, "{cause}");
        Ok(())
    }

    pub(crate) fn metric(&self) -> Option<Metric> {
        if let Some(Distance::Metric(metric)) = self.distance { Some(metric) } else { None }
    }
}
