//! Writes the splits, bounds and cuts of branch-and-cut into the certificate. Each set and cut is
//! written once, when a bound first needs it.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::certified_sets::{CertifiedSets, Likenesses};
use super::subproblem::Subproblem;
use crate::common::certificate::{CertificateWriter, Record};
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::{
    Crossings, Cut, CutKind, Derivation, NodeSet, node_set, smaller_side,
};
use crate::components::branch_and_cut::model::restrictions::{Disjunction, Restrictions};
use crate::components::branch_and_cut::pricing::DualBound;

/// The known sets and cuts are forgotten, here and in a checker, when they take about this much
/// memory.
const MOST_BYTES: usize = 64 << 20;

/// How much a checker must deduce from a bound: fixed visits, also ruled-out edges, or also edges
/// without partners.
#[derive(Clone, Copy)]
pub enum Fixing {
    Visits,
    Edges,
    Partners,
}

#[derive(Default)]
pub struct TreeRecords {
    pub sets: CertifiedSets,
    cuts: FxHashMap<Cut, usize>,
    cut_count: usize,
    /// The memory of the cuts.
    bytes: usize,
}

/// The kinds of disjunction, numbered as in `docs/certificate-format.md`.
enum SplitCode {
    Visit = 0,
    Use = 1,
    Enter = 2,
    Reenter = 3,
}

/// The kinds of cut, numbered as in `docs/certificate-format.md`.
enum CutCode {
    Connectivity = 0,
    RoundedFamilyVisits = 1,
    FamilyShare = 2,
    Entered = 3,
    Reentered = 4,
    SingleStop = 5,
    DominoParity = 6,
    Pair = 7,
    Stock = 8,
}

/// A field of a cut's record.
enum Field {
    Number(usize),
    Set(NodeSet),
}

impl TreeRecords {
    /// Writes a split, and returns the case number of its down branch.
    pub fn split(
        &mut self,
        writer: &mut CertificateWriter,
        subproblem: &Subproblem,
        disjunction: &Disjunction,
    ) -> u64 {
        let mut latest = |set: &NodeSet| {
            let number = self.sets.number(writer, set);
            self.sets.len() - 1 - number
        };
        let (code, fields) = match disjunction {
            Disjunction::Visit(node) => (SplitCode::Visit, vec![*node]),
            Disjunction::Use(edge) => (SplitCode::Use, vec![edge.ends().0, edge.ends().1]),
            Disjunction::Enter(set) => (SplitCode::Enter, vec![latest(set)]),
            Disjunction::Reenter(set) => {
                (SplitCode::Reenter, vec![latest(&smaller_side(set.clone()))])
            }
        };
        let first = writer.split(subproblem.case);
        writer.number(code as u64);
        writer.numbers(fields);
        first
    }

    /// Does the slow part of writing a bound beforehand, while other threads can write.
    pub fn prepare(
        records: &Mutex<Self>,
        problem: &Problem,
        subproblem: &Subproblem,
        dual_bound: &DualBound,
    ) -> Likenesses {
        let (known, mut cuts) = (records.lock(), dual_bound.multipliers.cuts.clone());
        cuts.retain(|&(cut, _)| !known.cuts.contains_key(cut));
        drop(known);
        let fields =
            cuts.iter().flat_map(|(cut, _)| derivation(problem, &subproblem.restrictions, cut).1);
        let sets = Vec::from_iter(fields.filter_map(|field| match field {
            Field::Set(set) => Some(set),
            Field::Number(_) => None,
        }));
        let compare = records.lock().sets.prepare(sets);
        compare()
    }

    pub fn bound(
        &mut self,
        writer: &mut CertificateWriter,
        problem: &Problem,
        subproblem: &Subproblem,
        dual_bound: &DualBound,
        fixing: Fixing,
    ) {
        if self.bytes + 2 * bytes(problem.nodes) * self.sets.len() > MOST_BYTES {
            *self = Self::default();
            writer.record(Record::Forget);
        }
        let multipliers = &dual_bound.multipliers;
        let number = |&(cut, value): &(&Cut, i64)| {
            (self.cut(writer, problem, &subproblem.restrictions, cut), value)
        };
        let mut cuts = Vec::from_iter(multipliers.cuts.iter().map(number));
        cuts.sort_unstable_by_key(|&(number, _)| std::cmp::Reverse(number));
        cuts.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());

        let has_costs = dual_bound.cost_factor > 0.0;
        writer.record(Record::Bound);
        writer.number(subproblem.case);
        writer.numbers([fixing as usize, has_costs.into()]);
        has_costs.then(|| writer.unit(multipliers.unit));
        let of_depot = (problem.has_depot && problem.stock().is_none()).then_some(&0);
        multipliers
            .degrees
            .iter()
            .chain(&multipliers.families)
            .chain(of_depot)
            .for_each(|&value| writer.signed(value));
        writer.rising(&Vec::from_iter(cuts.iter().map(|(number, _)| self.cut_count - 1 - number)));
        cuts.iter().for_each(|&(_, value)| writer.number(value as u64));
    }

    /// Returns the number of a cut, which it writes if it is new. A branch's cut is written each
    /// time, since its premise depends on the subproblem.
    fn cut(
        &mut self,
        writer: &mut CertificateWriter,
        problem: &Problem,
        restrictions: &Restrictions,
        cut: &Cut,
    ) -> usize {
        if let Some(&number) = self.cuts.get(cut) {
            return number;
        }
        let (code, fields) = derivation(problem, restrictions, cut);
        let fields = Vec::from_iter(fields.into_iter().map(|field| match field {
            Field::Number(number) => (number, false),
            Field::Set(set) => (self.sets.number(writer, &set), true),
        }));
        writer.record(Record::Cut);
        writer.number(code as u64);
        let latest = self.sets.len() - 1;
        writer.numbers(
            fields
                .into_iter()
                .map(|(number, is_set)| if is_set { latest - number } else { number }),
        );
        if !cut.kind.is_local() {
            self.cuts.insert(cut.clone(), self.cut_count);
        }
        self.bytes +=
            (cut.sets.len() + cut.sides.len()) * bytes(problem.nodes) + 32 * cut.visits.len();
        self.cut_count += 1;
        self.cut_count - 1
    }
}

fn bytes(nodes: usize) -> usize {
    nodes / 8 + 64
}

/// A cut's kind, and the data from which a checker derives the cut.
fn derivation(problem: &Problem, restrictions: &Restrictions, cut: &Cut) -> (CutCode, Vec<Field>) {
    use Field::{Number, Set};
    let set = cut.sets[0].clone();
    let sides = || [set.clone(), node_set(problem.nodes, set.zeroes())].into_iter();
    match cut.kind {
        CutKind::Connectivity => (CutCode::Connectivity, vec![Set(set), Number(cut.visits[0].0)]),
        CutKind::RoundedFamilyVisits => (CutCode::RoundedFamilyVisits, vec![Set(set)]),
        CutKind::FamilyShare => {
            let (sharer, sharers) = (cut.visits[0].0, cut.visits.iter().map(|&(node, _)| node));
            let avoided = sides().find(|side| !side[sharer]).unwrap_or(set);
            let (family, count) = (problem.cover_index(sharer), cut.weight as usize);
            let sharers = node_set(problem.nodes, sharers);
            (
                CutCode::FamilyShare,
                vec![Set(avoided), Number(family), Number(count - 1), Set(sharers)],
            )
        }
        CutKind::Branch(Crossings::AtLeastTwo) => {
            let with_premise = |side: NodeSet| {
                let entered =
                    restrictions.entered.iter().find(|entered| entered.is_subset(&side))?;
                problem.excludes_tours(&side).then(|| (side, entered.clone()))
            };
            // If no branch is the premise, the checker rejects the cut, as it should.
            let (side, entered) =
                sides().find_map(with_premise).unwrap_or_else(|| (set.clone(), set.clone()));
            (CutCode::Entered, vec![Set(side), Set(entered)])
        }
        CutKind::Branch(crossings) => {
            let up = crossings == Crossings::AtLeastFour;
            (CutCode::Reentered, vec![Set(set), Number(up.into())])
        }
        CutKind::SingleStop => {
            let firsts = sides().filter_map(|side| Some((side.minimum()?, side)));
            let mut places = firsts.filter(|(first, side)| side.ones().eq(problem.twins(*first)));
            let place = places.next().map_or(0, |(first, _)| first);
            (CutCode::SingleStop, vec![Set(set.clone()), Number(place)])
        }
        CutKind::Pair => {
            (CutCode::Pair, vec![Set(set), Number(cut.visits[0].0), Number(cut.visits[1].0)])
        }
        CutKind::Stock | CutKind::StockOutside => {
            let derivation = cut.derivation.as_deref().expect("a stock cut has its derivation");
            let Derivation { tier, divisor, complemented, is_inverted } = derivation;
            let avoided = sides().nth((*is_inverted).into()).unwrap_or(set);
            let numbers = [tier.cover as usize, tier.level as usize, *divisor as usize - 1];
            let fields = [Set(avoided)].into_iter().chain(numbers.map(Number));
            (CutCode::Stock, fields.chain([Set(complemented.clone())]).collect())
        }
        CutKind::Comb | CutKind::DominoParity => {
            let mut fields = vec![Set(set), Number(cut.leaders.len())];
            for ((tooth, half), leaders) in cut.sets[1..].iter().zip(cut.halves()).zip(&cut.leaders)
            {
                let (one, mut leaders) = (tooth & half, leaders.map(usize::from));
                let other = tooth ^ &one;
                leaders.sort_by_key(|&leader| other[leader]);
                fields.extend([Set(one), Set(other), Number(leaders[0]), Number(leaders[1])]);
            }
            (CutCode::DominoParity, fields)
        }
    }
}
