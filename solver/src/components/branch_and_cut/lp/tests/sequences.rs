//! Sequences of calls for an LP solver: seeded random ones, and ones recorded from the tree.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use crate::components::branch_and_cut::lp::solver::{Basis, BasisStatus};
use crate::testing::lp_calls::{Call, Entries, record};
use crate::testing::lp_program::Program;
use crate::testing::{Flavour, one_visit_instance, random_instance, rng};

/// Every kind of change that the tree makes, at random, with a solve after every few.
pub fn random(seed: u64) -> Vec<Call> {
    let mut sequence = Sequence { calls: Vec::new(), program: Program::default(), rng: rng(seed) };
    for round in 0..30 {
        if round % 20 == 0 {
            sequence.push(Call::Clear);
            (0..12).for_each(|_| sequence.add_column());
            sequence.add_row();
        }
        (0..sequence.rng.random_range(1..30)).for_each(|_| sequence.change());
        sequence.push(Call::SOLVE_TO_THE_END);
        if sequence.rng.random_bool(0.3) {
            sequence.branch_strongly();
        }
    }
    sequence.calls
}

/// The first solves of instances with hundreds of nodes.
pub fn large() -> [Vec<Call>; 3] {
    [
        record(&one_visit_instance(600, Flavour::Plane, true, 1), 20_000),
        record(&random_instance(400, Flavour::Clusters, true, 2), 20_000),
        record(&random_instance(300, Flavour::Whole, false, 3), 10_000),
    ]
}

/// Solves whose costs span twelve orders of magnitude, differ only in the ninth digit, or tie.
pub fn ill_conditioned() -> impl Iterator<Item = Vec<Call>> {
    use Flavour::*;
    [EveryMagnitude, HugeAndClose, NoArcEntries, TiesAndZeros, Tiny].into_iter().flat_map(
        |flavour| {
            (0..4).map(move |seed| {
                let make = if seed < 2 { one_visit_instance } else { random_instance };
                record(&make(70, flavour, seed % 2 == 0, seed), 3_000)
            })
        },
    )
}

struct Sequence {
    calls: Vec<Call>,
    program: Program,
    rng: SmallRng,
}

impl Sequence {
    fn push(&mut self, call: Call) {
        self.program.follow(&call);
        self.calls.push(call);
    }

    fn size(&self) -> [usize; 2] {
        [self.program.costs.len(), self.program.row_bounds.len()]
    }

    /// Small whole numbers, as in the tree's rows. The first is never 0, so no row is empty.
    fn entries(&mut self, count: usize) -> Entries {
        let entry = |index| {
            let value = *[-2.0, -1.0, 1.0, 2.0, 3.0, 4.0].choose(&mut self.rng).unwrap();
            (index == 0 || self.rng.random_bool(0.2)).then_some((index, value))
        };
        (0..count).filter_map(entry).collect()
    }

    /// Marks for keeping most rows or columns, and always the first.
    fn marks(&mut self, count: usize) -> Vec<bool> {
        (0..count).map(|index| index == 0 || self.rng.random_bool(0.9)).collect()
    }

    fn add_column(&mut self) {
        let (cost, entries) = (self.rng.random_range(-1.0..9.0), self.entries(self.size()[1]));
        let lower = if self.rng.random_bool(0.1) { -1.0 } else { 0.0 };
        self.push(Call::AddColumn(cost, (lower, 1.0), entries));
    }

    fn add_row(&mut self) {
        let entries = self.entries(self.size()[0]);
        let sum: f64 = entries.iter().map(|&(_, value)| value).sum();
        let rhs = (sum * self.rng.random_range(0.2..0.5)).round();
        let upper = if self.rng.random_bool(0.3) { rhs } else { f64::INFINITY };
        self.push(Call::AddRow((rhs, upper), entries));
    }

    fn new_bound(&mut self) -> Call {
        let [column, row] = self.size().map(|count| self.rng.random_range(0..count));
        let (lower, upper) = self.program.row_bounds[row];
        let rhs = if lower.is_finite() { lower } else { upper };
        match self.rng.random_range(0..6) {
            0 => Call::BoundRow(row, (rhs + 1.0, f64::INFINITY)),
            1 => Call::BoundRow(row, (f64::NEG_INFINITY, rhs)),
            2 => Call::BoundColumn(column, (0.0, 0.0)),
            3 => Call::BoundColumn(column, (1.0, 1.0)),
            _ => Call::BoundColumn(column, (0.0, 1.0)),
        }
    }

    /// Any statuses, so the basis is mostly singular and of the wrong size.
    fn any_basis(&mut self) -> Basis {
        use BasisStatus::*;
        let [columns, rows] = self.size().map(|count| {
            let count = self.rng.random_range(0..=count);
            let status = |_| *[Lower, Upper, Basic(0.0), Basic(9.0)].choose(&mut self.rng).unwrap();
            (0..count).map(status).collect()
        });
        Basis { columns, rows }
    }

    fn change(&mut self) {
        let [columns, rows] = self.size();
        let call = match self.rng.random_range(0..32) {
            0 => Call::KeepRows(self.marks(rows)),
            1 => Call::KeepColumns(self.marks(columns)),
            2 | 3 => self.new_bound(),
            4 => Call::SetCost(self.rng.random_range(0..columns), self.rng.random_range(-1.0..9.0)),
            5 if self.rng.random_bool(0.5) => Call::SetBasis(self.any_basis()),
            6..15 => return self.add_row(),
            _ => return self.add_column(),
        };
        self.push(call);
    }

    /// Trials with limits, each of which is undone. The last solve shows that they were.
    fn branch_strongly(&mut self) {
        self.push(Call::SaveState);
        for _ in 0..4 {
            let call = self.new_bound();
            self.push(call);
            let iterations = *[1, 3, 1000].choose(&mut self.rng).unwrap();
            let objective_limit = self.rng.random_range(0.0..self.size()[0] as f64);
            self.push(Call::Solve { iterations, objective_limit });
            self.push(Call::RestoreState);
        }
        self.push(Call::SOLVE_TO_THE_END);
    }
}
