mod grids;
mod properties;
mod tolerance;

use std::fs;

use serde_json::json;
use tempfile::TempDir;

use super::*;

const SOLVER: &str = "[[solver]]\nmethod = 'pbc'\n";
const TRIANGLE: &str = "2 1 1\n2\n1\n0 1 2\n1 0 3\n2 3 0\n";

/// Reads a campaign in a folder whose name is a glob, with two instances in `mine` and no TSPLIB.
fn read(content: impl AsRef<[u8]>) -> Result<Campaign, ReadError> {
    let folder = TempDir::with_prefix("[a]*").unwrap();
    fs::create_dir(folder.path().join("mine")).unwrap();
    for name in ["mine/a.txt", "mine/b.txt", "mine/.hidden"] {
        fs::write(folder.path().join(name), TRIANGLE).unwrap();
    }
    let path = folder.path().join("campaign");
    fs::write(&path, content).unwrap();
    Campaign::read(&path, &Tsplib::at(folder.path().join("tsplib")))
}

/// All that a campaign stands for.
fn meaning(campaign: &Campaign) -> serde_json::Value {
    let solver = |s: &Solver| json!([s.label, s.stored_settings(), s.seeds, s.memory_limit]);
    json!({
        "name": campaign.name,
        "priority": campaign.priority,
        "share_bounds": campaign.share_bounds.get_ref(),
        "instances": Vec::from_iter(campaign.instances.iter().map(|instance| &instance.name)),
        "solvers": Vec::from_iter(campaign.solvers.iter().map(solver)),
    })
}

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) {
    let error = read(text).err().unwrap_or_else(|| panic!("{text} was read"));
    assert!(error.line == Some(line) && error.cause.contains(cause), "{error} in:\n{text}");
}

fn names(list: &str) -> Vec<String> {
    let campaign = read(format!("name = 'c'\ninstances = [{list}]\n{SOLVER}")).unwrap();
    campaign.instances.into_iter().map(|instance| instance.name).collect()
}

#[test]
fn instances_are_names_globs_paths_or_folders_and_count_once() {
    assert_eq!(names("'RAND50_2', 'rand50_[1-3]'"), ["rand50_2", "rand50_1", "rand50_3"]);
    assert_eq!(names("'mine/b.txt', 'mine/*.txt'"), ["b", "a"]);
    assert_eq!(names("'mine'"), ["a", "b"]);
}

#[test]
fn a_solver_has_defaults_that_are_the_same_on_every_machine() {
    let campaign = read(format!("name = 'c'\ninstances = ['mine']\n{SOLVER}")).unwrap();
    let Solver { label, settings, seeds, .. } = &campaign.solvers[0];
    assert_eq!((label.as_str(), seeds.as_slice()), ("pbc", [1].as_slice()));
    assert_eq!((settings.threads, settings.time_limit), (1, 60.0));
}

#[test]
fn parameters_may_be_spelt_as_any_toml_table() {
    for keys in [
        "parameters = { 'lp.cut_age' = 3, 'separation.most_cuts' = 'none' }",
        "parameters = { LP.Cut_Age = '3', separation = { most_cuts = 'None' } }",
        "parameters.lp.cut_age = 3\nparameters.separation.most_cuts = 'none'",
        "[solver.parameters]\nlp.cut_age = 3\n'separation.most_cuts' = 'none'",
    ] {
        let campaign = read(format!("name = 'c'\ninstances = ['mine']\n{SOLVER}{keys}")).unwrap();
        let expected = json!({ "lp.cut_age": 3, "separation.most_cuts": null });
        assert_eq!(campaign.solvers[0].stored_settings()["parameters"], expected);
    }
}

#[test]
fn a_fault_in_a_solver_is_given_its_line_and_cause() {
    for (line, cause) in [
        ("time_limt = 5", "unknown key `time_limt`"),
        ("time_limit = 'node'", "a number of seconds, or \"nodes\""),
        ("time_limit = nan", "time_limit must be above 0"),
        ("threads = 0", "threads must be from 1"),
        ("preset = 'fast'", "`tuned` or `thesis`"),
        ("threads = -1", "expected a whole number, 0 or more"),
        ("seeds = 1", "must be [1] for that seed"),
        ("target = '5'", "expected a number"),
        ("lp = 'gurobi'", "`own` or `highs`"),
        ("parameters = 3", "expected a table"),
        ("parameters.lp.cut_ag = 3", "the nearest name is `lp.cut_age`"),
        ("parameters = { 'lp.cut_age' = [3] }", "put their list under `grid`"),
        ("parameters = { 'lp.cut_age' = 3, lp.cut_age = 4 }", "set twice"),
        ("parameters = { brkga.decoders = 2 }", "applies only to brkga-ql"),
        ("parameters.separation.most_cuts = none", "a word needs quotes"),
        ("lp.cut_age = 3", "as parameters.NAME = VALUE"),
        ("seeds = []", "at least one seed"),
        ("seeds = [2, 1, 2]", "holds 2 twice"),
        ("iterations = 5", "applies to heuristics"),
        ("memory_limit = 0", "at least 1 MiB"),
        ("label = \"a\\u0000\"", "printable"),
        ("[[solver]]\nmethod = 'pbc'", "two solvers are labelled pbc"),
        ("[[solver]]", "missing key `method`"),
    ] {
        let text = format!("name = 'c'\ninstances = ['mine']\n{SOLVER}{line}");
        assert_refused(&text, 5, cause);
    }
}

#[test]
fn an_instance_that_cannot_be_had_is_given_its_line_and_cause() {
    for (item, cause) in [("att49_*", "matches no set"), ("", "matches no"), ("classic", "install")]
    {
        let text = format!("name = 'c'\ninstances = [\n'mine',\n'{item}',\n]\n{SOLVER}");
        assert_refused(&text, 4, cause);
    }
}

#[test]
fn a_glob_of_endless_folders_is_refused() {
    let item = |folders| format!("'{}mine/a.*'", "./".repeat(folders));
    assert_eq!(names(&item(246)), ["a"]);
    let text = format!("name = 'c'\ninstances = [{}]\n{SOLVER}", item(300_000));
    assert_refused(&text, 2, "limit of 500 characters");
}

#[test]
fn too_many_jobs_are_refused_before_any_instance_is_built() {
    let seeds = Vec::from_iter(0..6000);
    let error = read(format!("name = 'c'\ninstances = ['all']\n{SOLVER}seeds = {seeds:?}"));
    assert!(error.err().unwrap().cause.contains("has 1110000 jobs"));
}

#[test]
fn a_file_above_the_size_limit_is_refused() {
    let text = format!("name = 'c'\ninstances = ['mine']\n{SOLVER}#");
    let of_size = |bytes: usize| read(text.clone() + &"-".repeat(bytes - text.len()));
    assert_eq!(of_size(4 << 20).unwrap().name, "c");
    assert!(of_size((4 << 20) + 1).err().unwrap().cause.contains("limit of 4 MiB"));
}
