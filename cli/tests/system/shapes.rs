//! Aisles, open routes, cycles with no depot, shared places and missing legs, in every command.

use serde_json::{Value, json};

use crate::dashboard::{address, get};
use crate::support::*;

const AISLES: &str = "distance: aisles\ncross-aisles: 0 20\nname,x,y,family,demand,shelf\n\
    Dock,0,0,depot,,\nA-08,0,8,bolts,1,=top\nB-09,3,9,paint,1,low\nA-15,0,15,paint,,mid\nC-02,6,2,bolts,,\n";
const TWO_PRODUCTS: &str = "name,x,y,family,demand\n\
    Dock,0,0,depot,\nA1,3,4,bolts,1\nA1,3,4,nuts,1\nB1,6,8,bolts,\nC1,0,9,nuts,\n";
const MISSING_LEGS: &str =
    ",Dock,A,B,C\nDock,0,12,30,inf\nA,14,0,9,21\nB,33,8,0,11\nC,19,inf,16,0\n";
/// Both A and B can be reached only from the dock.
const NO_TOUR: &str = ",Dock,A,B\nDock,0,1,2\nA,1,0,inf\nB,2,inf,0\n";
/// The cheapest cycle leaves out the first row.
const NO_DEPOT: &str = "depot: none\nname,x,y,family\n\
    Far,50,50,a\nP,0,0,a\nQ,3,0,b\nOff,60,0,b\nOut,0,70,c\nR,3,4,c\n";
const PARIS: &str = "name,lat,lon\nLouvre,48.8606,2.3376\nA & B,48.853,2.3499\n";

/// Each file's name, its content and its optimum.
fn shapes() -> [(&'static str, String, f64); 6] {
    [
        ("aisles", AISLES.into(), 30.0),
        ("anywhere", format!("end: anywhere\n{AISLES}"), 15.0),
        ("missing", MISSING_LEGS.into(), 51.0),
        ("named", format!("end: C-02\n{AISLES}"), 26.0),
        ("no-depot", NO_DEPOT.into(), 12.0),
        ("shared", TWO_PRODUCTS.into(), 10.0),
    ]
}

fn solve(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.ftsp(&["solve", "--json"]).args(arguments).ok().parse().unwrap()
}

#[test]
fn each_shape_is_solved_saved_checked_and_started_from() {
    let sandbox = Sandbox::empty();
    for (name, content, optimum) in shapes() {
        sandbox.write(name, content);
        for file in ["route.json", "route.tour", "route.csv"] {
            let answer = solve(&sandbox, &[name, "--out", file]);
            assert_eq!(
                (&answer["status"], &answer["cost"]),
                (&json!("optimal"), &json!(optimum)),
                "{name}"
            );
            assert_has(&sandbox.ftsp(&["check", name, file]).ok(), &format!("cost {optimum}\n"));
        }
        let at_once = [name, "--method", "lns", "--target", "1e9", "--start", "route.json"];
        assert_eq!(solve(&sandbox, &at_once)["cost"], optimum, "{name}");
    }
}

#[test]
fn the_answer_names_its_metric_its_unit_its_picks_and_its_notes() {
    let sandbox = Sandbox::empty();
    sandbox.write("shared", TWO_PRODUCTS);
    let answer = solve(&sandbox, &["shared"]);
    assert_eq!(answer["tour_names"], json!(["Dock", "A1"]));
    assert_eq!(answer["picks"], json!([[], ["bolts", "nuts"]]));
    assert_has(&sandbox.ftsp(&["solve", "shared"]).ok(), "Dock > A1 (bolts, nuts)\n");

    sandbox.write("paris", PARIS);
    let answer = solve(&sandbox, &["paris", "--out", "route.gpx"]);
    assert_eq!((&answer["metric"], &answer["unit"]), (&json!("great-circle"), &json!("km")));
    assert_eq!(answer["notes"], json!([]));
    assert_has(
        &sandbox.read("route.gpx"),
        "lat=\"48.853\" lon=\"2.3499\">\n      <name>A &amp; B<",
    );
    assert_has(&sandbox.ftsp(&["solve", "paris"]).ok(), "metric       great-circle, in km\n");
    let refusal = sandbox.ftsp(&["solve", "shared", "--out", "route.geojson"]).refused();
    assert_has(&refusal, "needs latitudes and longitudes");
}

#[test]
fn only_a_proof_says_that_there_is_no_tour() {
    let sandbox = Sandbox::empty();
    sandbox.write("cut-off", NO_TOUR);
    for (flags, status, cause) in [
        (&["--method", "pbc"][..], "infeasible", "there is no tour"),
        (&["--method", "lns", "--iterations", "100"], "unknown", "there may still be one"),
    ] {
        let (answer, message) = sandbox.ftsp(&["solve", "cut-off", "--json"]).args(flags).exits(1);
        assert_eq!(answer.parse::<Value>().unwrap()["status"], status);
        assert_has(&message, cause);
        assert!(!message.contains(" s  "), "a stand-in cost is shown: {message}");
    }
}

#[test]
fn a_picture_shows_the_aisles_and_the_way_as_it_is_walked() {
    let (sandbox, mut browser) = (Sandbox::empty(), Browser::new());
    sandbox.write("named", format!("end: C-02\n{AISLES}"));
    sandbox.write("no-depot", NO_DEPOT);
    let mut draw = |name: &str| {
        sandbox.ftsp(&["solve", name, "--plot", &format!("{name}.svg")]).ok();
        browser.open(&format!("file://{}", sandbox.path(&format!("{name}.svg")).display()));
        let length = browser.value("document.querySelector('.route').getTotalLength()");
        let marks = [".aisles", ".depot", ".end", ".visited"].map(|mark| browser.texts(mark).len());
        (length.as_f64().unwrap(), marks)
    };
    // The 20 units between the cross-aisles take 576 pixels.
    let (length, marks) = draw("named");
    assert!((length / 28.8 - 26.0).abs() < 0.05, "{length}");
    assert_eq!((marks, draw("no-depot").1), ([1, 1, 1, 2], [0, 0, 0, 3]));
}

#[test]
fn a_campaign_stores_each_shape_s_own_tours_and_costs() {
    let cluster = Cluster::new();
    shapes().iter().for_each(|(name, content, _)| cluster.write(&format!("{name}.in"), content));
    let solvers = "method = 'pbc'\n[[solver]]\nmethod = 'lns'\niterations = 2000";
    cluster.write("c.toml", campaign("shapes", "*.in", solvers));
    cluster.ftsp(&["run", "c.toml"]).ok();
    let expected = shapes().map(|(name, _, optimum)| format!("{name}|{optimum}|t")).join("\n");
    assert_eq!(
        cluster.sql("SELECT instance, cost, proven_optimal FROM best_known ORDER BY 1"),
        expected
    );
    assert_eq!(
        cluster.sql("SELECT nodes, tour FROM best_known WHERE instance = 'shared'"),
        "4|{0,1}"
    );
    assert_eq!(
        cluster.sql("SELECT max(value) FROM bound_history WHERE instance = 'missing'"),
        "51"
    );
    assert_eq!(cluster.sql("SELECT count(*) FROM conflicts"), "0");

    cluster.ftsp(&["best", "anywhere", "--out", "route.csv"]).ok();
    let route = "stop,name,picks,leg,total,x,y,shelf\n\
                 0,Dock,,0,0,0,0,\n1,A-08,bolts,8,8,0,8,'=top\n2,A-15,paint,7,15,0,15,mid\n";
    assert_eq!(cluster.read("route.csv"), route);
    assert_has(&cluster.ftsp(&["best", "shared"]).ok(), "Dock > A1 (bolts, nuts)");
    cluster.ftsp(&["report", "shapes", "--out", "report"]).ok();
    assert_has(&cluster.read("report/index.html"), "no-depot");

    cluster.write("cut-off", NO_TOUR);
    cluster.write("none.toml", campaign("none", "cut-off", "method = 'pbc'"));
    cluster.ftsp(&["run", "none.toml"]).exits(1);
    assert_has(
        &cluster.sql("SELECT last_failure FROM runs WHERE campaign = 'none'"),
        "there is no tour",
    );
}

#[test]
fn the_dashboard_gives_a_route_in_each_form_that_its_places_allow() {
    let cluster = Cluster::new();
    cluster.write("paris.in", PARIS);
    cluster.write("aisles.in", AISLES);
    cluster.write("c.toml", campaign("routes", "*.in", "method = 'pbc'"));
    cluster.ftsp(&["run", "c.toml"]).ok();
    let coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let download = |query| get(&address(&coordinator), &format!("/tour?{query}"));
    assert_has(&download("name=aisles&format=csv"), ",0,8,'=top\n");
    assert_has(&download("name=paris&format=geojson"), "[2.3499,48.853]");
    assert_has(&download("name=paris&format=gpx"), "<name>A &amp; B<");
    assert_has(&download("name=aisles&format=gpx"), "404 Not Found");
}
