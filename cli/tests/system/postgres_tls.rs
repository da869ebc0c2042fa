//! TLS to Postgres, held to what `psql` does with the same URL.

use std::fs;
use std::process::Command;

use crate::security::{certify, install_certificate, require_tls};
use crate::support::*;

const IS_ENCRYPTED: &str = "SELECT ssl::text FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

type Variables<'a> = &'a [(&'a str, &'a str)];

fn certified_cluster() -> Cluster {
    let cluster = Cluster::new();
    certify(&cluster, "ours");
    certify(&cluster, "other");
    cluster
}

fn url(cluster: &Cluster, query: &str) -> String {
    cluster.postgres.url.replace("sslmode=disable", query)
}

fn ftsp(cluster: &Cluster, arguments: &[&str], query: &str) -> Command {
    let mut command = cluster.ftsp(arguments);
    command.env("DATABASE_URL", url(cluster, query)).env("HOME", cluster.path(""));
    command
}

/// Whether each of ftsp and psql encrypts its connection, if it gets one.
fn outcomes(cluster: &Cluster, query: &str, variables: Variables) -> [Option<bool>; 2] {
    let mut psql = cluster.command("psql");
    psql.args(["--no-psqlrc", "-Atc", IS_ENCRYPTED, &url(cluster, query)]);
    psql.env("HOME", cluster.path(""));
    [ftsp(cluster, &["sql", "--format=csv", IS_ENCRYPTED], query), psql].map(|mut command| {
        let output = command.envs(variables.iter().copied()).output().unwrap();
        output.status.success().then(|| output.stdout.ends_with(b"true\n"))
    })
}

#[test]
fn a_root_file_is_checked_wherever_psql_checks_it() {
    let cluster = certified_cluster();
    let agree = |query, variables: Variables, outcome| {
        assert_eq!(outcomes(&cluster, query, variables), [outcome; 2], "{query} {variables:?}");
    };
    agree("sslrootcert=ours.ca", &[], Some(false));
    agree("sslmode=require&sslrootcert=ours.ca", &[], None);

    install_certificate(&cluster, "ours");
    cluster.sql("SELECT pg_reload_conf()");
    wait_until("TLS", || outcomes(&cluster, "sslmode=require", &[]) == [Some(true); 2]);
    agree("sslrootcert=ours.ca", &[], Some(true));
    agree("sslrootcert=other.ca", &[], Some(false));

    require_tls(&cluster);
    for (query, variables, outcome) in [
        ("sslmode=require&sslrootcert=ours.ca", &[][..], Some(true)),
        ("sslmode=require&sslrootcert=other.ca", &[], None),
        ("sslrootcert=other.ca", &[], None),
        ("sslmode=allow", &[], Some(true)),
        ("sslmode=allow&sslrootcert=other.ca", &[], None),
        ("sslmode=verify-ca", &[], None),
        ("sslmode=require", &[("PGSSLROOTCERT", "other.ca")], None),
        ("sslmode=require", &[("PGSSLROOTCERT", "")], Some(true)),
        ("sslmode=require&sslrootcert=ours.ca", &[("PGSSLROOTCERT", "other.ca")], Some(true)),
        ("sslrootcert=other.ca", &[("PGSSLMODE", "require")], None),
        ("", &[("PGSSLMODE", "verify_full")], None),
    ] {
        agree(query, variables, outcome);
    }
    for query in
        ["sslmode=require&sslrootcert=other.ca", "sslrootcert=other.ca", "sslrootcert=system"]
    {
        let (_, message) = ftsp(&cluster, &["coordinator"], query).exits(1);
        assert_has(&message, "not signed by a trusted authority");
    }

    fs::create_dir(cluster.path(".postgresql")).unwrap();
    cluster.write(".postgresql/root.crt", cluster.read("other.ca"));
    agree("sslmode=require", &[], None);
    cluster.write(".postgresql/root.crt", cluster.read("ours.ca"));
    agree("sslmode=verify-full", &[], Some(true));
}

#[test]
fn a_file_that_cannot_be_used_is_bad_input_and_is_not_waited_for() {
    let sandbox = Sandbox::empty();
    certify(&sandbox, "ours");
    let nowhere = format!("127.0.0.1:{}", free_port());
    for (query, cause) in [
        ("sslmode=verify-full&sslrootcert=absent", "sslrootcert absent: No such file"),
        ("sslmode=require&sslrootcert=absent", "sslrootcert absent: No such file"),
        ("sslmode=verify-ca&sslrootcert=.", "sslrootcert .: Is a directory"),
        ("sslrootcert=ours.key", "sslrootcert ours.key: it holds no certificate"),
        ("sslcert=absent&sslkey=ours.key", "sslcert absent: No such file"),
        ("sslcert=ours.crt&sslkey=absent", "sslkey absent: No such file"),
        ("sslcert=ours.crt", "needs both sslcert and sslkey"),
        ("sslmode=verify-ca", "needs sslrootcert=FILE"),
        ("sslmode=require&sslrootcert=system", "needs sslmode=verify-full"),
    ] {
        let mut coordinator = sandbox.ftsp(&["coordinator", "--nats-url", &nowhere]);
        coordinator.env("DATABASE_URL", format!("postgres://ftsp@{nowhere}/ftsp?{query}"));
        assert_has(&coordinator.env("HOME", sandbox.path("")).refused(), cause);
    }
}

#[test]
fn a_certificate_of_a_kind_that_only_openssl_takes_is_named_for_postgres_and_for_nats() {
    let cluster = Cluster::new();
    let openssl = |words: &str| cluster.command("openssl").args(words.split(' ')).ok();
    let request = "req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";
    openssl(&format!("{request} -x509 -subj /CN=self -keyout self.key -out self.crt"));
    openssl(&format!("{request} -subj /CN=old -keyout version-1.key -out request"));
    // Since OpenSSL 3.2 only this flag gives version 1, which before was the default.
    let sign = "-in request -key version-1.key -out version-1.crt";
    let (help, usage) = cluster.command("openssl").args(["req", "-help"]).exits(0);
    let has_flag = (help + &usage).contains("-x509v1");
    openssl(&if has_flag {
        format!("req -x509v1 -config /dev/null {sign}")
    } else {
        format!("x509 -req {sign}")
    });
    let leaf = "-x509 -subj /CN=127.0.0.1 -addext basicConstraints=CA:FALSE -config /dev/null";
    openssl(&format!("{request} {leaf} -keyout unnamed.key -out unnamed.crt"));
    for (name, modes, cause) in [
        ("self", &["require", "prefer"][..], "is self-signed"),
        ("version-1", &["require", "prefer"], "is of X.509 version 1"),
        ("unnamed", &["verify-full"], "has no subjectAltName"),
    ] {
        install_certificate(&cluster, name);
        cluster.sql("SELECT pg_reload_conf()");
        for query in modes.iter().map(|mode| format!("sslmode={mode}&sslrootcert={name}.crt")) {
            wait_until("psql to take it", || outcomes(&cluster, &query, &[])[1] == Some(true));
            assert_has(&ftsp(&cluster, &["coordinator"], &query).exits(1).1, cause);
        }

        let [certificate, key] =
            ["crt", "key"].map(|ending| cluster.path(&format!("{name}.{ending}")));
        let tls = format!("tls {{ cert_file: {certificate:?}, key_file: {key:?} }}");
        let nats = Nats::new(cluster.path(&format!("{name}-nats")), &tls);
        let mut worker = cluster.ftsp(&["worker", "--nats-url", &nats.url(), "--nats-ca"]);
        assert_has(&worker.arg(certificate).exits(1).1, cause);
    }
    let mended = outcomes(&cluster, "sslmode=require&sslrootcert=unnamed.crt", &[]);
    assert_eq!(mended, [Some(true); 2], "a self-signed certificate with CA:FALSE is taken");
}
