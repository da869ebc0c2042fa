//! The methods under other parameters and other LP solvers than the defaults.

use ftsp_model::{Lp, Method, Parameters, Preset, Settings};
use proptest::prelude::*;
use rand::seq::IndexedRandom;

use crate::testing::*;
use crate::{SolveError, solve};

fn heuristic(method: Method, iterations: u64) -> Settings {
    let mut settings = exact(Preset::Tuned, 1);
    (settings.method, settings.iterations) = (method, Some(iterations));
    settings
}

/// Gives each of the method's parameters its default, or an end of its range. A population has at
/// most 2,000 members.
fn with_extremes(mut settings: Settings, seed: u64) -> Settings {
    let rng = &mut rng(seed);
    for parameter in Parameters::default().list() {
        let mut values = vec![parameter.value.clone()];
        match parameter.ends {
            Some([least, _]) if parameter.name == "brkga.population" => {
                values.extend([least.to_string(), "2000".into()]);
            }
            Some(ends) => values.extend(ends.map(|end| end.to_string())),
            None => values.extend(["true", "false"].map(String::from)),
        }
        values.extend(parameter.range.ends_with("or none").then(|| "none".into()));
        if parameter.methods().contains(&settings.method) {
            settings.set(parameter.name, values.choose(rng).unwrap()).unwrap();
        }
    }
    settings
}

#[test]
fn a_separator_that_is_switched_off_adds_no_cut() {
    let instance = one_visit_instance(90, Flavour::Plane, true, 1);
    let has_parity_cuts = |switch| {
        let mut settings = exact(Preset::Tuned, 1);
        settings.set("separation.parity", switch).unwrap();
        let cuts = solve(&instance, &settings, &()).unwrap().statistics.tree.unwrap().cuts;
        cuts.contains_key("comb") || cuts.contains_key("domino-parity")
    };
    assert_eq!(["true", "false"].map(has_parity_cuts), [true, false]);
}

#[test]
fn q_learning_chooses_only_what_is_not_set() {
    let instance = random_instance(30, Flavour::Plane, true, 1);
    let mut settings = heuristic(Method::BrkgaQl, 30);
    settings.set("brkga.population", "40").unwrap();
    let choices = solve(&instance, &settings, &()).unwrap().statistics.heuristic.unwrap().choices;
    assert!(choices.iter().all(|choice| choice.population == 40));
    assert!(choices.iter().any(|choice| choice.elite_bias != choices[0].elite_bias));
}

#[test]
fn a_parameter_that_was_never_checked_is_refused() {
    let mut settings = Settings::default();
    settings.parameters.insert("lp.cut_age".into(), "0".into());
    let outcome = solve(&on_a_line(&[(3, 2)]), &settings, &());
    assert!(matches!(outcome, Err(SolveError::Parameter(_))), "{outcome:?}");
}

#[test]
fn highs_is_refused_exactly_where_the_build_lacks_it() {
    let mut settings = Settings::default();
    settings.lp = Lp::Highs;
    let outcome = solve(&on_a_line(&[(3, 2)]), &settings, &());
    assert_eq!(matches!(outcome, Err(SolveError::NoHighs)), !cfg!(feature = "highs"));
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn any_parameters_prove_the_optimum(instance in instance_of(9..=14), threads in 1..=2usize, seed: u64) {
        let settings = with_extremes(exact(Preset::Tuned, threads), seed);
        assert_proves(&solve_and_verify(&instance, &settings), &instance, held_karp(&instance));
    }

    #[test]
    fn any_parameters_let_a_heuristic_run_to_its_limit(instance in instance_of(9..=14), seed: u64) {
        for (method, iterations) in [(Method::Lns, 2000), (Method::BrkgaQl, 3)] {
            let outcome = solve(&instance, &with_extremes(heuristic(method, iterations), seed), &());
            prop_assert_eq!(outcome.unwrap().statistics.heuristic.unwrap().iterations, iterations);
        }
    }
}

#[cfg(feature = "highs")]
mod with_highs {
    use ftsp_model::Instance;

    use super::*;
    use crate::components::branch_and_cut::tree::Plugins;

    fn on_highs(mut settings: Settings) -> Settings {
        settings.lp = Lp::Highs;
        settings
    }

    fn our_optimum(instance: &Instance) -> f64 {
        solve(instance, &exact(Preset::Tuned, 1), &()).unwrap().tour.cost()
    }

    proptest! {
        #![proptest_config(cases(300))]

        #[test]
        fn the_tree_alone_equals_dynamic_programming(instance in instance_of(9..=14)) {
            prop_assume!(instance.visits() >= 2);
            let (outcome, failures) = tree_with(&instance, Plugins::new(Lp::Highs, &Parameters::default()));
            assert_proves(&outcome, &instance, held_karp(&instance));
            prop_assert_eq!(failures, 0);
        }
    }

    proptest! {
        #![proptest_config(cases(20))]

        #[test]
        fn threads_prove_our_optimum_with_a_certificate(
            instance in prop_oneof![instance_of(25..=40), one_visit_instance_of(40..=60)],
            preset in prop_oneof![Just(Preset::Tuned), Just(Preset::Thesis)],
            threads in 1..=3usize,
        ) {
            let outcome = solve_and_verify(&instance, &on_highs(exact(preset, threads)));
            assert_proves(&outcome, &instance, our_optimum(&instance));
        }

        #[test]
        fn a_run_resumes_from_its_checkpoints(instance in instance_of(25..=35), threads in 1..=2usize) {
            prop_assume!(instance.visits() >= 2);
            let settings = on_highs(exact(Preset::Tuned, threads));
            assert_resumes_to_the_optimum(&instance, &settings, our_optimum(&instance));
        }
    }

    #[test]
    fn lns_recombines_on_highs_and_repeats_itself() {
        let instance = random_instance(40, Flavour::Whole, false, 1);
        let settings = on_highs(heuristic(Method::Lns, 60_000));
        let [first, second] = [(); 2].map(|()| solve(&instance, &settings, &()).unwrap().tour);
        assert_eq!((&first, first.cost()), (&second, our_optimum(&instance)));
    }
}
