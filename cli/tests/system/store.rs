//! The store of instances and checkpoints, on real servers.

use ftsp_shared::{Bus, BusError, Report, Store, blob};

use crate::support::*;

const STREAM: &str = "FTSP_STORE";
const SMALL_SERVER: &str = "jetstream { max_file_store: 4MB }";

fn open(nats: &Nats) -> (Bus, Store) {
    let bus = block_on(Bus::connect(&nats.url().into())).unwrap();
    block_on(bus.prepare()).unwrap();
    let store = block_on(bus.store()).unwrap();
    (bus, store)
}

/// Stores so many bytes, and returns their key.
fn put(store: &Store, length: usize) -> Result<String, BusError> {
    let bytes = Vec::from_iter((0..length).map(|index| (index % 251) as u8));
    let key = blob::key(&bytes);
    block_on(store.put(&key, &bytes)).map(|()| key)
}

fn keys(store: &Store) -> Vec<String> {
    block_on(store.keys()).unwrap()
}

#[test]
fn objects_of_any_size_come_back_whole_and_reading_makes_no_consumer() {
    let sandbox = Sandbox::empty();
    let nats = Nats::new(sandbox.path("nats"), "");
    let (_, store) = open(&nats);
    for length in [0, 1, 1 << 18, 3_000_000] {
        let key = put(&store, length).unwrap();
        assert!(block_on(store.contains(&key)).unwrap());
        assert_eq!(blob::key(&block_on(store.get(&key)).unwrap().unwrap()), key);
        assert_eq!(nats.stream(STREAM).unwrap().state.consumer_count, 0);
        block_on(store.remove(&key)).unwrap();
        assert_eq!(block_on(store.get(&key)).unwrap(), None);
    }
    assert_eq!(nats.stream(STREAM).unwrap().state.bytes, 0);
}

#[test]
fn a_part_of_an_object_counts_as_absent_but_is_listed_and_a_damaged_one_is_removed() {
    let sandbox = Sandbox::empty();
    let nats = Nats::new(sandbox.path("nats"), "");
    let (_, store) = open(&nats);
    let key = put(&store, 600_000).unwrap();
    let stream = block_on(nats.jetstream().get_stream(STREAM)).unwrap();
    block_on(stream.delete_message(2)).unwrap();
    assert!(!block_on(store.contains(&key)).unwrap());
    assert_eq!(block_on(store.get(&key)).unwrap(), None);
    assert_eq!(keys(&store), [&*key]);
    put(&store, 600_000).unwrap();
    assert_eq!(nats.stream(STREAM).unwrap().state.messages, 3);

    block_on(store.put("false", b"bytes")).unwrap();
    for other in ["false", "*", ">", "", "two words", &"long".repeat(2000)] {
        assert_eq!(block_on(store.get(other)).unwrap(), None);
        block_on(store.remove(other)).unwrap();
    }
    assert_eq!(keys(&store), [key]);
}

#[test]
fn a_full_server_or_account_says_so_keeps_no_part_of_a_put_and_can_be_emptied() {
    for limit in [SMALL_SERVER.into(), Nats::account("max_file: 4MB")] {
        let sandbox = Sandbox::empty();
        let nats = Nats::new(sandbox.path("nats"), &limit);
        let (bus, store) = open(&nats);
        let is_full = |error| matches!(error, BusError::Full(_));
        let kept = put(&store, 1_500_000).unwrap();
        assert!(put(&store, 5_000_000).is_err_and(is_full));
        assert_eq!(keys(&store), [&*kept]);
        let other = put(&store, 1_500_001).unwrap();

        nats.fill();
        let report = Report::Unusable { subject: "any".into(), reason: "none".into() };
        assert!(block_on(bus.report(&report)).is_err_and(is_full));
        assert!(put(&store, 1).is_err_and(is_full));
        assert_eq!(put(&store, 1_500_000).unwrap(), kept);
        assert!(block_on(store.get(&kept)).unwrap().is_some());
        block_on(store.remove(&other)).unwrap();
        put(&store, 500_000).unwrap();

        nats.fill();
        block_on(store.clear()).unwrap();
        assert_eq!(keys(&store), [""; 0]);
        put(&store, 1_000_000).unwrap();
        nats.make_room();
        put(&store, 2_500_000).unwrap();
    }
}

#[test]
fn an_account_that_wants_a_size_for_each_stream_gets_one_and_loses_nothing_when_that_is_reached() {
    for limits in ["max_file: 16MB", "max_file: 1GB, disk_max_stream_bytes: 8MB"] {
        let sandbox = Sandbox::empty();
        let account = Nats::account(&format!("{limits}, max_bytes_required: true"));
        let nats = Nats::new(sandbox.path("nats"), &account);
        let (bus, store) = open(&nats);
        let is_full = |error| matches!(error, BusError::Full(_));
        let kept = put(&store, 4_000_000).unwrap();
        assert!(put(&store, 9_000_000).is_err_and(is_full));
        assert!(block_on(store.get(&kept)).unwrap().is_some());

        let report = Report::Unusable { subject: "any".into(), reason: "x".repeat(500_000) };
        assert!((0..20).find_map(|_| block_on(bus.report(&report)).err()).is_some_and(is_full));
        assert_eq!(nats.stream("FTSP_REPORTS").unwrap().state.first_sequence, 1);
    }
}

#[test]
fn a_campaign_runs_on_an_account_that_wants_a_size_for_each_stream() {
    let (sandbox, accounts) = (Sandbox::empty(), ["max_file: 1GB", "max_streams: 3"]);
    for (name, limits) in ["bounded", "unbounded"].into_iter().zip(accounts) {
        let account = Nats::account(&format!("{limits}, max_bytes_required: true"));
        let nats = Nats::new(sandbox.path(name), &account);
        sandbox.write("c.toml", campaign(name, "rand50_1", &seeded(INSTANT, 3)));
        assert_has(&sandbox.ftsp(&["run", "c.toml", "--nats-url", &nats.url()]).ok(), "3/3");
    }
}

#[test]
fn the_sizes_leave_room_for_three_copies_in_a_cluster() {
    let sandbox = Sandbox::empty();
    let account = Nats::account("max_file: 96MB, max_bytes_required: true");
    let servers = Nats::cluster(&vec![Host::loopback(); 3], &sandbox.path("nats"), &account);
    let bus = block_on(Bus::connect(&Nats::urls(&servers).into())).unwrap();
    for (name, mebibytes) in [("FTSP_JOBS", 2), ("FTSP_REPORTS", 4), (STREAM, 16)] {
        let config = wait_for("three copies", || {
            block_on(bus.prepare()).ok()?;
            Some(servers[0].stream(name)?.config).filter(|config| config.num_replicas == 3)
        });
        assert_eq!(config.max_bytes, mebibytes << 20, "{name}");
    }
}

/// Runs two jobs on each of so many instances, and a third on every other one.
fn run_on_instances(cluster: &Cluster, count: usize) {
    for index in 0..count {
        let rows = format!("dock,0,0,depot,\na,{},1,f,1\nb,2,9,f,\nc,5,3,g,1\n", index + 1);
        let file = format!("{}-{index}.csv", ["even", "odd"][index % 2]);
        cluster.write(&file, format!("name,x,y,family,demand\n{rows}"));
    }
    cluster.submit(&campaign("all", "*.csv", &seeded(INSTANT, 2)));
    cluster.submit(&campaign("half", "odd-*.csv", INSTANT));
    assert_eq!(cluster.sql("SELECT count(DISTINCT hash) FROM instances"), count.to_string());
    let (_coordinator, _worker) = (cluster.coordinator(), cluster.start(&["worker"]));
    let jobs = count * 5 / 2;
    for done in (0..jobs).step_by(100) {
        cluster.wait_for(&format!("SELECT count(*) > {done} FROM results"), "t");
    }
    let runs = "SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2";
    cluster.wait_for(runs, &format!("done|1|{jobs}"));
}

#[test]
fn jobs_on_more_instances_than_nats_allows_consumers_all_run() {
    let mut cluster = Cluster::new();
    cluster.nats = Nats::new(cluster.path("limited"), &Nats::account("max_consumers: 4"));
    cluster.sandbox.variables.push(("NATS_URL", cluster.nats.url()));
    run_on_instances(&cluster, 20);
}

#[test]
#[ignore = "takes minutes: `make test-newest-nats`"]
fn benchmark_of_many_instances() {
    run_on_instances(&Cluster::new(), 2000);
    let server = Nats::command().arg("--version").ok();
    println!("5000 jobs on 2000 instances, each done at its first attempt, with {server}");
}
