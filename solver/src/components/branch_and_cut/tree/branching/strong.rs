//! Strong branching. Many candidates get a short trial on the LP, and the best few a longer one.
//! Where the subtree will be large, the best of those are also tried [with cuts](super::with_cuts).

use std::sync::atomic::Ordering::Relaxed;

use super::candidates::{Candidate, CandidateFinder};
use super::history::PointHistory;
use super::rule::{BranchingRule, SolvedSubproblem};
use super::shortlist::{Shortlist, score};
use super::trials::Trials;
use super::with_cuts::try_with_cuts;

use crate::common::ranking::{keep_least, least};
use crate::components::branch_and_cut::lp::{LpStatus, Relaxation, TrialSolver};
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::model::restrictions::Disjunction;

use crate::components::branch_and_cut::separation::Support;

use crate::components::branch_and_cut::tree::state::Tree;
use crate::components::branch_and_cut::tree::subproblem::Subproblem;

/// The numbers of candidates and of iterations are multiplied by a growth of up to this factor, so
/// that strong branching may take as many iterations as the subproblem's own LP did. That halves the
/// trees whose LPs are slow to solve.
const MOST_GROWTH: f64 = 2.5;
/// The growth is also at least the gap, in units of this many times the mean cost of a leg.
const WIDE_GAP: f64 = 1.2;
/// The share of the first round that goes to candidates with pseudo-costs.
const KNOWN_SHARE: f64 = 0.4;
/// A score s means that each branch closes about that share of the gap, so the subtree will be about
/// 1/s levels deep. A round ends after this many trials for each level, by its best score so far.
const TRIALS_PER_LEVEL: f64 = 2.0;
/// A trial without cuts finds only about `VISIBLE_GAIN × growth^VISIBLE_GAIN_POWER` of the gain that a
/// trial with cuts would. Its score is divided by that share, so that the two can be compared.
const VISIBLE_GAIN: f64 = 0.22;
const VISIBLE_GAIN_POWER: f64 = 0.6;
/// The weight of a pseudo-cost from trials with cuts, against that of a trial at this node.
const PSEUDO_COST_WEIGHT: f64 = 0.7;
/// One candidate is tried with cuts for each level by which the subtree will be deeper than this.
const SHALLOW_LEVELS: f64 = 3.0;
/// No candidate is tried with cuts for a subtree this deep, since the gains are too small to choose by.
const MOST_LEVELS: f64 = 40.0;

/// The rule for proofs.
#[derive(Default)]
pub struct StrongBranching {
    history: PointHistory,
}

/// A candidate of the second round, with an estimate of the score that a trial with cuts would give
/// it.
struct Finalist {
    candidate: Candidate,
    score: f64,
    has_used_cuts: bool,
}

impl BranchingRule for StrongBranching {
    fn choose(&mut self, node: &mut SolvedSubproblem) -> Option<Disjunction> {
        let SolvedSubproblem { tree, subproblem, point, .. } = *node;
        let support = Support::new(tree.problem, point, &subproblem.restrictions);
        self.history.fill_up(&mut tree.first_points.lock());
        let edge_history = self.history.edge_history(tree.problem.nodes);
        let (finder, objective) =
            (CandidateFinder { support, point, edge_history }, node.relaxation.objective());
        let mut finalists = Self::run_rounds(tree, subproblem, node.relaxation, &finder);
        if tree.run.parameters.branching_with_cuts {
            Self::refine_with_cuts(node, objective, &mut finalists);
        }
        least(&finalists, |each| -each.score).map(|best| best.candidate.disjunction.clone())
    }

    fn observe(&mut self, point: &Point) {
        self.history.push(point);
    }
}

impl StrongBranching {
    /// Returns the candidates of the second round, the best first. Those with the best pseudo-costs
    /// from trials with cuts skip the first round.
    fn run_rounds(
        tree: &Tree,
        subproblem: &Subproblem,
        relaxation: &mut Relaxation,
        finder: &CandidateFinder,
    ) -> Vec<Finalist> {
        let objective = relaxation.objective();
        let (gap, stop) = (tree.gap(objective), || tree.run.should_stop());
        let parameters = &tree.run.parameters;
        let rounds = [
            (parameters.branching_candidates, parameters.branching_iterations),
            (parameters.branching_finalists, parameters.branching_finalist_iterations),
        ];
        let usual: usize = rounds.iter().map(|(count, iterations)| 2 * count * iterations).sum();
        let legs = gap / objective * tree.legs();
        let growth = (relaxation.work as f64 / usual as f64).sqrt().max(legs / WIDE_GAP);
        let growth = growth.clamp(1.0, MOST_GROWTH);
        let grown = |number: usize| (number as f64 * growth) as usize;
        let [(count, brief), (finalists, long)] = rounds.map(|(a, b)| (grown(a), grown(b)));

        let mut shortlist = Shortlist::default();
        shortlist.add_known(finder, &tree.pseudo_costs_with_cuts, gap, finalists / 2);
        let seeded = shortlist.0.len();
        shortlist.add_known(finder, &tree.pseudo_costs, gap, (KNOWN_SHARE * count as f64) as usize);
        let fresh = finder.candidates(&relaxation.duals().cuts).into_iter();
        shortlist.add_best(
            fresh.map(|each| (each.priority(tree.problem), each)),
            seeded + count - shortlist.0.len(),
        );
        let Shortlist(candidates) = shortlist;

        tree.iteration_credit.fetch_add((relaxation.work + grown(grown(usual))) as i64, Relaxed);
        let disjunctions =
            Vec::from_iter(candidates.iter().map(|candidate| &candidate.disjunction));
        let mut trial_solver = TrialSolver::new(relaxation, &disjunctions);
        let mut round = |indices: Vec<usize>, iterations: usize| {
            let estimate = |solver: &mut TrialSolver, index, up| {
                solver.estimate((index, up), iterations, objective + gap, &stop)
            };
            let assist = |trials: &Trials| {
                let mut copy = tree.new_relaxation();
                tree.load(&mut copy, subproblem);
                if copy.solve(false, f64::INFINITY, &stop) == LpStatus::Optimal {
                    let mut solver = TrialSolver::new(&mut copy, &disjunctions);
                    trials.work(|index, up| estimate(&mut solver, index, up));
                }
            };
            let trials = Trials::new(tree, indices, (objective, gap), TRIALS_PER_LEVEL);
            let mut tried = trials.run(|index, up| estimate(&mut trial_solver, index, up), assist);
            keep_least(&mut tried, usize::MAX, |&(_, gains)| -score(gains, gap));
            tried
        };
        let first = round((seeded..candidates.len()).collect(), brief);
        first.iter().for_each(|&(index, gains)| {
            tree.pseudo_costs.lock().learn(
                &candidates[index].disjunction,
                candidates[index].value,
                gains,
            )
        });
        let winners = first.iter().take(finalists - seeded / 2).map(|&(index, _)| index);
        let second = round((0..seeded).chain(winners).collect(), long);

        let seen = VISIBLE_GAIN * growth.powf(VISIBLE_GAIN_POWER);
        let mut finalists = Vec::from_iter(second.into_iter().map(|(index, gains)| {
            let (candidate, here) = (candidates[index].clone(), score(gains, gap) / seen);
            let earlier = tree
                .pseudo_costs_with_cuts
                .lock()
                .predict(&candidate.disjunction, candidate.value)
                .map(|gains| score(gains, gap));
            let score =
                earlier.map_or(here, |earlier| here * (earlier / here).powf(PSEUDO_COST_WEIGHT));
            Finalist { candidate, score, has_used_cuts: earlier.is_some() }
        }));
        keep_least(&mut finalists, usize::MAX, |finalist| -finalist.score);
        finalists
    }

    /// Replaces the estimates of the best `finalists` by trials with cuts, unless they have had one
    /// before or it would not pay.
    fn refine_with_cuts(node: &mut SolvedSubproblem, objective: f64, finalists: &mut [Finalist]) {
        let (tree, gap) = (node.tree, node.tree.gap(objective));
        let levels = finalists.first().map_or(0.0, |best| 1.0 / best.score);
        let count = if levels < MOST_LEVELS { levels - SHALLOW_LEVELS } else { 0.0 };
        let untried = finalists.iter_mut().filter(|each| !each.has_used_cuts);
        let mut untried = Vec::from_iter(untried.take(count as usize));
        // Each idle thread adds a branch to those that are tried at once.
        for group in untried.chunks_mut(tree.run.idle.count().div_ceil(2).max(1)) {
            if tree.iteration_credit.load(Relaxed) < 0 || tree.run.should_stop() {
                return;
            }
            let disjunctions = Vec::from_iter(group.iter().map(|it| &it.candidate.disjunction));
            let (tried, iterations) = try_with_cuts(node, &disjunctions, (objective, gap));
            tree.iteration_credit.fetch_sub(iterations as i64, Relaxed);
            for (index, gains) in tried {
                let Finalist { candidate, score: own, .. } = group[index];
                let Candidate { disjunction, value, .. } = candidate;
                tree.pseudo_costs_with_cuts.lock().learn(disjunction, *value, gains);
                *own = score(gains, gap);
            }
        }
    }
}
