//! Parallel aisles between cross-aisles, and the walkways that they make.

use super::FloorError;
use super::walkways::{Position, Walkway, Walkways};

/// Lengths that differ by this share of the aisles' pitch are equal.
const ROUNDING: f64 = 1e-9;

/// Which way an aisle may be walked between cross-aisles. A dead end is walked both ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Traffic {
    /// Either way.
    #[default]
    TwoWay,
    /// Only towards greater coordinates.
    Up,
    /// Only towards lesser ones.
    Down,
    /// Not at all, so that its places are out of reach.
    Blocked,
}

/// One aisle of an [`AislePlan`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Aisle {
    /// The coordinate of the line on which it is walked.
    pub middle: f64,
    /// Which way it may be walked.
    pub traffic: Traffic,
    /// The coordinates along it that cannot be passed.
    pub barriers: Vec<f64>,
}

/// A floor of parallel aisles, each of which meets every cross-aisle.
#[derive(Clone, Debug, PartialEq)]
pub struct AislePlan {
    /// Whether the aisles run along x. Otherwise they run along y.
    pub along_x: bool,
    /// The aisles, by rising middles. There is at least one.
    pub aisles: Vec<Aisle>,
    /// The cross-aisles' coordinates, in rising order. There is at least one.
    pub cross_aisles: Vec<f64>,
}

/// Where a walker stands, in the coordinates across the aisles and along them.
pub type Spot = [f64; 2];

impl AislePlan {
    /// A position's coordinates across and along the aisles, or the other way round.
    pub fn turned(&self, [x, y]: Position) -> Spot {
        if self.along_x { [y, x] } else { [x, y] }
    }

    /// The aisle whose middle is at this coordinate.
    pub fn aisle_at(&self, across: f64) -> Option<&Aisle> {
        let at = self.aisles.partition_point(|aisle| aisle.middle < across);
        self.aisles.get(at).filter(|aisle| aisle.middle == across)
    }

    /// Where a walker stands to reach a position: in the middle of the nearest aisle, unless that is
    /// blocked. A route's start or end stays where it is if it lies on a cross-aisle or beyond all.
    pub fn spot(&self, position: Position, is_end: bool) -> Result<Option<Spot>, FloorError> {
        let [across, along] = self.turned(position).map(|it| it + 0.0);
        if is_end && (self.is_outside(along, along) || self.cross_aisles.contains(&along)) {
            return Ok(Some([across, along]));
        }
        let next = self.aisles.partition_point(|aisle| aisle.middle < across);
        let first = next.clamp(1, self.aisles.len().max(2) - 1) - 1;
        let aisle = match &self.aisles[first..] {
            [one, other, ..] => {
                let [near, far] = [one, other].map(|aisle| (aisle.middle - across).abs());
                let pitch = other.middle - one.middle;
                if (near - far).abs() <= ROUNDING * pitch {
                    return Err(FloorError::BetweenAisles);
                } else if near.min(far) > (0.5 + ROUNDING) * pitch {
                    return Err(FloorError::BeyondAisles);
                }
                if near < far { one } else { other }
            }
            alone => &alone[0],
        };
        Ok((aisle.traffic != Traffic::Blocked).then_some([aisle.middle, along]))
    }

    /// Whether a stretch along the aisles lies before the first cross-aisle, or after the last.
    fn is_outside(&self, low: f64, high: f64) -> bool {
        high <= self.cross_aisles[0] || low >= self.cross_aisles[self.cross_aisles.len() - 1]
    }

    fn open_aisle_at(&self, across: f64) -> Option<&Aisle> {
        self.aisle_at(across).filter(|aisle| aisle.traffic != Traffic::Blocked)
    }

    /// Whether the shortest walk between any two of these spots is that of
    /// [`Costs::Aisles`](crate::Costs::Aisles), which takes each spot to lie in an open aisle.
    pub(super) fn is_plain(&self, spots: impl Iterator<Item = Spot>) -> bool {
        let is_free = |it: &Aisle| it.barriers.is_empty() && it.traffic == Traffic::TwoWay;
        let strays = Vec::from_iter(spots.filter(|spot| self.open_aisle_at(spot[0]).is_none()));
        let are_on_one_side = |[a, b]: [f64; 2]| a == b || self.is_outside(a.min(b), a.max(b));
        self.aisles.iter().all(|aisle| aisle.traffic == Traffic::Blocked || is_free(aisle))
            && strays.windows(2).all(|pair| are_on_one_side([pair[0][1], pair[1][1]]))
    }

    /// The walkways through these spots and all junctions, and the spot of each of their points, in
    /// rising order.
    pub(super) fn walkways(&self, spots: impl Iterator<Item = Spot>) -> (Walkways, Vec<Spot>) {
        let mut spots = Vec::from_iter(spots);
        let mut lines = Vec::from_iter(self.aisles.iter().map(|aisle| aisle.middle));
        lines.extend(spots.iter().map(|spot| spot[0]));
        lines.sort_unstable_by(f64::total_cmp);
        lines.dedup();
        spots.extend(lines.iter().flat_map(|&x| self.cross_aisles.iter().map(move |&y| [x, y])));
        spots.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        spots.dedup();

        let along = (1..spots.len()).filter_map(|at| self.along(at, spots[at - 1], spots[at]));
        let mut walkways = Vec::from_iter(along);
        for pair in lines.windows(2) {
            walkways.extend(self.cross_aisles.iter().map(|&cross| Walkway {
                ends: [pair[0], pair[1]].map(|line| point_at(&spots, [line, cross])),
                length: pair[1] - pair[0],
                is_one_way: false,
            }));
        }
        let positions = spots.iter().map(|&spot| Some(self.turned(spot))).collect();
        (Walkways { positions, walkways }, spots)
    }

    /// The walkway between a point and the one before it, if there is one.
    fn along(&self, point: usize, [line, low]: Spot, [next_line, high]: Spot) -> Option<Walkway> {
        let aisle = self.open_aisle_at(line);
        let is_barred =
            aisle.is_some_and(|it| it.barriers.iter().any(|at| (low..=high).contains(at)));
        (line == next_line && !is_barred).then_some(())?;
        let traffic = if self.is_outside(low, high) { Traffic::TwoWay } else { aisle?.traffic };
        let ends = if traffic == Traffic::Down { [point, point - 1] } else { [point - 1, point] };
        Some(Walkway { ends, length: high - low, is_one_way: traffic != Traffic::TwoWay })
    }
}

/// The index of a spot in a sorted list that has it.
pub(super) fn point_at(spots: &[Spot], spot: Spot) -> usize {
    spots.partition_point(|other| *other < spot)
}
