//! A floor plan, set against the costs. Any plan will do: a wrong one only gives a weak bound.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::fault::{Result, require};
use crate::problem::Problem;
use crate::reader::Reader;

pub const MOST_CROSS_AISLES: usize = 4;
/// With this, no walk is as long as 2⁶⁰.
const FARTHEST: usize = 1 << 45;

/// A spot at which nodes lie.
pub struct Site {
    pub aisle: usize,
    pub y: i64,
    /// The family of each of its nodes.
    pub stock: Vec<usize>,
}

/// Aisles run along y. The cross-aisles cut each into segments, one more than there are of them.
pub struct Layout {
    pub aisles: Vec<i64>,
    pub cross_aisles: Vec<i64>,
    pub sites: Vec<Site>,
    /// The sites of each segment, aisle by aisle.
    pub segments: Vec<Range<usize>>,
    pub demands: Vec<usize>,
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
        let limit = (problem.cutoff / unit) as i64 + excess * problem.length as i64;
        // A closed walk goes as far in each direction as in the opposite one.
        let step =
            2 * xs.iter().chain(&ys).chain(&cross_aisles).fold(0, |step, &at| divisor(step, at));

        let mut spots = BTreeMap::<_, Vec<usize>>::new();
        points
            .iter()
            .for_each(|&(node, spot)| spots.entry(spot).or_default().push(problem.family_of[node]));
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
        let demands = problem.families.iter().map(|family| family.visits).collect();
        Ok(Self {
            aisles,
            cross_aisles,
            sites,
            segments,
            demands,
            limit: limit - limit % step.max(1),
        })
    }

    /// Such a walk meets no cross-aisle, so no sweep sees it.
    pub fn has_walk_within_a_segment(&self) -> bool {
        let suffices = |sites: &[Site]| {
            let mut lacking = self.demands.clone();
            let near = sites.iter().take_while(|site| 2 * (site.y - sites[0].y) <= self.limit);
            near.flat_map(|site| &site.stock)
                .for_each(|&family| lacking[family] = lacking[family].saturating_sub(1));
            lacking.iter().all(|&count| count == 0)
        };
        self.segments
            .iter()
            .any(|sites| sites.clone().any(|first| suffices(&self.sites[first..sites.end])))
    }
}

fn divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { divisor(b, a % b) }
}
