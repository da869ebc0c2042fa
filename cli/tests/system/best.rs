//! Tours that go out of and into `ftsp best`.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn exported_tours_pass_the_checker() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("waiting", "rand50_1", INSTANT));
    let file = odd_campaign(&cluster).replace("instances = [", "instances = ['br17_1', ");
    cluster.write("odd.toml", file);
    cluster.ftsp(&["run", "odd.toml"]).ok();

    assert_has(&cluster.ftsp(&["best", ODD_INSTANCE]).ok(), "\ntour  Dock > ");
    let best: Value = cluster.ftsp(&["best", "BR17_1", "--json"]).ok().parse().unwrap();
    assert_eq!((&best["cost"], &best["proven_optimal"]), (&json!(31.0), &json!(true)));
    assert_eq!(best["found_by"], format!("{ODD_NAME}/{ODD_NAME}/1"));
    cluster.ftsp(&["best", "br17_1", "--out", "a.tour"]).ok();
    cluster.ftsp(&["best", "br17_1", "--out", "a.json"]).ok();
    assert_has(&cluster.read("a.tour"), "TOUR_SECTION\n1\n");
    assert_has(&cluster.ftsp(&["best", "--export", "all"]).ok(), ": 2\n");
    assert_eq!(std::fs::read_dir(cluster.path("all")).unwrap().count(), 4);
    for file in ["a.tour", "a.json", "all/br17_1.tour", "all/br17_1.json"] {
        assert_has(&cluster.ftsp(&["check", "br17_1", file]).ok(), "cost 31\n");
    }
    assert_has(&cluster.ftsp(&["best", "rand50_1", "--json"]).exits(1).1, "no tour yet");
    assert_has(&cluster.ftsp(&["best", "nothing", "--json"]).refused(), "nothing");
}

#[test]
fn an_imported_tour_is_checked_and_credited_only_if_it_is_cheaper() {
    let cluster = Cluster::new();
    let file = write_odd_instance(&cluster);
    let import = |instance: &str, tour: Value, source: &str| {
        cluster.write("tour.json", json!({ "tour": tour, "cost": 1 }).to_string());
        cluster.ftsp(&["best", instance, "--import", "tour.json", "--source", source])
    };
    let best = "SELECT cost, proven_optimal, found_by FROM best_known";

    assert_has(&import(&file, json!([0, 1, 2]), "a").exits(1).1, "needs 1 visits but gets 2");
    assert_has(&import(&file, json!([0, 2, 4]), " ").refused(), "source");
    assert_eq!(cluster.sql(best), "");
    assert_has(&import(&file, json!([0, 2, 4]), "a").ok(), "cost 120, kept");
    assert_eq!(cluster.sql(best), "120|f|imported: a");
    import(ODD_INSTANCE, json!([0, 1, 3]), ODD_NAME).ok();
    assert_has(&import(&file, json!([0, 3, 1]), "late").ok(), "not kept");

    // A run that matches the tour proves it, and does not take the credit.
    cluster.write("odd.toml", odd_campaign(&cluster));
    cluster.ftsp(&["run", "odd.toml"]).ok();
    assert_eq!(cluster.sql(best), format!("12|t|imported: {ODD_NAME}"));
    import("rand50_1", json!(some_tour("rand50_1")), "a").ok();
    assert_eq!(
        cluster.sql("SELECT provenance FROM best_known WHERE instance = 'rand50_1'"),
        "stand-in"
    );
    cluster.ftsp(&["best", "rand50_1", "--import", "tour.json"]).refused();
}
