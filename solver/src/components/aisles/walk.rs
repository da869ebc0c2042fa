//! A walk, and the tour that follows it.

use std::ops::Range;

use super::grid::{Grid, Lot};
use super::states::{Entry, Way};
use super::table::{Stop, Table};
use crate::common::problem::TERMINALS;

/// What a walk does at one stage of a sweep.
#[derive(Clone, Copy)]
pub struct Use {
    pub aisle: usize,
    pub stage: usize,
    pub way: Way,
    /// How many of the segment's stops it passes, counted from the front and from the back.
    pub stops: [usize; 2],
}

/// The stretches that a walk uses, from its last aisle to its first.
#[derive(Clone, Default)]
pub struct Walk(pub Vec<Use>);

impl Walk {
    /// The walk's first and last aisle.
    pub fn span(&self, grid: &Grid) -> [usize; 2] {
        let last_aisle =
            |each: &Use| each.aisle + usize::from(each.stage >= grid.segments_per_aisle());
        [self.0.last().map_or(0, |each| each.aisle), self.0.first().map_or(0, last_aisle)]
    }

    pub fn length(&self, grid: &Grid, table: &Table) -> i64 {
        let count = grid.segments_per_aisle();
        let length = |&Use { aisle, stage, way, stops }: &Use| {
            let times = if way == Way::Twice { 2 } else { 1 };
            if stage >= count {
                return times * (grid.aisles[aisle + 1] - grid.aisles[aisle]);
            }
            let segment = &table.segments[(aisle - table.aisles.start) * count + stage];
            let sides = [&table.from_front, &table.from_back].into_iter().zip(stops);
            let deepest = sides.map(|(side, count)| side[segment.stops.clone()][..count].last());
            let length = |(stop, entry): (Option<&Stop>, Entry)| {
                stop.map_or(0, |stop| stop.length >> u8::from(entry == Entry::End))
            };
            match way {
                Way::Once | Way::Twice => times * segment.length,
                Way::Enter(entries) => deepest.zip(entries).map(length).sum(),
            }
        };
        self.0.iter().map(length).sum()
    }

    /// The table's stops in each segment that it enters, and how many it passes from either end.
    pub fn segments(
        &self,
        grid: &Grid,
        table: &Table,
    ) -> impl Iterator<Item = (Range<usize>, [usize; 2])> {
        let count = grid.segments_per_aisle();
        self.0.iter().filter(move |each| each.stage < count).map(move |each| {
            let segment = (each.aisle - table.aisles.start) * count + each.stage;
            (table.segments[segment].stops.clone(), each.stops)
        })
    }

    /// The sites that it passes, in order and with repeats, by Hierholzer's method. A walk that
    /// does not return runs from its first end to its second.
    pub fn sites(&self, grid: &Grid, table: &Table) -> Vec<usize> {
        let count = grid.segments_per_aisle();
        let mut edges: Vec<([usize; 2], Vec<usize>)> = Vec::new();
        // A free end is a vertex of its own, after all junctions.
        let first_tip = (grid.aisles.len() + 1) * count;
        let mut tips = first_tip..;
        for &Use { aisle, stage, way, stops } in &self.0 {
            // A junction has the number of the segment after it.
            let junction = aisle * count + stage;
            let (mut ends, mut sites) = ([junction, junction + 1], [Vec::new(), Vec::new()]);
            if stage < count {
                let all = &table.segments[junction - table.aisles.start * count].stops;
                sites = [(&table.from_front, stops[0]), (&table.from_back, stops[1])].map(
                    |(side, passed)| side[all.clone()][..passed].iter().map(|s| s.site).collect(),
                );
            } else {
                ends = [junction + 1 - count, junction + 1];
            }
            let [front, back] = sites;
            match way {
                Way::Once => edges.push((ends, front)),
                Way::Twice => edges.extend([(ends, front), (ends, Vec::new())]),
                Way::Enter(entries) => {
                    for ((end, entry), sites) in ends.into_iter().zip(entries).zip([front, back]) {
                        let tip = if entry == Entry::End { tips.next() } else { None };
                        edges.push(([end, tip.unwrap_or(end)], sites));
                    }
                }
            }
        }
        edges.retain(|([a, b], sites)| a != b || !sites.is_empty());

        let (mut order, mut trail) = (Vec::new(), Vec::new());
        let last =
            grid.ends.last().map(|end| end.map_or(first_tip, |(aisle, at)| aisle * count + at + 1));
        trail.extend(last.or(edges.first().map(|(ends, _)| ends[0])).map(|at| (at, Vec::new())));
        while let Some(&(here, _)) = trail.last() {
            match edges.iter().position(|(ends, _)| ends.contains(&here)) {
                Some(index) => {
                    // The order is written on the way back.
                    let ([a, b], mut sites) = edges.swap_remove(index);
                    if here == a {
                        sites.reverse();
                    }
                    trail.push((a + b - here, sites));
                }
                None => order.extend(trail.pop().into_iter().flat_map(|(_, sites)| sites)),
            }
        }
        order
    }
}

/// The tour that takes what it needs where it first finds it, if these sites have it all.
pub fn tour(grid: &Grid, sites: impl IntoIterator<Item = usize>) -> Option<Vec<usize>> {
    let (mut demands, mut nodes) = (grid.demands.clone(), Vec::new());
    let mut is_passed = vec![false; grid.sites.len()];
    for site in sites.into_iter().filter(|&site| !std::mem::replace(&mut is_passed[site], true)) {
        for &Lot { node, family, count } in &grid.stock[site] {
            if demands[family] > 0 {
                demands[family] = demands[family].saturating_sub(count);
                nodes.extend((nodes.last() != Some(&node)).then_some(node));
            }
        }
    }
    if grid.ends.is_empty() {
        let lowest = (0..nodes.len()).min_by_key(|&place| nodes[place])?;
        nodes.rotate_left(lowest);
    } else {
        nodes.retain(|node| !TERMINALS.contains(node));
        nodes.insert(0, TERMINALS[0]);
        nodes.push(TERMINALS[1]);
    }
    demands.iter().all(|&demand| demand == 0).then_some(nodes)
}

/// The shortest tour within each segment that has one, and its walk's length. These meet no
/// junction, so no sweep finds them. A walk with a fixed end always meets one.
pub fn tours_within_segments(grid: &Grid) -> impl Iterator<Item = (Vec<usize>, i64)> {
    let times = if grid.ends.is_empty() { 2 } else { 1 };
    grid.segments.iter().filter(|_| grid.fixed_ends().next().is_none()).filter_map(move |segment| {
        let (mut counts, mut start) = (vec![0; grid.demands.len()], segment.start);
        let mut missing = grid.demands.iter().filter(|&&demand| demand > 0).count();
        let mut best: Option<(i64, usize, usize)> = None;
        for end in segment.clone() {
            for &Lot { family, count, .. } in &grid.stock[end] {
                missing -= usize::from(counts[family] < grid.demands[family]);
                counts[family] += count;
                missing += usize::from(counts[family] < grid.demands[family]);
            }
            while missing == 0 {
                let window = (grid.sites[end].y - grid.sites[start].y, start, end);
                best = Some(best.map_or(window, |best| best.min(window)));
                for &Lot { family, count, .. } in &grid.stock[start] {
                    missing -= usize::from(counts[family] < grid.demands[family]);
                    counts[family] -= count;
                    missing += usize::from(counts[family] < grid.demands[family]);
                }
                start += 1;
            }
        }
        best.and_then(|(depth, start, end)| Some((tour(grid, start..=end)?, times * depth)))
    })
}
