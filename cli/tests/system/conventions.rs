//! What scripts rely on in every command: variables and exit codes.

use std::process::Stdio;

use crate::support::*;

#[test]
fn an_empty_variable_is_unset_and_an_empty_flag_is_refused() {
    let sandbox = Sandbox::empty();
    let empty = ["FTSP_DATA_DIR", "DATABASE_URL", "NATS_URL", "NATS_CA"].map(|name| (name, ""));
    let output = sandbox.ftsp(&["doctor"]).envs(empty).env("XDG_DATA_HOME", sandbox.path("x")).ok();
    assert_has(&output, sandbox.path("x/ftsp").to_str().unwrap());
    assert_eq!(output.matches("private: ").count(), 2);
    for flag in ["--data-dir", "--database-url", "--nats-url", "--nats-ca"] {
        assert_has(&sandbox.ftsp(&["doctor", flag, ""]).refused(), flag);
        assert_has(&sandbox.ftsp(&["doctor", &format!("{flag}=")]).refused(), flag);
    }
    assert_has(&sandbox.ftsp(&["sql", ""]).refused(), "QUERY");
}

#[test]
fn a_bad_place_to_write_is_bad_input_and_a_full_disk_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    let solve = ["solve", "burma14_1", "--out"];
    for command in [&solve[..], &["generate", "br17", "--out"], &["suite", "export"]] {
        assert_has(&sandbox.ftsp(command).arg("file/x").refused(), "cannot write file/x");
    }
    let (answer, message) = sandbox.ftsp(&solve).arg("/dev/full").exits(1);
    assert_has(&answer, "optimal");
    assert_has(&message, "cannot write /dev/full");
}

#[test]
fn a_reader_that_leaves_early_changes_no_exit_code() {
    let sandbox = Sandbox::empty();
    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT) + STARVED);
    for (arguments, code) in [
        (&["suite", "list"][..], 0),
        (&["completions", "zsh"], 0),
        (&["generate", "--random", "uniform", "--nodes", "20", "--out", "new"], 0),
        (&["doctor", "--data-dir", "c.toml"], 1),
        (&["run", "c.toml"], 1),
    ] {
        let (_, unread) = std::io::pipe().unwrap();
        let status = sandbox.ftsp(arguments).stdout(unread).stderr(Stdio::null()).status();
        assert_eq!(status.unwrap().code(), Some(code), "{arguments:?}");
    }
    assert_eq!(sandbox.path("new").read_dir().unwrap().count(), 4);
}
