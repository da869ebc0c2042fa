//! Shortest paths over a floor's walkways.

use std::borrow::Cow;
use std::sync::OnceLock;

use pathfinding::directed::dijkstra::{dijkstra, dijkstra_reach};

use super::FloorError;
use super::corridor::{self, Corridor, TICKS_PER_UNIT};
use super::walkways::{Position, Walkways};
use crate::limits::MAX_FLOOR_LENGTH;

/// With up to this many junctions, the distances from each are kept once they are known (128 MB).
const MOST_CACHED_JUNCTIONS: usize = 4_000;
const NO_WAY: u64 = u64::MAX;

#[derive(Clone, Copy)]
enum Site {
    /// With its number among the junctions.
    Junction(usize),
    /// With the corridor's number, and the point's index in it.
    Within(usize, usize),
}

/// A way along one corridor, between two of its indices.
#[derive(Clone, Copy)]
struct Stretch {
    corridor: usize,
    from: usize,
    to: usize,
    ticks: u64,
}

/// A floor that is ready to be asked for shortest paths.
pub struct Network {
    corridors: Vec<Corridor>,
    sites: Vec<Site>,
    positions: Vec<Option<Position>>,
    /// For each junction, the next ones, each with the corridor that leads there.
    onward: Vec<Vec<(usize, Stretch)>>,
    /// For each junction, the ticks to all junctions. It is empty if there are too many.
    cache: Vec<OnceLock<Vec<u64>>>,
}

/// A line of a floor's picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// Its corners in order. There are at least two.
    pub corners: Vec<Position>,
    /// Whether it leads from its first corner to its last, and not back.
    pub is_one_way: bool,
}

/// The shortest paths from one point.
pub struct Reach<'a> {
    network: &'a Network,
    from: usize,
    /// For each junction by which the point is left, the ticks to it, and from it to all others.
    rows: Vec<(u64, Cow<'a, [u64]>)>,
}

impl Network {
    /// Checks the walkways' ends and lengths.
    pub fn new(floor: &Walkways) -> Result<Self, FloorError> {
        let mut positions = floor.positions.clone();
        let lengths = || floor.walkways.iter().map(|walkway| walkway.length);
        if floor.walkways.iter().flat_map(|it| it.ends).any(|end| end >= positions.len()) {
            return Err(FloorError::UnknownPoint);
        } else if !(lengths().all(|it| it >= 0.0) && lengths().sum::<f64>() <= MAX_FLOOR_LENGTH) {
            return Err(FloorError::Lengths);
        }
        let (mut corridors, is_junction) = corridor::cut(floor);
        let (mut sites, mut onward) = (vec![Site::Within(0, 0); positions.len()], Vec::new());
        for point in (0..sites.len()).filter(|&point| is_junction[point]) {
            sites[point] = Site::Junction(onward.len());
            onward.push(Vec::new());
        }
        for (number, corridor) in corridors.iter_mut().enumerate() {
            corridor.lay_out(&mut positions);
            (1..corridor.last())
                .for_each(|at| sites[corridor.points[at]] = Site::Within(number, at));
        }
        let cached = if onward.len() <= MOST_CACHED_JUNCTIONS { onward.len() } else { 0 };
        let cache = vec![OnceLock::new(); cached];
        let mut network = Self { corridors, sites, positions, onward: Vec::new(), cache };
        for (number, corridor) in network.corridors.iter().enumerate() {
            for [from, to] in [[0, corridor.last()], [corridor.last(), 0]] {
                let stretch = network.stretch(number, from, to);
                let [from, to] = [from, to].map(|end| network.junction(number, end));
                onward[from].extend(stretch.map(|stretch| (to, stretch)));
            }
        }
        network.onward = onward;
        Ok(network)
    }

    /// Where a point is drawn. One without a position of its own lies between its neighbours.
    pub fn position(&self, point: usize) -> Option<Position> {
        self.positions[point]
    }

    fn stretch(&self, corridor: usize, from: usize, to: usize) -> Option<Stretch> {
        Some(Stretch { corridor, from, to, ticks: self.corridors[corridor].ticks(from, to)? })
    }

    /// The number of the junction at an end of a corridor.
    fn junction(&self, corridor: usize, end: usize) -> usize {
        match self.sites[self.corridors[corridor].points[end]] {
            Site::Junction(number) => number,
            Site::Within(..) => unreachable!("a corridor ends at a junction"),
        }
    }

    /// The junctions next to a point, each with the ticks to it if `is_leaving`, or else from it.
    fn gates(&self, point: usize, is_leaving: bool) -> [Option<(usize, u64)>; 2] {
        match self.sites[point] {
            Site::Junction(number) => [Some((number, 0)), None],
            Site::Within(corridor, at) => [0, self.corridors[corridor].last()].map(|end| {
                let [from, to] = if is_leaving { [at, end] } else { [end, at] };
                Some((self.junction(corridor, end), self.corridors[corridor].ticks(from, to)?))
            }),
        }
    }

    /// The way between two points that lie within one corridor.
    fn within_a_corridor(&self, from: usize, to: usize) -> Option<Stretch> {
        match (self.sites[from], self.sites[to]) {
            (Site::Within(one, from), Site::Within(other, to)) if one == other => {
                self.stretch(one, from, to)
            }
            _ => None,
        }
    }

    fn row(&self, junction: usize) -> Cow<'_, [u64]> {
        let search = || {
            let onward = |&at: &usize| self.onward[at].iter().map(|&(to, way)| (to, way.ticks));
            let mut row = vec![NO_WAY; self.onward.len()];
            dijkstra_reach(&junction, onward).for_each(|it| row[it.node] = it.total_cost);
            row
        };
        match self.cache.get(junction) {
            Some(known) => Cow::Borrowed(known.get_or_init(search)),
            None => Cow::Owned(search()),
        }
    }

    /// Searches the floor from a point.
    pub fn reach(&self, from: usize) -> Reach<'_> {
        let gates = self.gates(from, true).into_iter().flatten();
        let rows = gates.map(|(junction, ticks)| (ticks, self.row(junction))).collect();
        Reach { network: self, from, rows }
    }

    /// The stretches by which a search for `goal` goes on from a point.
    fn steps(&self, point: usize, goal: usize) -> Vec<Stretch> {
        let mut steps = match self.sites[point] {
            Site::Junction(number) => Vec::from_iter(self.onward[number].iter().map(|it| it.1)),
            Site::Within(corridor, at) => {
                let ends = [0, self.corridors[corridor].last()].into_iter();
                ends.filter_map(|end| self.stretch(corridor, at, end)).collect()
            }
        };
        if let Site::Within(corridor, at) = self.sites[goal] {
            let ends = [0, self.corridors[corridor].last()].into_iter();
            let ends = ends.filter(|&end| self.corridors[corridor].points[end] == point);
            steps.extend(ends.filter_map(|end| self.stretch(corridor, end, at)));
        }
        steps.extend(self.within_a_corridor(point, goal));
        steps
    }

    /// The corners of a shortest path, with both its ends, as far as they have positions.
    pub fn way(&self, from: usize, to: usize) -> Vec<Position> {
        let head = |step: &Stretch| self.corridors[step.corridor].points[step.to];
        let onward = |&at: &usize| self.steps(at, to).into_iter().map(|it| (head(&it), it.ticks));
        let path = dijkstra(&from, onward, |&point| point == to).map_or_else(Vec::new, |it| it.0);
        let steps = path.windows(2).filter_map(|pair| {
            let steps = self.steps(pair[0], to).into_iter();
            steps.filter(|step| head(step) == pair[1]).min_by_key(|step| step.ticks)
        });
        let points = steps.flat_map(|it| self.corridors[it.corridor].outline(it.from, it.to));
        [from].into_iter().chain(points).filter_map(|point| self.positions[point]).collect()
    }

    /// The lines of the floor's picture.
    pub fn lanes(&self) -> Vec<Lane> {
        let lane = |corridor: &Corridor| {
            let last = corridor.last();
            let ways = [[0, last], [last, 0]].map(|[from, to]| corridor.ticks(from, to).is_some());
            let [from, to] = if ways == [false, true] { [last, 0] } else { [0, last] };
            let points = [corridor.points[from]].into_iter().chain(corridor.outline(from, to));
            let corners = points.filter_map(|point| self.positions[point]).collect();
            Lane { corners, is_one_way: ways[0] != ways[1] }
        };
        self.corridors.iter().map(lane).filter(|lane| lane.corners.len() > 1).collect()
    }
}

impl Reach<'_> {
    /// The length of the shortest path to a point. It is infinite if there is none.
    pub fn to(&self, point: usize) -> f64 {
        let direct = self.network.within_a_corridor(self.from, point);
        let mut least = direct.map_or(NO_WAY, |stretch| stretch.ticks);
        for (junction, last) in self.network.gates(point, false).into_iter().flatten() {
            for (first, row) in &self.rows {
                least = least.min(row[junction].saturating_add(first + last));
            }
        }
        if least == NO_WAY { f64::INFINITY } else { least as f64 / TICKS_PER_UNIT }
    }
}
