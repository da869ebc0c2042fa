//! Parameters by name, as users set and store them.

use ftsp_model::{Ablation, Method, Parameter, Parameters, Settings};
use serde_json::json;

fn settings(method: Method, overrides: &[(&str, &str)]) -> Settings {
    let mut settings = Settings::default();
    settings.method = method;
    overrides.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    settings
}

#[test]
fn a_preset_is_the_same_as_setting_its_listed_values() {
    let mut parameters = Parameters::default();
    for Parameter { name, value, .. } in Parameters::thesis().list() {
        parameters.set(name, &value).unwrap();
    }
    assert_eq!(parameters, Parameters::thesis());
    assert_ne!(parameters, Parameters::default());
}

#[test]
fn an_override_wins_over_the_ablation() {
    let mut settings = settings(Method::BrkgaQl, &[("brkga.population", "40")]);
    settings.ablation = Some(Ablation::FixedParameters);
    let parameters = settings.all_parameters().unwrap();
    assert_eq!((parameters.brkga_population, parameters.brkga_elite_bias), (Some(40), Some(0.8)));
}

#[test]
fn a_mistake_is_refused_and_changes_nothing() {
    let before = settings(Method::BrkgaQl, &[("brkga.decoders", "2")]);
    let mut after = before.clone();
    for (name, value, refusal) in [
        ("brkga.populaton", "987", "the nearest name is `brkga.population`"),
        ("population", "987", "the nearest name is `brkga.population`"),
        ("brkga.elite", "0.1", "the nearest name is `brkga.elite_bias`"),
        ("pbc.parity", "true", "there is no parameter `pbc.parity`"),
        ("brkga.population", "3", "must be a whole number from 20 to 10000, or none, and `3` is"),
        ("brkga.population", "98.7", "must be a whole number"),
        ("brkga.elite_bias", "NaN", "must be a number from 0.5 to 1"),
        ("brkga.local_search", "", "must be true or false"),
        ("brkga.decoders", "3", "is set twice, to 2 and to 3"),
        ("lp.cut_age", "3", "applies only to pbc, and the method is brkga-ql"),
    ] {
        let error = after.set(name, value).unwrap_err().to_string();
        assert!(error.contains(refusal), "{error}");
    }
    assert_eq!(after, before);
}

#[test]
fn every_spelling_of_a_value_is_stored_as_the_same_typed_one() {
    let plain = [
        ("pbc.sweeps", "false"),
        ("pbc.search_share", "0.5"),
        ("pbc.eager_share", "0"),
        ("lp.cut_age", "7"),
        ("separation.most_cuts", "none"),
    ];
    let others = [
        (" PBC.Sweeps ", "False"),
        ("pbc.search-share", " 5e-1"),
        ("pbc.eager_share", "-0.0"),
        ("lp.cut_age", "+07"),
        ("separation.most_cuts", "null"),
    ];
    let (plain, others) = (settings(Method::Pbc, &plain), settings(Method::Pbc, &others));
    assert_eq!(plain, others);
    let stored = json!(plain);
    let typed = json!({
        "pbc.sweeps": false, "pbc.search_share": 0.5, "pbc.eager_share": 0, "lp.cut_age": 7,
        "separation.most_cuts": null,
    });
    assert_eq!(stored["parameters"], typed);
    assert_eq!(serde_json::from_value::<Settings>(stored).unwrap(), plain);

    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(&plain, config).unwrap();
    assert_eq!(bincode::serde::decode_from_slice::<Settings, _>(&bytes, config).unwrap().0, plain);
}

#[test]
fn an_external_programs_parameters_keep_their_names_and_types() {
    let mut settings = Settings::default();
    (settings.method, settings.program) = (Method::External, Some("mine".into()));
    for (name, value) in
        [("T0", "-3"), ("rate", "0.5"), ("on", "true"), ("code", "\"007\""), ("mode", "\"none\"")]
    {
        settings.set(name, value).unwrap();
    }
    let stored = serde_json::json!(settings);
    let expected =
        serde_json::json!({ "T0": -3, "rate": 0.5, "on": true, "code": "007", "mode": "none" });
    assert_eq!(stored["parameters"], expected);
    assert_eq!(serde_json::from_value::<Settings>(stored).unwrap(), settings);
    assert_eq!(settings.validate(), Ok(()));
    assert!(settings.set("a b", "1").is_err() && settings.set("a", "nan").is_err());
}
