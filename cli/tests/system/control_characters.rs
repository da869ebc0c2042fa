//! A name that a terminal would obey is shown, wherever it is printed.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::*;

/// It would set the title, clear the screen in two ways, and start a line of its own.
const NAME: &str = "a\x1b]0;x\x07\x1b[2J\u{9b}2J\x7f\r\nforged";

/// Runs a command that prints the name, and returns its standard output.
#[track_caller]
fn assert_shown(command: &mut Command, code: i32) -> String {
    // Without a terminal, the parser of arguments would strip what it lets through to one.
    let (output, log) = command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR").exits(code);
    let all = format!("{output}{log}");
    assert_has(&all, "forged");
    let obeyed = ["\x1b]", "\x1b[2J", "\x07", "\u{9b}", "\x7f", "\r", "\nforged"];
    assert!(!obeyed.iter().any(|part| all.contains(part)), "{command:?} printed {all:?}");
    output
}

fn write_instance(sandbox: &Sandbox) -> String {
    let file = format!("{NAME}.csv");
    sandbox.write(&file, "name,x,y\nDock,0,0\nA,3,0\nB,3,4\n");
    file
}

#[test]
fn a_file_s_name_is_escaped_in_answers_faults_and_usage() {
    let sandbox = Sandbox::empty();
    let (file, absent) = (&write_instance(&sandbox), &format!("{NAME}/absent"));
    sandbox.write(NAME, "nonsense");
    let (flag, folder) = (&format!("--{NAME}"), &format!("new{NAME}"));
    for (arguments, code) in [
        (&["solve", file, "--out=t.tour", "--proof=p"][..], 0),
        (&["solve", file, "--out=/dev/stdout"], 0),
        (&["check", file, "t.tour"], 0),
        (&["verify", file, "p"], 0),
        (&["verify", file, "t.tour", "--json"], 1),
        (&["generate", "--random=uniform", "--nodes=20", "--out", folder], 0),
        (&["solve", NAME], 2),
        (&["solve", absent], 2),
        (&["solve", file, "--out", file], 2),
        (&["solve", file, "--start", absent], 2),
        (&["check", file, absent], 2),
        (&["suite", "install", NAME], 2),
        (&["run", NAME], 2),
        (&["solve", "one", file], 2),
        (&["solve", "one", flag], 2),
        (&["solve", "one", "--method", NAME], 2),
        (&[NAME], 2),
    ] {
        assert_shown(&mut sandbox.ftsp(arguments), code);
    }
    let answer = assert_shown(&mut sandbox.ftsp(&["solve", file, "--json"]), 0);
    assert_eq!(answer.parse::<Value>().unwrap()["instance"], NAME);
    assert!(!sandbox.ftsp(&["--help"]).env("NATS_CA", NAME).ok().contains("forged"));
}

#[test]
fn a_stored_instance_s_name_is_escaped_in_tables() {
    let cluster = Cluster::new();
    write_instance(&cluster);
    cluster.write("c.toml", campaign("c", "a*.csv", "method = 'pbc'"));
    let query = "SELECT instance FROM best_known";
    for arguments in [&["run", "c.toml"][..], &["best"], &["best", NAME, "--json"], &["sql", query]]
    {
        assert_shown(&mut cluster.ftsp(arguments), 0);
    }
    let rows = assert_shown(&mut cluster.ftsp(&["sql", "--format=json", query]), 0);
    assert_eq!(rows.parse::<Value>().unwrap(), json!([{ "instance": NAME }]));
    // A quoted cell of a CSV may hold a line end.
    let cell = r#""a\u001b]0;x\u0007\u001b[2J\u009b2J\u007f\u000d"#;
    assert_eq!(cluster.csv(query), format!("{cell}\nforged\""));
}
