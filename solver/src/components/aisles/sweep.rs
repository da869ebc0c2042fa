//! The Lagrangian subproblem: the walk whose length, less the prizes of its visits, is least.
//!
//! A family's prize is the multiplier of its demand. A tour's walk meets the open demands, and
//! within one segment a family's prize is earned at most as often as it is demanded. So with prizes
//! that are not negative, the least value plus each prize times its demand is a lower bound. All
//! arithmetic is in integers.

use super::grid::Grid;
use super::node::{Disjunction, Node};
use super::states::{Arc, CLOSED, EMPTY, Entry, States, WAYS, Way, ways};
use super::table::{NEVER, Segment, Stop, Table};
use super::walk::{Use, Walk};

/// A value from here up is `NEVER`, less some prizes.
pub const IMPOSSIBLE: i64 = NEVER / 2;

/// The values of the ways that a stage has, or of what goes with each.
type Values = [i64; WAYS.len()];

/// The spurs that go into a segment from one end, past up to some number of stops.
#[derive(Clone, Copy)]
struct Spur {
    /// The value of going exactly that far.
    exact: i64,
    /// The least value of going in at most that far, but past every site that must be passed.
    least: i64,
    stops: u32,
    /// The value of not going in: 0, or `NEVER` if one of these sites must be passed.
    staying_out: i64,
}

/// One stretch between junctions, in one sweep.
struct Stage<'a> {
    aisle: usize,
    /// Its index in [`States::stages`]. A fixed end has that of the aisle's first stretch across.
    kind: usize,
    arcs: &'a [Arc],
    /// Whether it is its aisle's last.
    is_last: bool,
    /// For each way, its value and the stops that it passes.
    values: Values,
    stops: [[u32; 2]; WAYS.len()],
}

pub struct Sweep<'a> {
    grid: &'a Grid,
    states: &'a States,
    stages: Vec<Stage<'a>>,
    /// The least value of each state, before each stage and after the last.
    values: Vec<i64>,
    /// At the front and at the back: the spurs that come out again, and those in which a walk ends.
    spurs: [[Vec<Spur>; 2]; 2],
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
            for arc in stage.arcs {
                let value = before[usize::from(arc.from)] + stage.values[usize::from(arc.way)];
                after[usize::from(arc.to)] = after[usize::from(arc.to)].min(value);
            }
            if stage.is_last {
                keep_span(node, stage.aisle, after);
            }
        }
        self.values[self.stages.len() * count + CLOSED] + self.worth
    }

    fn write_stages(&mut self, table: &Table) {
        let (grid, states) = (self.grid, self.states);
        let (count, kinds) = (grid.segments_per_aisle(), states.stages.len());
        // The fixed ends that the sweep has passed, and the free ones that it may have.
        let (mut fixed, free) = (0, grid.free_ends());
        self.stages.clear();
        for (aisle, segments) in table.aisles.clone().zip(table.segments.chunks(count)) {
            let stage = |kind: usize, arcs: &'a [Arc], (values, stops)| Stage {
                aisle,
                kind,
                arcs,
                is_last: kind + 1 == kinds,
                values,
                stops,
            };
            for (kind, segment) in segments.iter().enumerate() {
                // A walk that ends at a junction does so in a segment next to it.
                if segment.length < NEVER || !segment.stops.is_empty() || (free > 0 && kind == 1) {
                    let ways = self.ways(table, segment);
                    self.stages.push(stage(
                        kind,
                        states.stages[kind].after(fixed..=fixed + free),
                        ways,
                    ));
                }
            }
            let mut values = [NEVER; WAYS.len()];
            values[Way::SKIP.index()] = 0;
            if let [here, next, ..] = grid.aisles[aisle..] {
                (values[Way::Once.index()], values[Way::Twice.index()]) =
                    (next - here, 2 * (next - here));
            }
            let ways = (values, Default::default());
            for (_, junction) in grid.fixed_ends().filter(|end| end.0 == aisle) {
                let arcs = states.at_fixed_end[junction].after(fixed..=fixed + free);
                self.stages.push(Stage { is_last: false, ..stage(count, arcs, ways) });
                fixed += 1;
            }
            let across =
                |kind: usize| stage(kind, states.stages[kind].after(fixed..=fixed + free), ways);
            self.stages.extend((count..kinds).map(across));
        }
    }

    fn write_spurs(&mut self, table: &Table, segment: &Segment) {
        let kinds = 1 + usize::from(self.grid.free_ends() > 0);
        for (side, stops) in self.spurs.iter_mut().zip([&table.from_front, &table.from_back]) {
            let stops = &stops[segment.stops.clone()];
            let start = stops.first().map_or(0, |stop| self.sums[stop.takings.start]);
            for (spurs, is_end) in side.iter_mut().zip([false, true]).take(kinds) {
                let at_junction = if is_end { 0 } else { NEVER };
                let mut spur =
                    Spur { exact: at_junction, least: at_junction, stops: 0, staying_out: 0 };
                spurs.clear();
                spurs.push(spur);
                spurs.extend(stops.iter().zip(1..).map(|(stop, count)| {
                    let length = stop.length >> u8::from(is_end && stop.length < NEVER);
                    spur.exact = length - (self.sums[stop.takings.end] - start);
                    let is_needed = stop.passes == Some(true);
                    let is_best = is_needed | (spur.exact < spur.least);
                    spur.least = std::hint::select_unpredictable(is_best, spur.exact, spur.least);
                    spur.stops = std::hint::select_unpredictable(is_best, count, spur.stops);
                    spur.staying_out |= if is_needed { NEVER } else { 0 };
                    spur
                }));
            }
        }
    }

    /// The least value of an entry at one side that goes no farther than so many `stops`, but passes
    /// all of those that must be passed. With it come the stops that it does pass.
    #[inline]
    fn entering(&self, side: usize, entry: Entry, stops: usize) -> (i64, u32) {
        let spur = &self.spurs[side][usize::from(entry == Entry::End)][stops];
        if entry == Entry::StayOut { (spur.staying_out, 0) } else { (spur.least, spur.stops) }
    }

    /// The best of each way to use a segment.
    fn ways(&mut self, table: &Table, segment: &Segment) -> (Values, [[u32; 2]; WAYS.len()]) {
        self.write_spurs(table, segment);
        let (count, through) =
            (segment.stops.len(), self.prize(&table.from_front[segment.stops.clone()]));
        let (mut values, mut stops) = ([NEVER; WAYS.len()], [[0; 2]; WAYS.len()]);
        for (index, &way) in ways(self.grid.free_ends()).iter().enumerate() {
            let parted = |[front, back]: [Entry; 2], at: usize| {
                let (front, back) =
                    (self.entering(0, front, at), self.entering(1, back, count - at));
                (front.0 + back.0, [front.1, back.1])
            };
            let (value, passed) = match way {
                Way::Once => (segment.length - through, [count as u32, 0]),
                Way::Twice => (2 * segment.length - through, [count as u32, 0]),
                Way::Enter(entries @ [_, Entry::StayOut]) => parted(entries, count),
                Way::Enter(entries @ [Entry::StayOut, _]) => parted(entries, 0),
                Way::Enter(entries) => {
                    let all = (0..=count).map(|at| parted(entries, at));
                    all.min_by_key(|it| it.0).expect("there is a spur of no stops")
                }
            };
            (values[index], stops[index]) = (value.min(NEVER), passed);
        }
        (values, stops)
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
            let arc = stage.arcs.iter().find(|arc| {
                usize::from(arc.to) == state
                    && values[usize::from(arc.from)] + stage.values[usize::from(arc.way)]
                        == values[count + state]
            });
            let (from, way) =
                arc.map(|arc| (arc.from, usize::from(arc.way))).expect("each value came by an arc");
            if WAYS[way] != Way::SKIP {
                let stops = stage.stops[way].map(|count| count as usize);
                walk.0.push(Use { aisle: stage.aisle, stage: stage.kind, way: WAYS[way], stops });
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
            let Stage { aisle, kind, arcs, is_last, values, .. } = self.stages[index];
            let (before, after) = self.values[index * count..][..2 * count].split_at(count);
            if is_last {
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
            let (mut rests, mut behind) = ([NEVER; WAYS.len()], vec![NEVER; count]);
            for arc in arcs {
                let (from, to, way) =
                    (usize::from(arc.from), usize::from(arc.to), usize::from(arc.way));
                rests[way] = rests[way].min(before[from] + ahead[to]);
                behind[from] = behind[from].min(values[way] + ahead[to]);
            }
            ahead = behind;
            if kind < per_aisle {
                let segment = &table.segments[(aisle - table.aisles.start) * per_aisle + kind];
                let through = |way: Way| rests[way.index()] + values[way.index()];
                self.write_spurs(table, segment);
                let passing = self.passing(&rests, through(Way::Once).min(through(Way::Twice)));
                for (place, stop) in table.from_front[segment.stops.clone()].iter().enumerate() {
                    let bounds_of_branches = || [self.avoiding(&rests, place), passing[place]];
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

    /// The ways that do not go through a segment, each with the value of the rest of its walk.
    fn entries<'r>(&self, rests: &'r Values) -> impl Iterator<Item = ([Entry; 2], i64)> + use<'r> {
        ways(self.grid.free_ends()).iter().zip(rests).filter_map(|(way, &rest)| match way {
            Way::Enter(entries) => Some((*entries, rest)),
            _ => None,
        })
    }

    /// The least value of a walk that does not pass the segment's stop at `place`.
    fn avoiding(&self, rests: &Values, place: usize) -> i64 {
        let behind = self.spurs[0][0].len() - 2 - place;
        let value = |([front, back], rest): ([Entry; 2], i64)| {
            rest + self.entering(0, front, place).0 + self.entering(1, back, behind).0
        };
        self.entries(rests).map(value).fold(NEVER, i64::min)
    }

    /// For each stop, the least value of a walk that passes it, given that of the walks that go
    /// `through` the segment.
    fn passing(&self, rests: &Values, through: i64) -> Vec<i64> {
        let count = self.spurs[0][0].len() - 1;
        let mut least = vec![through; count];
        for (entries, rest) in self.entries(rests) {
            for side in (0..2).filter(|&side| entries[side] != Entry::StayOut) {
                let spurs = &self.spurs[side][usize::from(entries[side] == Entry::End)];
                let mut deeper = NEVER;
                for stops in (1..=count).rev() {
                    let other = self.entering(1 - side, entries[1 - side], count - stops).0;
                    deeper = deeper.min(spurs[stops].exact + rest + other);
                    let place = if side == 0 { stops - 1 } else { count - stops };
                    least[place] = least[place].min(deeper);
                }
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
