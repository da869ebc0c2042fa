//! Choosing the question that splits a subproblem, by pseudo-costs and strong branching.

use super::pseudo_costs::PseudoCosts;
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::engine::lp::{Prober, Relaxation};
use crate::engine::model::point::{Point, is_fractional};
use crate::engine::model::restrictions::{Question, Restrictions};
use crate::engine::separation::Support;
use crate::graph::Graph;

/// The most questions tried for one split.
const MOST_TRIALS: usize = 30;
/// After this many trials in a row that find no better question, more seldom do.
const PATIENCE: usize = 8;
/// Simplex iterations for each answer. With half as many, proofs took longer on average.
const ITERATIONS: usize = 100;
/// A gain counts as at least this share of the gap, so that the other answer's gain still matters.
const LEAST_GAIN: f64 = 1e-3;

/// A question to which the LP gives a fractional answer.
struct Candidate {
    question: Question,
    value: f64,
    /// A guess at the cost of a whole answer, for ranking questions of one kind.
    stake: f64,
}

/// The subproblems that together hold all of `subproblem`'s tours, other than `point` itself.
/// `None` if the point makes no sense.
pub fn split(
    tree: &Tree,
    relaxation: &mut Relaxation,
    subproblem: &Subproblem,
    point: &Point,
) -> Option<Vec<Subproblem>> {
    let restrictions = &subproblem.restrictions;
    let candidates = candidates(tree.graph, relaxation, restrictions, point);
    // With nothing fractional, the point is a tour whose cost the bound fell just short of.
    let mut edges = point.edges.iter().map(|&(edge, _)| edge);
    let unforced = edges.find(|&edge| restrictions.use_of(edge).is_none()).map(Question::Use);
    let Some(question) = choose(tree, relaxation, restrictions, candidates).or(unforced) else {
        // A tour of forced edges is the subproblem's only one, and the run has been offered it.
        let forced = point.edges.iter().all(|&(edge, _)| restrictions.use_of(edge) == Some(true));
        return (forced && point.as_tour(tree.graph).is_some()).then(Vec::new);
    };
    Some(
        [false, true]
            .into_iter()
            .filter_map(|answer| subproblem.child(&question, answer))
            .collect(),
    )
}

/// Tries questions on the LP and takes the best. The weaker the best so far, the larger the subtree
/// will be, and the more trials are worth making.
fn choose(
    tree: &Tree,
    relaxation: &mut Relaxation,
    restrictions: &Restrictions,
    candidates: Vec<Candidate>,
) -> Option<Question> {
    let objective = relaxation.objective();
    let gap = tree.gap(objective);
    let candidates = by_promise(candidates, &tree.pseudo_costs.lock(), gap);
    let mut prober = Prober::new(relaxation, restrictions);
    let (mut best, mut best_score, mut best_trial) = (None, 0.0, 0);
    for (trials, Candidate { question, value, .. }) in
        candidates.into_iter().take(MOST_TRIALS).enumerate()
    {
        // One trial for each level of the subtree that the best question would grow.
        let enough = trials as f64 * best_score >= 1.0;
        if enough || trials > best_trial + PATIENCE || (trials > 0 && tree.run.should_stop()) {
            break;
        }
        let gains = [false, true].map(|answer| {
            let estimate =
                prober.estimate(&question, answer, ITERATIONS, &|| tree.run.should_stop());
            (estimate - objective).clamp(0.0, gap)
        });
        tree.pseudo_costs.lock().learn(&question, value, gains);
        if score(gains, gap) > best_score {
            (best, best_score, best_trial) = (Some(question), score(gains, gap), trials);
        }
    }
    best
}

/// The geometric mean of the shares of the gap that the two answers close.
fn score(gains: [f64; 2], gap: f64) -> f64 {
    gains.map(|gain| (gain / gap).clamp(LEAST_GAIN, 1.0)).iter().product::<f64>().sqrt()
}

/// Deals in turn from the questions with a record and from the new ones of each kind, best first.
fn by_promise(candidates: Vec<Candidate>, pseudo_costs: &PseudoCosts, gap: f64) -> Vec<Candidate> {
    let mut piles: [Vec<(f64, Candidate)>; 4] = Default::default();
    for candidate in candidates {
        let Candidate { ref question, value, stake } = candidate;
        let guess = stake * value * (1.0 - value);
        let (pile, promise) = match (pseudo_costs.predict(question, value), question) {
            (Some(gains), _) => (0, score(gains, gap)),
            (None, Question::Enter(_)) => (1, guess),
            (None, Question::Visit(_)) => (2, guess),
            (None, Question::Use(_)) => (3, guess),
        };
        piles[pile].push((promise, candidate));
    }
    piles.iter_mut().for_each(|pile| pile.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let mut dealt = Vec::new();
    while piles.iter().any(|pile| !pile.is_empty()) {
        dealt.extend(
            [0, 1, 0, 2, 3]
                .into_iter()
                .filter_map(|pile| piles[pile].pop())
                .map(|(_, candidate)| candidate),
        );
    }
    dealt
}

/// The sets of the binding cuts, the visits and the edges whose values are fractional.
fn candidates(
    graph: &Graph,
    relaxation: &Relaxation,
    restrictions: &Restrictions,
    point: &Point,
) -> Vec<Candidate> {
    let support = Support::new(graph, point, &[]);
    let mut candidates = Vec::new();
    // What a visit costs: its two legs, and the duals of the cuts around it.
    let mut stakes = vec![0.0; graph.nodes];
    let cuts = relaxation.duals().cuts.into_iter();
    for (cut, dual) in cuts.filter(|(cut, _)| cut.sets.len() == 1 && cut.weight > 0) {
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
