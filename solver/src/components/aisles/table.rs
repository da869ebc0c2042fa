//! What is left to decide in a node: the demands that are still open, and the sites that can meet
//! them.

use std::ops::Range;

use super::grid::{Grid, Lot};
use super::node::Node;

/// More than any walk's length less its prizes. Three of these add up without overflow.
pub const NEVER: i64 = 1 << 61;

/// A site that is fixed or can meet an open demand, seen from one end of its segment.
#[derive(Clone)]
pub struct Stop {
    pub site: usize,
    pub passes: Option<bool>,
    /// The length of the way in to it and out again, or `NEVER`.
    pub length: i64,
    /// What it adds to the takings of the sites before it, short of a family's whole demand.
    pub takings: Range<usize>,
}

pub struct Segment {
    /// The segment's range in `from_front`. `from_back` has the same stops there, in reverse order.
    pub stops: Range<usize>,
    /// The length of the way through it, or `NEVER`.
    pub length: i64,
}

pub struct Table {
    pub aisles: Range<usize>,
    /// The segments of `aisles`.
    pub segments: Vec<Segment>,
    pub from_front: Vec<Stop>,
    pub from_back: Vec<Stop>,
    /// The family and the count of each lot that a stop adds.
    pub takings: Vec<(u32, u32)>,
    /// What each family needs beyond the sites that every walk passes.
    pub demands: Vec<u64>,
}

impl Table {
    /// Fixes the sites that a family cannot do without. `None` if it has too few.
    pub fn new(grid: &Grid, node: &mut Node) -> Option<Self> {
        let demands = loop {
            narrow_span(grid, node)?;
            if let Some(demands) = open_demands(grid, node)? {
                break demands;
            }
        };
        let (aisles, count) = (node.first[0]..node.last[1] + 1, grid.segments_per_aisle());
        let (segments, from_front, from_back, takings) = Default::default();
        let mut table = Self { aisles, segments, from_front, from_back, takings, demands };
        let mut counts = vec![0; grid.demands.len()];
        for index in table.aisles.start * count..table.aisles.end * count {
            let front = (index % count).checked_sub(1).map(|cross| grid.junctions[cross]);
            let back = grid.junctions.get(index % count).copied();
            let matters = |&site: &usize| {
                node.passes[site].is_some()
                    || grid.stock[site].iter().any(|lot| table.demands[lot.family] > 0)
            };
            let mut sites = Vec::from_iter(grid.segments[index].clone().filter(matters));
            sites.dedup_by(|a, b| [*a, *b].iter().all(|&site| node.passes[site] == Some(false)));
            let is_barred = sites.iter().any(|&site| node.passes[site] == Some(false));
            let length = front.zip(back).filter(|_| !is_barred).map_or(NEVER, |(a, b)| b - a);
            let start = table.from_front.len();
            table.segments.push(Segment { stops: start..start + sites.len(), length });

            let stops = table.stops(grid, node, &sites, front, &mut counts);
            table.from_front.extend(stops);
            sites.reverse();
            let stops = table.stops(grid, node, &sites, back, &mut counts);
            table.from_back.extend(stops);
        }
        Some(table)
    }

    /// Lists these sites as they are met from the junction at `entrance`. `counts` is scratch
    /// space, all 0 before and after.
    fn stops(
        &mut self,
        grid: &Grid,
        node: &Node,
        sites: &[usize],
        mut entrance: Option<i64>,
        counts: &mut [u64],
    ) -> Vec<Stop> {
        let first = self.takings.len();
        let stop = |&site: &usize| {
            let (passes, start) = (node.passes[site], self.takings.len());
            entrance = entrance.filter(|_| passes != Some(false));
            for &Lot { family, count, .. } in
                grid.stock[site].iter().filter(|_| entrance.is_some() && passes.is_none())
            {
                let count = count.min(self.demands[family] - counts[family]);
                if count > 0 {
                    counts[family] += count;
                    self.takings.push((family as u32, count as u32));
                }
            }
            let length = entrance.map_or(NEVER, |y| 2 * (grid.sites[site].y - y).abs());
            Stop { site, passes, length, takings: start..self.takings.len() }
        };
        let stops = sites.iter().map(stop).collect();
        self.takings[first..].iter().for_each(|&(family, _)| counts[family as usize] = 0);
        stops
    }

    /// The takings of the first `count` of these stops.
    pub fn takings_of(&self, stops: &[Stop], count: usize) -> &[(u32, u32)] {
        match &stops[..count] {
            [] => &[],
            stops => &self.takings[stops[0].takings.start..stops[count - 1].takings.end],
        }
    }
}

/// Makes the first and last aisle agree with the sites. `None` if they cannot.
fn narrow_span(grid: &Grid, node: &mut Node) -> Option<()> {
    for (site, passes) in grid.sites.iter().zip(&mut node.passes) {
        if *passes == Some(true) {
            (node.first[1], node.last[0]) =
                (node.first[1].min(site.aisle), node.last[0].max(site.aisle));
        } else if site.aisle < node.first[0] || site.aisle > node.last[1] {
            *passes = Some(false);
        }
    }
    let [first, last] = [node.first, node.last];
    (first[0] <= first[1] && last[0] <= last[1] && first[0] <= last[1]).then_some(())
}

/// The open demands, or `Some(None)` after fixing some sites. `None` if one cannot be met.
fn open_demands(grid: &Grid, node: &mut Node) -> Option<Option<Vec<u64>>> {
    let (mut demands, mut supplies) = (grid.demands.clone(), vec![0; grid.demands.len()]);
    for (lots, passes) in grid.stock.iter().zip(&node.passes) {
        let lots = lots.iter().map(|lot| (lot.family, lot.count));
        match passes {
            Some(true) => lots.for_each(|(f, count)| demands[f] = demands[f].saturating_sub(count)),
            None => lots.for_each(|(family, count)| supplies[family] += count),
            Some(false) => {}
        }
    }
    if demands.iter().zip(&supplies).any(|(demand, supply)| demand > supply) {
        return None;
    }
    let mut has_fixed = false;
    let is_needed = |lot: &Lot| supplies[lot.family] - lot.count < demands[lot.family];
    for (lots, passes) in grid.stock.iter().zip(&mut node.passes) {
        if passes.is_none() && lots.iter().any(is_needed) {
            (*passes, has_fixed) = (Some(true), true);
        }
    }
    Some((!has_fixed).then_some(demands))
}
