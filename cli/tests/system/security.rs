//! Credentials and TLS, against real servers.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use crate::support::*;

/// Writes `NAME.ca`, and the certificate `NAME.crt` for 127.0.0.1 that it signed, with `NAME.key`.
fn certify(sandbox: &Sandbox, name: &str) {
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

/// Makes the cluster's Postgres accept only TLS.
fn require_tls(cluster: &Cluster) {
    let owner = cluster.path("data/postgres/home").metadata().unwrap().uid();
    for ending in ["crt", "key"] {
        let file = format!("data/postgres/home/data/server.{ending}");
        cluster.write(&file, cluster.read(&format!("ours.{ending}")));
        std::fs::set_permissions(cluster.path(&file), PermissionsExt::from_mode(0o600)).unwrap();
        chown(cluster.path(&file), Some(owner), None).unwrap();
    }
    cluster.write("data/postgres/home/data/postgresql.auto.conf", "ssl = on\n");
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
    let nats_url = format!("tls://ftsp:{secret}%40%2F%3A@127.0.0.1:{}", nats.port);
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
        (database_url.clone(), nats_url.clone(), "other.ca", "certificate"),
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
