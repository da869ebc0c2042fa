use ftsp_formats::read_instance;

use crate::support::{
    FIVE, FIVE_TOUR, FOUR, assert_blames, assert_edits_refused, edit, file, gzip, read,
};

#[test]
fn a_message_names_the_file_the_line_and_the_cause() {
    let file = file(edit(FOUR, "7 8", "7 l8"));
    let message = format!("{}, line 6: expected a number, found `l8`", file.path().display());
    assert_eq!(read_instance(&file).unwrap_err().to_string(), message);
    assert!(read_instance("no/such.tsp").unwrap_err().to_string().starts_with("no/such.tsp: "));
}

#[test]
fn mistakes_in_a_matrix_file_get_their_line_and_cause() {
    assert_edits_refused(
        FOUR,
        &[
            ("3 2 2", "3 2", 1, "customers, families and visits"),
            ("3 2 2", "3 2 x", 1, "whole number"),
            ("3 2 2", "3 2 3", 1, "visits add up to 2"),
            ("3 2 2", "4 2 2", 1, "sizes add up to 3"),
            ("2 1\n1 1", "2 1 1\n1 1", 2, "expected 2 sizes"),
            ("2 1\n1 1", "3 0\n1 1", 2, "family 2 has no members"),
            ("1 1\n", "1 2\n", 3, "family 2 needs 2 visits but its size is 1"),
            ("1.5", "NaN", 4, "not a number"),
            ("1.5", "inf", 4, "infinite"),
            ("1.5", "1e308", 4, "overflow"),
            ("1.5", "1,5", 4, "use one decimal mark"),
            ("1206", "l206", 5, "expected a number"),
            ("1206", "1206 7", 5, "5 costs, but there are 4 nodes"),
            ("10 11 12 0\n", "", 6, "cut short"),
            ("12 0\n", "12 0\n13", 8, "`13` follows the 16 costs"),
        ],
    );
}

#[test]
fn mistakes_in_a_tsplib_file_get_their_line_and_cause() {
    assert_edits_refused(
        FIVE,
        &[
            ("TYPE: TSP", "TYPE: CVRP", 3, "not supported"),
            ("DIMENSION: 5", "DIMENSION: 0", 4, "depot"),
            ("DIMENSION: 5", "DIMENSION: 4", 11, "no node 5"),
            ("DIMENSION: 5", "DIMENSION: 6", 11, "node 6 has no coordinates"),
            ("DIMENSION: 5", "DIMENSION: 5\nDIMENSION: 6", 5, "but `5` on line 4"),
            ("EUC_2D", "SPECIAL", 5, "not supported"),
            ("2 3 4", "2 3", 8, "2 coordinates"),
            ("2 3 4", "1 3 4", 8, "listed twice"),
            ("2 3 4", "2 inf 4", 8, "finite"),
            ("FAMILY_SECTION", "FAMILIES", 12, "found `FAMILIES`"),
            ("FAMILY_SECTION", "EOF\nFAMILIES", 14, "in no section"),
            ("EOF", "FIXED_EDGES_SECTION", 16, "not supported"),
            ("EOF", "FAMILY_SECTION", 16, "a second"),
            ("3 2\n", "4 2\n", 13, "sizes add up to 5"),
            ("3 2\n", "3 4\n", 14, "needs 4 visits but its size is 3"),
            ("1 1\nEOF", "", 14, "cut short"),
            ("EOF", "1 1", 16, "only 2 families"),
        ],
    );
}

#[test]
fn a_comma_that_may_group_thousands_is_not_guessed_at() {
    let whole_numbers = FOUR.replace('.', "");
    assert_edits_refused(&whole_numbers, &[("1206", "1,206", 5, "decimals or thousands")]);
    let decimal_commas = edit(&FOUR.replace('.', ","), "1206", "1,206");
    assert_eq!(read(decimal_commas).unwrap().instance.cost(1, 3), 1.206);
}

#[test]
fn other_kinds_of_file_are_named_for_what_they_are() {
    let cases: [(&[u8], _, _); 8] = [
        (b" \n\n", None, "empty"),
        (b"Dear reader", Some(1), "not an instance"),
        (FIVE_TOUR.as_bytes(), Some(4), "a tour, not an instance"),
        (b"PK\x03\x04", None, "workbook"),
        (b"\x7fELF\x02\x01\x01\0", Some(1), "not text"),
        (b"\xef\xbb\xbfone\ntw\xff", Some(2), "not text in UTF-8"),
        (b"\xc3\xa9\xc3\xa9\xc3\xa9\n\xe9", Some(2), "not text in UTF-8"),
        (&gzip(FIVE)[..40], None, "damaged or cut short"),
    ];
    for (content, line, cause) in cases {
        assert_blames(&read(content).unwrap_err(), line, cause);
    }
}
