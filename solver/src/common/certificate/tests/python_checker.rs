//! The Python checker and the verifier reach the same verdicts.

use std::collections::HashSet;
use std::io::Write;

use ftsp_formats::write_json;

use super::forgery::{forgeries, lowered, pack, unpack};
use super::*;

/// Has the Python checker judge each certificate, and compares its verdict with the verifier's.
pub fn assert_the_checkers_agree(cases: &[(Instance, Vec<u8>)]) {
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
