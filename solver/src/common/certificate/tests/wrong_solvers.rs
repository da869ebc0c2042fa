//! Solvers with a planted fault, whose certificates the verifier must reject.

use ftsp_model::Parameters;
use rand::rngs::SmallRng;

use super::forgery::{pack, unpack};
use super::*;
use crate::common::open_nodes::NodeEnd;
use crate::components::branch_and_cut::model::cut::{Crossings, CutKind};
use crate::components::branch_and_cut::separation::{
    Round, Separation, SeparationStore, Separator,
};

/// Finds the usual cuts, but makes those of one kind ask for more than is true.
struct Overstating(Separation, CutKind);

impl Separator for Overstating {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, rng: &mut SmallRng) {
        for mut cut in self.0.separate(round.support, round.hints, rng, store.stop) {
            let violation = round.support.violation(&cut);
            cut.rhs += if cut.kind == self.1 { 2 * cut.weight.abs() } else { 0 };
            store.keep(cut, violation);
        }
    }
}

fn overstating(kind: CutKind) -> Plugins {
    let mut plugins = usual_plugins();
    plugins.separation.separators =
        vec![Box::new(Overstating(Separation::new(&Parameters::default()), kind))];
    plugins
}

/// Whether the verifier rejects a faulty solver's certificate for some instance. Any that it
/// accepts must have a true bound.
fn is_ever_caught(certify: impl Fn(&Instance) -> (Outcome, Vec<u8>)) -> bool {
    hard_instances().any(|instance| {
        let (outcome, certificate) = certify(&instance);
        let Ok(verdict) = verify(&instance, &certificate) else { return true };
        let honest = crate::solve(&instance, &exact(Preset::Tuned, 1), &()).unwrap();
        assert!(verdict.lower_bound <= honest.tour.cost(), "{outcome:?}");
        false
    })
}

#[test]
fn a_solver_that_makes_a_wrong_cut_of_any_kind_is_caught() {
    use CutKind::*;
    let entered = Branch(Crossings::AtLeastTwo);
    for kind in [Connectivity, RoundedFamilyVisits, FamilyShare, Comb, DominoParity, entered] {
        let certify = |instance: &Instance| certify_by_the_tree_alone(instance, overstating(kind));
        assert!(is_ever_caught(certify), "{kind:?} never showed");
    }
}

/// Finds the usual cuts, but leaves a term out of those of one kind, or raises its right-hand side.
struct Understocking(Separation, CutKind);

impl Separator for Understocking {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, rng: &mut SmallRng) {
        for mut cut in self.0.separate(round.support, round.hints, rng, store.stop) {
            let violation = round.support.violation(&cut);
            match cut.kind {
                CutKind::Pair if self.1 == cut.kind => cut.rhs += 2,
                kind if kind == self.1 => _ = cut.visits.pop(),
                _ => {}
            }
            store.keep(cut, violation);
        }
    }
}

#[test]
fn a_solver_that_makes_a_wrong_cut_on_an_order_is_caught() {
    for kind in [CutKind::Stock, CutKind::StockOutside, CutKind::Pair] {
        let is_caught = |seed| {
            let (instance, mut plugins) = (balanced_order(24, seed), usual_plugins());
            let usual = Separation::new(&Parameters::default());
            plugins.separation.separators = vec![Box::new(Understocking(usual, kind))];
            let (_, certificate) = certify_by_the_tree_alone(&instance, plugins);
            let Ok(verdict) = verify(&instance, &certificate) else { return true };
            let honest = crate::solve(&instance, &exact(Preset::Tuned, 1), &()).unwrap();
            assert!(verdict.lower_bound <= honest.tour.cost());
            false
        };
        assert!((0..60).filter(|&seed| is_caught(seed)).count() > 0, "{kind:?} never showed");
    }
}

#[test]
fn a_solver_that_drops_a_branch_is_caught() {
    let drop_a_node = |Tree { open_nodes, .. }: &Tree| {
        if let Some(node) = open_nodes.take(0) {
            open_nodes.finish(0, node, Err(NodeEnd::Pruned));
        }
    };
    assert!(is_ever_caught(|instance| certify_and_meddle(instance, usual_plugins(), drop_a_node)));
}

#[test]
fn a_solver_that_overstates_a_single_stop_is_caught() {
    let is_caught = |seed| {
        let instance = random_shaped(9, seed);
        let reduction = ftsp_model::Reduction::new(&instance);
        if problem_of(reduction.problem()).most_stops() < 3 {
            return false;
        }
        let (outcome, certificate) =
            certify_by_the_tree_alone(reduction.problem(), overstating(CutKind::SingleStop));
        let Some(tour) = reduction.lift(&outcome.tour) else { return false };
        let (mut numbers, bound) = unpack(&certificate);
        numbers.truncate(numbers.len() - outcome.tour.nodes().len() - 1);
        numbers
            .extend([tour.nodes().len()].iter().chain(tour.nodes()).map(|&number| number as u64));
        let is_false = bound > optimum(&instance);
        assert!(!is_false || verify(&instance, &pack(&numbers, bound)).is_err());
        is_false
    };
    assert!((0..300).filter(|&seed| is_caught(seed)).count() > 3);
}
