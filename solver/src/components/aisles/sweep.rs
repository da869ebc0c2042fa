//! The Lagrangian subproblem: the walk whose length, less the prizes of its visits, is least.
//!
//! A family's prize is the multiplier of its demand. A tour's walk meets the open demands, and
//! within one segment a family's prize is earned at most as often as it is demanded. So with prizes
//! that are not negative, the least value plus each prize times its demand is a lower bound. All
//! arithmetic is in integers.

use super::grid::Grid;
use super::node::{Disjunction, Node};
use super::states::{CLOSED, EMPTY, States, WAYS, Way};
use super::table::{NEVER, Segment, Stop, Table};
use super::walk::{Use, Walk};

/// A value from here up is `NEVER`, less some prizes.
pub const IMPOSSIBLE: i64 = NEVER / 2;

/// The spurs that go into a segment from one end and back, past up to some number of stops.
#[derive(Clone, Copy)]
struct Spur {
    /// The value of going exactly that far.
    exact: i64,
    /// The least value of going in at most that far, but past every site that must be passed.
    least: i64,
    stops: usize,
    /// The value of not going in: 0, or `NEVER` if one of these sites must be passed.
    staying_out: i64,
}

/// One stretch between junctions, in one sweep.
struct Stage {
    aisle: usize,
    kind: usize,
    /// For each way, its value and the stops that it passes.
    values: [i64; WAYS],
    stops: [[usize; 2]; WAYS],
}

pub struct Sweep<'a> {
    grid: &'a Grid,
    states: &'a States,
    stages: Vec<Stage>,
    /// The least value of each state, before each stage and after the last.
    values: Vec<i64>,
    spurs: [Vec<Spur>; 2],
    /// The sum of the prizes of the table's takings before each.
    sums: Vec<i64>,
    worth: i64,
}

impl<'a> Sweep<'a> {
    pub fn new(grid: &'a Grid, states: &'a States) -> Self {
        let (stages, values, spurs, sums) = Default::default();
        Self { grid, states, stages, values, spurs, sums, worth: 0 }
    }

    /// Returns a lower bound on the length of the node's walks that meet the demands.
    pub fn run(&mut self, node: &Node, table: &Table, prizes: &[i64]) -> i64 {
        self.worth =
            table.demands.iter().zip(prizes).map(|(&count, prize)| count as i64 * prize).sum();
        self.sums.clear();
        self.sums.push(0);
        self.sums.extend(table.takings.iter().scan(0, |sum, &(family, count)| {
            *sum += prizes[family as usize] * i64::from(count);
            Some(*sum)
        }));
        self.write_stages(table);

        let count = self.states.count;
        self.values.clear();
        self.values.resize((self.stages.len() + 1) * count, NEVER);
        self.values[EMPTY] = 0;
        for (index, stage) in self.stages.iter().enumerate() {
            let (before, after) = self.values[index * count..][..2 * count].split_at_mut(count);
            for arc in &self.states.stages[stage.kind] {
                let value = before[usize::from(arc.from)] + stage.values[arc.way as usize];
                after[usize::from(arc.to)] = after[usize::from(arc.to)].min(value);
            }
            if stage.kind + 1 == self.states.stages.len() {
                keep_span(node, stage.aisle, after);
            }
        }
        self.values[self.stages.len() * count + CLOSED] + self.worth
    }

    fn write_stages(&mut self, table: &Table) {
        let (count, kinds) = (self.grid.segments_per_aisle(), self.states.stages.len());
        self.stages.clear();
        for (aisle, segments) in table.aisles.clone().zip(table.segments.chunks(count)) {
            for (kind, segment) in segments.iter().enumerate() {
                if segment.length < NEVER || !segment.stops.is_empty() {
                    let (values, stops) = self.ways(table, segment);
                    self.stages.push(Stage { aisle, kind, values, stops });
                }
            }
            let mut values = [NEVER; WAYS];
            values[Way::Skip as usize] = 0;
            if let [here, next, ..] = self.grid.aisles[aisle..] {
                (values[Way::Once as usize], values[Way::Twice as usize]) =
                    (next - here, 2 * (next - here));
            }
            let stops = Default::default();
            self.stages.extend((count..kinds).map(|kind| Stage { aisle, kind, values, stops }));
        }
    }

    fn write_spurs(&mut self, table: &Table, segment: &Segment) {
        for (spurs, stops) in self.spurs.iter_mut().zip([&table.from_front, &table.from_back]) {
            let mut spur = Spur { exact: NEVER, least: NEVER, stops: 0, staying_out: 0 };
            spurs.clear();
            spurs.push(spur);
            let stops = &stops[segment.stops.clone()];
            let start = stops.first().map_or(0, |stop| self.sums[stop.takings.start]);
            spurs.extend(stops.iter().zip(1..).map(|(stop, count)| {
                spur.exact = stop.length - (self.sums[stop.takings.end] - start);
                let is_needed = stop.passes == Some(true);
                let is_best = is_needed | (spur.exact < spur.least);
                spur.least = std::hint::select_unpredictable(is_best, spur.exact, spur.least);
                spur.stops = std::hint::select_unpredictable(is_best, count, spur.stops);
                spur.staying_out |= if is_needed { NEVER } else { 0 };
                spur
            }));
        }
    }

    /// The best of each way to use a segment.
    fn ways(&mut self, table: &Table, segment: &Segment) -> ([i64; WAYS], [[usize; 2]; WAYS]) {
        self.write_spurs(table, segment);
        let ([front, back], count) = (&self.spurs, segment.stops.len());
        let pairs = front.iter().zip(back.iter().rev());
        let both = pairs.min_by_key(|(front, back)| front.least + back.least);
        let (one, other) = both.expect("there is a spur of no stops");
        let stops = &table.from_front[segment.stops.clone()];
        let through = self.prize(stops);
        let ways = [
            (front[count].staying_out, [0, 0]),
            (segment.length - through, [count, 0]),
            (2 * segment.length - through, [count, 0]),
            (front[count].least, [front[count].stops, 0]),
            (back[count].least, [0, back[count].stops]),
            (one.least + other.least, [one.stops, other.stops]),
        ];
        (ways.map(|(value, _)| value.min(NEVER)), ways.map(|(_, stops)| stops))
    }

    fn prize(&self, stops: &[Stop]) -> i64 {
        let ends = stops.first().zip(stops.last());
        ends.map_or(0, |(first, last)| self.sums[last.takings.end] - self.sums[first.takings.start])
    }

    /// Writes the walk of the last run, which must have found one.
    pub fn trace(&self, walk: &mut Walk) {
        let (count, mut state) = (self.states.count, CLOSED);
        walk.0.clear();
        for (index, stage) in self.stages.iter().enumerate().rev() {
            let values = &self.values[index * count..];
            let arc = self.states.stages[stage.kind].iter().find(|arc| {
                usize::from(arc.to) == state
                    && values[usize::from(arc.from)] + stage.values[arc.way as usize]
                        == values[count + state]
            });
            let (from, way) =
                arc.map(|arc| (arc.from, arc.way)).expect("each value came by an arc");
            if way != Way::Skip {
                let stops = stage.stops[way as usize];
                walk.0.push(Use { aisle: stage.aisle, stage: stage.kind, way, stops });
            }
            state = from.into();
        }
    }

    /// Sweeps back over the last run, and returns each open disjunction with the bounds of its down
    /// and up branch.
    pub fn bounds(&mut self, node: &Node, table: &Table) -> Vec<(Disjunction, [i64; 2])> {
        let (count, per_aisle) = (self.states.count, self.grid.segments_per_aisle());
        let (mut ahead, mut bounds) = (vec![NEVER; count], Vec::new());
        ahead[CLOSED] = self.worth;
        for index in (0..self.stages.len()).rev() {
            let Stage { aisle, kind, values, .. } = self.stages[index];
            let (before, after) = self.values[index * count..][..2 * count].split_at(count);
            if kind + 1 == self.states.stages.len() {
                keep_span(node, aisle, &mut ahead);
                let total = |state: usize| after[state] + ahead[state];
                let split = |one: usize| {
                    [
                        total(one),
                        (0..count).filter(|&state| state != one).map(total).fold(NEVER, i64::min),
                    ]
                };
                let is_open = |[least, most]: [usize; 2]| (least..most).contains(&aisle);
                bounds
                    .extend(is_open(node.first).then(|| (Disjunction::Begin(aisle), split(EMPTY))));
                bounds.extend(
                    is_open(node.last).then(|| (Disjunction::Exceed(aisle), split(CLOSED))),
                );
            }
            // For each way, the least value of all the rest of a walk.
            let (mut rests, mut behind) = ([NEVER; WAYS], vec![NEVER; count]);
            for arc in &self.states.stages[kind] {
                let (from, to, way) =
                    (usize::from(arc.from), usize::from(arc.to), arc.way as usize);
                rests[way] = rests[way].min(before[from] + ahead[to]);
                behind[from] = behind[from].min(values[way] + ahead[to]);
            }
            ahead = behind;
            if kind < per_aisle {
                let segment = &table.segments[(aisle - table.aisles.start) * per_aisle + kind];
                let through = |way: Way| rests[way as usize] + values[way as usize];
                self.write_spurs(table, segment);
                let passing = self.passing(rests, through(Way::Once).min(through(Way::Twice)));
                for (place, stop) in table.from_front[segment.stops.clone()].iter().enumerate() {
                    let bounds_of_branches = || [self.avoiding(rests, place), passing[place]];
                    bounds.extend(
                        stop.passes
                            .is_none()
                            .then(|| (Disjunction::Pass(stop.site), bounds_of_branches())),
                    );
                }
            }
        }
        bounds
    }

    /// The least value of a walk that does not pass the segment's stop at `place`.
    fn avoiding(&self, rests: [i64; WAYS], place: usize) -> i64 {
        let [front, back] = &self.spurs;
        let (front, back) = (front[place], back[back.len() - 2 - place]);
        let ways = [
            (Way::Skip, front.staying_out + back.staying_out),
            (Way::FromFront, front.least + back.staying_out),
            (Way::FromBack, front.staying_out + back.least),
            (Way::FromBoth, front.least + back.least),
        ];
        ways.into_iter().map(|(way, value)| rests[way as usize] + value).fold(NEVER, i64::min)
    }

    /// For each stop, the least value of a walk that passes it, given that of the walks that go
    /// `through` the segment.
    fn passing(&self, rests: [i64; WAYS], through: i64) -> Vec<i64> {
        let count = self.spurs[0].len() - 1;
        let mut least = vec![through; count];
        for (side, way) in [Way::FromFront, Way::FromBack].into_iter().enumerate() {
            let mut deeper = NEVER;
            for stops in (1..=count).rev() {
                let other = self.spurs[1 - side][count - stops];
                let alone = rests[way as usize] + other.staying_out;
                let rest = alone.min(rests[Way::FromBoth as usize] + other.least);
                deeper = deeper.min(self.spurs[side][stops].exact + rest);
                let place = if side == 0 { stops - 1 } else { count - stops };
                least[place] = least[place].min(deeper);
            }
        }
        least
    }
}

/// Rules out the states that the node's first and last aisle forbid after `aisle`.
fn keep_span(node: &Node, aisle: usize, values: &mut [i64]) {
    if aisle >= node.first[1] {
        values[EMPTY] = NEVER;
    }
    if aisle < node.last[0] {
        values[CLOSED] = NEVER;
    }
}
