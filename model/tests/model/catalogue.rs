use ftsp_model::catalogue::{self, Provenance, Set, Tsplib};

use crate::support::TSPLIB;

#[test]
fn the_catalogue_has_the_published_sets() {
    let sizes: Vec<_> =
        Set::ALL.iter().map(|set| (set.to_string(), set.entries().count())).collect();
    let expected = [("classic", 21), ("symmetric", 64), ("asymmetric", 76), ("utpp", 24)];
    assert_eq!(sizes, expected.map(|(name, size)| (name.to_owned(), size)));
    assert_eq!(Set::find("Asymmetric"), Some(Set::Asymmetric));
    let stand_ins = catalogue::entries().iter().filter(|e| e.provenance == Provenance::StandIn);
    assert_eq!(stand_ins.count(), 28);
    assert_eq!(Provenance::StandIn.to_string(), "stand-in");
}

#[test]
fn an_entry_carries_its_published_values() {
    let entry = catalogue::find("GR666_2").unwrap();
    assert_eq!(entry.published.best_cost, Some(1222.33));
    assert_eq!(entry.published.lower_bound, Some(1084.5));
    assert_eq!(catalogue::find("rand50_1").unwrap().published.best_cost, None);
    assert_eq!(catalogue::find("gr666_4"), None);
}

#[test]
fn every_entry_builds_to_its_cost_sum_and_is_recognised_as_itself() {
    for entry in catalogue::entries() {
        let instance = TSPLIB.build(entry).unwrap().instance;
        let n = instance.nodes();
        let sum: f64 = (0..n * n).map(|cell| instance.cost(cell / n, cell % n)).sum();
        assert!((sum - entry.cost_sum).abs() < 0.01, "{}: {sum}", entry.name);
        assert_eq!(catalogue::recognise(&instance), Some(entry));
    }
}

#[test]
fn without_tsplib_the_error_names_the_command_and_random_matrices_still_build() {
    let folder = tempfile::tempdir().unwrap();
    let absent = Tsplib::at(folder.path().join("absent"));
    assert_eq!(absent.missing().len(), 42);
    let error = absent.build(catalogue::find("att48_1").unwrap()).unwrap_err();
    assert!(error.to_string().contains("`ftsp suite install`"), "{error}");
    assert_eq!(absent.build(catalogue::find("rand50_2").unwrap()).unwrap().instance.nodes(), 50);
}
