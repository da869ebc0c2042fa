//! Files as people have them, each with its right answer.

use std::fs;
use std::path::{Path, PathBuf};

use ftsp_formats::{read_instance, read_tour};
use ftsp_model::NamedInstance;

use crate::support::{
    assert_blames, assert_optimum, cheapest, chosen, chosen_at, chosen_beside, edit, read,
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
fn each_file_has_its_optimum_and_needs_no_note() {
    let cases = [
        ("aisles.csv", 30.0),
        ("tsplib-unit-square-cost-0.tsp", 0.0),
        ("matrix-quoted-line-break", 51.0),
        ("table-two-line-name.csv", 10.0),
        ("table-plain-tsp-no-family.csv", 393.2684),
        ("headerless-id-x-y.txt", 393.2684),
        ("table-gtsp-no-demand.csv", 131.6228),
        ("table-sku-qty.csv", 131.6228),
        ("table-name-and-location.csv", 131.6228),
        ("table-r-NA-demand.csv", 131.6228),
        ("table.xlsx", 131.6228),
        ("table-one-bin-two-products.csv", 10.0),
        ("named-matrix-alone.csv", 51.0),
        ("bare-matrix-alone.csv", 51.0),
        ("matrix-with-missing-legs.csv", 51.0),
        ("matrix-from-to-rows", 51.0),
        ("matrix-pandas-default-labels", 51.0),
        ("matrix-lower-triangle-blank", 57.0),
        ("tsplib-zero-based-nodes.tsp", 393.0),
    ];
    for (name, optimum) in cases {
        let named = load(name);
        assert_optimum(&named, optimum);
        assert!(named.notes.is_empty(), "{name}: {:?}", named.notes);
    }
}

#[test]
fn places_on_the_globe_are_measured_on_it() {
    let in_one_cell =
        chosen_at(&path("table-lat-lon-in-one-cell.csv"), "column lat-lon=coordinates");
    for named in [load("table-city-lat-lon.csv"), in_one_cell] {
        assert_eq!(format!("{:.3}", cheapest(&named).unwrap().cost()), "12.991");
        assert_eq!((named.label(4).as_str(), named.on_globe), ("P4", true));
    }
    assert_optimum(&load("tsplib-geom.tsp"), 13_008.0);
    assert_eq!(load("tsplib-geo-off-the-globe.tsp").instance.costs().name(), "geo");
}

#[test]
fn the_right_places_are_the_stops() {
    assert_eq!(stops(&load("aisles.csv")), "Dock A-08 A-15");
    assert_eq!(stops(&load("table-one-bin-two-products.csv")), "Dock A1");
    assert_eq!(stops(&load("table-two-line-name.csv")), "Dock Corner shop 12 High St");
}

#[test]
fn an_option_or_a_heading_settles_what_a_file_leaves_open() {
    let degrees = text("table-xy-are-degrees-wrong-stop.csv");
    let headed = read(edit(&degrees, "X,Y", "longitude,latitude")).unwrap();
    for named in [headed, chosen(degrees, "distance great-circle")] {
        assert_optimum(&named, 5.5749);
        assert_eq!(stops(&named), "Depot East");
    }
    let exact = edit(&text("tsplib-unit-square-cost-0.tsp"), "TYPE", "METRIC: euclidean\nTYPE");
    assert_optimum(&read(exact).unwrap(), 1.2096);

    let thousands = path("matrix-tabs-thousands-points");
    assert_optimum(&chosen_at(&thousands, "decimal comma"), 1500.0);
    assert_optimum(&chosen_at(&thousands, "decimal point"), 651.4);
    assert_optimum(&chosen_beside("name\nA\nB", "0 1.200\n1.400 0", "decimal comma"), 2600.0);
    assert_optimum(&chosen_at(&path("matrix-upper-triangle-zeros"), "no-leg 0"), 57.0);
}

#[test]
fn numbers_that_label_a_matrix_are_not_read_as_its_costs() {
    let error = read_instance(path("matrix-numeric-labels-read-as-costs")).unwrap_err();
    assert_blames(&error, 1, "may be names or costs");
}

#[test]
fn concordes_tour_is_checked() {
    let tour = read_tour(path("tour-concorde.sol"), &load("tsplib-zero-based-nodes.tsp"));
    assert_eq!(tour.unwrap().cost(), 412.0);
}
