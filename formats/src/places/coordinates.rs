//! The columns that say where a table's places are, and the points in them.

use ftsp_model::{Metric, Point};

use super::angles::{degrees, hemisphere, split_pair};
use super::columns::Columns;
use super::{pairs, unheaded};
use crate::Reading;
use crate::cell::Cell;
use crate::containers::Row;
use crate::fault::{Fault, Parsed, require};
use crate::heading::{Heading, length};
use crate::options::Distance;
use crate::roles::Role;

pub const PLANE: [Role; 2] = [Role::X, Role::Y];
pub const GLOBE: [Role; 2] = [Role::Longitude, Role::Latitude];

#[derive(Clone, Copy)]
pub struct Coordinates {
    /// The columns of the way east and the way north. They are the same if it holds both.
    pub columns: [usize; 2],
    pub z: Option<usize>,
    /// Whether they are a longitude and a latitude.
    pub are_degrees: bool,
    /// Whether a cell that holds both has the latitude first.
    pub is_north_first: bool,
}

impl Coordinates {
    pub fn choose(columns: &Columns<'_>) -> Parsed<Self> {
        let options = &columns.table.options;
        let candidates = |role| {
            let holds_numbers = |column| columns.mostly(column, |cell| degrees(cell).is_some());
            let is_fit = |&column: &usize| {
                columns.is_stated(role) || columns.is_plain(column) || holds_numbers(column)
            };
            Vec::from_iter(columns.with_role(role).into_iter().filter(is_fit))
        };
        let [plane, globe] = [PLANE, GLOBE].map(|roles| {
            let axes = roles.map(candidates);
            let is_stated = roles.iter().any(|&role| columns.is_stated(role));
            let is_plain =
                axes.iter().all(|all| all.iter().any(|&column| columns.is_plain(column)));
            (axes.iter().all(|all| !all.is_empty()).then_some((is_stated, is_plain)), axes)
        });
        let is_paired = pairs::ROLES
            .into_iter()
            .any(|role| columns.is_stated(role) && !columns.with_role(role).is_empty());
        let are_degrees = match (plane.0, globe.0, options.distance) {
            (None, None, _) => return pairs::choose(columns),
            _ if is_paired => return pairs::choose(columns),
            (Some(xy), Some(angles), Some(distance)) if xy.0 == angles.0 => {
                matches!(distance, Distance::Metric(metric) if metric.is_on_globe())
            }
            (xy, angles, _) if xy != angles => angles > xy,
            // A GIS program exports its X and Y beside the table's own degrees.
            _ if (0..2).all(|at| {
                let mut pairs = columns.cells(plane.1[at][0]).zip(columns.cells(globe.1[at][0]));
                pairs
                    .all(|(a, b)| a.real().zip(b.real()).is_some_and(|(a, b)| (a - b).abs() < 1e-4))
            }) =>
            {
                true
            }
            _ => {
                let cause = "there are both `x` and `y`, and `latitude` and `longitude`";
                return Err(Fault::at(columns.header.line, cause).ask(plane_or_globe()));
            }
        };
        let (roles, [east, north]) = if are_degrees { (GLOBE, globe.1) } else { (PLANE, plane.1) };
        let axes =
            match [columns.only(roles[0], east.clone()), columns.only(roles[1], north.clone())] {
                [Err(_), Err(_)] => {
                    let reading =
                        |(&east, &north)| unheaded::as_axes(columns, roles, [east, north]);
                    let cause = "each row has several pairs of coordinates, and is one place";
                    return Err(Fault::at(columns.header.line, cause)
                        .ask(east.iter().zip(&north).map(reading)));
                }
                [east, north] => [east?, north?].map(Option::unwrap_or_default),
            };
        Ok(Self::new(columns, axes, are_degrees, false))
    }

    pub fn new(
        columns: &Columns<'_>,
        axes: [usize; 2],
        are_degrees: bool,
        is_north_first: bool,
    ) -> Self {
        let z = columns.with_role(Role::Z).pop().filter(|_| columns.is_stated(Role::Z));
        Self { columns: axes, z, are_degrees, is_north_first }
    }

    pub fn metric(&self, columns: &Columns<'_>) -> Metric {
        match columns.table.options.distance {
            Some(Distance::Metric(metric)) => metric,
            Some(Distance::Aisles) => Metric::Manhattan,
            _ if self.are_degrees => Metric::GreatCircle,
            _ => Metric::Euclidean,
        }
    }

    fn units(&self, columns: &Columns<'_>) -> [Option<String>; 3] {
        let axes = [Some(self.columns[0]), Some(self.columns[1]), self.z];
        axes.map(|column| {
            Heading::new(columns.heading(column?).text).unit.filter(|_| !self.are_degrees)
        })
    }

    /// The first unit that the headings give. The other axes are converted to it.
    pub fn unit(&self, columns: &Columns<'_>) -> Option<String> {
        self.units(columns).into_iter().flatten().next()
    }

    /// From a value along an axis to the same in the table's unit.
    pub fn conversion(&self, columns: &Columns<'_>) -> impl Fn(usize, f64) -> f64 + use<> {
        let sizes = self.units(columns).map(|unit| length(&unit?));
        move |axis, value| match sizes[axis].zip(sizes.into_iter().flatten().next()) {
            Some((size, common)) if size != common => value * size / common,
            _ => value,
        }
    }

    /// A point for each row, in the order of coordinates that the metric takes.
    pub fn points(&self, columns: &Columns<'_>) -> Parsed<Vec<Point>> {
        self.points_in(columns, |row| row)
    }

    /// Whether a row says where its place is.
    pub fn are_in(&self, row: &Row) -> bool {
        !self.columns.iter().all(|&column| row.cell(column).is_blank())
    }

    /// Like [`Self::points`], where a row with no coordinates has those of the first that has some.
    pub fn points_with_stand_ins(&self, columns: &Columns<'_>) -> Parsed<Vec<Point>> {
        let first = columns.rows.iter().find(|row| self.are_in(row));
        self.points_in(columns, |row| first.filter(|_| !self.are_in(row)).unwrap_or(row))
    }

    fn points_in<'r>(
        &self,
        columns: &'r Columns<'_>,
        source: impl Fn(&'r Row) -> &'r Row,
    ) -> Parsed<Vec<Point>> {
        let metric = self.metric(columns);
        let in_aisles = columns.table.options.distance == Some(Distance::Aisles);
        require!(
            !(in_aisles && self.are_degrees),
            columns.header.line,
            "aisles need `x` and `y`, not degrees"
        );
        let is_flat = metric.is_on_globe() || in_aisles;
        require!(
            self.z.is_none() || !is_flat,
            columns.header.line,
            "`z` is not measured on the globe or in aisles"
        );
        let convert = self.conversion(columns);
        // No angle has thousands.
        let are_angles = self.are_degrees || metric.is_on_globe();
        let mut points = columns.table.numbers(|numbers| {
            let point = |row| {
                let mut point = [0.0; 3];
                for (axis, cell) in self.cells(columns, row)?.into_iter().enumerate() {
                    let angle = degrees(cell).filter(|_| are_angles);
                    point[axis] =
                        convert(axis, angle.map_or_else(|| numbers.coordinate(cell), Ok)?);
                }
                Ok(point)
            };
            columns.rows.iter().map(&source).map(point).collect::<Parsed<Vec<_>>>()
        })?;
        if metric.is_on_globe() {
            points.iter_mut().for_each(|point| point.swap(0, 1));
            self.check_globe(columns, &points, metric)?;
        }
        Ok(points)
    }

    /// A row's way east, its way north, and its height if it has one.
    fn cells<'a>(&self, columns: &Columns<'_>, row: &'a Row) -> Parsed<Vec<Cell<'a>>> {
        let mut cells = Vec::new();
        for column in self.columns.into_iter().chain(self.z) {
            require!(
                !row.cell(column).text.is_empty(),
                row.line,
                "the {} cell is empty",
                columns.heading(column)
            );
            cells.push(row.cell(column));
        }
        if self.columns[0] == self.columns[1] {
            let cause =
                || Fault::at(row.line, format!("expected two coordinates, found {}", cells[0]));
            let mut pair = split_pair(cells[0]).ok_or_else(cause)?;
            pair.rotate_left(self.is_north_first.into());
            cells[..2].copy_from_slice(&pair);
        }
        let (east, north) = (cells[0], cells[1]);
        let is_crossed = matches!(hemisphere(north), Some('E' | 'W'))
            || matches!(hemisphere(east), Some('N' | 'S'));
        let are_angles = degrees(east).and(degrees(north)).is_some();
        require!(
            !(is_crossed && are_angles),
            row.line,
            "latitude {north} and longitude {east} are swapped"
        );
        Ok(cells)
    }

    fn check_globe(&self, columns: &Columns<'_>, points: &[Point], metric: Metric) -> Parsed<()> {
        let line = |at: usize| columns.rows[at].line;
        if let Some(at) = points.iter().position(|&point| !Metric::GreatCircle.accepts(point)) {
            let [north, east, _] = points[at];
            let cause =
                format!("latitude `{north:?}` and longitude `{east:?}` are not on the globe");
            let swapped = unheaded::on_globe(columns, self.columns)
                .filter(|_| self.columns[0] != self.columns[1]);
            return Err(Fault::at(line(at), cause).ask(swapped));
        }
        let others = || points.iter().filter(|point| point[..2] != [0.0; 2]);
        let is_real = |point: &Point| {
            point[0].abs().max(point[1].abs()) > 3.0
                && point[..2].iter().any(|it| it.fract() != 0.0)
        };
        if let Some(at) = points.iter().position(|point| point[..2] == [0.0; 2]) {
            let cause = "latitude 0 and longitude 0 are far out at sea, where a failed geocoder puts \
                         a place: give its true coordinates";
            require!(others().next().is_none() || !others().all(is_real), line(at), "{cause}");
        }
        // Four decimal fractions in ten are 0.60 or more, and a few minutes may be mistyped.
        let beyond_minutes =
            points.iter().flat_map(|point| &point[..2]).filter(|it| it.fract().abs() > 0.605);
        if metric == Metric::Geo && 5 * beyond_minutes.count() >= points.len() {
            let cause = "`geo` reads degrees and minutes, but some here have more than 60 minutes";
            let decimal = Reading::new("distance", Metric::GreatCircle, "for decimal degrees");
            return Err(Fault::at(columns.header.line, cause).ask([decimal]));
        }
        Ok(())
    }
}

pub fn plane_or_globe() -> [Reading; 2] {
    [
        Reading::new("distance", Metric::GreatCircle, "for kilometres on the globe"),
        Reading::new("distance", Metric::Euclidean, "for straight lines in a plane"),
    ]
}
