//! The solver's certificates, before both checkers.

mod split;

use std::collections::HashSet;
use std::io::{Cursor, Read, Write};

use ftsp_formats::write_json;
use ftsp_model::{Costs, Instance, Offer, Outcome, Parameters, Preset, Settings, Status};
use ftsp_proof::{Limits, Rejection, Verdict};
use proptest::prelude::*;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedMutRandom;

use super::*;
use crate::common::run::Run;

use crate::common::open_nodes::NodeEnd;
use crate::components::branch_and_cut::model::cut::{Crossings, CutKind};
use crate::components::branch_and_cut::separation::{
    Round, Separation, SeparationStore, Separator,
};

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

/// A certificate's numbers and its bound.
fn unpack(certificate: &[u8]) -> (Vec<u64>, f64) {
    let (body, tail) = certificate[HEAD.len()..].split_at(certificate.len() - HEAD.len() - 12);
    let mut plain = Vec::new();
    flate2::read::DeflateDecoder::new(body).read_to_end(&mut plain).unwrap();
    let number =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 7 | u64::from(byte & 127));
    let numbers = plain.split_inclusive(|&byte| byte < 128).map(number).collect();
    (numbers, f64::from_le_bytes(tail[..8].try_into().unwrap()))
}

fn pack(numbers: &[u64], bound: f64) -> Vec<u8> {
    let mut plain = Vec::new();
    for &number in numbers {
        let groups = (64 - number.leading_zeros()).div_ceil(7).max(1);
        plain.extend(
            (0..groups).map(|group| {
                (number >> (7 * group)) as u8 & 127 | u8::from(group + 1 < groups) << 7
            }),
        );
    }
    // One stored block.
    let length = u16::try_from(plain.len()).unwrap();
    let mut file =
        [HEAD, &[1], &length.to_le_bytes(), &(!length).to_le_bytes(), &plain, &bound.to_le_bytes()]
            .concat();
    let mut checksum = Crc::new();
    checksum.update(&file);
    file.extend(checksum.sum().to_le_bytes());
    file
}

/// The same instance with one leg cheaper, both ways. An order may instead get a lower price, more
/// stock, another offer or a smaller demand.
fn lowered(instance: &Instance, seed: u64) -> Instance {
    let (rng, nodes) = (&mut rng(seed), instance.nodes());
    let (a, b, share) = (
        rng.random_range(0..nodes),
        rng.random_range(0..nodes),
        [0.0, 0.5, 0.999][seed as usize % 3],
    );
    let cost = |cell: usize| match (cell / nodes, cell % nodes) {
        (from, to) if [(a, b), (b, a)].contains(&(from, to)) => {
            instance.distance(from, to).min(1e9) * share
        }
        (from, to) => instance.distance(from, to),
    };
    let costs = Costs::Matrix((0..nodes * nodes).map(cost).collect());
    let Some(mut order) = instance.order().filter(|_| rng.random_bool(0.8)).cloned() else {
        return instance.with_costs(costs, instance.shape()).unwrap();
    };
    let line = order.lines.choose_mut(rng).unwrap();
    match (rng.random_range(0..4), line.offers.choose_mut(rng)) {
        (0, Some(offer)) => offer.price *= share,
        (1, Some(offer)) => offer.stock += [1, offer.stock][rng.random_range(0..2)],
        (2, Some(&mut offer)) => line.offers.push(Offer { node: a, ..offer }),
        _ => line.pieces -= u64::from(line.pieces > 1),
    }
    Instance::in_pieces(instance.costs().clone(), order, instance.shape()).unwrap()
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

/// Forgeries in which one number differs.
fn forgeries(numbers: &[u64], seed: u64) -> impl Iterator<Item = Vec<u64>> {
    let mut rng = rng(seed);
    (0..numbers.len()).map(move |place| {
        let (mut forged, old) = (numbers.to_vec(), numbers[place]);
        let changes = [
            old + 1,
            old.saturating_sub(1),
            old ^ 1,
            0,
            2 * old,
            rng.random_range(0..8),
            u64::MAX >> rng.random_range(1..40),
        ];
        forged[place] = changes[rng.random_range(0..changes.len())];
        forged
    })
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn no_change_of_a_field_or_a_cost_gets_a_bound_above_the_optimum_accepted(instance in any_kind(2..=8), seed: u64) {
        let Some((outcome, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { return Ok(()) };
        assert_verifies(&instance, &outcome, &certificate);
        let ((numbers, bound), cheaper) = (unpack(&certificate), lowered(&instance, seed));
        let least = optimum(&cheaper);
        prop_assert!(bound <= optimum(&instance));
        prop_assert!(verify(&instance, &pack(&numbers, bound)).is_ok());
        for forged in forgeries(&numbers, seed).chain([numbers.clone()]) {
            let verdict = verify(&cheaper, &pack(&forged, bound));
            prop_assert!(verdict.is_err() || bound <= least, "{forged:?}");
        }
    }

    #[test]
    fn a_worse_tour_cannot_be_passed_off_as_optimal(instance in any_kind(3..=6), seed: u64) {
        let Some((outcome, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { return Ok(()) };
        let worse = enumerate(&instance).into_iter().filter(|tour| tour.cost() > outcome.tour.cost() * (1.0 + 1e-12));
        let Some(worse) = worse.min_by(|a, b| a.cost().total_cmp(&b.cost())) else { return Ok(()) };
        let mut numbers = unpack(&certificate).0;
        numbers.truncate(numbers.len() - outcome.tour.nodes().len() - 1);
        numbers.extend([worse.nodes().len()].iter().chain(worse.nodes()).map(|&number| number as u64));
        for forged in forgeries(&numbers, seed).chain([numbers.clone()]) {
            prop_assert!(verify(&instance, &pack(&forged, worse.cost())).is_err(), "{forged:?}");
        }
    }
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
fn the_python_checker_agrees_on_orders_in_pieces() {
    let (mut cases, mut kinds) = (Vec::new(), HashSet::new());
    for seed in 0..700 {
        let places = 2 + seed as usize % 11;
        let instance = match seed % 7 {
            0 => balanced_order(2 * places, seed / 7),
            1 | 2 => random_order_in_aisles(2 * places, seed),
            _ => random_order(places, seed),
        };
        let Some((outcome, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else {
            continue;
        };
        kinds.extend(outcome.statistics.tree.unwrap().cuts.into_keys());
        let (numbers, bound) = unpack(&certificate);
        let forged = forgeries(&numbers, seed).nth(seed as usize * 31 % numbers.len()).unwrap();
        // The page lets a checker reject huge multipliers or take them.
        if forged.iter().zip(&numbers).all(|(new, old)| new.abs_diff(*old) < 1 << 20)
            && numbers.len() < 9000
        {
            cases.push((instance.clone(), pack(&forged, bound)));
        }
        let mut reversed = instance.order().unwrap().clone();
        reversed.lines.reverse();
        let reversed =
            Instance::in_pieces(instance.costs().clone(), reversed, instance.shape()).unwrap();
        let ordered = ftsp_proof::with_family_order(certificate.clone(), &instance);
        // Another order of a sum may put a fractional cost just below an exact bound.
        assert!(verify(&reversed, &ordered).is_ok() || bound.fract() != 0.0, "{instance:?}");
        cases.extend((seed % 5 == 0).then_some((reversed, ordered)));
        cases.extend([(lowered(&instance, seed), certificate.clone()), (instance, certificate)]);
    }
    assert!(
        ["stock", "stock-outside", "pair"].iter().all(|&kind| kinds.contains(kind)),
        "{kinds:?}"
    );
    assert_the_checkers_agree(&cases);
}

#[test]
fn the_python_checker_agrees_on_visits_that_are_relaxed_to_pieces() {
    let mut cases = Vec::new();
    for seed in 0..200 {
        let instance = crowded(2 + seed as usize % 9, seed);
        let Some((_, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { continue };
        let (numbers, bound) = unpack(&certificate);
        if numbers[0] == Record::Relax as u64 {
            let ordered = ftsp_proof::with_family_order(certificate.clone(), &instance);
            assert!(verify(&instance, &ordered).is_ok(), "{instance:?}");
            let twice = pack(&[&numbers[..1], &numbers[..]].concat(), bound);
            assert!(verify(&instance, &twice).is_err());
            cases.push((instance.relaxed_to_pieces().unwrap(), certificate.clone()));
            cases.extend([(instance.clone(), twice), (instance.clone(), ordered)]);
            cases
                .extend([(lowered(&instance, seed), certificate.clone()), (instance, certificate)]);
        }
    }
    assert!(cases.len() > 400);
    assert_the_checkers_agree(&cases);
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

#[test]
fn the_python_checker_agrees_on_true_certificates_and_on_forged_ones() {
    let (mut cases, mut kinds) = (Vec::new(), HashSet::new());
    let large_families = (0..20).map(|seed| {
        let costs = random_costs(49, Flavour::Plane, true, &mut rng(seed));
        Instance::new(costs, ftsp_model::Family::consecutive([(16, 4); 3])).unwrap()
    });
    for instance in hard_instances().take(30).chain(large_families) {
        let (outcome, certificate) = certify_by_the_tree_alone(&instance, usual_plugins());
        kinds.extend(outcome.statistics.tree.unwrap().cuts.into_keys());
        cases.push((instance, certificate));
    }
    assert!(kinds.len() >= 6, "{kinds:?}");
    for seed in 0..600 {
        let places = 2 + seed as usize % 14;
        let instance = if seed % 2 == 0 {
            random_shaped(places, seed)
        } else {
            random_warehouse(2 * places, seed)
        };
        let Some((_, certificate)) = certify(&instance, &exact(Preset::Tuned, 1)) else { continue };
        let (numbers, bound) = unpack(&certificate);
        let forged = forgeries(&numbers, seed).nth(seed as usize * 31 % numbers.len()).unwrap();
        // The page lets a checker reject huge multipliers or take them.
        if forged.iter().zip(&numbers).all(|(new, old)| new.abs_diff(*old) < 1 << 50) {
            cases.push((instance.clone(), pack(&forged, bound)));
        }
        cases.extend([(lowered(&instance, seed), certificate.clone()), (instance, certificate)]);
    }

    assert_the_checkers_agree(&cases);
}

/// Whole costs that are large and differ by little, on any shape of route. The large part is the
/// same on every leg, or belongs to the nodes, or separates clusters, or is a large multiple.
fn large_costs(places: usize, seed: u64) -> Instance {
    let (rng, shaped) = (&mut rng(seed), random_shaped(places, seed));
    let (large, symmetric) = (10f64.powi(rng.random_range(8..=13)), rng.random::<bool>());
    let of_node = Vec::from_iter((0..places).map(|_| (large * rng.random::<f64>()).round()));
    let mut matrix = vec![0.0; places * places];
    for (from, to) in (0..places * places).map(|cell| (cell / places, cell % places)) {
        let small = f64::from(rng.random_range(0..20));
        matrix[from * places + to] = match seed % 4 {
            _ if symmetric && to < from => matrix[to * places + from],
            0 => large + small,
            1 => of_node[from] + of_node[to] + small,
            2 => large * f64::from(from % 3 != to % 3) + small,
            _ => large * f64::from(rng.random_range(1..4)) + small,
        };
    }
    Instance::with_shape(Costs::Matrix(matrix), shaped.families().to_vec(), shaped.shape()).unwrap()
}

/// Solves an instance within a number of polls that enumerating its tours would far exceed.
fn assert_certifies(instance: &Instance, preset: Preset, optimum: f64) -> Vec<u8> {
    let host = Impatient::certifying();
    host.allow(2_000_000);
    let outcome = crate::solve(instance, &exact(preset, 1), &host).unwrap();
    let certificate = host.take_certificate();
    assert_proves(&outcome, instance, optimum);
    assert_eq!(outcome.lower_bound, Some(optimum));
    assert_verifies(instance, &outcome, &certificate);
    certificate
}

#[test]
fn large_whole_costs_that_differ_by_little_are_proved_to_both_checkers() {
    let certified = |seed: u64| {
        let instance = large_costs(8 + seed as usize % 5, seed);
        let preset = if seed.is_multiple_of(3) { Preset::Thesis } else { Preset::Tuned };
        let certificate = assert_certifies(&instance, preset, optimum(&instance));
        (instance, certificate)
    };
    assert_the_checkers_agree(&Vec::from_iter((0..240).map(certified)));
}

#[test]
fn a_large_offset_on_every_leg_adds_only_its_sum_to_the_optimum() {
    for (seed, offset) in (0..12).zip([1e7, 1e12, 1e13].repeat(4)) {
        let small = random_instance(40, Flavour::Whole, seed % 2 == 0, seed);
        let optimum = crate::solve(&small, &exact(Preset::Tuned, 1), &()).unwrap().tour.cost();
        let cost = |cell: usize| offset + small.cost(cell / 41, cell % 41);
        let costs = Costs::Matrix((0..41 * 41).map(cost).collect());
        let large = Instance::new(costs, small.families().to_vec()).unwrap();
        assert_certifies(&large, Preset::Tuned, optimum + offset * (small.visits() + 1) as f64);
    }
}

/// Has the Python checker judge each certificate, and compares its verdict with the verifier's.
fn assert_the_checkers_agree(cases: &[(Instance, Vec<u8>)]) {
    let (folder, mut python) =
        (tempfile::tempdir().unwrap(), std::process::Command::new("python3"));
    python.current_dir(&folder).arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../checker/check.py"));
    for (index, (instance, certificate)) in cases.iter().enumerate() {
        let names = ["json", "proof"].map(|ending| format!("{index}.{ending}"));
        let [json, mut proof] =
            names.each_ref().map(|name| std::fs::File::create(folder.path().join(name)).unwrap());
        write_json(json, instance).unwrap();
        proof.write_all(certificate).unwrap();
        python.args(names);
    }
    let output = python.output().unwrap();
    let lines = Vec::from_iter(std::str::from_utf8(&output.stdout).unwrap().lines());
    assert_eq!(lines.len(), cases.len(), "{}", String::from_utf8_lossy(&output.stderr));
    for ((instance, certificate), line) in cases.iter().zip(lines) {
        let (ours, theirs) =
            (verify(instance, certificate), line.parse::<serde_json::Value>().unwrap());
        let expected = ours.as_ref().map_or(("rejected".into(), None), |ours| {
            (serde_json::json!(ours.status), Some(ours.lower_bound))
        });
        assert_eq!(
            (theirs["status"].clone(), theirs["lower_bound"].as_f64()),
            expected,
            "{line} {ours:?} {instance:?}"
        );
    }
}
