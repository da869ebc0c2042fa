//! `ftsp doctor`, on healthy and broken set-ups.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use nix::unistd::Uid;
use tempfile::TempDir;

use crate::support::*;

/// The verdict and the text of the line on one subject.
#[track_caller]
fn line(output: &str, subject: &str) -> String {
    let found = output.lines().find(|line| line[9..22].trim_end() == subject);
    let found = found.unwrap_or_else(|| panic!("nothing on {subject} in:\n{output}"));
    format!("{}: {}", found[..9].trim_end(), &found[22..])
}

/// The text of a problem with this subject.
#[track_caller]
fn problem(doctor: &mut Command, subject: &str) -> String {
    let (output, message) = doctor.exits(1);
    assert_has(&message, subject);
    let line = line(&output, subject);
    assert!(line.starts_with("problem: "), "{line}");
    line
}

/// A folder, open to every user, of programs that only run this line of shell.
fn programs(names: &[&str], script: &str) -> TempDir {
    let open = || PermissionsExt::from_mode(0o755);
    let folder = tempfile::Builder::new().permissions(open()).tempdir().unwrap();
    for path in names.iter().map(|name| folder.path().join(name)) {
        // Written by another process: a program that any of our forks has open cannot be run.
        let write = format!("printf '#!/bin/sh\\n%s\\n' \"$1\" > {path:?}");
        Command::new("sh").args(["-c", &write, "sh", script]).ok();
        fs::set_permissions(path, open()).unwrap();
    }
    folder
}

#[test]
fn a_new_machine_is_ready_but_for_tsplib_and_is_left_as_it_was() {
    let sandbox = Sandbox::empty();
    let output = sandbox.ftsp(&["doctor"]).ok();
    let version = sandbox.ftsp(&["--version"]).ok();
    assert_eq!(line(&output, "ftsp"), version.trim().replace("ftsp", "ok:"));
    assert_eq!(line(&output, "cores"), format!("ok: {}", ftsp_worker::available_cores()));
    let folder = format!("ok: {}, to be made on first use", sandbox.path("data").display());
    assert_eq!(line(&output, "data folder"), folder);
    let nats = Nats::command().arg("--version").ok();
    assert_has(&line(&output, "NATS"), &nats.trim().replace(": v", " "));
    assert_has(&line(&output, "Postgres"), "ok: private: /");
    assert_eq!(output.contains("to run as the user "), Uid::effective().is_root());
    assert_has(&line(&output, "TSPLIB"), "warning: the benchmark lacks ");
    assert_has(&line(&output, "TSPLIB"), "run `ftsp suite install`");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn a_damaged_file_of_tsplib_is_found_and_installed_again() {
    let (source, sandbox) = (Sandbox::new(), Sandbox::empty());
    sandbox.ftsp(&["suite", "install"]).arg(source.path("data/tsplib")).ok();
    assert_has(&line(&sandbox.ftsp(&["doctor"]).ok(), "TSPLIB"), "ok: every file");
    let file = "data/tsplib/att48.tsp";
    sandbox.write(file, sandbox.read(file).replace("6734", "6735"));
    assert_has(&problem(&mut sandbox.ftsp(&["doctor"]), "TSPLIB"), "att48 is not the published");
    // Without pip, it gets only as far as trying.
    let (_, message) = sandbox.ftsp(&["suite", "install"]).env("PATH", sandbox.path("")).exits(1);
    assert_has(&message, "downloading TSPLIB");
}

#[test]
fn an_unfit_program_is_named_by_the_doctor_and_by_the_command_that_needs_it() {
    let sandbox = Sandbox::empty();
    let (postgres, nats) = (&["postgres", "initdb"][..], &["nats-server"][..]);
    for (names, script, subject, command, cause) in [
        (postgres, "echo PostgreSQL 12.4", "Postgres", "best", "12.4 is older than 14: install"),
        (nats, "echo nats-server: v2.7.4", "NATS", "worker", "2.7.4 is older than 2.9: install"),
        (nats, "echo no libc >&2; exit 3", "NATS", "worker", "(exit status: 3) no libc"),
    ] {
        let folder = programs(names, script);
        assert_has(&problem(sandbox.ftsp(&["doctor"]).env("PATH", folder.path()), subject), cause);
        let (_, message) = sandbox.ftsp(&[command]).env("PATH", folder.path()).exits(1);
        assert_has(&message, cause);
        assert_has(&message, "`ftsp doctor`");
    }
}

#[test]
fn a_private_database_needs_the_postgres_that_made_it() {
    let sandbox = Sandbox::empty();
    fs::create_dir_all(sandbox.path("data/postgres/home/data")).unwrap();
    sandbox.write("data/postgres/home/data/PG_VERSION", "99\n");
    let remedy = "install the package postgresql-99";
    assert_has(&problem(&mut sandbox.ftsp(&["doctor"]), "Postgres"), remedy);
    assert_has(&sandbox.ftsp(&["best"]).exits(1).1, remedy);
    assert!(!sandbox.ftsp(&["doctor", "--worker"]).ok().contains("Postgres"));
}

#[test]
fn a_data_folder_that_cannot_be_written_is_a_problem() {
    let sandbox = Sandbox::empty();
    sandbox.write("file", "");
    let mut doctor = sandbox.ftsp(&["doctor", "--data-dir", "file/data"]);
    assert_has(&problem(&mut doctor, "data folder"), "file is not a folder");
    for (closed, subject) in [("data/nats", "NATS"), ("data", "data folder")] {
        fs::create_dir_all(sandbox.path(closed)).unwrap();
        fs::set_permissions(sandbox.path(closed), PermissionsExt::from_mode(0o555)).unwrap();
        let cause = format!("cannot write in {}", sandbox.path(closed).display());
        assert_has(&problem(sandbox.ftsp_as_a_normal_user().arg("doctor"), subject), &cause);
    }
    fs::set_permissions(sandbox.path("data"), PermissionsExt::from_mode(0o755)).unwrap();
}

#[test]
fn a_given_database_is_judged_and_not_changed() {
    let cluster = Cluster::new();
    let password = cluster.read("data/postgres/password");
    let doctor = |old: &str, new: &str| {
        let mut doctor = cluster.ftsp(&["doctor"]);
        doctor.env("DATABASE_URL", cluster.postgres.url.replace(old, new));
        doctor
    };
    let output = cluster.ftsp(&["doctor"]).ok();
    assert_has(&line(&output, "Postgres"), "ok: ftsp@127.0.0.1:");
    assert_has(&line(&output, "Postgres"), "with ftsp's schema");
    assert!(!output.contains(&password) && !output.contains("data folder"));
    for _ in 0..2 {
        assert_has(&doctor("/postgres?", "/template1?").ok(), "to get ftsp's schema on first use");
    }

    cluster.sql(&format!("CREATE ROLE guest LOGIN PASSWORD '{password}'"));
    cluster.sql("ALTER ROLE guest SET search_path = pg_catalog");
    cluster.sql("INSERT INTO _sqlx_migrations VALUES (9999, 'later', now(), true, '', 0)");
    for (old, new, cause) in [
        ("ftsp:", "ftsp:wrong", "password authentication failed"),
        ("/postgres?", "/absent?", "\"absent\" does not exist"),
        ("/postgres?", &format!("/postgres?port={}&", free_port()), "cannot be reached"),
        ("postgres:", "mysql:", "should look like postgres://"),
        ("?", "?options[default_transaction_read_only]=on&", "is read-only"),
        ("ftsp:", "guest:", "may not create ftsp's tables"),
        ("?", "?", "has the schema of a later ftsp"),
    ] {
        let problem = problem(&mut doctor(old, new), "Postgres");
        assert_has(&problem, cause);
        assert!(!problem.contains(&password));
    }
}

#[test]
fn a_given_nats_is_judged_and_not_changed() {
    let sandbox = Sandbox::empty();
    let accounts = "accounts {
        with { jetstream: enabled, users: [{ user: fit, password: opensesame }] }
        without { users: [{ user: plain, password: opensesame }] }
    }";
    let nats = Nats::new(sandbox.path("nats"), accounts);
    let small = Nats::new(sandbox.path("small"), "max_payload: 64KB");
    let url = |login: &str, port| format!("nats://{login}127.0.0.1:{port}");
    let doctor = |url: &str| sandbox.ftsp(&["doctor", "--worker", "--nats-url", url]);

    let version = Nats::command().arg("--version").ok().trim().replace("nats-server: v", "");
    let fit = format!("ok: 127.0.0.1:{}, version {version}, with JetStream", nats.port);
    assert_eq!(line(&doctor(&url("fit:opensesame@", nats.port)).ok(), "NATS"), fit);
    assert!(!sandbox.path("nats/jetstream/with/streams/FTSP_STORE").exists());
    let without_jetstream = url("plain:opensesame@", nats.port);
    for (url, cause) in [
        (&without_jetstream, "JetStream does not answer"),
        (&url("fit:opensesame2@", nats.port), "authorization violation"),
        (&url("fit:opensesame@", free_port()), "cannot be reached"),
        (&url("fit:opensesame@[", nats.port), "should look like nats://"),
        (&url("", small.port), "set its max_payload"),
    ] {
        let problem = problem(&mut doctor(url), "NATS");
        assert_has(&problem, cause);
        assert!(!problem.contains("opensesame"));
    }

    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    let (_, message) = sandbox.ftsp(&["run", "c.toml", "--nats-url", &without_jetstream]).exits(1);
    assert_has(&message, "`ftsp doctor`");
}
