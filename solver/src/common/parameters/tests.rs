use std::io::Cursor;

use ftsp_model::{Instance, Method, Outcome, Preset, Settings};
use proptest::prelude::*;
use rand::seq::IndexedRandom;

use super::*;
use crate::solve_with;
use crate::testing::*;

fn changed(changes: &[(&str, &str)]) -> Parameters {
    let mut parameters = Parameters::default();
    changes.iter().for_each(|(name, value)| parameters.set(name, value).unwrap());
    parameters
}

/// Each parameter has its default, or an end of its range. A population has at most 2,000 members.
fn extreme(seed: u64) -> Parameters {
    let (mut parameters, rng) = (Parameters::default(), &mut rng(seed));
    for entry in parameters.entries() {
        let most = if entry.name == "brkga.population" { 2000.0 } else { entry.range.most };
        let [least, most] = [entry.range.least, most].map(|end| end.to_string());
        let texts = ["true", "false", "none", &least, &most];
        entry.value.read(texts.choose(rng).unwrap(), entry.range);
    }
    parameters
}

fn heuristic(method: Method, iterations: u64) -> Settings {
    let mut settings = exact(Preset::Tuned, 1);
    (settings.method, settings.iterations) = (method, Some(iterations));
    settings
}

#[test]
fn a_preset_is_the_same_as_setting_its_listed_values() {
    let mut parameters = Parameters::default();
    for Parameter { name, value, .. } in Parameters::thesis().list() {
        parameters.set(name, &value).unwrap();
    }
    assert_eq!(parameters, Parameters::of(&exact(Preset::Thesis, 1)));
    assert_ne!(parameters, Parameters::default());
}

#[test]
fn a_wrong_name_or_value_is_refused_and_changes_nothing() {
    let mut parameters = Parameters::default();
    let mut refusal = |name, value| parameters.set(name, value).unwrap_err().to_string();
    assert!(refusal("brkga.populaton", "987").ends_with("the nearest name is `brkga.population`"));
    assert_eq!(
        refusal("brkga.population", "3"),
        "`brkga.population` must be a whole number from 20 to 10000, or none, and `3` is not"
    );
    for (name, value) in [("pbc.search_share", "NaN"), ("lp.cut_age", "1.5"), ("pbc.sweeps", "")] {
        assert!(refusal(name, value).contains("must be"));
    }
    assert_eq!(parameters, Parameters::default());
}

#[test]
fn the_manual_lists_every_parameter_as_it_is() {
    let manual = include_str!("../../../../docs/parameters.md");
    let rows = Vec::from_iter(manual.lines().filter(|line| line.starts_with("| `")));
    let presets = Parameters::default().list().into_iter().zip(Parameters::thesis().list());
    let row = |(Parameter { name, value, range, meaning }, thesis): (Parameter, Parameter)| {
        let thesis = if thesis.value == value { "" } else { &thesis.value };
        let range = range.rsplit("from ").next().unwrap();
        format!("| `{name}` | {value} | {thesis} | {range} | {meaning} |")
    };
    assert_eq!(rows, Vec::from_iter(presets.map(row)));
}

#[test]
fn a_separator_that_is_switched_off_adds_no_cut() {
    let instance = one_visit_instance(120, Flavour::Plane, true, 1);
    let has_parity_cuts = |switch| {
        let parameters = changed(&[("separation.parity", switch)]);
        let outcome = solve_with(&instance, &exact(Preset::Tuned, 1), &parameters, &()).unwrap();
        let cuts = outcome.statistics.tree.unwrap().cuts;
        cuts.contains_key("comb") || cuts.contains_key("domino-parity")
    };
    assert_eq!(["true", "false"].map(has_parity_cuts), [true, false]);
}

#[test]
fn q_learning_chooses_only_what_is_not_set() {
    let instance = random_instance(30, Flavour::Plane, true, 1);
    let parameters = changed(&[("brkga.population", "40")]);
    let outcome = solve_with(&instance, &heuristic(Method::BrkgaQl, 30), &parameters, &()).unwrap();
    let choices = outcome.statistics.heuristic.unwrap().choices;
    assert!(choices.iter().all(|choice| choice.population == 40));
    assert!(choices.iter().any(|choice| choice.elite_bias != choices[0].elite_bias));
}

fn prove(instance: &Instance, threads: usize, parameters: &Parameters) -> Outcome {
    let (host, settings) = (Impatient::certifying(), exact(Preset::Tuned, threads));
    host.allow(i64::MAX);
    let outcome = solve_with(instance, &settings, parameters, &host).unwrap();
    let certificate = Cursor::new(host.take_certificate());
    let verdict = ftsp_proof::verify(instance, certificate, Default::default()).unwrap();
    assert_eq!(Some(verdict.lower_bound), outcome.lower_bound);
    outcome
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn any_parameters_prove_the_optimum(instance in instance_of(9..=14), threads in 1..=2usize, seed: u64) {
        assert_proves(&prove(&instance, threads, &extreme(seed)), &instance, held_karp(&instance));
    }

    #[test]
    fn any_parameters_let_a_heuristic_run_to_its_limit(instance in instance_of(9..=14), seed: u64) {
        for (method, iterations) in [(Method::Lns, 2000), (Method::BrkgaQl, 3)] {
            let outcome = solve_with(&instance, &heuristic(method, iterations), &extreme(seed), &());
            let outcome = outcome.unwrap();
            prop_assert_eq!(outcome.statistics.heuristic.unwrap().iterations, iterations);
        }
    }
}
