//! An instance with what people need to talk about it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::floor::FloorPlan;
use crate::metric::decimal_degrees;
use crate::{Amount, Costs, Instance, InstanceError, Metric, Tour};

/// An instance with its name, its user's labels and its picture. Solvers never see these.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedInstance {
    /// The catalogue's name, or the file's without its extension.
    pub name: String,
    /// The problem itself.
    pub instance: Instance,
    /// Where to draw each node: across, then up. A bare matrix has no picture.
    pub display: Option<Vec<[f64; 2]>>,
    /// The user's name for each node.
    pub labels: Option<Vec<String>>,
    /// The user's name for each family.
    pub family_labels: Option<Vec<String>>,
    /// What the user should know of the instance, a sentence each. None puts its meaning in doubt.
    pub notes: Vec<String>,
    /// The unit of cost that the user's file names. See [`Self::cost_unit`].
    #[serde(default)]
    pub unit: Option<String>,
    /// Whether `display` holds longitudes and latitudes in decimal degrees.
    #[serde(default)]
    pub on_globe: bool,
    /// What else the user's table says of each place.
    #[serde(default)]
    pub columns: UserColumns,
    /// The floor that its costs were taken from, unless they show it themselves.
    #[serde(default)]
    pub floor: Option<FloorPlan>,
    /// The files that it was read from, which no output may replace.
    #[serde(skip)]
    pub files: Files,
}

/// The canonical paths that an instance was read from. They are no part of it, so all such lists
/// compare equal.
#[derive(Clone, Debug, Default)]
pub struct Files(pub Vec<PathBuf>);

impl PartialEq for Files {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The columns of a table that play no part in the problem.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct UserColumns {
    /// Their headings.
    pub headings: Vec<String>,
    /// Their cells, row by row. A place has a row for each of its families.
    pub rows: Vec<UserRow>,
}

/// A row of [`UserColumns`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UserRow {
    /// The row's place.
    pub node: usize,
    /// The index of its family, if it has one.
    pub family: Option<usize>,
    /// A cell for each heading.
    pub cells: Vec<String>,
}

impl NamedInstance {
    /// Names an instance. If it has coordinates, it is drawn at them.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        let in_degrees = |metric: Metric| metric.is_on_globe() && metric != Metric::Geo;
        Self {
            name: name.into(),
            display: instance.costs().positions(),
            labels: None,
            family_labels: None,
            notes: Vec::new(),
            unit: None,
            on_globe: matches!(instance.costs(), Costs::Points(metric, _) if in_degrees(*metric)),
            columns: UserColumns::default(),
            floor: None,
            files: Files::default(),
            instance,
        }
    }

    /// The same instance under another metric. A matrix is measured at its display coordinates.
    pub fn with_metric(&self, metric: Metric) -> Result<Self, InstanceError> {
        let points = match (self.instance.costs(), &self.display) {
            (Costs::Points(_, points), _) => points.clone(),
            (_, Some(display)) => display.iter().map(|&[x, y]| [x, y, 0.0]).collect(),
            (_, None) => return Err(InstanceError::NoCoordinates),
        };
        let instance =
            self.instance.with_costs(Costs::Points(metric, points), self.instance.shape())?;
        Ok(Self { instance, floor: None, ..self.clone() })
    }

    /// The unit of cost, where the metric or the user's file names one. Money has none.
    pub fn cost_unit(&self) -> Option<&str> {
        let is_money = self.instance.order().is_some_and(|it| it.has_prices() || it.rate != 1.0);
        self.distance_unit().filter(|_| !is_money)
    }

    /// The unit of a leg before any rate, where the metric or the user's file names one.
    pub fn distance_unit(&self) -> Option<&str> {
        match self.instance.costs() {
            Costs::Points(metric, _) => metric.unit().or(self.unit.as_deref()),
            _ => self.unit.as_deref(),
        }
    }

    /// Each node's longitude, from −180 to 180, and its latitude, if all lie on the globe.
    pub fn degrees(&self) -> Option<Vec<[f64; 2]>> {
        let costs = self.instance.costs();
        let positions = match costs {
            Costs::Points(Metric::Geo, _) => {
                costs.positions()?.into_iter().map(|at| at.map(decimal_degrees)).collect()
            }
            Costs::Points(metric, _) if metric.is_on_globe() => costs.positions()?,
            _ => self.display.clone().filter(|_| self.on_globe)?,
        };
        let wrapped = |[east, north]: [f64; 2]| {
            let wrapped = if east.abs() > 180.0 { east - 360f64.copysign(east) } else { east };
            Metric::GreatCircle.accepts([north, east, 0.0]).then_some([wrapped, north])
        };
        positions.into_iter().map(wrapped).collect()
    }

    /// The user's name for a node, or else its number, from 0.
    pub fn label(&self, node: usize) -> String {
        let label = self.labels.as_ref().and_then(|labels| labels.get(node));
        label.cloned().unwrap_or_else(|| node.to_string())
    }

    /// The user's names for the families picked at each stop of a tour, if families have names.
    /// In an order in pieces, numbers stand in for those.
    pub fn picks(&self, tour: &Tour) -> Option<Vec<Vec<String>>> {
        (self.family_labels.is_some() || self.instance.order().is_some()).then_some(())?;
        let names = |picks: Vec<usize>| picks.into_iter().map(|f| self.family_label(f)).collect();
        Some(tour.picks(&self.instance).into_iter().map(names).collect())
    }

    /// The pieces taken of each of the [picks](Self::picks), if the instance is in pieces.
    pub fn amounts(&self, tour: &Tour) -> Option<Vec<Vec<u64>>> {
        let pieces = |amounts: Vec<Amount>| amounts.iter().map(|amount| amount.pieces).collect();
        Some(tour.amounts(&self.instance)?.into_iter().map(pieces).collect())
    }

    /// The user's name for the family with this index, or else its number, from 1.
    pub fn family_label(&self, family: usize) -> String {
        let label = self.family_labels.as_ref().and_then(|labels| labels.get(family));
        label.cloned().unwrap_or_else(|| (family + 1).to_string())
    }
}
