//! Files after public reports of wrong answers. Their costs are from an independent dynamic
//! programme, in kilometres on the globe.

use std::path::{Path, PathBuf};

use ftsp_formats::{read_instance, read_instance_with};

use crate::support::{assert_blames, assert_optimum, cheapest, chosen_at, options, spelt};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases").join(name)
}

/// Files with one reading, and its cost.
const READ: [(&str, f64); 18] = [
    ("start-and-end-rows.csv", 344.7316),
    ("setting-other-words.csv", 229.7527),
    ("end-line-in-tsplib.tsp", 345.0),
    ("warehouse-pair-read-as-degrees.csv", 54.0265),
    ("x-and-y-in-two-units.csv", 471.2227),
    ("total-row.csv", 471.2227),
    ("pivot-grand-total.csv", 113.0),
    ("json-matrix-read-as-places.json", 1750.0),
    ("json-false-note.json", 113.0),
    ("osrm-permuted.json", 42000.0),
    ("google-routes.json", 28000.0),
    ("valhalla-reply.json", 113.0),
    ("places.geojson", 25.8626),
    ("places.gpx", 25.8626),
    ("matrix-with-id-and-name.csv", 113.0),
    ("stock-too-small.csv", 64.3363),
    ("quantity.csv", 18.0),
    ("zero-stock.csv", 18.0),
];

/// Files with several readings, one of those, and its cost.
#[rustfmt::skip]
const ASKED: [(&str, &str, f64); 30] = [
    ("category-drops-stops.csv", "column family=none", 25.8626),
    ("family-and-sku.csv", "column family=sku", 18.0),
    ("first-row-depot.csv", "column family=sku & depot none", 2.0),
    ("clusters-with-no-depot.csv", "column family=cluster & depot none", 26.0328),
    ("two-orders.csv", "column order=none", 20.7296),
    ("no-aisles-line.csv", "cross-aisles 0 25", 56.0),
    ("degrees-under-x-y.csv", "distance great-circle", 25.8626),
    ("degrees-no-header.csv", "column latitude=2 & column longitude=3", 25.8626),
    ("pair-longitude-first.csv", "column lon-lat=coordinates", 25.8626),
    ("wkt-lat-lon-heading.csv", "column lon-lat=lat_lon", 2239.6344),
    ("z-column-ignored.csv", "column z=z", 93.0733),
    ("floors-on-one-plan.csv", "column floor=none", 24.0),
    ("pickup-and-drop-columns.csv", "column longitude=pickup_lon & column latitude=pickup_lat", 0.0),
    ("headless-demand-before-x.txt", "column x=3 & column y=4", 290.2352),
    ("edges-without-costs.csv", "column x=V1 & column y=V2", 13.6604),
    ("thousands-points-matrix.csv", "decimal comma", 5800.0),
    ("thousands-commas-quoted.csv", "decimal point", 5800.0),
    ("triangle-with-zeros.csv", "no-leg 0", 113.0),
    ("zero-for-no-road.csv", "no-leg 0", 113.0),
    ("minus-one-diagonal-and-gaps.csv", "no-leg -1", 113.0),
    ("dbl-max-for-no-road.json", "no-leg 1.7976931348623157e308", 113.0),
    ("corner-says-to-from.csv", "column to=1", 14.0),
    ("one-way-ring.csv", "legs one-way", 4.0),
    ("road-matrix-sheet-ignored.xlsx", "sheet Places & matrix Road km", 113.0),
    ("matrix-first-but-scratch-sheet-read.xlsx", "sheet km", 113.0),
    ("vroom-jobs-ignored.json", "column cost=matrix", 113.0),
    ("short-pick-list-with-pairs.csv", "distance euclidean", 68.3234),
    ("misspelt-latitude.csv", "column latitude=Latittude & column longitude=Longitude", 25.8626),
    ("east-north-headings.csv", "column x=E & column y=N", 5890.284),
    ("allocated.csv", "column family=none", 18.0),
];

/// Files that cannot be read as they are meant, with the line and the cause.
const REFUSED: [(&str, Option<usize>, &str); 9] = [
    ("settings-unknown.csv", Some(3), "`one-way: 0 6` is not an option"),
    ("failed-geocode-at-0-0.csv", Some(8), "failed geocoder"),
    ("repeated-float-labels.csv", Some(1), "`0.0` has two columns"),
    ("formula-xlsxwriter.xlsx", Some(3), "never calculated"),
    ("formula-unsaved.xlsx", Some(3), "never calculated"),
    ("osrm-sources-are-not-destinations.json", None, "different places"),
    ("osrm-tile.json", None, "different places"),
    ("google-not-found.csv", None, "NOT_FOUND"),
    ("osrm-too-big.json", None, "Too many table coordinates"),
];

#[test]
fn a_file_with_one_reading_gives_its_cost_and_no_note() {
    for (name, cost) in READ {
        let named = read_instance(path(name)).unwrap();
        assert_optimum(&named, cost);
        assert!(named.notes.is_empty(), "{name}");
    }
}

#[test]
fn a_file_with_several_readings_gives_each_with_its_options() {
    for (name, reading, cost) in ASKED {
        assert_optimum(&chosen_at(&path(name), reading), cost);
        for other in read_instance(path(name)).unwrap_err().readings {
            let outcome = read_instance_with(path(name), &options(&spelt(&other)));
            assert!(outcome.is_ok(), "{name}: {outcome:?}");
        }
    }
}

#[test]
fn one_way_legs_are_walked_in_their_direction() {
    let ring = chosen_at(&path("one-way-ring.csv"), "legs one-way");
    let stops = Vec::from_iter(cheapest(&ring).unwrap().nodes().iter().map(|&it| ring.label(it)));
    assert_eq!(stops, ["Dock", "A", "B", "C"]);
}

#[test]
fn a_file_with_no_sound_reading_is_refused_for_its_true_cause() {
    for (name, line, cause) in REFUSED {
        assert_blames(&read_instance(path(name)).unwrap_err(), line, cause);
    }
}

#[test]
fn no_file_is_left_out() {
    let names = [&READ.map(|it| it.0)[..], &ASKED.map(|it| it.0), &REFUSED.map(|it| it.0)].concat();
    for file in std::fs::read_dir(path("")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(names.contains(&&*name) || name == "google-not-found.json", "{name}");
    }
}
