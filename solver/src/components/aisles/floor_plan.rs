//! Finding a floor plan from a matrix alone.
//!
//! Seen from another aisle of the same block, the distances along an aisle rise to a peak, where
//! the ways round its two ends are equally long. Two places in one aisle show each peak between
//! them, and the peaks give the block. Every other place is then put where its distances allow.
//!
//! This only guesses. [`Grid`](super::grid::Grid) sets the plan against every cost.

use std::cell::Cell;

use crate::common::problem::{Problem, TERMINALS};

/// Lengths that differ by less than this share of the longest are equal.
const TOLERANCE: f64 = 2e-13;
/// A reconstruction starts from two places in one aisle. This many places are tried as the first,
/// and `SECOND_PLACES` of its neighbours as the second.
const FIRST_PLACES: usize = 150;
const SECOND_PLACES: usize = 40;
/// A block is derived from between this many peaks and `MOST_PEAKS`. Fewer would fit by chance.
const LEAST_PEAKS: usize = 4;
const MOST_PEAKS: usize = 8;
/// The distances to this many anchors, which are places already located, usually locate another
/// place.
const ANCHORS: usize = 40;
/// The reconstruction is given up when it has consulted this many anchors for each node, in all.
const MOST_ANCHOR_READS_PER_NODE: usize = 1_000;
/// The most guesses after one start, for places that their distances do not locate uniquely.
const MOST_GUESSES: usize = 60;

type Spot = [f64; 2];

/// The positions of the cross-aisles and of the nodes. Aisles run along y, and a picker changes x
/// only in a cross-aisle.
pub struct FloorPlan {
    pub cross_aisles: Vec<f64>,
    pub points: Vec<Spot>,
}

/// A plan in which the walks between these nodes seem to be their costs.
pub fn reconstruct(problem: &Problem, nodes: &[usize]) -> Option<FloorPlan> {
    // The leg between an open route's two ends is free wherever they lie, so one is placed last.
    let has_both_ends = problem.is_open() && TERMINALS.iter().all(|end| nodes.contains(end));
    let last = has_both_ends.then_some(TERMINALS[1]);
    let nodes = &Vec::from_iter(nodes.iter().copied().filter(|&node| Some(node) != last))[..];
    let longest = nodes.iter().map(|&node| problem.cost(nodes[0], node)).fold(0.0, f64::max);
    let firsts = nodes.iter().step_by(nodes.len().div_ceil(FIRST_PLACES));
    let reads_left = Cell::new(MOST_ANCHOR_READS_PER_NODE * nodes.len());
    let start = |&a: &usize| {
        // The farther apart the two are, the more peaks they show.
        let seconds = Vec::from_iter(problem.successors(a).take(SECOND_PLACES));
        let seconds = seconds.into_iter().filter(|&b| Some(b) != last && !problem.is_anywhere(b));
        let start =
            |b| Reconstruction::start(problem, nodes, [a, b], TOLERANCE * longest, &reads_left);
        seconds.rev().find_map(start)
    };
    firsts
        .take_while(|_| reads_left.get() > 0)
        .filter_map(start)
        .find_map(|reconstruction| reconstruction.finish(nodes, last))
}

struct Reconstruction<'a> {
    problem: &'a Problem<'a>,
    tolerance: f64,
    reads_left: &'a Cell<usize>,
    cross_aisles: Vec<f64>,
    placed: Vec<(usize, Spot)>,
}

impl<'a> Reconstruction<'a> {
    /// A block and some places in it, supposing that `a` and `b` lie in one of its aisles.
    fn start(
        problem: &'a Problem,
        nodes: &[usize],
        [a, b]: [usize; 2],
        tolerance: f64,
        reads_left: &'a Cell<usize>,
    ) -> Option<Self> {
        let apart = problem.cost(a, b);
        let mut peaks: Vec<(usize, f64, f64)> = Vec::new();
        for &node in nodes {
            let (near, far) = (problem.cost(a, node), problem.cost(b, node));
            let (y, height) = ((far - near + apart) / 2.0, (far + near + apart) / 2.0);
            let is_new = || peaks.iter().all(|&(other, ..)| problem.cost(node, other) > tolerance);
            if y.min(apart - y) < -tolerance || height < apart - tolerance {
                return None;
            } else if y.min(apart - y).min(height - apart) > tolerance
                && peaks.len() < MOST_PEAKS
                && is_new()
            {
                peaks.push((node, y, height));
            }
        }
        // Two places on one side give the cross-aisle by which they are joined, were it either.
        let (mut fronts, mut backs) = (Vec::new(), Vec::new());
        for (index, one) in peaks.iter().enumerate().filter(|_| peaks.len() >= LEAST_PEAKS) {
            for other in &peaks[..index] {
                let along = problem.cost(one.0, other.0) - (one.2 - other.2).abs();
                fronts.push((one.1 + other.1 - along) / 2.0);
                backs.push((one.1 + other.1 + along) / 2.0);
            }
        }
        fronts.retain(|&y| y <= tolerance);
        backs.retain(|&y| y >= apart - tolerance);
        let mut reconstruction =
            Self { problem, tolerance, reads_left, cross_aisles: Vec::new(), placed: Vec::new() };
        let mut blocks =
            fronts.iter().flat_map(|&front| backs.iter().map(move |&back| [front, back]));
        let fits = |[front, back]: [f64; 2]| {
            reconstruction.cross_aisles.splice(.., [front, back]);
            reconstruction.placed.splice(.., [(a, [0.0, 0.0]), (b, [0.0, apart])]);
            peaks.iter().all(|&(node, y, height)| {
                let sides =
                    [1.0, -1.0].map(|side| [side * (height - back + front), front + back - y]);
                let spot = sides
                    .into_iter()
                    .find(|&spot| reconstruction.fits(node, spot, &reconstruction.placed));
                spot.map(|spot| reconstruction.place(node, spot)).is_some()
            })
        };
        blocks.any(fits).then_some(reconstruction)
    }

    fn finish(mut self, nodes: &[usize], last: Option<usize>) -> Option<FloorPlan> {
        let mut left = nodes.to_vec();
        left.retain(|node| self.placed.iter().all(|(other, _)| other != node));
        // Until all cross-aisles are known, only the first block's places can be measured from.
        let [front, back] =
            [self.cross_aisles[0] - self.tolerance, self.cross_aisles[1] + self.tolerance];
        self.place_the_certain(&mut left, |[_, y]| (front..=back).contains(&y))?;
        self.find_cross_aisles()?;
        self.place_the_certain(&mut left, |_| true)?;
        self.guess(&left, &mut MOST_GUESSES.clone()).then_some(())?;
        if let Some(end) = last {
            let anchors =
                Vec::from_iter(self.placed.iter().copied().filter(|it| it.0 != TERMINALS[0]));
            self.place(end, *self.spots(end, &anchors).first()?);
        }

        let mut points = vec![[0.0; 2]; self.problem.nodes];
        self.placed.iter().for_each(|&(node, spot)| points[node] = spot);
        Some(FloorPlan { cross_aisles: self.cross_aisles, points })
    }

    /// Places each node that has only one spot. `None` if some node has none.
    fn place_the_certain(
        &mut self,
        left: &mut Vec<usize>,
        is_anchor: impl Fn(Spot) -> bool,
    ) -> Option<()> {
        let mut anchors = self.placed.clone();
        loop {
            let (before, mut unsure) = (anchors.len(), Vec::new());
            for &node in left.iter() {
                let stride = anchors.len().div_ceil(ANCHORS);
                let mut spots =
                    self.spots(node, &Vec::from_iter(anchors.iter().copied().step_by(stride)));
                if spots.len() > 1 && stride > 1 {
                    spots = self.spots(node, &anchors);
                }
                match spots[..] {
                    [] => return None,
                    [spot] => anchors
                        .extend(Some((node, self.place(node, spot))).filter(|_| is_anchor(spot))),
                    _ => unsure.push(node),
                }
            }
            *left = unsure;
            if anchors.len() == before {
                return Some(());
            }
        }
    }

    /// Adds a cross-aisle wherever two places are nearer than the known ones allow.
    fn find_cross_aisles(&mut self) -> Option<()> {
        let pairs = || {
            self.placed
                .iter()
                .enumerate()
                .flat_map(|(index, one)| self.placed[..index].iter().map(move |other| (one, other)))
        };
        let mut known = self.cross_aisles.clone();
        // A pair on both sides of a cross-aisle does not say where it is, so those come last.
        for must_overshoot in [true, false] {
            for (&(a, one), &(b, other)) in pairs() {
                let cost = self.problem.cost(a, b);
                let overshoot =
                    (cost - (one[0] - other[0]).abs() - (one[1] - other[1]).abs()) / 2.0;
                if self.walk(&known, one, other) > cost + self.tolerance
                    && (overshoot > self.tolerance) == must_overshoot
                {
                    let is_no_short_cut = |y: &f64| {
                        pairs().all(|(a, b)| {
                            self.walk(&[*y], a.1, b.1)
                                > self.problem.cost(a.0, b.0) - self.tolerance
                        })
                    };
                    let ends = [one[1].min(other[1]) - overshoot, one[1].max(other[1]) + overshoot];
                    known.push(ends.into_iter().find(is_no_short_cut).filter(|_| known.len() < 8)?);
                }
            }
        }
        self.cross_aisles = known;
        Some(())
    }

    /// Places the rest by trial and error, those with the fewest spots first.
    fn guess(&mut self, left: &[usize], guesses: &mut usize) -> bool {
        let mut choices =
            Vec::from_iter(left.iter().map(|&node| (node, self.spots(node, &self.placed))));
        choices.sort_by_key(|(_, spots)| spots.len());
        let is_forced = choices.first().is_some_and(|(_, spots)| spots.len() < 2);
        for (node, spots) in choices.into_iter().take(if is_forced { 1 } else { 3 }) {
            let others = Vec::from_iter(left.iter().copied().filter(|&other| other != node));
            for spot in spots {
                let Some(fewer) = guesses.checked_sub(1) else { return false };
                *guesses = fewer;
                self.place(node, spot);
                if self.guess(&others, guesses) {
                    return true;
                }
                self.placed.pop();
            }
        }
        left.is_empty()
    }

    /// The spots at which `node` could lie. The spots at a given distance from an anchor form
    /// diagonal lines, and the candidates are the points at which such lines end or meet.
    fn spots(&self, node: usize, anchors: &[(usize, Spot)]) -> Vec<Spot> {
        // The values of x + slope · y.
        let lines = |&(other, [x, y]): &(usize, Spot), slope: f64| {
            let cost = self.problem.cost(node, other);
            self.cross_aisles.iter().flat_map(move |cross| {
                let left = cost - (y - cross).abs();
                [x + slope * cross - left, x + slope * cross + left]
                    .into_iter()
                    .filter(move |_| left >= 0.0)
            })
        };
        let cost = |anchor: &&(usize, Spot)| self.problem.cost(node, anchor.0);
        self.reads_left.set(self.reads_left.get().saturating_sub(anchors.len()));
        let nearest = anchors.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let Some(nearest) = nearest.filter(|_| self.reads_left.get() > 0) else {
            return Vec::new();
        };
        let mut spots: Vec<Spot> = Vec::new();
        let mut consider = |spot: Spot| {
            let is_known = |known: &Spot| {
                (known[0] - spot[0]).abs() + (known[1] - spot[1]).abs() <= self.tolerance
            };
            if self.fits(node, spot, &[*nearest])
                && !spots.iter().any(is_known)
                && self.fits(node, spot, anchors)
            {
                spots.push(spot);
            }
        };
        [-1.0, 1.0]
            .into_iter()
            .for_each(|way| consider([nearest.1[0], nearest.1[1] + way * cost(&nearest)]));
        for slope in [1.0, -1.0] {
            for line in lines(nearest, slope) {
                let aisles = anchors.iter().map(|(_, spot)| spot[0]);
                let ends = self.cross_aisles.iter().map(|y| line - slope * y);
                let others = anchors.iter().flat_map(|anchor| lines(anchor, -slope));
                let xs = aisles.chain(ends).chain(others.map(|other| (line + other) / 2.0));
                xs.for_each(|x| consider([x, slope * (line - x)]));
            }
        }
        if let [spot] = spots[..] {
            spots.extend(self.beside(spot, anchors).find(|&other| self.fits(node, other, anchors)));
        }
        spots
    }

    /// The spots halfway to the next aisles, along the diagonals. A line of spots that runs into an
    /// aisle has no end there.
    fn beside(&self, [x, y]: Spot, anchors: &[(usize, Spot)]) -> impl Iterator<Item = Spot> {
        let next = move |side: f64| {
            let offsets = anchors.iter().map(|(_, spot)| side * (spot[0] - x));
            offsets
                .filter(|&offset| offset > self.tolerance)
                .reduce(f64::min)
                .map(|gap| side * gap / 2.0)
        };
        [-1.0, 1.0]
            .into_iter()
            .filter_map(next)
            .flat_map(move |dx| [[x + dx, y + dx], [x + dx, y - dx]])
    }

    /// Puts a node in the aisle that is there, if there is one.
    fn place(&mut self, node: usize, [x, y]: Spot) -> Spot {
        let mut aisles = self.placed.iter().map(|(_, spot)| spot[0]);
        let spot = [aisles.find(|aisle| (aisle - x).abs() <= self.tolerance).unwrap_or(x), y];
        self.placed.push((node, spot));
        spot
    }

    fn fits(&self, node: usize, spot: Spot, anchors: &[(usize, Spot)]) -> bool {
        let error = |&(other, at): &(usize, Spot)| {
            self.walk(&self.cross_aisles, spot, at) - self.problem.cost(node, other)
        };
        anchors.iter().all(|anchor| error(anchor).abs() <= self.tolerance)
    }

    fn walk(&self, cross_aisles: &[f64], a: Spot, b: Spot) -> f64 {
        let across = (a[0] - b[0]).abs();
        if across <= self.tolerance {
            return (a[1] - b[1]).abs();
        }
        across
            + cross_aisles
                .iter()
                .map(|y| (a[1] - y).abs() + (b[1] - y).abs())
                .fold(f64::MAX, f64::min)
    }
}
