use ftsp_formats::{write_matrix, write_tsplib};
use ftsp_suite::catalogue::{self, Provenance, Set, Tsplib};

use crate::support::{FOUR, TSPLIB, read, tsplib_folder};

#[test]
fn the_catalogue_has_the_published_sets() {
    let expected = [("classic", 21), ("symmetric", 64), ("asymmetric", 76), ("utpp", 24)];
    for (name, size) in expected {
        assert_eq!(catalogue::entries().iter().filter(|e| e.set.to_string() == name).count(), size);
    }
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
fn every_entry_builds_and_is_recognised_as_itself() {
    for entry in catalogue::entries() {
        let instance = TSPLIB.build(entry).unwrap().instance;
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

#[test]
fn an_exported_entry_takes_its_catalogue_name() {
    for name in ["burma14_2", "gr137_1", "ftv33_4"] {
        let entry = catalogue::find(name).unwrap();
        let built = TSPLIB.build(entry).unwrap();
        let (mut matrix, mut tsplib) = (Vec::new(), Vec::new());
        write_matrix(&mut matrix, &built.instance).unwrap();
        write_tsplib(&mut tsplib, &built).unwrap();
        for mut named in [matrix, tsplib].map(|content| read(content).unwrap()) {
            assert_eq!(catalogue::identify(&mut named), Some(entry));
            assert_eq!(named.name, name);
        }
    }
}

#[test]
fn tsplib_files_with_families_added_are_the_classic_instances() {
    assert!(TSPLIB.is_installed());
    for entry in catalogue::entries().iter().filter(|entry| entry.set == Set::Classic).step_by(3) {
        let mut text =
            std::fs::read_to_string(tsplib_folder().join(entry.base.clone() + ".tsp")).unwrap();
        let visits: usize = entry.families.iter().map(|family| family.visits).sum();
        text += &format!("\nFAMILY_SECTION\n{} {visits}\n", entry.families.len());
        for family in &entry.families {
            text += &format!("{} {}\n", family.members.len(), family.visits);
        }
        assert_eq!(catalogue::recognise(&read(text).unwrap().instance), Some(entry));
    }
}

#[test]
fn a_namesake_with_other_content_is_kept_apart_with_a_warning() {
    let identified = |name: &str| {
        let mut named = read(FOUR).unwrap();
        named.name = name.to_owned();
        assert_eq!(catalogue::identify(&mut named), None);
        named
    };
    let namesake = identified("att48_1");
    let hash = namesake.instance.content_hash();
    assert_eq!(namesake.name, format!("att48_1@{}", &hash.as_str()[..8]));
    assert!(namesake.notes[0].contains("other content"));
    assert!(identified("att48_5_1001_1002_2").notes[0].contains("catalogue's att48_2"));
    assert!(identified("d198.sftsp_198_29_3").notes[0].contains("catalogue's d198_3"));
    assert!(identified("mine").notes.is_empty());
}
