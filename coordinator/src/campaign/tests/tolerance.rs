//! Files as people type and save them give the clean file's campaign, or name the cause.

use std::io::Write;

use flate2::write::GzEncoder;

use super::*;

pub const CLEAN: &str = r#"priority = 3
name = "Café Run"
instances = ["mine/b.txt", "rand50_1"]
share_bounds = true
[[solver]]
label = "Quick"
method = "brkga-ql"
preset = "thesis"
ablation = "no-local-search"
time_limit = 0.5
target = 1200.125
seeds = [1,5]
[[solver]]
method = "pbc"
time_limit = "nodes"
[[solver]]
method = "lns"
"#;

/// Each replaces all of one text by another, and changes no meaning.
pub const RETYPINGS: [(&str, &str); 26] = [
    ("name", "NAME"),
    ("time_limit", "Time_Limit"),
    ("[[solver]]\nmethod = \"pbc\"", "[[SOLVER]]\nMethod = \"PBC\""),
    ("brkga-ql", "BRKGA-QL"),
    ("thesis", "Thesis"),
    ("no-local-search", "No-Local-Search"),
    ("nodes", "NODES"),
    ("true", "TRUE"),
    (" = ", " : "),
    (" = ", ":"),
    (" = ", "\t=\t"),
    (" = ", "\t"),
    (" = ", ";"),
    ("\n", ";;\n"),
    ("\n", ",\n"),
    ("\n", "\n\n \t\n;;\n"),
    ("\n[", " # it's 0,5; or so\n["),
    ("1,5", "1; 5"),
    (", ", ";\n"),
    ("0.", "0,"),
    ("/", "\\\\"),
    ("\"mine/b.txt\"", "\".\\mine\\b.txt\""),
    ("\"Café Run\"", "“Café Run”"),
    ("\"Quick\"", "‘Quick’"),
    ("\"rand50_1\"", "„rand50_1“"),
    ("\"", ""),
];

#[test]
fn the_clean_file_means_what_it_says() {
    let campaign = read(CLEAN).unwrap();
    let Solver { label, settings, seeds, .. } = &campaign.solvers[0];
    assert_eq!((&*campaign.name, &**label, &**seeds), ("Café Run", "Quick", &[1, 5][..]));
    assert_eq!((settings.time_limit, settings.target), (0.5, Some(1200.125)));
    assert!(campaign.notes.is_empty());
}

#[test]
fn a_file_is_read_however_it_was_typed() {
    let clean = meaning(&read(CLEAN).unwrap());
    for (old, new) in RETYPINGS {
        assert!(CLEAN.contains(old), "{old:?}");
        assert_eq!(meaning(&read(CLEAN.replace(old, new)).expect(new)), clean, "{new:?}");
    }
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let mut gzip = GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    for content in [
        gzip.finish().unwrap(),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.chars().map(|latin| latin as u8).collect(),
    ] {
        assert_eq!(meaning(&read(content).unwrap()), meaning(&read(CLEAN).unwrap()));
    }
}

#[test]
fn a_title_is_passed_over_with_a_note() {
    for (title, note) in [
        ("Bob's \"second draft", "line 1 is taken for a title"),
        ("# x = 1\nSolver comparison: March", "line 2 is taken"),
        ("Instances for March\n=====\n\nDate: 2024-03-01", "lines 1 to 4 are taken"),
    ] {
        let campaign = read(format!("{title}\n{CLEAN}")).unwrap();
        assert_eq!(meaning(&campaign), meaning(&read(CLEAN).unwrap()));
        assert!(campaign.notes[0].starts_with(note), "{:?}", campaign.notes);
    }
    assert_refused(&("Words\n".repeat(100) + CLEAN), 100, "expected `=`");
}

#[test]
fn a_mistyped_first_key_is_no_title() {
    for (line, cause) in [
        ("priorty = 3", "unknown key `priorty`"),
        ("prio: 3", "unknown key `prio`"),
        ("Priorty: high", "unknown key `priorty`"),
        ("time_limit\t5", "unknown key `time_limit`"),
        ("priorty 3", "expected `=`"),
        ("share bounds: yes", "expected `=`"),
        ("; priority = 3", "a comment after #"),
    ] {
        assert_refused(&format!("March\n{}", CLEAN.replace("priority = 3", line)), 2, cause);
    }
}

#[test]
fn what_has_two_meanings_or_none_is_refused_at_the_users_line() {
    for (old, new, line, cause) in [
        ("0.5", "1,500", 10, "decimals or thousands"),
        ("0.5", "1.500,5", 10, "no thousands separators"),
        ("0.5", "5 ; threads = 2", 10, "one key on a line"),
        ("0.5", "5\nTIME_LIMIT = 6", 11, "duplicate key"),
        ("0.5", "5\nthreads : 0", 11, "threads must be"),
        ("0.5", "5\nPart two", 11, "expected `=`"),
        ("[1,5]", "1,5", 12, "a list in brackets"),
        ("[1,5]", "[1,5; 2]", 12, "both commas and semicolons"),
        ("\"Quick\"", "\"Quick”", 6, "never closed"),
        ("\"Quick\"", "Run #2", 6, "must be quoted"),
        ("mine/b.txt", "mine\\b.txt", 3, "write / between folders"),
        ("mine/b.txt", "mine\\", 3, "no backslash before"),
        ("mine/b.txt", "MINE/b.txt", 3, "matches no"),
        ("[[solver]]", "[Solver]", 5, "double brackets"),
    ] {
        let text = CLEAN.replacen(old, new, 1);
        let text = &text[..text.rfind("[[solver]]\nmethod = \"pbc\"").unwrap()];
        assert_refused(text, line, cause);
        assert_refused(&format!("A title\n\n{text}"), line + 2, cause);
    }
}
