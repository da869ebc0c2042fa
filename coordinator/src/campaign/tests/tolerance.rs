//! Any letter case and any way of saving give one campaign, and what is not TOML is refused.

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
pub const RETYPINGS: [(&str, &str); 11] = [
    ("name", "NAME"),
    ("priority", "'Priority'"),
    ("time_limit", "Time_Limit"),
    ("[[solver]]\nmethod = \"pbc\"", "[[SOLVER]]\nMethod = \"PBC\""),
    ("brkga-ql", "BRKGA-QL"),
    ("thesis", "Thesis"),
    ("no-local-search", "No-Local-Search"),
    ("nodes", "NODES"),
    (" = ", "\t=\t"),
    ("\n[", " # it's 0,5; or so\n["),
    ("/", "\\\\"),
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
fn letter_case_and_layout_change_nothing() {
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
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        assert_eq!(meaning(&read(content).unwrap()), meaning(&read(CLEAN).unwrap()));
    }
}

#[test]
fn what_is_not_toml_or_no_campaign_is_refused_at_the_users_line() {
    let nested = "[".repeat(100_000);
    for (old, new, line, cause) in [
        ("priority", "Runs for March\npriority", 1, "nor a comment after #"),
        ("priority = 3", "priority: 3", 1, "not TOML's `key = value`"),
        ("priority", "Priorty", 1, "unknown key `priorty`"),
        ("\"Quick\"", "Quick", 6, "must be quoted"),
        ("\"Quick\"", "“Quick”", 6, "must be quoted"),
        ("brkga-ql", "BRKGA", 7, "unknown value `brkga`"),
        ("0.5", "0,5", 10, "expected newline"),
        ("0.5", "5\nTIME_LIMIT = 6", 11, "duplicate key"),
        ("0.5", "5\nTHREADS = 0", 11, "threads must be"),
        ("[1,5]", "[1; 5]", 12, "quoted"),
        ("[1,5]", &nested, 12, "recurs"),
        ("mine/b.txt", "mine\\b.txt", 3, "write / between folders"),
        ("mine/b.txt", "mine\\a.txt", 3, "write / in a path"),
        ("mine/b.txt", "MINE/b.txt", 3, "matches no"),
        ("[[solver]]", "[Solver]", 5, "double brackets"),
    ] {
        let text = CLEAN.replacen(old, new, 1);
        let text = &text[..text.rfind("[[solver]]\nmethod = \"pbc\"").unwrap()];
        assert_refused(text, line, cause);
        assert_refused(&format!("# Café\n\n{text}"), line + 2, cause);
    }
}
