//! The solver's certificates, before both checkers.

mod forgery;
mod large_costs;
mod python_checker;
mod split;
mod wrong_solvers;

use std::io::Cursor;

use ftsp_model::{Costs, Instance, Outcome, Preset, Settings, Status};
use ftsp_proof::{Limits, Rejection, Verdict};
use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::common::run::Run;
use crate::components::branch_and_cut::tree::{self, NodeSolver, Plugins, Tree};
use crate::testing::*;

fn verify(instance: &Instance, certificate: &[u8]) -> Result<Verdict, Rejection> {
    verify_on(2, instance, certificate)
}

fn verify_on(threads: usize, instance: &Instance, bytes: &[u8]) -> Result<Verdict, Rejection> {
    let mut limits = Limits::default();
    limits.threads = threads;
    ftsp_proof::verify(instance, Cursor::new(bytes), limits)
}

/// `None` if there is no tour.
fn certify(instance: &Instance, settings: &Settings) -> Option<(Outcome, Vec<u8>)> {
    let host = Impatient::certifying();
    host.allow(i64::MAX);
    crate::solve(instance, settings, &host).ok().map(|outcome| (outcome, host.take_certificate()))
}

/// With no search front, the tree is large.
fn certify_by_the_tree_alone(instance: &Instance, plugins: Plugins) -> (Outcome, Vec<u8>) {
    certify_and_meddle(instance, plugins, |_| ())
}

/// Runs the tree alone, and lets `meddle` change it after each node.
fn certify_and_meddle(
    instance: &Instance,
    plugins: Plugins,
    meddle: fn(&Tree),
) -> (Outcome, Vec<u8>) {
    let (host, settings, problem) =
        (Impatient::certifying(), exact(Preset::Tuned, 1), problem_of(instance));
    host.allow(20_000);
    let (certificate, mut run) = (Certificate::new(&host), Run::start(instance, &settings, &host));
    run.certificate = Some(&certificate);
    let mut tree = Tree::new(&run, &problem, 1);
    tree::begin(&mut tree, None).unwrap();
    let mut node_solver = NodeSolver::new(&tree, 0, rng(1), plugins);
    while node_solver.step(&mut ()) && !run.should_stop() {
        meddle(&tree);
    }
    let mut statistics = ftsp_model::Statistics::default();
    statistics.tree = Some(std::mem::take(&mut node_solver.statistics));
    drop(node_solver);
    let outcome = run.finish(statistics);
    certificate.writer().finish(&outcome);
    (outcome, host.take_certificate())
}

fn assert_verifies(instance: &Instance, outcome: &Outcome, certificate: &[u8]) {
    let verdict = verify(instance, certificate).unwrap_or_else(|why| panic!("{why}: {instance:?}"));
    assert_eq!((Some(verdict.lower_bound), &verdict.tour), (outcome.lower_bound, &outcome.tour));
    assert!(verdict.status == Status::Optimal || outcome.status() != Status::Optimal);
}

fn any_kind(places: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    let floors =
        (places.clone(), any::<u64>()).prop_map(|(places, seed)| random_warehouse(places, seed));
    prop_oneof![
        instance_of(places.clone()),
        one_visit_instance_of(places.clone()),
        shaped_of(places.clone()),
        crowded_of(2..=12.min(*places.end())),
        floors,
        order_of(places.clone()),
        (places, any::<u64>()).prop_map(|(places, seed)| balanced_order(places, seed))
    ]
}

/// Instances whose trees need every kind of cut and disjunction between them.
fn hard_instances() -> impl Iterator<Item = Instance> {
    (0..60)
        .flat_map(|seed| {
            let flavour = [Flavour::Plane, Flavour::Whole, Flavour::Clusters][seed as usize % 3];
            [
                random_instance(35, flavour, seed % 4 > 0, seed),
                one_visit_instance(45, flavour, seed % 4 > 0, seed),
            ]
        })
        .filter(|instance| instance.visits() >= 2)
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn both_presets_on_any_threads_write_what_verifies(instance in any_kind(15..=30), is_tuned: bool, threads in 1..=3usize) {
        let preset = if is_tuned { Preset::Tuned } else { Preset::Thesis };
        let mut settings = exact(preset, threads);
        settings.time_limit = 0.5;
        if let Some((outcome, certificate)) = certify(&instance, &settings) {
            assert_verifies(&instance, &outcome, &certificate);
        }
    }

    #[test]
    fn a_run_stopped_anywhere_and_resumed_writes_what_verifies(instance in any_kind(12..=22), threads in 1..=2usize) {
        let (host, mut patience) = (Impatient::certifying(), 1);
        while patience < 1_000_000 {
            host.allow(patience);
            let (outcome, certificate) = (crate::solve(&instance, &exact(Preset::Tuned, threads), &host), host.take_certificate());
            outcome.iter().for_each(|outcome| assert_verifies(&instance, outcome, &certificate));
            if outcome.is_ok_and(|outcome| outcome.status() == Status::Optimal) {
                break;
            }
            patience += patience / 2 + 1;
        }
    }

    #[test]
    fn an_lp_that_fails_or_lies_leaves_a_true_certificate(instance in instance_of(9..=20), seed: u64) {
        if instance.visits() >= 2 {
            let (outcome, certificate) = certify_by_the_tree_alone(&instance, faulty_lp(0.1, seed));
            assert_verifies(&instance, &outcome, &certificate);
        }
    }
}
