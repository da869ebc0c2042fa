//! What is shipped: the version, the completions and the release archive.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::*;

#[test]
fn the_version_names_the_commit_that_results_carry() {
    let sandbox = Sandbox::empty();
    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    sandbox.ftsp(&["run", "c.toml"]).ok();
    let build = "SELECT 'ftsp ' || version || coalesce(' (' || git_commit || ')', '') FROM runs";
    assert_eq!(sandbox.ftsp(&["--version"]).ok().trim(), sandbox.csv(build));
}

#[test]
fn bash_completes_commands_flags_and_values_but_not_the_hidden_commands() {
    let sandbox = Sandbox::empty();
    sandbox.write("ftsp.bash", sandbox.ftsp(&["completions", "bash"]).ok());
    let script = r#". ./ftsp.bash; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                    _ftsp ftsp "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}""#;
    for (typed, offered) in [
        ("ftsp do", "doctor"),
        ("ftsp campaign re", "resume retry"),
        ("ftsp solve --method l", "lns"),
        ("ftsp suite install --data-", "--data-dir"),
        ("ftsp k", ""),
    ] {
        let mut bash = sandbox.command("bash");
        assert_eq!(bash.args(["-c", script, "bash"]).args(typed.split(' ')).ok().trim(), offered);
    }
}

#[test]
fn the_archive_holds_what_a_user_needs_and_no_instance() {
    let sandbox = Sandbox::empty();
    // In place of the binary, which is large in this build, and slow to compress.
    sandbox.write("ftsp", format!("#!/bin/sh\nexec {:?} \"$@\"\n", env!("CARGO_BIN_EXE_ftsp")));
    fs::set_permissions(sandbox.path("ftsp"), PermissionsExt::from_mode(0o755)).unwrap();
    let archive = sandbox.command("sh").arg(repository("scripts/dist")).args(["ftsp", "."]).ok();
    let archive = archive.trim();
    sandbox.command("sha256sum").args(["--check", &format!("{archive}.sha256")]).ok();
    let listing = sandbox.command("tar").args(["-xvzf", archive]).ok();
    assert!(!listing.contains(".tsp") && !listing.contains(".atsp"), "{listing}");

    let root = listing.lines().next().unwrap();
    assert!(root.starts_with(concat!("ftsp-", env!("CARGO_PKG_VERSION"), "-")), "{root}");
    sandbox.command(sandbox.path(root).join("ftsp")).arg("--version").ok();
    for (file, part) in [
        ("README.md", "# ftsp"),
        ("LICENSE", "MIT"),
        ("LICENSE-THIRD-PARTY", "==== tokio"),
        ("docs/install.md", "# Installing"),
        ("campaigns/demo.toml", "[[solver]]"),
        ("deploy/ftsp@.service", "ExecStart"),
        ("completions/ftsp.bash", "complete -F _ftsp"),
        ("completions/ftsp.fish", "complete -c ftsp"),
        ("completions/_ftsp", "#compdef ftsp"),
    ] {
        assert!(sandbox.read(&format!("{root}{file}")).contains(part), "{file}");
    }
}

#[test]
fn a_binary_that_needs_a_recent_system_or_slights_glibc_s_routines_is_not_portable() {
    let sandbox = Sandbox::empty();
    let check = |binary: &str| {
        let mut command = sandbox.command("sh");
        command.arg(repository("scripts/check-portable")).arg(binary);
        command
    };
    let library = |source: &str| {
        let uses = "void *tuned[] = { memcpy, memmove, memset, malloc, log };";
        let declarations = "void memcpy(), memmove(), memset(), malloc(), log();";
        sandbox.write("a.c", format!("{declarations} {uses} {source}"));
        sandbox.command("cc").args(["-shared", "-fPIC", "-s", "-w", "a.c", "-o", "a.so"]).ok();
        check("a.so")
    };
    // These two came with glibc 2.28 and 2.30.
    library("int statx(); int f() { return statx(); }").ok();
    assert_has(&library("int gettid(); int f() { return gettid(); }").exits(1).1, "GLIBC_2.30");
    assert_has(&library("void memset() {}").exits(1).1, "not use glibc's memset");
    assert_has(&check(env!("CARGO_BIN_EXE_ftsp")).exits(1).1, "it needs libgcc_s.so.1");
}
