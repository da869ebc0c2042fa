//! Choosing the question that splits a subproblem. Many are tried briefly on the LP, the best few for
//! longer, and where the subtree will be large, the best of those with cuts.

use rand::Rng;

use super::cutter::Cutter;
use super::questions::{Candidate, Examiner};
use super::rehearsal::rehearse;
use super::shortlist::{Shortlist, score};
use super::state::Tree;
use super::subproblem::Subproblem;
use super::trail::Trail;
use super::witness::Effort;
use crate::common::frontier::End;
use crate::common::ranking::{keep_least, least};
use crate::components::engine::lp::{Prober, Relaxation};
use crate::components::engine::model::point::{Point, is_fractional};
use crate::components::engine::model::restrictions::Question;
use crate::components::engine::pricing::Claim;
use crate::components::engine::separation::Support;

/// The questions tried in each heat, and the simplex iterations for each answer.
const HEATS: [(usize, usize); 2] = [(20, 15), (4, 100)];
/// Both grow, by up to this factor, until the heats could take as many iterations as the node did. That
/// halves the trees whose nodes are dear, and those are the slow ones.
const MOST_GROWTH: f64 = 2.5;
/// They also grow with the gap, from this many mean legs on.
const WIDE_GAP: f64 = 1.2;
/// The share of the first heat that goes to questions with a record.
const KNOWN_SHARE: f64 = 0.4;
/// The trials of a heat for each level of the subtree that its best question would grow.
const TRIALS_PER_LEVEL: f64 = 2.0;
/// A trial sees about this share of a rehearsal's gain in the usual second heat, and more by this power
/// of its growth.
const SEEN: (f64, f64) = (0.22, 0.6);
/// The weight of an earlier rehearsal against that of a trial here.
const TRUST: f64 = 0.7;
/// One question is rehearsed for each level of the subtree beyond the first number. Past the second,
/// the gains are too small to choose by.
const REHEARSED_LEVELS: (f64, f64) = (3.0, 40.0);
/// A dive adds up to this much to each edge's x, so that no two are alike.
const DIVING_NOISE: f64 = 0.05;

/// One thread's part in branching.
pub struct Brancher<'a> {
    tree: &'a Tree<'a>,
    pub trail: Trail,
    /// The simplex iterations of its nodes and trials, less those of its rehearsals, which wait for more.
    credit: i64,
}

/// A question that has been tried, with a guess at the score of its rehearsal.
struct Finalist {
    candidate: Candidate,
    score: f64,
    is_rehearsed: bool,
}

impl<'a> Brancher<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Self {
        Self { tree, trail: Trail::default(), credit: 0 }
    }

    /// The question that splits a subproblem's tours, other than `point` itself. The relaxation must be
    /// loaded again afterwards.
    pub fn question(
        &mut self,
        relaxation: &mut Relaxation,
        cutter: &mut Cutter,
        subproblem: &Subproblem,
        point: &Point,
    ) -> Result<Question, End> {
        let (tree, restrictions) = (self.tree, &subproblem.restrictions);
        let unforced =
            || point.edges.iter().filter(|&&(edge, _)| restrictions.use_of(edge).is_none());
        let chosen = if tree.dives {
            let fractional = unforced().filter(|&&(_, x)| is_fractional(x));
            least(fractional, |(_, x)| -x - DIVING_NOISE * cutter.rng.random::<f64>())
                .map(|&(edge, _)| Question::Use(edge))
        } else {
            let (support, objective) =
                (Support::new(tree.graph, point, restrictions), relaxation.objective());
            let traffic = self.trail.traffic(tree.graph.nodes);
            let mut finalists = self.run_heats(relaxation, &Examiner { support, point, traffic });
            self.rehearse(relaxation, cutter, (subproblem, objective), &mut finalists);
            least(&finalists, |each| -each.score).map(|best| best.candidate.question.clone())
        };
        // With nothing fractional, the point is a tour whose cost the bound fell just short of.
        let edge = || unforced().next().map(|&(edge, _)| Question::Use(edge));
        chosen.or_else(edge).ok_or_else(|| close_forced_tour(tree, relaxation, subproblem, point))
    }

    /// The questions of the second heat, the best first. Those with the best rehearsals skip the first.
    fn run_heats(&mut self, relaxation: &mut Relaxation, examiner: &Examiner) -> Vec<Finalist> {
        let (tree, objective) = (self.tree, relaxation.objective());
        let (gap, stop) = (tree.gap(objective), || tree.run.should_stop());
        let usual: usize = HEATS.iter().map(|(count, iterations)| 2 * count * iterations).sum();
        let legs = gap / objective * tree.graph.tour_length() as f64;
        let growth = (relaxation.work as f64 / usual as f64).sqrt().max(legs / WIDE_GAP);
        let growth = growth.clamp(1.0, MOST_GROWTH);
        let grown = |number: usize| (number as f64 * growth) as usize;
        let [(count, brief), (finalists, long)] = HEATS.map(|(a, b)| (grown(a), grown(b)));

        let mut shortlist = Shortlist::default();
        shortlist.add_known(examiner, &tree.rehearsals, gap, finalists / 2);
        let seeded = shortlist.0.len();
        shortlist.add_known(examiner, &tree.trials, gap, (KNOWN_SHARE * count as f64) as usize);
        let fresh = examiner.candidates(&relaxation.duals().cuts).into_iter();
        shortlist
            .add_best(fresh.map(|each| (each.promise(), each)), seeded + count - shortlist.0.len());
        let Shortlist(candidates) = shortlist;

        self.credit += (relaxation.work + grown(grown(usual))) as i64;
        let questions = Vec::from_iter(candidates.iter().map(|candidate| &candidate.question));
        let mut prober = Prober::new(relaxation, &questions);
        let mut heat = |entrants: Vec<usize>, iterations: usize| {
            let (mut tried, mut best) = (Vec::new(), 0.0);
            for index in entrants {
                let gains = [false, true].map(|answer| {
                    let value =
                        prober.estimate((index, answer), iterations, objective + gap, &stop);
                    (value - objective).clamp(0.0, gap)
                });
                tried.push((index, gains));
                best = score(gains, gap).max(best);
                if tried.len() as f64 * best >= TRIALS_PER_LEVEL || stop() {
                    break;
                }
            }
            keep_least(&mut tried, usize::MAX, |&(_, gains)| -score(gains, gap));
            tried
        };
        let first = heat((seeded..candidates.len()).collect(), brief);
        first
            .iter()
            .for_each(|&(index, gains)| tree.trials.lock().learn(&candidates[index], gains));
        let winners = first.iter().take(finalists - seeded / 2).map(|&(index, _)| index);
        let second = heat((0..seeded).chain(winners).collect(), long);

        let seen = SEEN.0 * growth.powf(SEEN.1);
        let mut finalists = Vec::from_iter(second.into_iter().map(|(index, gains)| {
            let (candidate, here) = (candidates[index].clone(), score(gains, gap) / seen);
            let earlier = tree.rehearsals.lock().predict(&candidate).map(|gains| score(gains, gap));
            let score = earlier.map_or(here, |earlier| here * (earlier / here).powf(TRUST));
            Finalist { candidate, score, is_rehearsed: earlier.is_some() }
        }));
        keep_least(&mut finalists, usize::MAX, |finalist| -finalist.score);
        finalists
    }

    /// Replaces the guesses at the best of the `finalists` that have had no rehearsal, while that pays.
    fn rehearse(
        &mut self,
        relaxation: &mut Relaxation,
        cutter: &mut Cutter,
        (subproblem, objective): (&Subproblem, f64),
        finalists: &mut [Finalist],
    ) {
        let (tree, gap) = (self.tree, self.tree.gap(objective));
        let levels = finalists.first().map_or(0.0, |best| 1.0 / best.score);
        let count = if levels < REHEARSED_LEVELS.1 { levels - REHEARSED_LEVELS.0 } else { 0.0 };
        for finalist in finalists.iter_mut().filter(|each| !each.is_rehearsed).take(count as usize)
        {
            if self.credit < 0 || tree.run.should_stop() {
                return;
            }
            let gains = [false, true].map(|answer| {
                subproblem.child(&finalist.candidate.question, answer).map_or(gap, |child| {
                    let value = rehearse(tree, relaxation, cutter, &child);
                    self.credit -= relaxation.work as i64;
                    (value - objective).clamp(0.0, gap)
                })
            });
            tree.rehearsals.lock().learn(&finalist.candidate, gains);
            finalist.score = score(gains, gap);
        }
    }
}

/// A tour of forced edges is its subproblem's only one, and the run has been offered it.
fn close_forced_tour(
    tree: &Tree,
    relaxation: &Relaxation,
    subproblem: &Subproblem,
    point: &Point,
) -> End {
    let is_forced = |&(edge, _): &_| subproblem.restrictions.use_of(edge) == Some(true);
    if !point.edges.iter().all(is_forced) || point.as_tour(tree.graph).is_none() {
        return End::Failed;
    }
    // With no multipliers, the bound is the cost of those edges.
    let mut none = relaxation.duals();
    none.degrees.iter_mut().chain(&mut none.families).for_each(|value| *value = 0.0);
    none.cuts.clear();
    let prices = subproblem.prices(tree.graph, &none, Claim::Bound(tree.frontier.cost()));
    prices.iter().for_each(|prices| tree.testify(subproblem, prices, Effort::Visits));
    End::Closed
}
