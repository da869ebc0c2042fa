//! What the threads of one branch-and-cut search share.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use parking_lot::Mutex;

use super::certificate::{Fixing, TreeRecords};
use super::certified_sets::Likenesses;
use super::cut_pool::CutPool;
use super::pseudo_costs::PseudoCosts;
use super::separation_requests::SeparationRequests;
use super::subproblem::Subproblem;
use crate::common::open_nodes::OpenNodes;
use crate::common::precision::Precision;
use crate::common::problem::{Problem, Stock};
use crate::common::run::Run;
use crate::components::branch_and_cut::lp::{Relaxation, Scale, lp_solver};
use crate::components::branch_and_cut::model::point::Point;
use crate::components::branch_and_cut::pricing::DualBound;

/// A wider gap than this share of the bound more often means a poor incumbent than a poor bound.
const WIDEST_LIKELY_GAP: f64 = 0.03;
/// A tour whose travel is free counts as costing this many legs.
const MOST_LEGS: f64 = 1e6;

/// A search for a tour that beats the incumbent. It has no tour of under three nodes.
pub struct Tree<'a> {
    pub run: &'a Run<'a>,
    pub problem: &'a Problem<'a>,

    pub open_nodes: OpenNodes<'a, Subproblem>,
    /// Whether subproblems may be [postponed](super::postponement).
    pub postpones: bool,
    pub cut_pool: Mutex<CutPool>,
    /// The pseudo-costs from the first round of strong branching, and those from trials with cuts.
    pub pseudo_costs: Mutex<PseudoCosts>,
    pub pseudo_costs_with_cuts: Mutex<PseudoCosts>,
    /// The simplex iterations of the nodes and their plain trials, less those of trials with cuts.
    /// Trials with cuts pause while this is negative.
    pub iteration_credit: AtomicI64,
    /// The LP's points near the root, for strong branching on threads that have seen few of their own.
    pub first_points: Mutex<Vec<Arc<Point>>>,
    pub requests: Mutex<SeparationRequests>,
    /// A thread that also needs the certificate writer locks that first.
    pub records: Mutex<TreeRecords>,
}

impl<'a> Tree<'a> {
    /// A tree whose root holds all tours.
    pub fn new(run: &'a Run<'a>, problem: &'a Problem<'a>, threads: usize) -> Self {
        let tour = run.incumbent();
        let root = Subproblem::root(problem, &tour);
        let legs = root.candidates.iter().map(|edge| edge.cost(problem));
        let prices = problem.stock().into_iter().flat_map(Stock::prices);
        let precision = Precision::of(legs.chain(prices), tour.cost());
        let open_nodes = OpenNodes::new(run, precision, threads, root);
        let (cut_pool, pseudo_costs, pseudo_costs_with_cuts, requests, records) =
            Default::default();
        Self {
            run,
            problem,

            open_nodes,
            postpones: true,
            cut_pool,
            pseudo_costs,
            pseudo_costs_with_cuts,
            iteration_credit: AtomicI64::new(0),
            first_points: Mutex::default(),
            requests,
            records,
        }
    }

    pub fn pseudo_cost_tables(&self) -> [&Mutex<PseudoCosts>; 2] {
        [&self.pseudo_costs, &self.pseudo_costs_with_cuts]
    }

    /// An empty LP, for a task on an idle thread.
    pub fn new_relaxation(&self) -> Relaxation<'a> {
        Relaxation::new(self.problem, lp_solver(self.run.settings.lp))
    }

    /// Replaces an LP by that of a subproblem.
    pub fn load(&self, relaxation: &mut Relaxation, subproblem: &Subproblem) {
        let Subproblem { restrictions, candidates, start, .. } = subproblem;
        let scale = Scale::new(self.open_nodes.upper_bound(), self.open_nodes.precision);
        relaxation.load(restrictions, candidates, start, scale);
    }

    /// Writes a subproblem's dual bound into the certificate, if there is one.
    pub fn certify_bound(&self, subproblem: &Subproblem, dual_bound: &DualBound, fixing: Fixing) {
        let Some(certificate) = self.run.certificate else { return };
        let likenesses = match self.run.settings.threads {
            1 => Likenesses::default(),
            _ => TreeRecords::prepare(&self.records, self.problem, subproblem, dual_bound),
        };
        let (mut writer, mut records) = (certificate.writer(), self.records.lock());
        records.sets.likenesses = likenesses;
        records.bound(&mut writer, self.problem, subproblem, dual_bound, fixing);
    }

    /// How many of its own mean legs a good tour costs. With a purchase, that is more than it has.
    pub fn legs(&self) -> f64 {
        if self.problem.stock().is_none() {
            return self.problem.most_stops() as f64;
        }
        let tour = self.run.incumbent();
        (tour.nodes().len() as f64 * tour.cost() / tour.travel()).min(MOST_LEGS)
    }

    /// Whether the incumbent is near enough to an LP's `objective` for the gap to be believed.
    pub fn knows_gap(&self, objective: f64) -> bool {
        self.open_nodes.upper_bound() - objective < WIDEST_LIKELY_GAP * objective
    }

    /// How far an LP's `objective` probably is from closing its subproblem.
    pub fn gap(&self, objective: f64) -> f64 {
        (self.open_nodes.upper_bound() - objective)
            .min(WIDEST_LIKELY_GAP * objective)
            .max(f64::MIN_POSITIVE)
    }
}
