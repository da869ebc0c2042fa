//! The questions to which a point gives fractional answers.

use crate::engine::model::cut::{Cut, NodeSet, node_set};
use crate::engine::model::point::{Point, is_fractional};
use crate::engine::model::restrictions::{Question, Restrictions};
use crate::engine::separation::{Lead, Support};
use crate::graph::Graph;

/// The stake of two families in a row, as a share of their distance. It ranks them among the teeth.
const PAIR_STAKE: f64 = 0.1;

pub struct Candidate {
    pub question: Question,
    pub value: f64,
    /// A guess at the cost of a whole answer, for ranking questions of one kind.
    pub stake: f64,
}

/// On the sets of the binding `cuts`, on pairs of families, on edges and on visits.
pub fn candidates(
    graph: &Graph,
    cuts: &[(&Cut, f64)],
    restrictions: &Restrictions,
    point: &Point,
) -> Vec<Candidate> {
    let support = Support::new(graph, point, restrictions);
    let mut candidates = Vec::new();
    for (set, stake) in teeth_and_pairs(&support, cuts) {
        let value = support.boundary(&set) / 2.0 - 1.0;
        let is_asked = |sets: &[NodeSet]| {
            restrictions.crossings.iter().any(|cut| cut.floor != 2 && cut.sets == sets)
        };
        if is_fractional(value) && !is_asked(&Cut::crossed(set.clone(), 0).sets) {
            candidates.push(Candidate { question: Question::Reenter(set), value, stake });
        }
    }
    // What a visit costs: its two legs, and the duals of the cuts around it.
    let mut stakes = vec![0.0; graph.nodes];
    for &(cut, dual) in cuts.iter().filter(|(cut, _)| cut.sets.len() == 1 && cut.weight > 0) {
        let mut set = cut.sets[0].clone();
        if !graph.must_leave(|node| set[node]) {
            set.toggle_range(..);
        }
        let (value, stake) = (support.boundary(&set) / 2.0, dual * f64::from(cut.weight));
        if is_fractional(value)
            && !restrictions.entered.contains(&set)
            && graph.must_leave(|node| set[node])
        {
            set.ones().for_each(|node| stakes[node] += stake);
            candidates.push(Candidate { question: Question::Enter(set), value, stake });
        }
    }
    for &(edge, value) in &point.edges {
        let ((from, to), stake) = (edge.ends(), edge.cost(graph));
        [from, to]
            .into_iter()
            .for_each(|node| stakes[node] += stake * value / point.visits[node].max(value) / 2.0);
        if is_fractional(value) && restrictions.use_of(edge).is_none() {
            candidates.push(Candidate { question: Question::Use(edge), value, stake });
        }
    }
    for (node, (&value, stake)) in point.visits.iter().zip(stakes).enumerate() {
        if is_fractional(value) && restrictions.visits[node].is_none() {
            candidates.push(Candidate { question: Question::Visit(node), value, stake });
        }
    }
    candidates
}

/// Sets that a tour is likely to cross two or four times, each once, with their stakes.
fn teeth_and_pairs(support: &Support, cuts: &[(&Cut, f64)]) -> Vec<(NodeSet, f64)> {
    let graph = support.graph;
    let toothed = cuts.iter().filter(|(cut, _)| cut.sets.len() > 1);
    let mut sets = Vec::from_iter(
        toothed.flat_map(|&(cut, dual)| cut.sets.iter().map(move |set| (set.clone(), dual))),
    );
    for (a, b, value) in support.edges() {
        let members = || [a, b].into_iter().flat_map(|node| Lead::of(graph, node).members(graph));
        if members().count() > 2 {
            sets.push((
                node_set(graph.nodes, members()),
                PAIR_STAKE * value * graph.distance(a, b),
            ));
        }
    }
    sets.sort_by(|a, b| a.0.cmp(&b.0));
    sets.dedup_by(|later, kept| {
        kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
        later.0 == kept.0
    });
    sets
}
