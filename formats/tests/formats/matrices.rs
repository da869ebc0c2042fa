//! Matrices as people and their programs write them, beside a table and alone.

use ftsp_formats::ReadError;
use ftsp_model::NamedInstance;

use crate::support::{assert_blames, cheapest, chosen, chosen_beside, labels, read, read_beside};

const TABLE: &str = "name\nDock\nA\nB\nC";
const NUMBERS: &str = "id\n101\n102\n103\n104";
const WHOLE: &str = "0 12 30 25 14 0 9 21 33 8 0 11 19 24 16 0";
const MIRRORED: &str = "0 12 30 25 12 0 9 21 30 9 0 11 25 21 11 0";

fn cells(named: &NamedInstance) -> String {
    let nodes = named.instance.nodes();
    let cost = |cell| named.instance.cost(cell / nodes, cell % nodes).to_string();
    (0..nodes * nodes).map(cost).collect::<Vec<_>>().join(" ")
}

/// Reads each form, whose lines end in `/`, beside the table and alone, and lists all that fail.
#[track_caller]
fn assert_forms(table: &str, expected: &str, names: &str, forms: &[&str]) {
    let mut failures = Vec::new();
    for form in forms {
        let content = form.replace('/', "\n");
        let outcome =
            |named: Result<NamedInstance, ReadError>| named.map(|it| (cells(&it), labels(&it)));
        let beside = outcome(read_beside(table, &content));
        if !beside.as_ref().is_ok_and(|(costs, _)| costs == expected) {
            failures.push(format!("beside: {form}: {beside:?}"));
        }
        let alone = outcome(read(&content));
        if alone != Ok((expected.into(), names.into())) {
            failures.push(format!("alone: {form}: {alone:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

pub const NAMED_FORMS: [&str; 18] = [
    "city,Dock,A,B,C/Dock,0,12,30,25/A,14,0,9,21/B,33,8,0,11/C,19,24,16,0",
    "Minutes;;//;;C;B;A;Dock/;Dock;25;30;12,0;-/;A;21;9;-;14/;B;11;-;8;33/;C;-;16;24;19",
    "Dock,A,B,C/0,12,30,25/14,0,9,21/33,8,0,11/19,24,16,0",
    "# Dock,A,B,C/0,12,30,25/14,0,9,21/33,8,0,11/19,24,16,0",
    "C,B,A,Dock,/25,30,12,0,Dock/21,9,0,14,A/11,0,8,33,B/0,16,24,19,C",
    "```csv/,Dock,A,B,C,remark/Dock,0,12,30,25,old/A,14,0,9,21,new/B,33,8,0,11,new/C,19,24,16,0,old/```",
    "Dock A B C/0 12 30 25/14 0 9 21/33 8 0 11/19 24 16 0",
    "Dock,0,12,30,25/A,14,0,9,21/B,33,8,0,11/C,19,24,16,0",
    "\"Dock\" \"A\" \"B\" \"C\"/\"Dock\" 0 12 30 25/\"A\" 14 0 9 21/\"B\" 33 8 0 11/\"C\" 19 24 16 0",
    "Dock\tA\tB\tC/Dock\tNA\t12\t30\t25/A\t14\tNA\t9\t21/B\t33\t8\tNA\t11/C\t19\t24\t16\tNA",
    ",Dock,A,B,C/0,0,12,30,25/1,14,0,9,21/2,33,8,0,11/3,19,24,16,0",
    ",0,1,2,3/Dock,0,12,30,25/A,14,0,9,21/B,33,8,0,11/C,19,24,16,0",
    ",name,Dock,A,B,C/0,Dock,0,12,30,25/1,A,14,0,9,21/2,B,33,8,0,11/3,C,19,24,16,0",
    "Dock,A,B,C,from/0,12,30,25,Dock/14,0,9,21,A/33,8,0,11,B/19,24,16,0,C",
    "Dock,A,12/Dock,B,30/Dock,C,25/A,Dock,14/A,B,9/A,C,21/B,Dock,33/B,A,8/B,C,11/C,Dock,19/C,A,24/C,B,16",
    "City A,City B,Distance/Dock,A,12/A,B,9/Dock,B,30/Dock,C,25/A,Dock,14/A,C,21/B,Dock,33/B,A,8/B,C,11/C,Dock,19/C,A,24/C,B,16",
    "city1 city2 d/Dock A 12/Dock B 30/Dock C 25/A Dock 14/A B 9/A C 21/B Dock 33/B A 8/B C 11/C Dock 19/C A 24/C B 16",
    ",origin_id,destination_id,time,Cost (km)/0,Dock,Dock,0,0/1,Dock,A,1,12/2,Dock,B,1,30/3,Dock,C,1,25/4,A,Dock,1,14/5,A,B,1,9/6,A,C,1,21/7,B,Dock,1,33/8,B,A,1,8/9,B,C,1,11/10,C,Dock,1,19/11,C,A,1,24/12,C,B,1,16",
];

#[test]
fn names_stand_on_both_sides_or_one_or_in_a_row_for_each_leg() {
    assert_forms(TABLE, WHOLE, "Dock A B C", &NAMED_FORMS);
}

#[test]
fn pandas_stacks_or_melts_a_matrix_into_legs() {
    for (names, labels) in
        [(["Dock", "A", "B", "C"], TABLE), (["101", "102", "103", "104"], NUMBERS)]
    {
        let leg = |(cell, cost)| format!("/{},{},{cost}", names[cell / 4usize], names[cell % 4]);
        let legs: String = WHOLE.split(' ').enumerate().map(leg).collect();
        let forms =
            [",,0", "level_0,level_1,0", "city,variable,value"].map(|it| it.to_owned() + &legs);
        assert_forms(labels, WHOLE, &names.join(" "), &forms.each_ref().map(String::as_str));
    }
}

#[test]
fn without_names_a_matrix_follows_the_rows() {
    let google = WHOLE.split(' ').map(|cost| format!(r#"{{"distance": {{"value": {cost}}}}}"#));
    let google = Vec::from_iter(google)
        .chunks(4)
        .map(|row| format!(r#"{{"elements": [{}]}}"#, row.join(",")))
        .collect::<Vec<_>>();
    let google = format!(r#"{{"status": "OK", "rows": [{}]}}"#, google.join(","));
    let bare = [
        "0 12 30 25/14 0 9 21/33 8 0 11/19 24 16 0",
        "4/9999 12 30 25/14 9999 9 21/33 8 9999 11/19 24 16 9999",
        "# from to cost/0.0e+00 1.2e+01 3.0e+01 2.5e+01/14 0 9 21/33 8 0 11/19 24 16 0",
        ",12,30,25/14,,9,21/33,8,,11/19,24,16,",
        "inf;12;30;25/14;inf;9;21/33;8;inf;11/19;24;16;inf",
        "[[0,12,30,25],[14,0,9,21],[33,8,0,11],[19,24,16,null]]",
        r#"{"code":"Ok","durations":[[0,12,30,25],[14,0,9,21],[33,8,0,11],[19,24,16,null]]}"#,
        &google,
    ];
    assert_forms(TABLE, WHOLE, "1 2 3 4", &bare);
    let counted = [
        ",0,1,2,3/0,0,12,30,25/1,14,0,9,21/2,33,8,0,11/3,19,24,16,0",
        "0,1,2,3/0,12,30,25/14,0,9,21/33,8,0,11/19,24,16,0",
        "0,0,12,30,25/1,14,0,9,21/2,33,8,0,11/3,19,24,16,0",
        "    0   1   2   3/0   0  12  30  25/1  14   0   9  21/2  33   8   0  11/3  19  24  16   0",
    ];
    assert_forms(TABLE, WHOLE, "0 1 2 3", &counted);
    assert_forms("id\n1\n2\n3\n4", WHOLE, "0 1 2 3", &counted);
    let from_r = [",V1,V2,V3,V4/1,0,12,30,25/2,14,0,9,21/3,33,8,0,11/4,19,24,16,0"];
    assert_forms(TABLE, WHOLE, "1 2 3 4", &from_r);
}

#[test]
fn names_may_be_numbers() {
    let forms = [
        ",101,102,103,104/101,0,12,30,25/102,14,0,9,21/103,33,8,0,11/104,19,24,16,0",
        "id,104,103,102,101/101,25,30,12,0/102,21,9,0,14/103,11,0,8,33/104,0,16,24,19",
        ",X101,X102,X103,X104/101,0,12,30,25/102,14,0,9,21/103,33,8,0,11/104,19,24,16,0",
        "101,102,103,104/0,12,30,25/14,0,9,21/33,8,0,11/19,24,16,0",
        "101 0 12 30 25/102 14 0 9 21/103 33 8 0 11/104 19 24 16 0",
        "nan 101.0 102.0 103.0 104.0/101 0 12 30 25/102 14 0 9 21/103 33 8 0 11/104 19 24 16 0",
        "101 102 12/101 103 30/101 104 25/102 101 14/102 103 9/102 104 21/103 101 33/103 102 8/103 104 11/104 101 19/104 102 24/104 103 16",
    ];
    assert_forms(NUMBERS, WHOLE, "101 102 103 104", &forms);
    for form in forms.map(|form| form.replace('/', "\n")) {
        assert_eq!(
            cells(&read_beside("id\n103\n101\n102", &form).unwrap()),
            "0 33 8 30 0 12 9 14 0",
            "{form}"
        );
        let error = read_beside(&format!("{NUMBERS}\n105"), &form).expect_err(&form);
        assert!(error.cause.contains("`105`"), "{form}: {error}");
    }
}

#[test]
fn a_word_among_numbers_may_be_another_place() {
    let named = read_beside("id\n101\n102", "0,101,102,Far\n101,0,1,5\n102,2,0,5").unwrap();
    assert_eq!(cells(&named), "0 1 2 0");
}

#[test]
fn a_triangle_is_mirrored() {
    let named = [
        ",Dock,A,B,C/Dock,0,12,30,25/A,,0,9,21/B,,,0,11/C,,,,0",
        ",Dock,A,B,C/Dock,,12,30,25/A,,,9,21/B,,,,11",
        ",Dock,A,B,C/Dock,NA,NA,NA,NA/A,12,NA,NA,NA/B,30,9,NA,NA/C,25,21,11,NA",
        ",Dock,A,B,C/Dock,0/A,12,0/B,30,9,0/C,25,21,11,0",
        ",Dock,A,B,C/Dock,0,12,30,25/A,0,9,21/B,0,11/C,0",
        "  Dock A B/A 12/B 30 9/C 25 21 11",
        "Dock,0/A,12,0/B,30,9,0/C,25,21,11,0",
        "Dock/A,12/B,30,9/C,25,21,11",
        "Dock,A,B,C/0,,,/12,0,,/30,9,0,/25,21,11,0",
        "from,to,cost/Dock,A,12/Dock,B,30/Dock,C,25/A,B,9/A,C,21/C,B,11",
    ];
    assert_forms(TABLE, MIRRORED, "Dock A B C", &named);
    let bare = [
        "0/12 0/30 9 0/25 21 11 0",
        "12/30 9/25 21 11",
        "0 12 30 25/0 9 21/0 11/0",
        "12 30 25/9 21/11",
        "0,,,/12,0,,/30,9,0,/25,21,11,0",
        "0,12,30,25/,0,9,21/,,0,11/,,,0",
        ",12,30,25/,,9,21/,,,11/,,,",
        ",,,/12,,,/30,9,,/25,21,11,",
        "nan 12 30 25/nan nan 9 21/nan nan nan 11/nan nan nan nan",
        ",12,30,25/12,,9,21/30,9,,11/25,21,11,",
    ];
    assert_forms(TABLE, MIRRORED, "1 2 3 4", &bare);
}

#[test]
fn a_leg_with_no_cost_does_not_exist() {
    let forms = ["", "inf", "Infinity", "∞", "NA", "#N/A", "NaN", "null", "-"]
        .map(|gap| format!(",Dock,A,B\nDock,0,12,{gap}\nA,14,0,9\nB,33,8,0"));
    let legs = "from,to,cost\nDock,A,12\nA,Dock,14\nA,B,9\nB,Dock,33\nB,A,8".to_owned();
    for form in forms.iter().chain([&legs]) {
        for named in [read(form), read_beside("name\nDock\nA\nB", form)].map(Result::unwrap) {
            assert_eq!(cells(&named), "0 12 inf 14 0 9 33 8 0", "{form}");
        }
    }
    assert_eq!(cheapest(&read(",A,B,C\nA,0,1,2\nB,inf,0,3\nC,inf,inf,0").unwrap()), None);
    let free = chosen(",A,B,C\nA,0,0,2\nB,4,0,3\nC,5,6,0", "no-leg none");
    assert_eq!(cells(&free), "0 0 2 4 0 3 5 6 0");
    let twins = read(",A,B,C\nA,0,0,2\nB,0,0,2\nC,5,5,0").unwrap();
    assert_eq!(cells(&twins), "0 0 2 0 0 2 5 5 0");
}

#[test]
fn a_matrix_may_stand_in_the_table_or_under_settings() {
    let within =
        read("name,family,demand,A,B,Depot\nA,f,1,0,9,14\nB,f,,8,0,33\nDepot,,,12,30,0").unwrap();
    assert_eq!((cells(&within).as_str(), within.instance.visits()), ("0 12 30 14 0 9 33 8 0", 1));
    let open = read("depot: Y\nend: anywhere\n,X,Y,Z\nX,0,1,2\nY,3,0,4\nZ,5,6,0").unwrap();
    assert_eq!((labels(&open).as_str(), cheapest(&open).unwrap().cost()), ("Y X Z", 5.0));
    assert_eq!(
        labels(&chosen(",Start,A,End\nStart,0,1,2\nA,3,0,4\nEnd,5,6,0", "end End")),
        "Start A End"
    );
    assert_eq!(read("from,to,km\nA,B,1\nB,A,2").unwrap().unit.unwrap(), "km");
}

#[test]
fn the_matrix_decides_which_column_has_the_names() {
    let costs = ",2,1,0\n2,0,1,2\n1,3,0,4\n0,5,6,0";
    let named = read_beside("name,id\nA,1\nB,2\nC,0", costs).unwrap();
    assert_eq!((cells(&named).as_str(), labels(&named).as_str()), ("0 3 4 1 0 2 6 5 0", "1 2 0"));
    let named = read_beside("family\ndepot\na\na", ",P,Q,R\nP,0,1,2\nQ,3,0,4\nR,5,6,0").unwrap();
    assert_eq!(labels(&named), "P Q R");
}

#[test]
fn a_common_matrix_is_not_taken_for_a_labelled_one() {
    let named = read("0 10 15 20\n10 0 35 25\n15 35 0 30\n20 25 30 0").unwrap();
    assert_eq!(cheapest(&named).unwrap().cost(), 80.0);
    let line = chosen("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0", "header none");
    assert_eq!(cheapest(&line).unwrap().cost(), 6.0);
    let labelled = chosen("0,170,120,950\n170,0,1,2\n120,3,0,4\n950,5,6,0", "header 1");
    assert_eq!(
        (labels(&labelled), cells(&labelled)),
        ("170 120 950".into(), "0 1 2 3 0 4 5 6 0".into())
    );
    let counted = "0,101,102,103,104\n101,0,12,30,25\n102,14,0,9,21\n103,33,8,0,11\n104,19,24,16,0";
    assert_eq!(cells(&chosen(counted, "header 1")), WHOLE);
    assert_eq!(cells(&read_beside(NUMBERS, counted).unwrap()), WHOLE);
}

#[test]
fn a_border_of_numbers_is_never_read_as_costs_in_silence() {
    let labelled = |last| format!("0,101,102,{last}\n101,0,12,30\n102,12,0,9\n{last},30,9,0");
    let shuffled = "0 103 101 102\n101 0 120 300\n102 140 0 90\n103 330 80 0";
    for (table, costs) in [
        (NUMBERS, &*labelled(109)),
        (TABLE, &labelled(103)),
        (NUMBERS, shuffled),
        ("id\n1\n2\n3\n4", "0,1,2,3\n1,0,12,30\n2,12,0,9\n3,30,9,0"),
        ("id\n0\n1\n2\n3", "0 3 1 2\n3 0 9 7\n1 9 0 2\n2 7 2 0"),
    ] {
        assert_eq!(chosen_beside(table, costs, "header none").instance.nodes(), 4);
    }
    assert_eq!(
        cells(&read_beside("id\n1\n2\n3", "0,2,3\n2,0,1\n3,1,0").unwrap()),
        "0 2 3 2 0 1 3 1 0"
    );
    assert_eq!(cells(&read_beside("id\n0\n1", "from,1,0\n1,99,1\n0,2,99").unwrap()), "0 2 1 0");
}

#[test]
fn rows_and_columns_that_may_be_other_than_origins_and_their_destinations_are_flagged() {
    assert_eq!(cells(&chosen("To \\ From,A,B\nA,0,1\nB,2,0", "column to=1")), "0 2 1 0");
    assert_eq!(cells(&chosen("To/From,A,B\nA,0,1\nB,2,0", "column from=1")), "0 1 2 0");
    assert_eq!(cells(&read("To/From,A,B\nA,0,1\nB,1,0").unwrap()), "0 1 1 0");
    assert_blames(&read(",A,B,C\nD,0,1,2\nE,1,0,3\nF,2,3,0").unwrap_err(), 1, "no column for `D`");
    let legs = "from_id,to_id,from_lat,from_lon,to_lat,to_lon,km\nA,B,1,2,3,4,5\nB,A,3,4,1,2,6";
    assert_eq!(cells(&read(legs).unwrap()), "0 5 6 0");
}

#[test]
fn a_matrix_with_a_fault_is_refused() {
    let cases = [
        (",Dock,A,B,C/Dock,0,12,30,25/A,14,0,9,21/B,33,8,0,11", 4, "no row for `C`"),
        (",Dock,A,B,C/Dock,0,12,30,25/A,14,0,9/B,33,8,0,11/C,19,24,16,0", 3, "cut short"),
        (",Dock,A,B,C/Dock,0,12,30,25/A,14,0,9,5,21/B,33,8,0,11/C,19,24,16,0", 3, "6 cells"),
        (",Dock,A,B,C/Dock,0,12,30,-1/A,14,0,9,21/B,33,8,0,11/C,19,24,16,0", 2, "negative"),
        (
            ",Dock,A,B,C/Dock,0,12,30,2 km/A,14,0,9,21/B,33,8,0,11/C,19,24,16,0",
            2,
            "expected a number",
        ),
        ("from,to,cost/Dock,A,1/A,B,2/B,C,3/Dock,A,4", 5, "already has the cost 1"),
        ("from,to,cost/Dock,A,1/A,B,2/B,C", 4, "2 cells"),
    ];
    for (form, line, cause) in cases {
        let content = form.replace('/', "\n");
        assert_blames(&read_beside(TABLE, &content).expect_err(form), line, cause);
        assert_blames(&read(&content).expect_err(form), line, cause);
    }
}
