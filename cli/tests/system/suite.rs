//! `suite` and `generate`.

use ftsp_formats::read_instance;
use ftsp_suite::catalogue;

use crate::support::*;

fn catalogue_name(sandbox: &Sandbox, file: &str) -> Option<&'static str> {
    let instance = read_instance(sandbox.path(file)).unwrap().instance;
    catalogue::recognise(&instance).map(|entry| entry.name.as_str())
}

#[test]
fn the_list_needs_no_tsplib_and_shows_provenance() {
    let list = Sandbox::empty().ftsp(&["suite", "list"]).ok();
    assert_eq!(list.lines().count(), 1 + 185);
    assert_eq!(list.matches("stand-in").count(), 28);
}

#[test]
fn the_suite_installs_from_a_folder_and_exports_at_full_precision() {
    let (source, sandbox) = (Sandbox::new(), Sandbox::empty());
    assert_has(&sandbox.ftsp(&["suite", "export", "out"]).refused(), "ftsp suite install");
    sandbox.ftsp(&["suite", "install"]).arg(source.path("data/tsplib")).ok();
    sandbox.ftsp(&["suite", "export", "out"]).ok();
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 185);
    assert_eq!(catalogue_name(&sandbox, "out/bier127_2.txt"), Some("bier127_2"));
}

#[test]
fn generate_reproduces_the_catalogue_by_both_rules() {
    let sandbox = Sandbox::new();
    let classic = ["att48", "--rule", "classic", "--families", "5", "--metric", "euclidean"];
    sandbox.ftsp(&["generate", "--out", "new"]).args(classic).ok();
    assert_eq!(catalogue_name(&sandbox, "new/att48_3.tsp"), Some("att48_3"));
    sandbox.ftsp(&["generate", "ftv33", "--out", "new"]).ok();
    assert_eq!(catalogue_name(&sandbox, "new/ftv33_4.tsp"), Some("ftv33_4"));
    assert_has(&sandbox.ftsp(&["generate", "ftv34", "--out", "new"]).refused(), "suite install");
}

#[test]
fn generate_never_replaces_another_instance() {
    let sandbox = Sandbox::empty();
    let arguments = ["generate", "--random", "clustered", "--nodes", "60", "--out", ".", "--seed"];
    assert_eq!(sandbox.ftsp(&arguments).arg("3").ok().lines().count(), 4);
    let first = sandbox.read("clustered60_1.tsp");
    assert_has(&sandbox.ftsp(&arguments).arg("14").refused(), "exists, with other content");
    assert_eq!(sandbox.read("clustered60_1.tsp"), first);
}
