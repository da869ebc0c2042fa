//! Choosing the question that splits a subproblem, by pseudo-costs and strong branching.

use rand::Rng;

use super::pseudo_costs::PseudoCosts;
use super::questions::{Candidate, candidates};
use super::state::Tree;
use super::subproblem::Subproblem;
use super::witness::Effort;
use crate::engine::lp::{Prober, Relaxation};
use crate::engine::model::point::{Point, is_fractional};
use crate::engine::model::restrictions::Question;
use crate::engine::pricing::Claim;
use crate::frontier::End;
use crate::ranking::{keep_least, least};

/// The questions tried in each heat, and the simplex iterations for each answer.
const HEATS: [(usize, usize); 2] = [(20, 15), (4, 100)];
/// Both grow, by up to this factor, until the heats could take as many iterations as the node did. That
/// halves the trees whose nodes are dear, and those are the slow ones.
const MOST_GROWTH: f64 = 2.5;
/// The trials of a heat for each level of the subtree that its best question would grow.
const TRIALS_PER_LEVEL: f64 = 2.0;
/// A gain counts as at least this share of the gap, so that the other answer's gain still matters.
const LEAST_GAIN: f64 = 1e-3;
/// A dive adds up to this much to each edge's x, so that no two are alike.
const DIVING_NOISE: f64 = 0.05;

/// The question that splits a subproblem's tours, other than `point` itself.
pub fn question(
    tree: &Tree,
    relaxation: &mut Relaxation,
    subproblem: &Subproblem,
    point: &Point,
    rng: &mut impl Rng,
) -> Result<Question, End> {
    let restrictions = &subproblem.restrictions;
    let unforced = || point.edges.iter().filter(|&&(edge, _)| restrictions.use_of(edge).is_none());
    let chosen = if tree.dives {
        let fractional = unforced().filter(|&&(_, x)| is_fractional(x));
        least(fractional, |(_, x)| -x - DIVING_NOISE * rng.random::<f64>())
            .map(|&(edge, _)| Question::Use(edge))
    } else {
        let candidates = candidates(tree.graph, &relaxation.duals().cuts, restrictions, point);
        choose(tree, relaxation, candidates)
    };
    // With nothing fractional, the point is a tour whose cost the bound fell just short of.
    chosen.or_else(|| unforced().next().map(|&(edge, _)| Question::Use(edge))).ok_or_else(|| {
        // A tour of forced edges is the subproblem's only one, and the run has been offered it.
        let forced = point.edges.iter().all(|&(edge, _)| restrictions.use_of(edge) == Some(true));
        if !forced || point.as_tour(tree.graph).is_none() {
            return End::Failed;
        }
        // With no multipliers, the bound is the cost of those edges.
        let mut none = relaxation.duals();
        none.degrees.iter_mut().chain(&mut none.families).for_each(|value| *value = 0.0);
        none.cuts.clear();
        let prices = subproblem.prices(tree.graph, &none, Claim::Bound(tree.frontier.cost()));
        prices.iter().for_each(|prices| tree.testify(subproblem, prices, Effort::Visits));
        End::Closed
    })
}

/// Tries many questions briefly on the LP, and the best few for longer.
fn choose(
    tree: &Tree,
    relaxation: &mut Relaxation,
    candidates: Vec<Candidate>,
) -> Option<Question> {
    let objective = relaxation.objective();
    let (gap, stop) = (tree.gap(objective), || tree.run.should_stop());
    let mut candidates = by_promise(candidates, &tree.pseudo_costs.lock(), gap);
    let usual: usize = HEATS.iter().map(|(count, iterations)| 2 * count * iterations).sum();
    let growth = (relaxation.work as f64 / usual as f64).sqrt().clamp(1.0, MOST_GROWTH);
    let grown = |number: usize| (number as f64 * growth) as usize;
    let heats = HEATS.map(|(count, iterations)| (grown(count), grown(iterations)));
    candidates.truncate(heats[0].0);
    let questions = Vec::from_iter(candidates.iter().map(|candidate| &candidate.question));
    let mut prober = Prober::new(relaxation, &questions);
    let mut ranked = Vec::from_iter((0..candidates.len()).map(|index| (index, 0.0)));
    for (heat, (count, iterations)) in heats.into_iter().enumerate() {
        let (mut scored, mut best) = (Vec::new(), 0.0);
        for &(index, _) in ranked.iter().take(count) {
            let gains = [false, true].map(|answer| {
                let estimate = prober.estimate((index, answer), iterations, objective + gap, &stop);
                (estimate - objective).clamp(0.0, gap)
            });
            if heat == 0 {
                tree.pseudo_costs.lock().learn(questions[index], candidates[index].value, gains);
            }
            scored.push((index, score(gains, gap)));
            best = score(gains, gap).max(best);
            if scored.len() as f64 * best >= TRIALS_PER_LEVEL || stop() {
                break;
            }
        }
        keep_least(&mut scored, usize::MAX, |&(_, score)| -score);
        ranked = scored;
    }
    ranked.first().map(|&(index, _)| questions[index].clone())
}

/// The geometric mean of the shares of the gap that the two answers close.
fn score(gains: [f64; 2], gap: f64) -> f64 {
    gains.map(|gain| (gain / gap).clamp(LEAST_GAIN, 1.0)).iter().product::<f64>().sqrt()
}

/// Deals in turn from the questions with a record and from the new ones of each kind, best first.
fn by_promise(candidates: Vec<Candidate>, pseudo_costs: &PseudoCosts, gap: f64) -> Vec<Candidate> {
    let mut piles: [Vec<(f64, Candidate)>; 5] = Default::default();
    for candidate in candidates {
        let Candidate { ref question, value, stake } = candidate;
        let guess = stake * value * (1.0 - value);
        let (pile, promise) = match (pseudo_costs.predict(question, value), question) {
            (Some(gains), _) => (0, score(gains, gap)),
            (None, Question::Reenter(_)) => (1, guess),
            (None, Question::Enter(_)) => (2, guess),
            (None, Question::Visit(_)) => (3, guess),
            (None, Question::Use(_)) => (4, guess),
        };
        piles[pile].push((promise, candidate));
    }
    piles.iter_mut().for_each(|pile| pile.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let mut dealt = Vec::new();
    while piles.iter().any(|pile| !pile.is_empty()) {
        let round = [0, 1, 2, 0, 1, 3, 4].into_iter().filter_map(|pile| piles[pile].pop());
        dealt.extend(round.map(|(_, candidate)| candidate));
    }
    dealt
}
