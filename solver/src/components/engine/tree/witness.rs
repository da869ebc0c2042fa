//! The records of a tree of tours, for the certificate. Each set and cut is written once, when a
//! bound first needs it.

use rustc_hash::FxHashMap;

use super::subproblem::Subproblem;
use crate::common::certificate::{Pen, Record};
use crate::common::graph::Graph;
use crate::components::engine::model::cut::{Cut, CutKind, NodeSet, is_left, node_set};
use crate::components::engine::model::restrictions::{Question, Restrictions};
use crate::components::engine::pricing::Prices;

/// All is forgotten when the sets take about this much memory, here and in a checker.
const MOST_BYTES: usize = 64 << 20;
/// A set is written as its difference from the likest of this many before it, unless it has no more
/// nodes than a reference has bytes.
const BASES: usize = 2_000;
const SMALL_SET: usize = 3;

/// What a bound rules out, besides its whole subproblem.
#[derive(Clone, Copy)]
pub enum Effort {
    Visits,
    Edges,
    Partners,
}

#[derive(Default)]
pub struct Witnesses {
    sets: FxHashMap<NodeSet, usize>,
    /// The larger ones, with their numbers and sizes.
    bases: Vec<(NodeSet, usize, usize)>,
    cuts: FxHashMap<Cut, usize>,
    cut_count: usize,
    bytes: usize,
}

/// A field of a cut's record.
enum Field {
    Number(usize),
    Set(NodeSet),
}

impl Witnesses {
    /// Returns the case of the answer "no".
    pub fn split(&mut self, pen: &mut Pen, subproblem: &Subproblem, question: &Question) -> u64 {
        let mut latest = |set: &NodeSet| {
            let number = self.set(pen, set);
            self.sets.len() - 1 - number
        };
        let fields = match question {
            Question::Visit(node) => vec![0, *node],
            Question::Use(edge) => vec![1, edge.ends().0, edge.ends().1],
            Question::Enter(set) => vec![2, latest(set)],
            Question::Reenter(set) => vec![3, latest(&Cut::crossed(set.clone(), 0).sets[0])],
        };
        let first = pen.split(subproblem.case);
        pen.numbers(fields);
        first
    }

    pub fn bound(
        &mut self,
        pen: &mut Pen,
        graph: &Graph,
        subproblem: &Subproblem,
        prices: &Prices,
        effort: Effort,
    ) {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
            pen.record(Record::Forget);
        }
        let multipliers = &prices.multipliers;
        let number = |&(cut, value): &(&Cut, i64)| {
            (self.cut(pen, graph, &subproblem.restrictions, cut), value)
        };
        let mut cuts = Vec::from_iter(multipliers.cuts.iter().map(number));
        cuts.sort_unstable_by_key(|&(number, _)| std::cmp::Reverse(number));
        cuts.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());

        let has_costs = prices.cost_factor > 0.0;
        pen.record(Record::Bound);
        pen.number(subproblem.case);
        pen.numbers([effort as usize, has_costs.into()]);
        has_costs.then(|| pen.unit(multipliers.unit));
        let of_depot = graph.has_depot.then_some(&0);
        multipliers
            .degrees
            .iter()
            .chain(&multipliers.families)
            .chain(of_depot)
            .for_each(|&value| pen.signed(value));
        pen.rising(&Vec::from_iter(cuts.iter().map(|(number, _)| self.cut_count - 1 - number)));
        cuts.iter().for_each(|&(_, value)| pen.number(value as u64));
    }

    /// Its number. A branch's cut is written each time, since its premise depends on the subproblem.
    fn cut(
        &mut self,
        pen: &mut Pen,
        graph: &Graph,
        restrictions: &Restrictions,
        cut: &Cut,
    ) -> usize {
        if let Some(&number) = self.cuts.get(cut) {
            return number;
        }
        let fields =
            Vec::from_iter(fields(graph, restrictions, cut).into_iter().map(|field| match field {
                Field::Number(number) => (number, false),
                Field::Set(set) => (self.set(pen, &set), true),
            }));
        pen.record(Record::Cut);
        let latest = self.sets.len() - 1;
        pen.numbers(
            fields
                .into_iter()
                .map(|(number, is_set)| if is_set { latest - number } else { number }),
        );
        if cut.kind != CutKind::Branch {
            self.cuts.insert(cut.clone(), self.cut_count);
        }
        self.bytes +=
            (cut.sets.len() + cut.sides.len()) * bytes(graph.nodes) + 32 * cut.visits.len();
        self.cut_count += 1;
        self.cut_count - 1
    }

    /// Its number.
    fn set(&mut self, pen: &mut Pen, set: &NodeSet) -> usize {
        if let Some(&number) = self.sets.get(set) {
            return number;
        }
        let (number, size) = (self.sets.len(), set.count_ones(..));
        let (mut fewest, mut likest) = (size.saturating_sub(SMALL_SET), None);
        for (base, base_number, base_size) in
            self.bases.iter().rev().take(if fewest > 0 { BASES } else { 0 })
        {
            if size.abs_diff(*base_size) < fewest && set.symmetric_difference_count(base) < fewest {
                (fewest, likest) =
                    (set.symmetric_difference_count(base), Some((base, base_number)));
            }
        }
        pen.record(Record::Set);
        pen.numbers([likest.map_or(0, |(_, base_number)| number - base_number)]);
        pen.rising(
            &likest.map_or_else(
                || Vec::from_iter(set.ones()),
                |(base, _)| (set ^ base).ones().collect(),
            ),
        );
        self.bases.extend((size > SMALL_SET).then(|| (set.clone(), number, size)));
        self.sets.insert(set.clone(), number);
        self.bytes += 2 * bytes(set.len());
        number
    }
}

fn bytes(nodes: usize) -> usize {
    nodes / 8 + 64
}

/// A cut's kind and witness.
fn fields(graph: &Graph, restrictions: &Restrictions, cut: &Cut) -> Vec<Field> {
    use Field::{Number, Set};
    let set = cut.sets[0].clone();
    let sides = || [set.clone(), node_set(graph.nodes, set.zeroes())].into_iter();
    match (cut.kind, cut.floor) {
        (CutKind::Connectivity, _) => vec![Number(0), Set(set), Number(cut.visits[0].0)],
        (CutKind::RoundedFamilyVisits, _) => vec![Number(1), Set(set)],
        (CutKind::FamilyShare, _) => {
            let (sharer, sharers) = (cut.visits[0].0, cut.visits.iter().map(|&(node, _)| node));
            let avoided = sides().find(|side| !side[sharer]).unwrap_or(set);
            let (family, count) = (graph.family_index(sharer), cut.weight as usize);
            vec![
                Number(2),
                Set(avoided),
                Number(family),
                Number(count - 1),
                Set(node_set(graph.nodes, sharers)),
            ]
        }
        (CutKind::Branch, 2) => {
            let with_premise = |side: NodeSet| {
                let entered =
                    restrictions.entered.iter().find(|entered| entered.is_subset(&side))?;
                is_left(graph, &side).then(|| (side, entered.clone()))
            };
            // Without one the checker rejects the cut, as it should.
            let (side, entered) =
                sides().find_map(with_premise).unwrap_or_else(|| (set.clone(), set.clone()));
            vec![Number(3), Set(side), Set(entered)]
        }
        (CutKind::Branch, floor) => vec![Number(4), Set(set), Number(usize::from(floor > 0))],
        (CutKind::SingleStop, _) => {
            let firsts = sides().filter_map(|side| Some((side.minimum()?, side)));
            let mut places =
                firsts.filter(|(first, side)| side.ones().eq(graph.instance.twins(*first)));
            vec![Number(5), Set(set.clone()), Number(places.next().map_or(0, |(first, _)| first))]
        }
        (CutKind::Comb | CutKind::DominoParity, _) => {
            let mut fields = vec![Number(6), Set(set), Number(cut.leaders.len())];
            for ((tooth, half), leaders) in cut.sets[1..].iter().zip(cut.halves()).zip(&cut.leaders)
            {
                let (one, mut leaders) = (tooth & half, leaders.map(usize::from));
                let other = tooth ^ &one;
                leaders.sort_by_key(|&leader| other[leader]);
                fields.extend([Set(one), Set(other), Number(leaders[0]), Number(leaders[1])]);
            }
            fields
        }
    }
}
