use ftsp_formats::{WriteError, read_instance, write_matrix, write_tsplib};
use ftsp_model::{Costs, Family, Instance, NamedInstance};
use ftsp_suite::generate;

use crate::support::{FIVE, FOUR, assert_blames, assert_edits_refused, file, gzip, read, tour};

// The limits as the manual states them.
const MAX_NODES: usize = 100_000;
const MAX_MATRIX_NODES: usize = 5_000;
const MAX_FILE_BYTES: u64 = 256 << 20;

#[test]
fn a_header_that_claims_too_much_is_refused_at_that_line() {
    assert_edits_refused(
        FOUR,
        &[
            ("3 2 2", "5000 2 2", 1, "limit of 5000"),
            ("3 2 2", "18446744073709551615 2 2", 1, "limit of 5000"),
            ("3 2 2", "3 4000000000 2", 1, "cannot fill"),
            ("2 1\n", "4000000000 4000000000\n", 1, "add up to"),
        ],
    );
    assert_edits_refused(
        FIVE,
        &[
            ("DIMENSION: 5", "DIMENSION: 100001", 4, "limit of 100000"),
            ("DIMENSION: 5", "DIMENSION: 99999999999999999999999", 4, "too large"),
            ("5\nEDGE_WEIGHT_TYPE: EUC_2D", "5001\nEDGE_WEIGHT_TYPE: EXPLICIT", 4, "limit of 5000"),
        ],
    );
}

#[test]
fn a_file_above_the_size_limit_is_refused_packed_or_not() {
    let sparse = file("");
    sparse.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    assert_blames(&read_instance(sparse).unwrap_err(), None, "limit of 256 MiB");
    let packed = gzip(vec![b' '; 1 << 20]).repeat(1 + (MAX_FILE_BYTES >> 20) as usize);
    assert_blames(&read(packed).unwrap_err(), None, "limit of 256 MiB");
}

#[test]
fn the_largest_instance_is_written_and_read_as_coordinates() {
    let largest = generate::uniform_points(MAX_NODES, 1).unwrap();
    let mut written = Vec::new();
    write_tsplib(&mut written, &largest).unwrap();
    let instance = read(written).unwrap().instance;
    assert!(matches!(instance.costs(), Costs::Points(..)));
    assert_eq!(instance.content_hash(), largest.instance.content_hash());
    assert!(matches!(write_matrix(Vec::new(), &instance), Err(WriteError::TooLargeForMatrix(_))));
}

#[test]
fn nothing_is_written_of_a_file_too_large_to_read_back() {
    // Each cost takes 301 digits.
    let costs = Costs::Matrix(vec![1e300; 1000 * 1000]);
    let named =
        NamedInstance::new("x", Instance::new(costs, Family::consecutive([(999, 1)])).unwrap());
    let mut out = Vec::new();
    assert!(matches!(write_matrix(&mut out, &named.instance), Err(WriteError::TooLargeForFile)));
    assert!(matches!(write_tsplib(&mut out, &named), Err(WriteError::TooLargeForFile)));
    assert!(out.is_empty());
}

#[test]
fn a_table_is_refused_at_the_first_row_too_many() {
    let rows: String = (0..MAX_MATRIX_NODES + 9).map(|row| format!("{row},f,1\n")).collect();
    let error = read(format!("matrix: m.csv\nname,family,demand\n{rows}")).unwrap_err();
    assert_blames(&error, MAX_MATRIX_NODES + 3, "limit of 5000");
}

#[test]
fn there_is_a_limit_to_rows_and_to_the_places_that_legs_join() {
    let error = read(format!("x,y\n{}", "0,0\n".repeat(2 * MAX_NODES + 1))).unwrap_err();
    assert_blames(&error, 2 * MAX_NODES + 2, "limit of 200000");
    let legs: String = (0..MAX_MATRIX_NODES).map(|place| format!("hub,{place},1\n")).collect();
    assert_blames(
        &read(format!("from,to,cost\n{legs}")).unwrap_err(),
        MAX_MATRIX_NODES + 1,
        "limit of 5000",
    );
}

#[test]
fn an_endless_row_is_refused_even_when_it_spans_lines() {
    let error = read(format!("name,x,y,family,demand\n{}", "\"\n\",".repeat(1 << 19))).unwrap_err();
    assert_blames(&error, 2, "limit of 1 MiB");
}

#[test]
fn an_endless_tour_is_refused() {
    let nodes = "1,".repeat(11 * MAX_NODES);
    for content in [format!("{{\"tour\": [{nodes}1]}}"), format!("TOUR_SECTION\n{nodes}-1")] {
        assert!(tour(FIVE, content).unwrap_err().to_string().contains("more nodes than"));
    }
}

#[test]
fn lists_that_go_on_and_on_are_refused_at_their_limits() {
    let products =
        format!("a,1,2,{}\n", Vec::from_iter((0..100_001).map(|it| it.to_string())).join(";"));
    let cases = [
        (format!("cross-aisles: {}\nx,y\n0,0", "1 ".repeat(1 << 20)), "limit of 1 MiB"),
        (format!("[[{}0]]", "0,".repeat(26_000_000)), "more than the limit"),
        (format!("[{}{{}}]", "{},".repeat(1_000_000)), "more than the limit"),
        (format!("from,to,cost\n{}", "a,b,1\n".repeat(200_001)), "limit of 200000"),
        (format!("name,x,y,product\nD,0,0,depot\n{}", products.repeat(2)), "limit of 200000"),
        (format!("name,x,y\n\"{}", "a\n".repeat(1 << 20)), "limit of 1 MiB"),
    ];
    for (content, cause) in cases {
        let error = read(content).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}
