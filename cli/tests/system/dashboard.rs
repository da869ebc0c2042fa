//! The dashboard of real campaigns, in a browser and over plain HTTP.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::support::*;

/// The address at which a process that was given `--http 0` listens.
pub fn address(process: &Process) -> String {
    let told =
        || Some(process.log().split_once("dashboard at http://")?.1.split_once('/')?.0.into());
    wait_for("the dashboard's address", told)
}

/// The whole response, with its status and headers.
fn request(address: &str, line: &str, host: &str) -> String {
    let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), String::new());
    write!(stream, "{line} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
    stream.read_to_string(&mut response).unwrap();
    response
}

pub fn get(address: &str, path: &str) -> String {
    request(address, &format!("GET {path}"), address)
}

#[test]
fn the_overview_follows_a_campaign_without_being_reloaded() {
    let cluster = Cluster::new();
    cluster.write("odd.toml", odd_campaign(&cluster) + STARVED);
    cluster.ftsp(&["run", "odd.toml"]).exits(1);
    let mut coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let mut browser = Browser::new();
    browser.open(&format!("http://{}/", address(&coordinator)));
    assert_eq!(browser.texts(".card a"), [ODD_NAME]);
    assert_eq!(browser.texts(".progress"), ["1 of 2 jobs done, 1 failed"]);
    assert_has(&browser.texts("#failures").concat(), "over its limit of 1 MiB");

    cluster.submit(&campaign("live", "rand50_1", ENDLESS));
    let worker = cluster.worker(1);
    browser.wait_for_text(".progress", "0 of 1 jobs done, 1 running");
    browser.wait_for_text(".outlook", "left if each job runs to its limit");
    assert_eq!(
        browser.texts("#workers td:first-child"),
        [cluster.sql("SELECT worker FROM runs WHERE campaign = 'live'")]
    );
    wait_until("the running job's latest cost", || {
        let cost = cluster.sql("SELECT min(value) FROM bound_history WHERE campaign = 'live'");
        browser.texts("#running td:nth-child(7)") == [cost]
    });
    drop(worker);
    browser.assert_sound();

    browser.click(".card:last-child a");
    browser.wait_for_text("h1", &format!("Campaign {ODD_NAME}"));
    browser.wait_for_text("#results", "optimal");
    assert_eq!(browser.texts("main script, main img"), [""; 0]);
    browser.assert_sound();
    coordinator.end(SIGTERM);
    browser.wait_for("!document.getElementById('stale').hidden");
}

#[test]
fn the_best_tours_can_be_sorted_seen_and_downloaded() {
    let cluster = Cluster::new();
    let file =
        odd_campaign(&cluster).replace("instances = [", "instances = ['bayg29_1', 'br17_1', ");
    cluster.write("odd.toml", file);
    cluster.ftsp(&["run", "odd.toml"]).ok();
    let coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let site = format!("http://{}", address(&coordinator));
    let mut browser = Browser::new();
    browser.open(&format!("{site}/best"));
    browser.click("#best th:nth-child(2) button");
    assert_eq!(browser.texts("#best td:nth-child(2)"), ["12", "31", "5345.86"]);
    browser.click("#best th:nth-child(2) button");
    // The order outlasts a refresh, and an instance without a tour comes last.
    cluster.submit(&campaign("later", "rand50_1", INSTANT));
    browser.wait_for_text("#best", "rand50_1");
    assert_eq!(
        browser.texts("#best td:first-child"),
        ["bayg29_1", "br17_1", ODD_INSTANCE, "rand50_1"]
    );
    browser.assert_sound();

    browser.click("#best tbody tr:nth-child(3) a");
    browser.wait_for_text("#stops", "<b>A1</b>");
    assert_eq!(browser.texts("h1"), [format!("Instance {ODD_INSTANCE}")]);
    assert_eq!(
        (browser.texts("svg .visited").len(), browser.texts("svg .unvisited").len()),
        (2, 3)
    );
    assert_eq!(browser.texts("main script, main img, main b"), [""; 0]);
    for format in ["json", "tour"] {
        let fetch =
            format!("fetch(document.querySelector('[href$={format}]').href).then(r => r.text())");
        cluster.write("download", browser.value(&fetch).as_str().unwrap());
        assert_has(
            &cluster.ftsp(&["check", &write_odd_instance(&cluster), "download"]).ok(),
            "cost 12\n",
        );
    }
    browser.assert_sound();
    for (instance, text) in
        [("br17_1", "no coordinates"), ("rand50_1", "No tour has been found yet")]
    {
        browser.open(&format!("{site}/instance?name={instance}"));
        browser.wait_for_text("main", text);
    }
}

#[test]
fn run_serves_metrics_on_loopback_and_takes_no_orders() {
    let cluster = Cluster::new();
    cluster.write("c.toml", campaign(r#"a"b\c"#, "rand50_1", &seeded(ENDLESS, 3)));
    let mut run = cluster.start(&["run", "c.toml", "--threads", "1", "--http", "0"]);
    let address = address(&run);
    assert!(address.starts_with("127.0.0.1:"), "{address}");
    cluster.wait_for("SELECT count(*) FROM jobs, workers WHERE state = 'running'", "1");
    let metrics = get(&address, "/metrics");
    for line in [
        r#"ftsp_jobs{campaign="a\"b\\c",state="pending"} 2"#,
        "ftsp_workers 1",
        "ftsp_busy_cores 1",
    ] {
        assert_has(&metrics, &format!("\n{line}\n"));
    }
    assert_has(&metrics, "\nftsp_campaign_remaining_seconds{");

    assert_has(&get(&address, "/"), "content-security-policy: default-src 'none'");
    assert_has(&request(&address, "POST /", &address), "405 Method Not Allowed");
    assert_has(&request(&address, "GET /", "elsewhere.invalid"), "403 Forbidden");
    for path in ["/x", "/campaign?name=x", "/instance?name=%00", "/tour?name=rand50_1&format=svg"] {
        assert_has(&get(&address, path), "404 Not Found");
    }
    assert_has(&get(&address, "/tour?name=rand50_1&format=exe"), "400 Bad Request");
    assert_eq!(run.end(SIGTERM), Some(1));
}

#[test]
fn the_health_check_names_the_server_that_is_down() {
    let mut cluster = Cluster::new();
    let coordinator = cluster.start(&["coordinator", "--http", "0"]);
    let address = address(&coordinator);
    wait_until("health", || get(&address, "/healthz").starts_with("HTTP/1.1 200"));
    cluster.nats.kill();
    let health = get(&address, "/healthz");
    assert!(
        health.starts_with("HTTP/1.1 503") && health.ends_with("NATS does not answer\n"),
        "{health}"
    );
    cluster.postgres.end(SIGINT);
    assert_has(&get(&address, "/healthz"), "Postgres does not answer");
}

#[test]
fn a_port_in_use_is_reported_before_any_server_is_needed() {
    let (sandbox, taken) = (Sandbox::empty(), TcpListener::bind("127.0.0.1:0").unwrap());
    let address = taken.local_addr().unwrap().to_string();
    let (_, message) = sandbox.ftsp(&["coordinator", "--http", &address]).exits(1);
    assert_has(&message, &format!("cannot listen on {address}"));
    assert_has(&sandbox.ftsp(&["coordinator", "--http", "99999"]).refused(), "expected a port");
}
