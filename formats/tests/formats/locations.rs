use std::fs;

use ftsp_formats::{ReadError, WriteError, read_instance, write_matrix};
use ftsp_model::{Family, NamedInstance};

use crate::support::{WAREHOUSE, assert_blames, assert_edits_refused, edit, read};

const NAMED_COSTS: &str = "from/to,B,Dock,Elsewhere,A\nA,1,2,99,\nDock,3,-,99,4\nB,0,5,99,6.5\n";

fn with_matrix(costs: &str) -> Result<NamedInstance, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    let locations = "matrix,our costs.csv,\nname,family,demand\nA,f,1\nDock,depot\nB,f\n";
    fs::write(folder.path().join("our costs.csv"), costs).unwrap();
    fs::write(folder.path().join("hall.csv"), locations).unwrap();
    read_instance(folder.path().join("hall.csv"))
}

#[test]
fn the_depot_comes_first_and_everything_keeps_its_name() {
    let named = read(WAREHOUSE).unwrap();
    let names = ["Dock", "Rack A1", "Café shelf", "Rack A2", "Bay 7, north", "Rack A3"];
    assert_eq!(named.labels.unwrap(), names);
    assert_eq!(named.family_labels.unwrap(), ["bolts", "paint"]);
    let bolts = Family { members: vec![1, 3, 5], visits: 2 };
    assert_eq!(named.instance.families(), [bolts, Family { members: vec![2, 4], visits: 1 }]);
    assert_eq!(named.instance.cost(0, 4), 15.0);
    assert_eq!(named.display.unwrap()[2], [6.5, 8.0]);
    assert!(named.notes.is_empty());
}

#[test]
fn scattered_families_are_not_written_as_consecutive_ones() {
    let written = write_matrix(Vec::new(), &read(WAREHOUSE).unwrap().instance);
    assert!(matches!(written, Err(WriteError::ScatteredFamilies)));
}

#[test]
fn a_line_above_the_header_chooses_the_distance() {
    for setting in ["distance: manhattan", "Distance,Manhattan,,,", "\"metric\";\"MANHATTAN\""] {
        assert_eq!(read(format!("{setting}\n{WAREHOUSE}")).unwrap().instance.cost(0, 1), 7.0);
    }
}

#[test]
fn latitude_and_longitude_give_kilometres_and_a_map() {
    let text = "Location,Lng,Lat (°),Depot,Family,Visits\nPole,5,90,no,far,1\nPort,20,0,yes,,\n";
    let named = read(text).unwrap();
    assert_eq!(named.instance.cost(0, 1).round(), 10_008.0);
    assert_eq!(named.display.unwrap(), [[20.0, 0.0], [5.0, 90.0]]);
    assert_edits_refused(
        text,
        &[("5,90", "5,120", 2, "not on the globe"), ("yes", "oui", 3, "`yes` or `no`")],
    );
}

#[test]
fn a_matrix_file_is_matched_by_name_or_else_by_row_order() {
    let names_last = "B,Dock,A,from\n1,2,0,A\n3,0,4,Dock\n0,5,6.5,B\n";
    for costs in [NAMED_COSTS, names_last, "Minutes\n0;2;1\n4;0;3\n6,5;5;0\n"] {
        let named = with_matrix(costs).unwrap();
        let cells: Vec<_> = (0..9).map(|cell| named.instance.cost(cell / 3, cell % 3)).collect();
        assert_eq!(cells, [0.0, 4.0, 3.0, 2.0, 0.0, 1.0, 5.0, 6.5, 0.0]);
        assert_eq!((named.name.as_str(), named.display), ("hall", None));
    }
}

#[test]
fn a_fault_in_the_matrix_file_names_that_file() {
    let edits = [
        (",A\n", ",Z\n", 1, "no column for `A`"),
        ("Elsewhere", "b", 1, "two columns"),
        ("B,0", "Z,0", 4, "no row for `B`"),
        ("B,0", "A,0", 4, "two rows"),
        ("Dock,3,-,99,4", "Dock,3", 3, "the cost to `A` is missing"),
        ("Dock,3", "Dock,-3", 3, "negative"),
    ];
    for (old, new, line, cause) in edits {
        let error = with_matrix(&edit(NAMED_COSTS, old, new)).unwrap_err();
        assert!(error.path.ends_with("our costs.csv"));
        assert_blames(&error, line, cause);
    }
}

#[test]
fn mistakes_in_a_table_get_their_line_and_cause() {
    assert_edits_refused(
        WAREHOUSE,
        &[
            (",y,", ",why,", 1, "no `y` column"),
            ("name", "distanse: manhattan\nname", 1, "not an option"),
            ("name", "distance: taxi\nname", 1, "not a metric"),
            ("name", "distance: att\nmatrix: m.csv\nname", 2, "not both"),
            ("name", "distance: great-circle\nname", 6, "not on the globe"),
            ("depot,", "depot,2", 4, "give it no demand"),
            ("5,bolts", "5,depot", 7, "second depot, after line 4"),
            ("Rack A3", "\n\nRACK A1", 9, "already a name on line 2"),
            ("bolts,2", "bolts,4", 2, "`bolts` needs 4 visits but its size is 3"),
            ("bolts,2", "bolts,1.5", 2, "whole number"),
            ("12,paint,1", "12,paint,2", 6, "2 here but 1 on line 3"),
            ("5,bolts,", "5", 7, "`family` cell is empty"),
            ("6.5", "NaN", 3, "finite"),
            ("1250.25", "1250,25", 5, "6 cells but the table has 5"),
            ("1250.25", "\"12,50.25\"", 5, "expected a number"),
            ("north\"", "north", 6, "never closed"),
        ],
    );
}

#[test]
fn a_warehouse_is_written_as_its_matrix_and_an_open_route_is_not_written() {
    let (named, mut file) = (read("cross-aisles: 0\nx,y\n0,3\n1,3\n2,5").unwrap(), Vec::new());
    ftsp_formats::write_tsplib(&mut file, &named).unwrap();
    assert_eq!(read(file).unwrap().instance.content_hash(), named.instance.content_hash());
    let open = read("end: anywhere\nx,y\n0,3\n1,3").unwrap();
    assert!(matches!(write_matrix(Vec::new(), &open.instance), Err(WriteError::Shape)));
}
