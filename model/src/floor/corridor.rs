//! A run of walkways with no branch. Most points of a warehouse lie within one, so a search over
//! the corridors is far shorter than one over the walkways.

use std::collections::BTreeMap;

use super::walkways::{Position, Walkways};

/// Lengths are added in billionths, so that a way is exactly as long there as back.
pub const TICKS_PER_UNIT: f64 = 1e9;
/// A turn by less than this many radians is rounding error.
const LEAST_TURN: f64 = 1e-6;

/// A neighbouring point, and the ticks of the way there and of the way back, where those exist.
type Link = (usize, [Option<u64>; 2]);

/// How far a point is from the start of its corridor, in one direction of walking.
#[derive(Clone, Copy, Default)]
struct Milestone {
    ticks: u64,
    /// The walkways so far that do not lead in this direction.
    barriers: usize,
}

pub struct Corridor {
    /// Its points in order. The first and the last are junctions.
    pub points: Vec<usize>,
    /// For each point, its milestone forwards and backwards.
    milestones: Vec<[Milestone; 2]>,
    /// The indices of the points that a drawing cannot leave out.
    bends: Vec<usize>,
}

/// Cuts a floor into corridors at its junctions, and says which points those are.
pub fn cut(floor: &Walkways) -> (Vec<Corridor>, Vec<bool>) {
    let links = links(floor);
    let mut is_junction = Vec::from_iter(links.iter().map(|links| links.len() != 2));
    let (mut corridors, mut is_inside) = (Vec::new(), vec![false; links.len()]);
    let junctions = Vec::from_iter((0..links.len()).filter(|&point| is_junction[point]));
    // A ring has no junction, so its first point becomes one.
    let on_rings = Vec::from_iter((0..links.len()).filter(|&point| !is_junction[point]));
    for start in junctions.into_iter().chain(on_rings) {
        if is_inside[start] {
            continue;
        }
        is_junction[start] = true;
        for &link in &links[start] {
            let is_known = if is_junction[link.0] { link.0 < start } else { is_inside[link.0] };
            if !is_known {
                let corridor = Corridor::follow(start, link, &links, &is_junction);
                let inner = &corridor.points[1..corridor.last()];
                inner.iter().for_each(|&point| is_inside[point] = true);
                corridors.push(corridor);
            }
        }
    }
    (corridors, is_junction)
}

/// Each point's links. Of parallel walkways, the shortest counts in each direction.
fn links(floor: &Walkways) -> Vec<Vec<Link>> {
    let mut pairs = BTreeMap::<_, [Option<u64>; 2]>::new();
    for walkway in floor.walkways.iter().filter(|it| it.ends[0] != it.ends[1]) {
        let ([from, to], ticks) = (walkway.ends, (walkway.length * TICKS_PER_UNIT).round() as u64);
        let known = pairs.entry((from.min(to), from.max(to))).or_default();
        for way in (0..2).filter(|&way| !walkway.is_one_way || way == usize::from(from > to)) {
            known[way] = Some(known[way].map_or(ticks, |other| other.min(ticks)));
        }
    }
    let mut links = vec![Vec::new(); floor.positions.len()];
    for ((low, high), [up, down]) in pairs {
        links[low].push((high, [up, down]));
        links[high].push((low, [down, up]));
    }
    links
}

impl Corridor {
    fn follow(start: usize, mut link: Link, links: &[Vec<Link>], is_junction: &[bool]) -> Self {
        let (mut points, mut milestones) = (vec![start], vec![[Milestone::default(); 2]]);
        loop {
            let ((here, ways), last) = (link, points.len() - 1);
            milestones.push([0, 1].map(|way| Milestone {
                ticks: milestones[last][way].ticks + ways[way].unwrap_or(0),
                barriers: milestones[last][way].barriers + usize::from(ways[way].is_none()),
            }));
            points.push(here);
            if is_junction[here] {
                return Self { points, milestones, bends: Vec::new() };
            }
            link = links[here][usize::from(links[here][0].0 == points[last])];
        }
    }

    /// The index of its last point.
    pub fn last(&self) -> usize {
        self.points.len() - 1
    }

    /// The ticks from the point at one index to that at another, if the corridor leads that way.
    pub fn ticks(&self, from: usize, to: usize) -> Option<u64> {
        let [a, b] = [from, to].map(|index| self.milestones[index][usize::from(to < from)]);
        (a.barriers == b.barriers).then(|| a.ticks.abs_diff(b.ticks))
    }

    /// Puts each point that has no position on the line between its neighbours that have one, and
    /// finds the bends.
    pub fn lay_out(&mut self, positions: &mut [Option<Position>]) {
        let placed = (0..).zip(&self.points).filter_map(|(at, &it)| Some((at, positions[it]?)));
        let placed: Vec<(usize, Position)> = placed.collect();
        let mut marks = vec![0.0];
        for index in 0..self.last() {
            let ticks = self.ticks(index, index + 1).or(self.ticks(index + 1, index));
            marks.push(marks[index] + ticks.unwrap_or(0) as f64);
        }
        for (&(first, a), &(last, b)) in placed.iter().zip(placed.iter().skip(1)) {
            for index in first + 1..last {
                let share = (marks[index] - marks[first]) / (marks[last] - marks[first]).max(1.0);
                positions[self.points[index]] =
                    Some([0, 1].map(|it| a[it] + share * (b[it] - a[it])));
            }
        }
        let is_bend = |&at: &usize| match (at.checked_sub(1), placed.get(at + 1)) {
            (Some(before), Some(after)) => turns(placed[before].1, placed[at].1, after.1),
            _ => true,
        };
        self.bends = (0..placed.len()).filter(is_bend).map(|at| placed[at].0).collect();
    }

    /// The points that a drawing of the way between two indices needs, after the first.
    pub fn outline(&self, from: usize, to: usize) -> Vec<usize> {
        let is_between = |&&bend: &&usize| from.min(to) < bend && bend < from.max(to);
        let mut indices = Vec::from_iter(self.bends.iter().filter(is_between));
        if to < from {
            indices.reverse();
        }
        indices.into_iter().chain([&to]).map(|&index| self.points[index]).collect()
    }
}

fn turns(before: Position, here: Position, after: Position) -> bool {
    let [a, b] =
        [[before, here], [here, after]].map(|[from, to]| [to[0] - from[0], to[1] - from[1]]);
    (a[0] * b[1] - a[1] * b[0]).abs() >= LEAST_TURN * (a[0] * b[0] + a[1] * b[1])
}
