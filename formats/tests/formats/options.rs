//! The options of reading, given apart from a file and above its header.

use ftsp_formats::{ReadOptions, Value, read_table};

use crate::support::{FIVE, FOUR, assert_blames, assert_optimum, labels, options, read, read_with};

const ODD: &str = "Kunde;Ost;Nord;Ware\nA;3;4;f\nHof;0;0;\nB;1.500;2.000;f\nC;6;8;g";

#[test]
fn the_same_words_stand_above_a_header() {
    let all = "column x=ost & column y=3 & column name=Kunde & column family=Ware & decimal comma \
               & depot Hof & end anywhere & distance manhattan";
    let given = read_with(ODD, all).unwrap();
    assert_optimum(&given, 14.0);
    assert_eq!((labels(&given).as_str(), given.instance.cost(0, 2)), ("Hof A B C", 3500.0));
    let lines = Vec::from_iter(all.split(" & ").map(|option| option.replacen(' ', ": ", 1)));
    let above = read(format!("{}\n{ODD}", lines.join("\n"))).unwrap();
    assert_eq!((above.instance, above.labels), (given.instance, given.labels));
}

#[test]
fn an_option_overrides_its_line() {
    let table =
        "distance: aisles\ncross-aisles: 0\ndepot: B\nend: anywhere\nname,x,y\nA,0,4\nB,3,4";
    assert_optimum(&read(table).unwrap(), 11.0);
    for (option, cost, first) in [
        ("distance euclidean", 3.0, "B"),
        ("cross-aisles 5", 5.0, "B"),
        ("end depot", 22.0, "B"),
        ("depot A", 11.0, "A"),
    ] {
        let named = read_with(table, option).unwrap();
        assert_optimum(&named, cost);
        assert_eq!(named.label(0), first);
    }
}

#[test]
fn the_published_formats_take_the_options_that_can_apply() {
    assert_eq!(read_with(FIVE, "distance manhattan").unwrap().instance.cost(0, 1), 7.0);
    assert!(!read_with(FOUR, "no-leg 1206").unwrap().instance.cost(1, 3).is_finite());
    let plain = &FIVE[..FIVE.find("FAMILY_SECTION").unwrap()];
    assert!(!read_with(plain, "depot none & end anywhere").unwrap().instance.shape().depot);
    assert_blames(&read_with(FIVE, "depot 3").unwrap_err(), None, "fixes its depot");
    assert_blames(&read_with(FOUR, "distance manhattan").unwrap_err(), None, "is a matrix");
}

#[test]
fn a_wrong_option_is_named() {
    for (key, value, cause) in [
        ("colour", "red", "not an option"),
        ("column", "colour=red", "ROLE=HEADING"),
        ("column", "x", "ROLE=HEADING"),
        ("decimal", "dot", "`point` or `comma`"),
        ("encoding", "klingon", "windows-1252"),
        ("no-leg", "nan", "a number or `none`"),
        ("legs", "both", "`one-way` or `two-way`"),
        ("depot", " ", "needs a value"),
    ] {
        let error = ReadOptions::default().set(key, value).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_blames(&read_with(ODD, "column x=Osten").unwrap_err(), None, "`Kunde`, `Ost`");
    let marked = "name,x,y\nDepot,0,0\nA,3,4";
    assert_blames(&read_with(marked, "depot Dpot").unwrap_err(), None, "no place is named");
}

#[test]
fn a_message_spells_its_options_for_a_shell() {
    let message = read("name,x,y,It's z\nA,0,0,1\nB,3,4,2").unwrap_err().to_string();
    assert!(
        message.contains(
            r"`--column 'z=It'\''s z'` for straight lines in space; or `--column z=none`"
        ),
        "{message}"
    );
}

#[test]
fn a_table_in_memory_keeps_the_types_of_its_cells() {
    let row = |name: &str, x, y| vec![Value::Text(name.into()), Value::Number(x), Value::Number(y)];
    let header = ["name", "x", "y"].map(|text| Value::Text(text.into())).to_vec();
    let table = vec![header, row("A, \"1\"", 0.0, 840.0), row("B", 1.125, 840.0)];
    let named = read_table("t", table, None, &options("end anywhere")).unwrap();
    assert_eq!((named.name.as_str(), labels(&named).as_str()), ("t", "A, \"1\" B"));
    assert_optimum(&named, 1.125);
}
