use ftsp_formats::read_instance;
use ftsp_model::{Costs, Metric};
use ftsp_suite::catalogue::{self, Set};
use ftsp_suite::generate::{self, BERNARDINO_PAIAS_SEED, CLASSIC_SEED, GenerateError};

use crate::support::TSPLIB;

#[test]
fn the_two_rules_reproduce_the_whole_catalogue() {
    for siblings in catalogue::entries().chunk_by(|a, b| a.base == b.base) {
        let first = &siblings[0];
        let mut base = match first.set {
            Set::Utpp => generate::random_matrix(first.nodes, first.nodes as u32).unwrap(),
            _ => read_instance(TSPLIB.file(&first.base).unwrap()).unwrap(),
        };
        if let Some(metric) = first.metric {
            base = base.with_metric(metric).unwrap();
        }
        let generated = match (first.set, first.base.as_str()) {
            (Set::Classic, _) => generate::classic(&base, first.families.len(), CLASSIC_SEED),
            (_, "br17") => generate::bernardino_paias(&base, None, 14),
            (_, "rbg443") => generate::bernardino_paias(&base, Some(64), BERNARDINO_PAIAS_SEED),
            _ => generate::bernardino_paias(&base, None, BERNARDINO_PAIAS_SEED),
        };
        let generated = generated.unwrap();
        assert_eq!(generated.len(), siblings.len());
        for (named, entry) in generated.iter().zip(siblings) {
            assert_eq!(catalogue::find(&named.name), Some(entry));
            assert_eq!(named.instance.content_hash(), entry.hash, "{}", entry.name);
        }
    }
}

#[test]
fn random_points_depend_on_the_seed_alone_and_stay_coordinates() {
    let uniform = |seed| generate::uniform_points(10_000, seed).unwrap().instance;
    assert_eq!(uniform(1), uniform(1));
    assert_ne!(uniform(1).content_hash(), uniform(2).content_hash());
    assert!(matches!(uniform(1).costs(), Costs::Points(Metric::Rounded, _)));
}

#[test]
fn clustered_points_have_nearer_neighbours_than_uniform_ones() {
    let nearest_sum = |base: ftsp_model::NamedInstance| -> f64 {
        let others = |a| (0..300).filter(move |&b| b != a);
        let nearest = |a| others(a).map(|b| base.instance.cost(a, b)).fold(f64::MAX, f64::min);
        (0..300).map(nearest).sum()
    };
    let clustered = nearest_sum(generate::clustered_points(300, 5, 1).unwrap());
    assert!(clustered < 0.6 * nearest_sum(generate::uniform_points(300, 1).unwrap()));
}

#[test]
fn impossible_requests_are_refused() {
    let base = generate::uniform_points(10, 1).unwrap();
    let out_of_range = |error| matches!(error, GenerateError::OutOfRange { .. });
    assert!(out_of_range(generate::classic(&base, 0, 1).unwrap_err()));
    assert!(out_of_range(generate::classic(&base, 10, 1).unwrap_err()));
    assert!(out_of_range(generate::uniform_points(usize::MAX, 1).unwrap_err()));
    assert!(out_of_range(generate::clustered_points(10, 0, 1).unwrap_err()));
    assert!(out_of_range(generate::random_matrix(0, 1).unwrap_err()));
    assert_eq!(
        generate::bernardino_paias(&base, Some(5), 1),
        Err(GenerateError::OutOfCustomers(1))
    );
    let matrix = generate::random_matrix(5, 1).unwrap();
    assert_eq!(matrix.with_metric(Metric::Geo), Err(ftsp_model::InstanceError::NoCoordinates));
}
