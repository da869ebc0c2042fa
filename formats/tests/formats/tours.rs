use ftsp_formats::{TourFileError, write_tour};

use crate::support::{FIVE, FIVE_TOUR, WAREHOUSE, assert_blames, edit, tour};

#[test]
fn json_and_tsplib_files_give_the_same_tour_and_its_true_cost() {
    let from_json = tour(FIVE, r#"{"cost": 1, "tour": [0, 1.0, 2, 4], "seed": 1}"#).unwrap();
    assert_eq!(from_json.cost(), 5.0 + 28.25f64.sqrt() + 51.25f64.sqrt() + 5.0);
    assert_eq!(tour(FIVE, FIVE_TOUR).unwrap(), from_json);
    let mut written = Vec::new();
    write_tour(&mut written, "two\nlines", &from_json).unwrap();
    assert_eq!(tour(FIVE, written).unwrap(), from_json);
}

#[test]
fn a_cycle_may_start_anywhere_and_be_closed() {
    assert_eq!(tour(FIVE, "TOUR_SECTION 3 5 1 2 3 -1 -1").unwrap().nodes(), [0, 1, 2, 4]);
}

#[test]
fn numbers_count_from_zero_if_one_of_them_is_zero() {
    let lists = [
        "TOUR_SECTION\n0 1 2 4 -1",
        "4\n0 1\n2 4",
        "0 1 2 4 0",
        "[2, 4, 0, 1]",
        "1\n2\n3\n5",
        "4\n0\n1\n2",
    ];
    for list in lists {
        assert_eq!(tour(FIVE, list).expect(list).nodes(), [0, 1, 2, 4], "{list}");
    }
}

#[test]
fn where_names_are_numbers_only_concordes_numbers_are_nodes() {
    let table = "3 0 0\n1 3 4\n2 6 8\n4 9 9";
    for list in ["3\n4\n1\n2", "3 4 1 2", "4\n0 3 1 2", "4\n0\n3\n1\n2"] {
        assert_eq!(tour(table, list).expect(list).nodes(), [0, 3, 1, 2], "{list}");
    }
}

#[test]
fn a_routes_table_is_read_back() {
    let odd = edit(WAREHOUSE, "Rack A1", "=A1;-2");
    let route = "stop,name,picks,leg,total\n0,Dock,,0,0\n1,'=A1;'-2,bolts,5,5\n\
                 2,\"Bay 7, north\",paint,10,15\n3,Rack A3,bolts,11,26\n4,Dock,,5,31\n";
    assert_eq!(tour(&odd, route).unwrap().nodes(), [0, 1, 4, 5]);
    assert_eq!(tour(FIVE, "stop;name\n0;0\n1;1\n2;2\n3;4\n4;0").unwrap().nodes(), [0, 1, 2, 4]);
}

#[test]
fn only_a_route_that_returns_may_be_listed_from_anywhere() {
    let shaped = |line: &str| format!("{line}\n,A,B,C\nA,0,1,\nB,2,0,3\nC,4,5,0");
    assert_eq!(tour(&shaped("depot: none"), "B\nC\nA\nB").unwrap().cost(), 8.0);
    assert_eq!(tour(&shaped("end: anywhere"), "A\nB\nC").unwrap().cost(), 4.0);
    for (line, names, cause) in [
        ("end: anywhere", "B\nC\nA", "does not start at the depot, `A`"),
        ("end: anywhere", "A\nB\nC\nA", "`A` is visited twice"),
        ("end: B", "A\nB\nC", "does not end at `B`"),
        ("", "A\nC\nB", "no leg from `A` to `C`"),
    ] {
        let error = tour(&shaped(line), names).unwrap_err();
        assert!(
            matches!(&error, TourFileError::Invalid(it) if it.cause.contains(cause)),
            "{error}"
        );
    }
}

#[test]
fn a_tour_may_list_the_users_names() {
    let names = "Monday's round\nDock\nrack a1\n# then, north\n\n\"Bay 7, north\"\nRack A3\nDock\n";
    assert_eq!(tour(WAREHOUSE, names).unwrap().nodes(), [0, 1, 4, 5]);
}

#[test]
fn a_name_may_hold_braces_or_quotation_marks() {
    let odd = edit(&edit(WAREHOUSE, "Rack A1", "{A1}"), "Rack A3", "Pipe 6\"");
    let names = "Dock\n{A1}\nCafé shelf\n\"Pipe 6\"\"\",,\n";
    assert_eq!(tour(&odd, names).unwrap().nodes(), [0, 1, 2, 5]);
}

#[test]
fn a_json_tour_is_refused_once_its_numbers_stand_for_other_locations() {
    let json =
        r#"{"tour": [0, 1, 2, 5], "tour_names": ["Dock", "Rack A1", "Café shelf", "Rack A3"]}"#;
    assert_eq!(tour(WAREHOUSE, json).unwrap().nodes(), [0, 1, 2, 5]);
    let sorted = edit(&edit(WAREHOUSE, "A2", "A3"), "A3,0", "A2,0");
    let error = tour(&sorted, json).unwrap_err().to_string();
    assert!(error.contains("node 5 is `Rack A3` in this tour but `Rack A2`"), "{error}");
}

#[test]
fn an_invalid_tour_is_explained_in_the_files_own_terms() {
    let cases = [
        (FIVE, edit(FIVE_TOUR, "3\n5", "2\n5"), Some(7), "node 2 is visited twice"),
        (
            FIVE,
            edit(FIVE_TOUR, "3\n5", "6\n5"),
            Some(7),
            "node 6 does not exist: the nodes are 1 to 5",
        ),
        (FIVE, edit(FIVE_TOUR, "3\n5", "5"), None, "family 1 needs 2 visits but gets 1"),
        (FIVE, r#"{"tour": [1, 0, 2, 4]}"#.into(), None, "start at the depot, node 0"),
        (WAREHOUSE, "Dock\nRack A1\nRack A2".into(), None, "family paint needs 1"),
        (WAREHOUSE, r#"{"tour": [0, 1, 1]}"#.into(), None, "`Rack A1` is visited twice"),
    ];
    for (instance, content, line, cause) in cases {
        match tour(instance, content) {
            Err(TourFileError::Invalid(error)) => assert_blames(&error, line, cause),
            other => panic!("{cause}: {other:?}"),
        }
    }
}

#[test]
fn a_malformed_file_is_unreadable_and_not_invalid() {
    let cases = [
        (FIVE, "TOUR_SECTION\n1\n2\n3", Some(4), "cut short"),
        (FIVE, "4\n0 1 2", Some(1), "counts 4 nodes, but 3 follow"),
        (WAREHOUSE, "stop,name\n2,Dock\n1,Rack A1", Some(3), "not in the order"),
        (WAREHOUSE, "1 2 3 6", Some(1), "not a tour"),
        (FIVE, "TOUR_SECTION\n1 2 3 5 -1\n1 3 2 5 -1", Some(3), "follows the -1"),
        (FIVE, "Result\n{\n\"tour\": [0, 1.5]}", Some(3), "1.5 is not one"),
        (FIVE, "{\"cost\": 3}", Some(1), "missing field `tour`"),
        (FIVE, "{\"tour\"\n: [0, 1", Some(2), "EOF while parsing"),
        (FIVE, "0 1 2 four", Some(1), "not a tour"),
        (FIVE, FIVE, None, "no TOUR_SECTION"),
        (WAREHOUSE, "Dock\nRack Z", Some(2), "no location is named `Rack Z`"),
    ];
    for (instance, content, line, cause) in cases {
        match tour(instance, content) {
            Err(TourFileError::Unreadable(error)) => assert_blames(&error, line, cause),
            other => panic!("{cause}: {other:?}"),
        }
    }
}
