//! Files as people have them, each with its right answer.

use std::fs;
use std::path::{Path, PathBuf};

use ftsp_formats::{read_instance, read_tour};
use ftsp_model::NamedInstance;

use crate::support::{
    assert_blames, assert_noted, assert_optimum, cheapest, edit, read, read_beside,
};

pub fn path(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/people").join(name);
    if path.is_dir() { path.join("table.csv") } else { path }
}

pub fn text(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

fn load(name: &str) -> NamedInstance {
    read_instance(path(name)).unwrap()
}

fn stops(named: &NamedInstance) -> String {
    let mut stops: Vec<_> =
        cheapest(named).unwrap().nodes().iter().map(|&n| named.label(n)).collect();
    stops[1..].sort();
    stops.join(" ")
}

#[test]
fn each_file_has_its_optimum_and_notes_what_is_assumed() {
    let cases: &[(&str, f64, &[&str])] = &[
        ("aisles.csv", 30.0, &[]),
        ("matrix-tabs-thousands-points", 651.4, &["`1.200` is read as a decimal", "means 1200"]),
        ("matrix-upper-triangle-zeros", 25.0, &["half the matrix is zero"]),
        ("tsplib-unit-square-cost-0.tsp", 0.0, &["erases distances", "`METRIC: euclidean`"]),
        ("matrix-quoted-line-break", 51.0, &[]),
        ("table-two-line-name.csv", 10.0, &[]),
        (
            "table-plain-tsp-no-family.csv",
            393.2684,
            &["every row is visited", "`P0`, the first row"],
        ),
        (
            "headerless-id-x-y.txt",
            393.2684,
            &["`name,x,y`", "every row is visited", "the first row"],
        ),
        ("table-gtsp-no-demand.csv", 131.6228, &["each family is visited once"]),
        ("table-sku-qty.csv", 131.6228, &["`Qty` counts pieces", "visited once"]),
        (
            "table-name-and-location.csv",
            131.6228,
            &["`name` is taken for the name, not `location`"],
        ),
        ("table-r-NA-demand.csv", 131.6228, &[]),
        ("table.xlsx", 131.6228, &[]),
        ("table-one-bin-two-products.csv", 10.0, &["one stop"]),
        ("named-matrix-alone.csv", 51.0, &["every row is visited", "`Dock`, the first row"]),
        ("bare-matrix-alone.csv", 51.0, &["numbered from 1"]),
        ("matrix-with-missing-legs.csv", 51.0, &["2 legs have no cost"]),
        ("matrix-from-to-rows", 51.0, &[]),
        ("matrix-pandas-default-labels", 51.0, &["follows the order"]),
        ("matrix-lower-triangle-blank", 57.0, &["mirrored"]),
        ("tsplib-zero-based-nodes.tsp", 393.0, &["visits every node"]),
    ];
    for &(name, optimum, notes) in cases {
        let named = load(name);
        assert_optimum(&named, optimum);
        notes.iter().for_each(|note| assert_noted(&named, note));
        assert!(!notes.is_empty() || named.notes.is_empty(), "{name}: {:?}", named.notes);
    }
}

#[test]
fn places_on_the_globe_are_measured_on_it() {
    for name in ["table-city-lat-lon.csv", "table-lat-lon-in-one-cell.csv"] {
        let named = load(name);
        assert_eq!(format!("{:.3}", cheapest(&named).unwrap().cost()), "12.991");
        assert_eq!((named.label(4).as_str(), named.on_globe), ("P4", true));
    }
    assert_optimum(&load("tsplib-geom.tsp"), 13_008.0);
    assert_noted(&load("tsplib-geo-off-the-globe.tsp"), "not degrees and minutes");
}

#[test]
fn the_right_places_are_the_stops() {
    assert_eq!(stops(&load("aisles.csv")), "Dock A-08 A-15");
    assert_eq!(stops(&load("table-one-bin-two-products.csv")), "Dock A1");
    assert_eq!(stops(&load("table-two-line-name.csv")), "Dock Corner shop 12 High St");
}

#[test]
fn doing_as_a_note_says_gives_the_other_reading() {
    let degrees = text("table-xy-are-degrees-wrong-stop.csv");
    assert_noted(&read(&degrees).unwrap(), "look like degrees");
    for changed in
        [edit(&degrees, "X,Y", "longitude,latitude"), format!("distance: great-circle\n{degrees}")]
    {
        let named = read(changed).unwrap();
        assert_optimum(&named, 5.5749);
        assert_eq!(stops(&named), "Depot East");
    }
    let exact = edit(&text("tsplib-unit-square-cost-0.tsp"), "TYPE", "METRIC: euclidean\nTYPE");
    assert_optimum(&read(exact).unwrap(), 1.2096);

    let table = "name\nDock\nA\nB\nC";
    let thousands = text("matrix-tabs-thousands-points/thousands-points-tab.matrix.csv");
    assert_optimum(&read_beside(table, thousands.replace('.', "")).unwrap(), 1500.0);
    assert_noted(&read_beside("name\nA\nB", "0 1.200\n1.400 0").unwrap(), "means 1200");
    let zeros = text("matrix-upper-triangle-zeros/upper-triangle-zeros.matrix.csv");
    assert_optimum(&read_beside(table, zeros.replace(",0", ",")).unwrap(), 57.0);
}

#[test]
fn numbers_that_label_a_matrix_are_not_read_as_its_costs() {
    let error = read_instance(path("matrix-numeric-labels-read-as-costs")).unwrap_err();
    assert_blames(&error, 1, "no column for `105`");
}

#[test]
fn concordes_tour_is_checked() {
    let tour = read_tour(path("tour-concorde.sol"), &load("tsplib-zero-based-nodes.tsp"));
    assert_eq!(tour.unwrap().cost(), 412.0);
}
