//! Credentials and TLS, against real servers.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use data_encoding::BASE64URL_NOPAD;
use nkeys::KeyPair as NKey;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use serde_json::{Value, json};

use crate::support::*;

/// Writes `NAME.ca`, and the certificate `NAME.crt` for 127.0.0.1 that it signed, with `NAME.key`.
pub fn certify(sandbox: &Sandbox, name: &str) {
    let mut authority = CertificateParams::default();
    authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    authority.distinguished_name.push(DnType::CommonName, name);
    let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let server = CertificateParams::new(["127.0.0.1".into()]).unwrap();
    sandbox.write(&format!("{name}.ca"), authority.pem());
    sandbox.write(&format!("{name}.crt"), server.signed_by(&key, &authority).unwrap().pem());
    sandbox.write(&format!("{name}.key"), key.serialize_pem());
}

/// Gives the cluster's Postgres the certificate `NAME.crt`, for when it next reads its settings.
pub fn install_certificate(cluster: &Cluster, name: &str) {
    let owner = cluster.path("data/postgres/home").metadata().unwrap().uid();
    for ending in ["crt", "key"] {
        let file = format!("data/postgres/home/data/server.{ending}");
        cluster.write(&file, cluster.read(&format!("{name}.{ending}")));
        std::fs::set_permissions(cluster.path(&file), PermissionsExt::from_mode(0o600)).unwrap();
        chown(cluster.path(&file), Some(owner), None).unwrap();
    }
    cluster.write("data/postgres/home/data/postgresql.auto.conf", "ssl = on\n");
}

/// Makes the cluster's Postgres accept only TLS.
pub fn require_tls(cluster: &Cluster) {
    install_certificate(cluster, "ours");
    cluster.write(
        "data/postgres/home/data/pg_hba.conf",
        "hostssl all all 127.0.0.1/32 scram-sha-256\n",
    );
    cluster.sql("SELECT pg_reload_conf()");
    wait_until("plain connections to be refused", || {
        !cluster.ftsp(&["sql", "SELECT 1"]).output().unwrap().status.success()
    });
}

#[test]
fn a_campaign_runs_over_tls_with_passwords_that_show_nowhere() {
    let cluster = Cluster::new();
    certify(&cluster, "ours");
    certify(&cluster, "other");
    require_tls(&cluster);
    let (certificate, key) = (cluster.path("ours.crt"), cluster.path("ours.key"));
    let secret = format!("s{:x}", rand::random::<u64>());
    let configuration = format!(
        "tls {{ cert_file: {certificate:?}, key_file: {key:?} }}
         authorization {{ user: ftsp, password: \"{secret}@/:\" }}"
    );
    let nats = Nats::new(cluster.path("secure"), &configuration);
    let url = |port| format!("tls://ftsp:{secret}%40%2F%3A@127.0.0.1:{port}");
    let nats_url = [url(free_port()), url(nats.port)].join(",");
    let database_url = cluster.postgres.url.replace("disable", "verify-full&sslrootcert=ours.ca");
    let database_flag = format!("--database-url={database_url}");
    let ftsp = |arguments: &[&str]| {
        let mut command =
            cluster.ftsp(&[&database_flag, "--nats-url", &nats_url, "--nats-ca", "ours.ca"]);
        command.args(arguments).env("RUST_LOG", "debug");
        command
    };

    cluster.write("c.toml", campaign("c", "rand50_1", INSTANT));
    ftsp(&["campaign", "submit", "c.toml"]).ok();
    let roles =
        ["coordinator", "worker"].map(|role| Process::start(&mut ftsp(&[role]), &cluster.path("")));
    assert_has(&ftsp(&["campaign", "wait", "c"]).ok(), "1/1");
    let mut shown = roles[0].log() + &roles[1].log() + &ftsp(&["--help"]).ok();

    for (database_url, nats_url, authority, cause) in [
        (database_url.replace("ours", "other"), nats_url.clone(), "ours.ca", "certificate"),
        (database_url.clone(), url(nats.port), "other.ca", "certificate"),
        (database_url.clone(), nats_url.replace("%40", ""), "ours.ca", "authorization violation"),
    ] {
        let variables =
            [("DATABASE_URL", &*database_url), ("NATS_URL", &nats_url), ("NATS_CA", authority)];
        let (_, message) = cluster.ftsp(&["coordinator"]).envs(variables).exits(1);
        assert_has(&message, cause);
        shown += &message;
    }
    shown += &cluster.ftsp(&["worker", "--nats-url", &nats_url.replace("127", "[")]).refused();
    shown +=
        &cluster.ftsp(&["best", "--database-url", &database_url.replace("127", "[")]).refused();
    for password in [secret, cluster.read("data/postgres/password")] {
        assert_eq!(processes_naming(&password), [0; 0]);
        assert!(!shown.contains(&password));
    }
}

#[test]
fn a_nats_token_is_a_credential_too() {
    let sandbox = Sandbox::empty();
    let nats = Nats::new(sandbox.path("nats"), "authorization { token: opensesame }");
    let url = |token| format!("nats://{token}127.0.0.1:{}", nats.port);
    sandbox.ftsp(&["worker", "--nats-url", &url("")]).exits(1);
    sandbox.start(&["worker", "--nats-url", &url("opensesame@")]).wait_for_log("is ready");
}

/// Runs a campaign on this server, logging in with these flags.
fn assert_admitted(sandbox: &Sandbox, nats: &Nats, flags: &[&str]) -> String {
    sandbox.write("c.toml", campaign("c", "rand50_1", INSTANT));
    let mut run = sandbox.ftsp(&["run", "c.toml", "--nats-url", &nats.url()]);
    let (output, log) = run.args(flags).env("RUST_LOG", "debug").exits(0);
    assert_has(&output, "1/1");
    log
}

/// Both a worker and the doctor must give up on these variables, and name the cause.
#[track_caller]
fn refusal(
    sandbox: &Sandbox,
    nats: &Nats,
    files: &[(&str, &str)],
    code: i32,
    cause: &str,
) -> String {
    let ftsp = |arguments: &[&str]| {
        let mut command = sandbox.ftsp(arguments);
        command.env("NATS_URL", nats.url()).envs(files.iter().copied());
        command
    };
    let (message, finding) = (ftsp(&["worker"]).exits(code).1, ftsp(&["doctor"]).exits(1).0);
    assert_has(&message, cause);
    assert_has(&finding, cause);
    message + &finding + &ftsp(&["--help"]).ok()
}

#[test]
fn an_nkey_logs_in_and_its_seed_shows_nowhere() {
    let (sandbox, user) = (Sandbox::new(), NKey::new_user());
    let users = format!("authorization {{ users: [{{ nkey: {} }}] }}", user.public_key());
    let (nats, seed) = (Nats::new(sandbox.path("nats"), &users), user.seed().unwrap());
    sandbox.write("user.nk", format!("# The workers' key\r\n{seed}\r\n"));
    sandbox.write("other.nk", NKey::new_user().seed().unwrap());
    sandbox.write("public.nk", user.public_key());
    let mut shown = assert_admitted(&sandbox, &nats, &["--nkey", "user.nk"]);
    for (file, code, cause) in [
        ("other.nk", 1, "authorization violation"),
        ("public.nk", 2, "--nkey public.nk: it holds no seed"),
        ("absent.nk", 2, "--nkey absent.nk: No such file"),
        (&seed, 2, "--nkey takes the name of a file"),
    ] {
        shown += &refusal(&sandbox, &nats, &[("NATS_NKEY", file)], code, cause);
    }
    assert!(!shown.contains(&seed));
}

/// What `issuer` says of `subject`, as a JWT of NATS.
fn jwt(issuer: &NKey, subject: &NKey, claims: Value) -> String {
    let part = |value: Value| BASE64URL_NOPAD.encode(value.to_string().as_bytes());
    let body = json!({ "iss": issuer.public_key(), "sub": subject.public_key(), "nats": claims });
    let text = format!("{}.{}", part(json!({ "typ": "JWT", "alg": "ed25519-nkey" })), part(body));
    format!("{text}.{}", BASE64URL_NOPAD.encode(&issuer.sign(text.as_bytes()).unwrap()))
}

/// A `.creds` file for a new user of this account.
fn creds(account: &NKey) -> String {
    let user = NKey::new_user();
    let claims = json!({ "type": "user", "version": 2, "subs": -1, "data": -1, "payload": -1 });
    let block = |name, text| format!("-----BEGIN {name}-----\n{text}\n------END {name}------");
    let seed = block("USER NKEY SEED", user.seed().unwrap());
    format!("{}\n\n{seed}", block("NATS USER JWT", jwt(account, &user, claims)))
}

#[test]
fn a_creds_file_logs_in_and_its_seed_shows_nowhere() {
    let sandbox = Sandbox::new();
    let (operator, system, ours) = (NKey::new_operator(), NKey::new_account(), NKey::new_account());
    let account = |key: &NKey, disk: i64| {
        let limits = json!({ "subs": -1, "conn": -1, "data": -1, "payload": -1, "imports": -1,
            "exports": -1, "wildcards": true, "disk_storage": disk });
        let claims = json!({ "type": "account", "version": 2, "limits": limits });
        format!("{}: {:?}", key.public_key(), jwt(&operator, key, claims))
    };
    let configuration = format!(
        "operator: {:?}\nsystem_account: {}\nresolver: MEMORY\nresolver_preload {{ {}, {} }}",
        jwt(&operator, &operator, json!({ "type": "operator", "version": 2 })),
        system.public_key(),
        account(&system, 0),
        account(&ours, -1),
    );
    let nats = Nats::new(sandbox.path("nats"), &configuration);
    let file = creds(&ours);
    let seed = file.lines().find(|line| line.starts_with("SU")).unwrap();
    sandbox.write("user.creds", &file);
    sandbox.write("stranger.creds", creds(&NKey::new_account()));
    sandbox.write("seed.creds", seed);
    let mut shown = assert_admitted(&sandbox, &nats, &["--creds", "user.creds"]);
    for (files, code, cause) in [
        (&[][..], 1, "authorization violation"),
        (&[("NATS_CREDS", "stranger.creds")], 1, "authorization violation"),
        (&[("NATS_CREDS", "seed.creds")], 2, "--creds seed.creds: it is not a .creds file"),
        (&[("NATS_CREDS", &file)], 2, "--creds takes the name of a file"),
        (&[("NATS_CREDS", "user.creds"), ("NATS_NKEY", "seed.creds")], 2, "not both"),
    ] {
        shown += &refusal(&sandbox, &nats, files, code, cause);
    }
    assert!(!shown.contains(seed));
}

#[test]
fn a_client_certificate_logs_in() {
    let sandbox = Sandbox::new();
    ["server", "client", "other"].into_iter().for_each(|name| certify(&sandbox, name));
    let [certificate, key, authority] =
        ["server.crt", "server.key", "client.ca"].map(|name| sandbox.path(name));
    let configuration = format!(
        "tls {{ cert_file: {certificate:?}, key_file: {key:?}, ca_file: {authority:?}, verify: true }}"
    );
    let nats = Nats::new(sandbox.path("nats"), &configuration);
    let flags = ["--tlsca", "server.ca", "--tlscert", "client.crt", "--tlskey", "client.key"];
    assert_admitted(&sandbox, &nats, &flags);
    for (authority, certificate, key, code, cause) in [
        ("server.ca", "", "", 1, "cannot be used"),
        ("server.ca", "other.crt", "other.key", 1, "cannot be used"),
        ("server.ca", "client.crt", "", 2, "needs both --tlscert and --tlskey"),
        ("server.ca", "client.crt", "other.key", 2, "--tlskey other.key: it is not the key"),
        ("server.ca", "client.crt", "client.crt", 2, "it holds no private key"),
        ("server.ca", "client.key", "client.key", 2, "--tlscert client.key: it holds no cert"),
        ("server.key", "client.crt", "client.key", 2, "--nats-ca server.key: it holds no cert"),
    ] {
        let files = [("NATS_CA", authority), ("NATS_CERT", certificate), ("NATS_KEY", key)];
        refusal(&sandbox, &nats, &files, code, cause);
    }
}

#[test]
fn a_worker_says_why_a_server_that_came_back_keeps_it_out() {
    let sandbox = Sandbox::empty();
    let mut nats = Nats::new(sandbox.path("nats"), "");
    let worker = sandbox.start(&["worker", "--nats-url", &nats.url()]);
    worker.wait_for_log("is ready");
    nats.kill();
    let configuration = sandbox.read("nats/nats.conf") + "authorization { token: new }";
    sandbox.write("nats/nats.conf", configuration);
    nats.restart();
    worker.wait_for_log("cannot reconnect yet (nats: authorization violation)");
}
