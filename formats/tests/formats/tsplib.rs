use std::fs;

use ftsp_formats::{ReadOptions, read_instance, read_instance_with, read_tour};
use ftsp_model::{Metric, NamedInstance, Tour};

use crate::support::{
    FIVE, TSPLIB, assert_edits_refused, assert_optimum, edit, file, read, tour, tsplib_folder,
};

/// TSPLIB's optimum for each of its optimal tours, and that of the wheel's own cn11.
const OPTIMA: &str = "a280 2579 att48 10628 bayg29 1610 bays29 2020 berlin52 7542 brg180 1950 \
    ch130 6110 ch150 6528 cn11 9547 eil101 629 eil51 426 eil76 538 fri26 937 gr120 6942 \
    gr202 40160 gr24 1272 gr48 5046 gr666 294358 gr96 55209 kroA100 21282 kroC100 20749 \
    kroD100 21294 lin105 14379 pcb442 50778 pr1002 259045 pr76 108159 rd100 7910 st70 675 \
    tsp225 3916 ulysses16 6859 ulysses22 7013";

fn installed(ending: &str) -> Vec<std::path::PathBuf> {
    assert!(TSPLIB.is_installed());
    let paths = fs::read_dir(tsplib_folder()).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.to_string_lossy().ends_with(ending)).collect()
}

#[test]
fn every_tsplib_file_loads_as_a_plain_tsp() {
    for (ending, count, symmetric) in [(".tsp", 92, true), (".atsp", 19, false)] {
        let paths = installed(ending);
        assert_eq!(paths.len(), count);
        for path in paths {
            let NamedInstance { instance, notes, .. } = read_instance(&path).unwrap();
            assert_eq!(notes.len(), 0, "{path:?}: {notes:?}");
            assert_eq!(instance.visits(), instance.nodes() - 1, "{path:?}");
            assert_eq!(instance.is_symmetric(), symmetric, "{path:?}");
        }
    }
}

#[test]
fn every_optimal_tour_costs_the_published_optimum() {
    let words: Vec<_> = OPTIMA.split_whitespace().collect();
    assert_eq!(words.len(), 2 * installed(".opt.tour").len());
    for pair in words.chunks(2) {
        let path = TSPLIB.file(pair[0]).unwrap();
        let tour = read_tour(path.with_extension("opt.tour"), &read_instance(&path).unwrap());
        assert_eq!(tour.unwrap().cost().to_string(), pair[1], "{}", pair[0]);
    }
}

#[test]
fn tours_in_file_order_cost_what_tsplib_gives_for_checking_distance_functions() {
    for (base, cost) in [("pcb442", 221_440.0), ("gr666", 423_710.0), ("att532", 309_636.0)] {
        let instance = read_instance(TSPLIB.file(base).unwrap()).unwrap().instance;
        assert_eq!(Tour::new(&instance, (0..instance.nodes()).collect()).unwrap().cost(), cost);
    }
}

#[test]
fn each_distance_type_follows_its_definition() {
    let cases = [
        ("EUC_2D", "3 4.2", 5.0),
        ("CEIL_2D", "3 4.2", 6.0),
        ("EUC_3D", "2 3 6.1", 7.0),
        ("MAN_2D", "3.3 -4.3", 8.0),
        ("MAN_3D", "1 2 -3.4", 6.0),
        ("MAX_2D", "3 -4.6", 5.0),
        ("MAX_3D", "1 2 7.2", 7.0),
        ("ATT", "30 40", 16.0),
        ("GEO", "0 1.30", 167.0),
        ("XRAY1", "350 4 5", 1000.0),
        ("XRAY2", "350 4 5", 800.0),
    ];
    for (kind, point, cost) in cases {
        let origin = " 0".repeat(point.split(' ').count());
        let text = format!(
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n2 {point}\n1{origin}"
        );
        assert_eq!(read(text).unwrap().instance.cost(0, 1), cost, "{kind}");
    }
}

#[test]
fn each_layout_gives_the_same_matrix() {
    let full = "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0";
    let layouts = [
        ("FULL_MATRIX", full),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "9 1 2 3 9 4 5 9 6 9"),
        ("LOWER_DIAG_COL", "9 1 2 3 9 4 5 9 6 9"),
        ("LOWER_DIAG_ROW", "9 1 9 2 4 9 3 5 6 9"),
        ("UPPER_DIAG_COL", "9 1 9 2 4 9 3 5 6 9"),
    ];
    for (layout, costs) in layouts {
        let header = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT";
        let instance =
            read(format!("{header}: {layout}\nEDGE_WEIGHT_SECTION\n{costs}")).unwrap().instance;
        let cells: Vec<_> =
            (0..16).map(|cell| instance.cost(cell / 4, cell % 4).to_string()).collect();
        assert_eq!(cells.join(" "), full, "{layout}");
    }
}

#[test]
fn with_families_costs_are_euclidean_and_the_user_is_told() {
    let named = read(edit(FIVE, "EUC_2D", "GEO")).unwrap();
    assert_eq!(named.instance.cost(1, 4), 10f64.sqrt());
    assert!(named.notes[0].contains("the header says GEO"));
}

#[test]
fn an_option_or_a_metric_line_overrules_the_literature() {
    let mut options = ReadOptions::default();
    options.header_metric = true;
    let by_option = read_instance_with(file(FIVE), &options).unwrap();
    let by_line = read(edit(FIVE, "TYPE: TSP", "METRIC: rounded")).unwrap();
    for named in [by_option, by_line] {
        assert_eq!(named.instance.cost(1, 4), 3.0);
        assert!(named.notes.is_empty());
    }
}

#[test]
fn a_matrix_with_a_picture_keeps_its_costs() {
    let matrix =
        "EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3 4 5 6 7 8 9 10";
    let named = read(edit(FIVE, "EUC_2D", matrix)).unwrap();
    assert_eq!(named.instance.cost(0, 1), 1.0);
    assert_eq!(named.display.unwrap()[1], [3.0, 4.0]);
}

#[test]
fn a_quarter_of_a_great_circle_is_ten_thousand_kilometres() {
    let quarter = Metric::GreatCircle.cost([0.0, 170.0, 0.0], [0.0, -100.0, 0.0]);
    assert!((quarter - 10_007.557).abs() < 0.001, "{quarter}");
}

pub const SETS: &str = "TYPE  GTSP (a remark)\nDIMENSION : 4\nGTSP_SETS : 2\nEDGE_WEIGHT_TYPE : EUC_2D\n\
    NODE_COORD_SECTION\n1 0 0\n2 30 40.2\n3 60 80\n4 300 0\nGTSP_SET_SECTION:\n1 1 2 -1\n2 4\n3 -1\nEOF\n\
    1 [A] The first place\n";

#[test]
fn sets_are_visited_once_each_with_no_depot_and_rounded_as_the_header_says() {
    assert_optimum(&read(SETS).unwrap(), 100.0);
    assert_eq!(tour(SETS, "TOUR_SECTION\n3\n2\n-1").unwrap().cost(), 100.0);
    assert_optimum(&read(edit(SETS, "GTSP_SETS : 2", "METRIC: manhattan")).unwrap(), 139.6);
    let asymmetric = "TYPE: AGTSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
        EDGE_WEIGHT_SECTION\n99 1 8 2 99 3 9 4 99\nGTSP_SET_SECTION\n0 0 1 -1\n1 2 -1";
    assert_optimum(&read(asymmetric).unwrap(), 7.0);
    assert_edits_refused(
        SETS,
        &[
            ("SETS : 2", "SETS : 3", 3, "the section has 2"),
            ("2 4\n", "2 5\n", 12, "no node 5"),
            ("2 4\n", "2 4 1\n", 12, "already in set `1`"),
            ("2 4\n", "2\n", 13, "node 4 is in no set"),
            ("3 -1", "3", 13, "cut short"),
            ("1 1 2 -1", "1 -1", 11, "no nodes"),
            ("GTSP_SET_SECTION:\n1 1 2 -1\n2 4\n3 -1\n", "", 11, "without a GTSP_SET_SECTION"),
        ],
    );
}

#[test]
fn a_file_means_what_tsplib_says_even_where_its_coordinates_look_otherwise() {
    let paris = "1 48.8566 2.3522\n2 48.8606 2.3376\n3 48.853 2.3499";
    for (kind, points, cost) in [
        ("EUC_2D", paris, 0.0),
        ("CEIL_2D", "1 0 0\n2 0.1 0.2\n3 0.3 0.1", 1.0),
        ("MAN_2D", "1 0 840\n2 1.250 840\n3 960 840", 1.0),
    ] {
        let text = format!("DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{points}");
        let named = read(text).unwrap();
        assert_eq!((named.instance.cost(0, 1), named.notes.len()), (cost, 0), "{kind}");
    }
}
