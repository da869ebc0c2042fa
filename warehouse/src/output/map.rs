//! The floor and a route on it, in the coordinates of a picture.

use std::fmt::Write;

use ftsp_formats::day::Day;
use ftsp_model::End;
use ftsp_model::floor::{Network, Position};

use crate::route::{Route, named_end, place};

/// The most that a picture's floor takes, across and down, and the margin around it.
const ROOM: [f64; 2] = [720.0, 480.0];
const MARGIN: f64 = 26.0;
/// A floor that is this many times as long as it is wide is stretched, to keep its stops apart.
const MOST_SLENDER: f64 = 4.0;
/// The distance between the middles of two stops' numbers that do not overlap.
const LABEL: f64 = 21.0;
/// Beyond this many stops, numbers lie where their stops are, even on each other.
const MOST_SPREAD_LABELS: usize = 150;
/// A shorter stretch of a route has no arrow.
const LEAST_FOR_AN_ARROW: f64 = 44.0;

type Pixel = [f64; 2];

pub struct Map<'a> {
    day: &'a Day,
    /// The floor's left and top edges, and the pixels to a unit on each axis.
    origin: Position,
    scale: [f64; 2],
    pub size: Pixel,
    /// The data of SVG paths: the walkways, and an arrow on each that is one-way.
    pub lanes: String,
    pub arrows: String,
    pub lane_width: f64,
}

pub struct Sketch {
    pub way: String,
    pub arrows: String,
    /// Each stop's number, where it is, and where its number is written.
    pub stops: Vec<(usize, Pixel, Pixel)>,
    pub start: Option<Pixel>,
    pub end: Option<Pixel>,
}

impl<'a> Map<'a> {
    /// There is none of a floor with no coordinates.
    pub fn new(day: &'a Day) -> Option<Self> {
        let lanes = day.floor.network().map(Network::lanes).unwrap_or_default();
        let all = || {
            day.floor.positions().iter().flatten().chain(lanes.iter().flat_map(|it| &it.corners))
        };
        let edge = |axis: usize, pick: fn(f64, f64) -> f64| all().map(|at| at[axis]).reduce(pick);
        let origin = [edge(0, f64::min)?, edge(1, f64::max)?];
        let extent = [edge(0, f64::max)? - origin[0], origin[1] - edge(1, f64::min)?];
        let even =
            Some((ROOM[0] / extent[0]).min(ROOM[1] / extent[1])).filter(|it| it.is_finite())?;
        let scale = [0, 1].map(|it| {
            if extent[it] > 0.0 { even.max(ROOM[it] / MOST_SLENDER / extent[it]) } else { even }
        });
        let size = [0, 1].map(|axis| (extent[axis] * scale[axis] + 2.0 * MARGIN).round());
        let mut map = Self {
            day,
            origin,
            scale,
            size,
            lanes: String::new(),
            arrows: String::new(),
            lane_width: 0.0,
        };
        let mut length = 1.0;
        for lane in &lanes {
            let corners = Vec::from_iter(lane.corners.iter().map(|&at| map.pixel(at)));
            write_line(&corners, &mut map.lanes);
            length += corners.windows(2).map(|pair| apart(pair[0], pair[1])).sum::<f64>();
            let longest =
                corners.windows(2).max_by(|a, b| apart(a[0], a[1]).total_cmp(&apart(b[0], b[1])));
            longest
                .filter(|_| lane.is_one_way)
                .into_iter()
                .for_each(|it| write_arrow(it[0], it[1], 0.5, &mut map.arrows));
        }
        // The walkways cover about a third of the floor.
        map.lane_width = tenths((size[0] * size[1] / length / 3.0).clamp(0.4, 12.0));
        Some(map)
    }

    fn pixel(&self, [x, y]: Position) -> Pixel {
        [(x - self.origin[0]) * self.scale[0], (self.origin[1] - y) * self.scale[1]]
            .map(|it| tenths(it + MARGIN))
    }

    fn of_bin(&self, bin: usize) -> Option<Pixel> {
        self.day.floor.positions()[place(self.day, bin)].map(|at| self.pixel(at))
    }

    pub fn sketch(&self, route: &Route) -> Sketch {
        let (day, stops) = (self.day, Vec::from_iter(route.stops().map(|picks| picks[0].bin)));
        let mut bins = Vec::from_iter(
            day.start.into_iter().chain(stops.iter().copied()).chain(named_end(day)),
        );
        bins.extend((day.end == End::Start).then_some(bins[0]));
        let ways = bins
            .windows(2)
            .flat_map(|pair| day.floor.way(place(day, pair[0]), place(day, pair[1])));
        let corners = straightened(ways.map(|at| self.pixel(at)));
        let (mut way, mut arrows) = (String::new(), String::new());
        write_line(&corners, &mut way);
        // A stretch that is walked there and back then has its two arrows apart.
        for pair in corners.windows(2).filter(|pair| apart(pair[0], pair[1]) >= LEAST_FOR_AN_ARROW)
        {
            write_arrow(pair[0], pair[1], 0.35, &mut arrows);
        }
        let [start, end] = [day.start, named_end(day)].map(|bin| self.of_bin(bin?));
        let mut taken = Vec::from_iter(start.into_iter().chain(end));
        let placed =
            stops.iter().zip(1..).filter_map(|(&bin, number)| Some((number, self.of_bin(bin)?)));
        let stops = placed.map(|(number, at)| {
            let label =
                if stops.len() <= MOST_SPREAD_LABELS { self.free_room(at, &taken) } else { at };
            taken.push(label);
            (number, at, label)
        });
        Sketch { way, arrows, stops: stops.collect(), start, end }
    }

    /// The nearest place for a number that overlaps no other, and is in the picture.
    fn free_room(&self, at: Pixel, taken: &[Pixel]) -> Pixel {
        let ring = |radius: u32| {
            (0..8 * radius).map(move |step| {
                let (sine, cosine) =
                    (std::f64::consts::TAU * f64::from(step) / f64::from(8 * radius)).sin_cos();
                [
                    at[0] + LABEL * f64::from(radius) * cosine,
                    at[1] + LABEL * f64::from(radius) * sine,
                ]
                .map(tenths)
            })
        };
        let is_free = |&label: &Pixel| {
            (0..2).all(|axis| (LABEL / 2.0..self.size[axis] - LABEL / 2.0).contains(&label[axis]))
                && taken.iter().all(|&other| apart(label, other) >= LABEL - 0.5)
        };
        [at].into_iter().chain((1..5).flat_map(ring)).find(is_free).unwrap_or(at)
    }
}

fn tenths(length: f64) -> f64 {
    (10.0 * length).round() / 10.0
}

fn apart(a: Pixel, b: Pixel) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The same line without the points at which it goes straight on.
fn straightened(points: impl Iterator<Item = Pixel>) -> Vec<Pixel> {
    let mut corners: Vec<Pixel> = Vec::new();
    for point in points {
        match corners[..] {
            [.., last] if last == point => {}
            [.., a, ref mut b] if apart(a, *b) + apart(*b, point) < apart(a, point) + 1e-6 => {
                *b = point
            }
            _ => corners.push(point),
        }
    }
    corners
}

fn write_line(corners: &[Pixel], path: &mut String) {
    for (index, [x, y]) in corners.iter().enumerate() {
        write!(path, "{}{x} {y}", if index == 0 { 'M' } else { 'L' }).ok();
    }
}

/// Adds a chevron at some `share` of the way along a stretch.
fn write_arrow(from: Pixel, to: Pixel, share: f64, path: &mut String) {
    let [dx, dy] = [0, 1].map(|axis| 4.0 * (to[axis] - from[axis]) / apart(from, to).max(0.1));
    let [x, y] = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    let corners =
        [[x - dx - dy, y - dy + dx], [x + dx / 2.0, y + dy / 2.0], [x - dx + dy, y - dy - dx]];
    write_line(&corners.map(|corner| corner.map(tenths)), path);
}
