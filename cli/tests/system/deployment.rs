//! The files that deploy a cluster, as far as they can be tried without systemd, Slurm or Docker.
//! `make test-slurm` and `make test-compose` have the real ones.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use yaml_rust2::{Yaml, YamlLoader};

use crate::support::*;

/// Led by digits, which NATS would take for a number.
const PASSWORD: &str = "12e4a7";

fn words(list: &Yaml) -> Vec<&str> {
    list.as_vec().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

fn with_environment(mut command: Command, service: &Yaml) -> Command {
    command.env_remove("DATABASE_URL").env_remove("NATS_URL");
    for (name, value) in service["environment"].as_hash().unwrap() {
        command.env(name.as_str().unwrap(), value.as_str().unwrap());
    }
    command
}

/// They run as plain processes: the containers' paths, names and ports become this test's.
#[test]
fn the_compose_file_s_commands_run_a_campaign() {
    let cluster = Cluster::new();
    let (port, monitor) = (free_port(), free_port());
    let postgres = cluster.postgres.url.split(['@', '/']).nth(3).unwrap();
    let here = |file| {
        [
            ("${POSTGRES_PASSWORD:?set it in .env}", PASSWORD),
            ("${NATS_PASSWORD:?set it in .env}", PASSWORD),
            ("${WORKER_THREADS:-1}", "1"),
            ("postgres:5432", postgres),
            ("nats:4222", &format!("127.0.0.1:{port}")),
            ("0.0.0.0:4222", &format!("127.0.0.1:{port}")),
            (":8222", &format!(":{monitor}")),
            ("/etc/ftsp/nats.conf", "nats.conf"),
            (", /data", ", store"),
        ]
        .iter()
        .fold(fs::read_to_string(repository(file)).unwrap(), |text, (old, new)| {
            text.replace(old, new)
        })
    };
    cluster.write("nats.conf", here("deploy/nats.conf"));
    let compose = here("docker-compose.yml");
    assert!(!compose.contains("${"), "a variable is optional, or unknown to this test");
    let services = &YamlLoader::load_from_str(&compose).unwrap()[0]["services"];

    // What the image of Postgres does with its environment.
    let setting = |name: &str| services["postgres"]["environment"][name].as_str().unwrap();
    let (user, password) = (setting("POSTGRES_USER"), setting("POSTGRES_PASSWORD"));
    let mut psql = cluster.command("psql");
    psql.args(["--no-psqlrc", "--set=ON_ERROR_STOP=1", &cluster.postgres.url]);
    psql.args(["-c", &format!("CREATE DATABASE {}", setting("POSTGRES_DB"))]);
    psql.args(["-c", &format!("ALTER ROLE {user} PASSWORD '{password}'")]).ok();

    let run = |service: &str, words: &[&str]| {
        let mut command = if words[0] == "ftsp" { cluster.ftsp(&[]) } else { Nats::command() };
        command.args(&words[1..]).current_dir(cluster.path(""));
        with_environment(command, &services[service])
    };
    let mut containers = ["nats", "coordinator", "worker", "worker"].map(|service| {
        Process::start(&mut run(service, &words(&services[service]["command"])), &cluster.path(""))
    });
    cluster.write("c.toml", campaign("c", "burma14_1", &seeded(INSTANT, 4)));
    run("coordinator", &["ftsp", "campaign", "submit", "c.toml"]).ok();
    assert_has(&run("coordinator", &["ftsp", "campaign", "wait", "c"]).ok(), "4/4");

    let check = |service| run(service, &words(&services[service]["healthcheck"]["test"])[1..]);
    check("coordinator").ok();
    check("worker").ok();
    let url = *words(&services["nats"]["healthcheck"]["test"]).last().unwrap();
    let (address, path) = url.trim_start_matches("http://").split_once('/').unwrap();
    let (mut server, mut answer) = (TcpStream::connect(address).unwrap(), String::new());
    write!(server, "GET /{path} HTTP/1.0\r\n\r\n").unwrap();
    server.read_to_string(&mut answer).unwrap();
    assert_has(&answer, "200 OK");
    containers[0].end(SIGKILL);
    check("worker").exits(1);
}

#[test]
fn systemd_finds_no_fault_in_the_unit() {
    let sandbox = Sandbox::empty();
    let unit = fs::read_to_string(repository("deploy/ftsp@.service")).unwrap();
    let unit = unit.replace("/usr/local/bin/ftsp", env!("CARGO_BIN_EXE_ftsp"));
    // A key that it does not know is only a warning. Other lines may be about the machine's own units.
    let faults = |unit: &str, role: &str| {
        sandbox.write("ftsp@.service", unit);
        let mut verify = sandbox.command("systemd-analyze");
        let (_, log) = verify.arg("verify").arg(format!("./ftsp@{role}.service")).exits(0);
        String::from_iter(log.lines().filter(|line| line.contains("ftsp@")))
    };
    assert_eq!(faults(&unit, "worker") + &faults(&unit, "coordinator"), "");
    assert_has(&faults(&unit.replace("KillMode", "KilMode"), "worker"), "KilMode");
}
