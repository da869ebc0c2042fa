//! A floor plan, set against the costs. Any plan will do: a wrong one only gives a weak bound.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::fault::{Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::stock::{FINE_BITS, Line, least_purchase};

pub const MOST_CROSS_AISLES: usize = 4;
/// With this, no walk is as long as 2⁶⁰.
const FARTHEST: usize = 1 << 45;

/// A spot at which nodes lie.
pub struct Site {
    pub aisle: usize,
    pub y: i64,
    /// Its lots: for each node and each family that the node holds, that family and how much.
    pub stock: Vec<(usize, u64)>,
}

/// Aisles run along y. The cross-aisles cut each into segments, one more than there are of them.
pub struct Layout {
    pub aisles: Vec<i64>,
    pub cross_aisles: Vec<i64>,
    pub sites: Vec<Site>,
    /// The sites of each segment, aisle by aisle.
    pub segments: Vec<Range<usize>>,
    pub demands: Vec<u64>,
    /// A tour within the cutoff has a walk that is no longer.
    pub limit: i64,
}

impl Layout {
    pub fn read(problem: &Problem, reader: &mut Reader) -> Result<Self> {
        let (unit, count) = (reader.unit()?, reader.below(MOST_CROSS_AISLES)? + 1);
        let mut list = |count| {
            (0..count).map(|_| Ok(reader.below(FARTHEST)? as i64)).collect::<Result<Vec<_>>>()
        };
        let mut cross_aisles = list(count)?;
        cross_aisles.sort_unstable();
        let (xs, ys) = (list(problem.needed.len())?, list(problem.needed.len())?);
        let points = Vec::from_iter(
            problem.needed.iter().copied().zip(xs.iter().copied().zip(ys.iter().copied())),
        );

        // The most by which a leg's walk is longer than its cost.
        let mut excess = 0;
        for (index, &(a, (x, y))) in points.iter().enumerate() {
            for &(b, (far_x, far_y)) in &points[..index] {
                let round =
                    cross_aisles.iter().map(|cross| (y - cross).abs() + (far_y - cross).abs());
                let along =
                    if x == far_x { (y - far_y).abs() } else { round.fold(i64::MAX, i64::min) };
                let cost = problem.units(a, b, unit).min(problem.units(b, a, unit));
                excess = excess.max((x - far_x).abs() + along - cost);
            }
        }
        require(problem.cutoff / unit < 1e18, "the unit is too small for the walks")?;
        let purchase =
            (least_purchase(&problem.lines, Some(unit)) >> FINE_BITS).min(1 << 61) as i64;
        let limit = (problem.cutoff / unit) as i64 - purchase + excess * problem.length as i64;
        // A closed walk goes as far in each direction as in the opposite one.
        let step =
            2 * xs.iter().chain(&ys).chain(&cross_aisles).fold(0, |step, &at| divisor(step, at));

        let (demands, lots) = demands_and_lots(problem);
        let mut spots = BTreeMap::<_, Vec<_>>::new();
        points.iter().for_each(|&(node, spot)| spots.entry(spot).or_default().extend(&lots[node]));
        let (mut aisles, mut sites, mut segment_of) = (Vec::new(), Vec::new(), Vec::new());
        for ((x, y), stock) in spots {
            aisles.extend((aisles.last() != Some(&x)).then_some(x));
            let passed = cross_aisles.partition_point(|&cross| cross <= y);
            segment_of.push(
                (aisles.len() - 1) * (count + 1) + passed
                    - usize::from(y == cross_aisles[count - 1]),
            );
            sites.push(Site { aisle: aisles.len() - 1, y, stock });
        }
        let first = |segment| segment_of.partition_point(|&own| own < segment);
        let segments =
            (0..aisles.len() * (count + 1)).map(|own| first(own)..first(own + 1)).collect();
        Ok(Self {
            aisles,
            cross_aisles,
            sites,
            segments,
            demands,
            limit: limit - limit.rem_euclid(step.max(1)),
        })
    }

    /// Such a walk meets no cross-aisle, so no sweep sees it.
    pub fn has_walk_within_a_segment(&self) -> bool {
        let suffices = |sites: &[Site]| {
            let mut lacking = self.demands.clone();
            let near = sites.iter().take_while(|site| 2 * (site.y - sites[0].y) <= self.limit);
            near.flat_map(|site| &site.stock).for_each(|&(family, count)| {
                lacking[family] = lacking[family].saturating_sub(count)
            });
            lacking.iter().all(|&count| count == 0)
        };
        self.segments
            .iter()
            .any(|sites| sites.clone().any(|first| suffices(&self.sites[first..sites.end])))
    }
}

/// Each family's demand, and what each node holds of which. In pieces, the first terminal is one more
/// family.
fn demands_and_lots(problem: &Problem) -> (Vec<u64>, Vec<Vec<(usize, u64)>>) {
    let visits = problem.family_of.iter().map(|family| Vec::from_iter(family.map(|it| (it, 1))));
    let mut lots = Vec::from_iter(visits);
    let mut demands = Vec::from_iter(problem.families.iter().map(|family| family.visits as u64));
    let terminal = (problem.is_in_pieces && problem.terminals > 0).then(|| Line::any_of(0..1));
    for line in problem.lines.iter().chain(&terminal) {
        line.holdings(usize::MAX)
            .into_iter()
            .for_each(|(node, q)| lots[node].push((demands.len(), q)));
        demands.push(line.pieces);
    }
    (demands, lots)
}

fn divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { divisor(b, a % b) }
}
