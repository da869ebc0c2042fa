//! Raising a node's bound by changing the prizes: the volume algorithm (Barahona and Anbil, 2000).
//!
//! It steps along the mean shortfall of the walks that it has met. That mean walk tends to the
//! optimum of the linear relaxation, and so shows what to branch on.

use super::grid::{GRID_BITS, Grid, Lot};
use super::node::{Disjunction, Node};
use super::sweep::{IMPOSSIBLE, Sweep};
use super::table::Table;
use super::walk::Walk;

/// No walk is so long that a visit or a piece would be worth more.
const MOST_PRIZE: i64 = 4 << GRID_BITS;
/// The prizes of all lots together are at most this, so that no sum overflows.
const MOST_PRIZES: i64 = 1 << 59;
/// The step factor grows after a success in the current direction, and shrinks after `FAILURES`
/// failures.
const FIRST_STEP_FACTOR: f64 = 0.5;
const MOST_STEP_FACTOR: f64 = 2.0;
const STEP_GROWTH: f64 = 1.2;
const STEP_DECAY: f64 = 0.7;
const FAILURES: u32 = 4;
/// Below the root the parent's prizes are a good start, so the first step is shorter.
const LATER_STEP_FACTOR: f64 = 0.15;
/// The limits of the latest walk's share in the mean.
const LEAST_SHARE: f64 = 0.06;
const MOST_SHARE: f64 = 0.3;

/// The state of the volume algorithm at one node.
pub struct VolumeAlgorithm<'a> {
    grid: &'a Grid,
    node: &'a Node,
    table: &'a Table,
    /// The best prizes so far, and their bound.
    pub prizes: Vec<i64>,
    pub length: i64,
    /// For each family, the most that its prize may be, and 1 over its largest lot.
    most_prizes: Vec<i64>,
    scales: Vec<f64>,
    /// The latest walk, and what it lacks of each family, in that family's largest lots.
    pub walk: Walk,
    shortfall: Vec<f64>,
    direction: Vec<f64>,
    /// The share of the way to the target that a step tries to go.
    step_factor: f64,
    failures: u32,
    /// The mean walk, unscaled: how often each stop was the last from either end, and each aisle
    /// the first and the last.
    deepest: [Vec<f64>; 2],
    spans: [Vec<f64>; 2],
    weight: f64,
}

impl<'a> VolumeAlgorithm<'a> {
    pub fn new(grid: &'a Grid, node: &'a Node, table: &'a Table) -> Self {
        let families = table.demands.len();
        let (mut largest, mut lots) = (vec![1; families], 1);
        let open = grid.stock.iter().zip(&node.passes).filter(|(_, passes)| passes.is_none());
        for &Lot { family, count, .. } in open.flat_map(|(lots, _)| lots) {
            largest[family] = largest[family].max(count.min(table.demands[family]) as i64);
            lots += 1;
        }
        let most_prize = |(&largest, &demand): (&i64, &u64)| {
            if demand > 0 { MOST_PRIZE.min(MOST_PRIZES / lots / largest) } else { 0 }
        };
        let most_prizes = Vec::from_iter(largest.iter().zip(&table.demands).map(most_prize));
        Self {
            grid,
            node,
            table,
            prizes: node
                .prizes
                .iter()
                .zip(&most_prizes)
                .map(|(&it, &most)| it.clamp(0, most))
                .collect(),
            length: i64::MIN,
            most_prizes,
            scales: largest.into_iter().map(|count| 1.0 / count as f64).collect(),
            walk: Walk::default(),
            shortfall: vec![0.0; families],
            direction: vec![0.0; families],
            step_factor: if node.depth == 0 { FIRST_STEP_FACTOR } else { LATER_STEP_FACTOR },
            failures: 0,
            deepest: [(); 2].map(|()| vec![0.0; table.from_front.len()]),
            spans: [(); 2].map(|()| vec![0.0; grid.aisles.len()]),
            weight: 0.0,
        }
    }

    /// Tries prizes that might bring the bound to `target`. Returns whether their walk meets the
    /// demands.
    pub fn step(&mut self, sweep: &mut Sweep, target: i64) -> bool {
        let prizes = self.next_prizes(target);
        let length = sweep.run(self.node, self.table, &prizes);
        if length >= IMPOSSIBLE {
            self.length = length;
            return false;
        }
        sweep.trace(&mut self.walk);
        self.measure_walk();
        let agreement = dot(&self.shortfall, &self.direction);
        if length > self.length {
            (self.prizes, self.length, self.failures) = (prizes, length, 0);
            if agreement > 0.0 {
                self.step_factor = (self.step_factor * STEP_GROWTH).min(MOST_STEP_FACTOR);
            }
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(FAILURES) {
                self.step_factor *= STEP_DECAY;
            }
        }
        self.blend();
        self.shortfall.iter().all(|&lack| lack <= 0.0)
    }

    fn next_prizes(&self, target: i64) -> Vec<i64> {
        let pairs = self.prizes.iter().zip(&self.direction);
        let slope = pairs
            .clone()
            .map(|(&prize, &way)| if prize > 0 || way > 0.0 { way * way } else { 0.0 });
        let step =
            self.step_factor * (target as f64 - self.length as f64) / slope.sum::<f64>().max(1e-6);
        let moved = pairs
            .zip(&self.scales)
            .map(|((prize, way), scale)| prize.saturating_add((step * way * scale) as i64));
        moved.zip(&self.most_prizes).map(|(prize, &most)| prize.clamp(0, most)).collect()
    }

    fn measure_walk(&mut self) {
        let table = self.table;
        self.shortfall.iter_mut().zip(&table.demands).for_each(|(lack, &all)| *lack = all as f64);
        for (stops, passed) in self.walk.segments(self.grid, table) {
            for (side, count) in [&table.from_front, &table.from_back].into_iter().zip(passed) {
                for &(family, count) in table.takings_of(&side[stops.clone()], count) {
                    self.shortfall[family as usize] -= f64::from(count);
                }
            }
        }
        self.shortfall.iter_mut().zip(&self.scales).for_each(|(lack, scale)| *lack *= scale);
    }

    /// Gives the latest walk the share in the mean that makes the direction shortest, within
    /// limits.
    fn blend(&mut self) {
        let (old, new) = (&self.direction, &self.shortfall);
        let (mut along, mut apart) = (0.0, 1e-9);
        for ((old, new), &prize) in old.iter().zip(new).zip(&self.prizes) {
            if prize > 0 || *old > 0.0 {
                (along, apart) = (along + old * (old - new), apart + (old - new) * (old - new));
            }
        }
        let is_first = self.weight == 0.0;
        let share = if is_first { 1.0 } else { (along / apart).clamp(LEAST_SHARE, MOST_SHARE) };
        self.direction.iter_mut().zip(new).for_each(|(old, new)| *old += share * (new - *old));

        let weight = if is_first { 1.0 } else { self.weight * share / (1.0 - share) };
        self.weight += weight;
        for (stops, passed) in self.walk.segments(self.grid, self.table) {
            for (deepest, count) in self.deepest.iter_mut().zip(passed).filter(|side| side.1 > 0) {
                deepest[stops.start + count - 1] += weight;
            }
        }
        self.spans
            .iter_mut()
            .zip(self.walk.span(self.grid))
            .for_each(|(ends, end)| ends[end] += weight);
    }

    /// The open disjunctions, each with the share of the mean walk that lies in its up branch.
    pub fn disjunctions(&self) -> Vec<(Disjunction, f64)> {
        let span = |disjunction| match disjunction {
            Disjunction::Begin(aisle) => self.spans[0][..=aisle].iter().sum(),
            Disjunction::Exceed(aisle) => self.spans[1][aisle + 1..].iter().sum(),
            Disjunction::Pass(_) => 0.0,
        };
        let mut disjunctions =
            Vec::from_iter(self.node.open_spans().map(|each| (each, span(each))));
        for segment in &self.table.segments {
            let [front, back] = self.deepest.each_ref().map(|side| &side[segment.stops.clone()]);
            let mut weight: f64 = front.iter().sum();
            let stops = self.table.from_front[segment.stops.clone()].iter();
            for ((stop, front), back) in stops.zip(front).zip(back.iter().rev()) {
                weight += back;
                disjunctions.extend(
                    stop.passes.is_none().then_some((Disjunction::Pass(stop.site), weight)),
                );
                weight -= front;
            }
        }
        disjunctions.iter_mut().for_each(|(_, weight)| *weight /= self.weight);
        disjunctions
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
