//! How places are measured from their coordinates: by a line above the header, or by the columns.

use super::coordinates::{Coordinates, check_globe};
use super::sheet::Sheet;
use crate::doubts::{self, Remedies};
use crate::fault::Parsed;
use crate::settings::{Measure, Settings};
use ftsp_model::{Costs, Metric, Point};

const DEGREES_AS_PLANE: &str = "latitude and longitude are measured as a plane, in degrees: for \
                                kilometres on the globe, take out the `distance` line";
const PLANE_AS_DEGREES: &str =
    "`x` is taken for the longitude and `y` for the latitude: to choose, head them so";

pub(super) struct Distance {
    metric: Metric,
    /// A point for each row, in the order of coordinates that the metric takes.
    pub points: Vec<Point>,
    are_degrees: bool,
}

impl Distance {
    pub fn new(
        sheet: &Sheet,
        coordinates: &Coordinates,
        settings: &Settings<'_>,
        delimiter: char,
        notes: &mut Vec<String>,
    ) -> Parsed<Self> {
        let are_degrees = coordinates.are_degrees;
        let metric = match settings.measure {
            Measure::Metric(metric) => metric,
            Measure::Aisles(_) => Metric::Manhattan,
            _ if are_degrees => Metric::GreatCircle,
            _ => Metric::Euclidean,
        };
        let mut points = coordinates.points(sheet, delimiter, notes)?;
        if metric.is_on_globe() != are_degrees {
            points.iter_mut().for_each(|point| point.swap(0, 1));
            notes.push(if are_degrees { DEGREES_AS_PLANE } else { PLANE_AS_DEGREES }.to_owned());
        }
        if matches!(settings.measure, Measure::Unstated) && settings.has_title {
            notes.push(format!("distances are {metric}: no line sets `distance` or `matrix`"));
        }
        let mut rows = sheet.rows.iter().zip(&points);
        let on_globe = rows.try_for_each(|(row, &point)| check_globe(metric, point, row.line));
        // Beside a matrix they are only drawn, so columns that we guessed at are no reason to refuse.
        let is_guess = coordinates.columns.iter().any(|&column| !sheet.is_plain(column));
        if on_globe.is_err() && is_guess && matches!(settings.measure, Measure::Matrix(_)) {
            return Ok(Self { metric: Metric::Euclidean, points, are_degrees: false });
        }
        on_globe.map(|()| Self { metric, points, are_degrees })
    }

    /// The costs between these rows. Beside a matrix they are only for the picture.
    pub fn costs(
        &self,
        rows: impl Iterator<Item = usize>,
        measure: &Measure<'_>,
        notes: &mut Vec<String>,
    ) -> Costs {
        let points = rows.map(|row| self.points[row]).collect();
        let costs = match measure {
            Measure::Aisles(cross_aisles) => Costs::Aisles(cross_aisles.clone(), points),
            _ => Costs::Points(self.metric, points),
        };
        let insists = self.are_degrees || matches!(measure, Measure::Metric(Metric::Euclidean));
        let degrees = (!insists).then_some("head the columns `longitude` and `latitude`");
        if !matches!(measure, Measure::Matrix(_)) {
            notes.extend(doubts::about(&costs, Remedies { key: "distance", degrees }));
        }
        costs
    }
}
