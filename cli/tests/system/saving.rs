//! How a file is saved: whole or not at all, never over an input, and as its name ends.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::support::*;

/// Its best tour costs 12.
const TABLE: &str = "name,x,y\nDock,0,0\nA,3,0\nB,3,4\n";

fn with_table() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.write("t.csv", TABLE);
    sandbox
}

/// Every file under a folder, hidden or not, with its content.
fn files_in(folder: PathBuf) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(files_in(path));
        } else {
            files.insert(path.clone(), fs::read(path).unwrap());
        }
    }
    files
}

/// A command for which the disk is full once a file holds 1,000 bytes.
fn on_a_full_disk(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command("prlimit");
    command.args(["--fsize=1000", env!("CARGO_BIN_EXE_ftsp")]).args(arguments);
    command
}

fn shell(sandbox: &Sandbox, script: &str) -> String {
    sandbox.command("sh").args(["-ec", script, env!("CARGO_BIN_EXE_ftsp")]).ok()
}

#[test]
fn a_full_disk_leaves_each_old_file_as_it_was_and_no_draft() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("o")).unwrap();
    ["o/r.csv", "o/r.proof", "o/i.json"].iter().for_each(|name| sandbox.write(name, "earlier"));
    let before = files_in(sandbox.path("o"));

    let solve = ["solve", "att48_1", "--out=o/r.csv", "--plot=o/new.svg", "--proof=o/r.proof"];
    let (answer, message) = on_a_full_disk(&sandbox, &solve).exits(1);
    assert_has(&answer, "optimal");
    for name in ["r.csv", "new.svg", "r.proof"] {
        assert_has(&message, &format!("cannot write o/{name}: File too large"));
    }
    for command in [
        &["verify", "att48_1", "o/r.proof", "--save-instance=o/i.json"][..],
        &["generate", "ftv33", "--out=o"],
        &["suite", "export", "o"],
    ] {
        assert_has(&on_a_full_disk(&sandbox, command).exits(1).1, "File too large");
    }
    assert_eq!(files_in(sandbox.path("o")), before);
}

#[test]
fn a_file_keeps_its_permissions_and_a_link_stays_a_link() {
    let sandbox = with_table();
    let mode = |name| sandbox.path(name).metadata().unwrap().mode() & 0o777;
    fs::create_dir(sandbox.path("o")).unwrap();
    sandbox.write("o/old.csv", "earlier");
    fs::set_permissions(sandbox.path("o/old.csv"), Permissions::from_mode(0o604)).unwrap();
    for (link, target) in [("r.csv", "o/via"), ("o/via", "old.csv"), ("r.svg", "o/new.svg")] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    shell(&sandbox, "umask 027; $0 solve t.csv --out r.csv --plot r.svg");
    assert!(["r.csv", "o/via", "r.svg"].iter().all(|link| sandbox.path(link).is_symlink()));
    assert_has(&sandbox.read("o/old.csv"), "0,Dock,");
    assert_eq!((mode("o/old.csv"), mode("o/new.svg")), (0o604, 0o640));
}

#[test]
fn a_place_that_cannot_take_a_file_is_refused() {
    let sandbox = with_table();
    sandbox.write("locked.csv", "earlier");
    fs::set_permissions(sandbox.path("locked.csv"), Permissions::from_mode(0o444)).unwrap();
    let mut solve = sandbox.ftsp_as_a_normal_user();
    assert_has(&solve.args(["solve", "t.csv", "--out=locked.csv"]).refused(), "Permission denied");
    assert_eq!(sandbox.read("locked.csv"), "earlier");

    symlink("loop", sandbox.path("loop")).unwrap();
    let long = "r".repeat(300);
    for (name, cause) in
        [(".", "directory"), ("r/", "directory"), ("loop", "circle"), (&long, "long")]
    {
        assert_has(&sandbox.ftsp(&["solve", "t.csv", "--out", name]).refused(), cause);
    }
}

#[test]
fn standard_output_pipes_and_descriptors_are_written_to_and_not_replaced() {
    let sandbox = with_table();
    let script = "echo first; $0 solve t.csv --json --out /dev/stdout; echo last";
    for output in [shell(&sandbox, script), shell(&sandbox, &format!("({script}) | cat"))] {
        let lines = Vec::from_iter(output.lines());
        assert_eq!(lines, ["first", lines[1], lines[1], "last"]);
        assert_eq!(lines[1].parse::<Value>().unwrap()["cost"], 12.0);
    }
    shell(&sandbox, "echo first > log; $0 solve t.csv --out /dev/fd/3 3>> log");
    assert!(sandbox.read("log").starts_with("first\n{\"instance\""));

    shell(&sandbox, "mkfifo pipe.csv; cat pipe.csv > got & $0 solve t.csv --out pipe.csv; wait");
    assert_has(&sandbox.read("got"), "0,Dock,");
    assert!(sandbox.path("pipe.csv").metadata().unwrap().file_type().is_fifo());
    sandbox.ftsp(&["solve", "t.csv", "--out=/dev/null", "--proof=/dev/null"]).ok();
}

#[test]
fn no_name_of_an_input_or_of_another_output_is_written_to() {
    let sandbox = with_table();
    sandbox.ftsp(&["solve", "t.csv", "--out=s.tour", "--proof=p"]).ok();
    fs::hard_link(sandbox.path("t.csv"), sandbox.path("hard")).unwrap();
    for (link, target) in [("soft", "t.csv"), ("here", "."), ("later.svg", "new")] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    let inputs = || ["t.csv", "s.tour", "p"].map(|name| fs::read(sandbox.path(name)).unwrap());
    let before = inputs();
    for flag in ["--out", "--plot", "--proof"] {
        let refusal =
            |name| sandbox.ftsp(&["solve", "t.csv", "--start=s.tour", flag, name]).refused();
        for name in ["t.csv", "here/./t.csv", "soft", "hard"] {
            assert_has(&refusal(name), "it is the instance's own file");
        }
        assert_has(&refusal("here/s.tour"), "it is the tour of --start");
    }
    for flags in [["--out=new", "--plot=later.svg"], ["--plot=here/p", "--proof=p"]] {
        assert_has(&sandbox.ftsp(&["solve", "t.csv"]).args(flags).refused(), "its own file");
    }
    for (name, role) in [("hard", "the instance"), ("here/p", "the certificate")] {
        assert_has(
            &sandbox.ftsp(&["verify", "t.csv", "p", "--save-instance", name]).refused(),
            role,
        );
    }
    assert_eq!(inputs(), before);
    assert!(!sandbox.path("new").exists());
}

#[test]
fn an_ending_gets_its_format_or_is_refused_before_the_search() {
    let sandbox = with_table();
    for (name, start) in [
        ("r.SVG", "<svg"),
        ("r.Csv", "stop,"),
        ("r.TOUR", "NAME: t\n"),
        ("r.Json", "{\"instance\""),
        ("r-0.5", "{\"instance\""),
    ] {
        sandbox.ftsp(&["solve", "t.csv", "--out", name]).ok();
        assert!(sandbox.read(name).starts_with(start), "{name}");
    }
    let any = "end in .json, .csv, .geojson, .gpx, .tour or .svg\n";
    for (arguments, name, endings) in [
        (&["solve", "t.csv", "--out"][..], "x.xlsx", any),
        (&["solve", "t.csv", "--out"], "x.KML", any),
        (&["solve", "t.csv", "--out"], "x.proof", any),
        (&["solve", "t.csv", "--plot"], "x.csv", "end in .svg\n"),
        (&["solve", "t.csv", "--proof"], "x.json", "end in .proof\n"),
        (&["verify", "t.csv", "r.Json", "--save-instance"], "x.tsp", "end in .json\n"),
    ] {
        assert_has(&sandbox.ftsp(arguments).arg(name).refused(), endings);
        assert!(!sandbox.path(name).exists());
    }
}

#[test]
fn an_exported_suite_spares_an_edited_instance() {
    let sandbox = Sandbox::new();
    sandbox.write("burma14_1.txt", "edited");
    assert_has(&sandbox.ftsp(&["suite", "export", "."]).refused(), "with other content");
    assert_eq!(sandbox.read("burma14_1.txt"), "edited");
}

#[test]
fn best_replaces_its_own_results_and_no_file_of_an_instance() {
    let cluster = Cluster::new();
    fs::create_dir(cluster.path("in")).unwrap();
    cluster.write("in/t.csv", "matrix: m.csv\nname,family\nDock,depot\nA,bolts\n");
    cluster.write("in/m.csv", ",Dock,A\nDock,0,1\nA,2,0\n");
    cluster.write("in/z.json", "[[0, 1, 2], [1, 0, 3], [2, 3, 0]]");
    cluster.write("in/map.csv", "name,latitude,longitude\nA,48.8,2.3\nB,48.9,2.4\nC,48.7,2.5\n");
    let instances = "in/t.csv', 'in/z.json', 'in/map.csv";
    cluster.write("c.toml", campaign("c", instances, "method = 'pbc'\nproof = true"));
    cluster.ftsp(&["run", "c.toml"]).ok();

    let before = files_in(cluster.path("in"));
    for (arguments, cause) in [
        (&["t", "--out=in/t.csv"][..], "in/t.csv: it is the instance's own file"),
        (&["t", "--out=in/m.csv"], "in/m.csv: it is "),
        (&["t", "--out=in/map.csv"], "in/map.csv: it is not a result"),
        (&["--export=in"], "in/z.json: it is the instance's own file"),
        (&["t", "--out=in/r.xlsx"], ".tour, .svg or .proof"),
    ] {
        assert_has(&cluster.ftsp(&["best"]).args(arguments).refused(), cause);
    }
    assert_eq!(files_in(cluster.path("in")), before);

    for ending in ["json", "csv", "geojson", "gpx", "tour", "svg", "proof"] {
        let (file, fresh) = (format!("r.{ending}"), format!("fresh.{ending}"));
        let flag = if ending == "proof" { "--proof" } else { "--out" };
        cluster.write("other.csv", "name,latitude,longitude\nP,50.1,8.6\nQ,50.2,8.7\n");
        cluster.ftsp(&["solve", "other.csv", flag, &file]).ok();
        let [replaced, new] = [file, fresh].map(|name| {
            cluster.ftsp(&["best", "map", "--out", &name]).ok();
            fs::read(cluster.path(&name)).unwrap()
        });
        assert_eq!(replaced, new, "{ending}");
    }
    let appended = shell(&cluster, "echo first; $0 best map --out /dev/stdout");
    assert!(appended.starts_with("first\n{\"amounts\""), "{appended}");
    for _ in 0..2 {
        assert_has(&cluster.ftsp(&["best", "--export=all"]).ok(), ": 3\n");
    }
}

#[test]
fn a_report_replaces_exactly_its_own_earlier_files() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("a", "rand50_1", "method = 'pbc'"));
    cluster.submit(&campaign("b", "rand50_1", "method = 'lns'"));
    let report = |name| cluster.ftsp(&["report", name, "--out=o"]);
    fs::create_dir_all(cluster.path("o/tables")).unwrap();
    cluster.write("o/tables.tex", "mine");
    assert_has(&report("a").refused(), "o/tables.tex: it is not as an earlier report left it");
    assert_eq!(Vec::from_iter(files_in(cluster.path("o")).into_values()), [b"mine"]);

    fs::rename(cluster.path("o/tables.tex"), cluster.path("o/tables/mine.tex")).unwrap();
    report("a").ok();
    let before = files_in(cluster.path("o"));
    on_a_full_disk(&cluster, &["report", "b", "--out=o"]).exits(1);
    assert_eq!(files_in(cluster.path("o")), before);

    cluster.write("o/tables/results-utpp-pbc.md", "edited");
    assert_has(&report("b").exits(0).1, "tables/results-utpp-pbc.md is of an earlier report");
    cluster.ftsp(&["report", "b", "--out=fresh"]).ok();
    for (name, content) in [("results-utpp-pbc.md", "edited"), ("mine.tex", "mine")] {
        cluster.write(&format!("fresh/tables/{name}"), content);
    }
    // A PDF lists its resources in no fixed order, and the report's list has their digests.
    let is_repeatable =
        |path: &PathBuf| path.extension().is_some_and(|it| it != "pdf" && it != "json");
    let content = |(path, bytes)| is_repeatable(&path).then_some(bytes);
    let contents = |name| Vec::from_iter(files_in(cluster.path(name)).into_iter().map(content));
    assert_eq!(contents("o"), contents("fresh"));

    cluster.write("o/tables.tex", "edited");
    assert_has(&report("b").refused(), "o/tables.tex");
    cluster.write("o/.ftsp-report.json", r#"{"../campaign.toml": []}"#);
    assert_has(&report("b").refused(), "not a report's list");
}

#[test]
fn a_saved_route_has_every_piece_and_takes_the_short_way_round_the_globe() {
    let sandbox = Sandbox::empty();
    let order = "order,bin,x,y,sku,qty\n,Dock,0,0,depot,\n1001,A,0,5,bolts,1\n1002,A,0,5,bolts,1\n";
    sandbox.write("order.csv", order);
    sandbox.ftsp(&["solve", "order.csv", "--out=r.csv"]).ok();
    assert_has(&sandbox.read("r.csv"), "\n1,A,bolts,5,5,0,5,1001; 1002,1; 1\n");

    let islands = "Suva,-18.14,178.44\nApia,-13.83,-171.77\nNukualofa,-21.14,-175.2\n";
    sandbox.write("islands.csv", format!("name,latitude,longitude\n{islands}"));
    sandbox.ftsp(&["solve", "islands.csv", "--out=r.geojson"]).ok();
    let map: Value = sandbox.read("r.geojson").parse().unwrap();
    let parts = map["features"][0]["geometry"]["coordinates"].as_array().unwrap();
    assert_eq!(Vec::from_iter(parts.iter().map(|part| &part[0][0])), [178.44, -180.0, 180.0]);
}
