//! Campaigns on a NATS that has little room, or none.

use ftsp_shared::blob;

use crate::support::*;

const RUNS: &str = "SELECT state, attempts, count(*) FROM runs GROUP BY 1, 2";

fn small_cluster() -> Cluster {
    let mut cluster = Cluster::new();
    cluster.nats = Nats::new(cluster.path("small"), "jetstream { max_file_store: 2MB }");
    cluster.sandbox.variables.push(("NATS_URL", cluster.nats.url()));
    cluster
}

fn stored_keys(cluster: &Cluster) -> Vec<String> {
    let bus = Impostor::new(cluster, "observer").bus;
    block_on(async { bus.store().await?.keys().await }).unwrap()
}

fn wait_for_status(cluster: &Cluster, text: &str) {
    wait_until(text, || cluster.campaign("status", "c").contains(text));
}

#[test]
fn a_campaign_says_that_nats_is_full_loses_nothing_and_goes_on_when_there_is_room() {
    let cluster = small_cluster();
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'lns'\ntime_limit = 0.5", 20)));
    let (mut coordinator, worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) > 0 FROM results", "t");
    wait_until("a refusal that lasts", || {
        cluster.nats.fill();
        cluster.campaign("status", "c").contains("held up: NATS is full")
    });
    assert_has(&coordinator.log(), "NATS is full");

    // A coordinator also starts on a NATS that is full.
    coordinator.end(SIGKILL);
    cluster.nats.fill();
    worker.wait_for_log("NATS is full");
    let _coordinator = cluster.coordinator();
    cluster.nats.make_room();
    cluster.wait_for(RUNS, "done|1|20");
    cluster.wait_for("SELECT count(*) FROM blocker", "0");
}

#[test]
fn a_coordinator_that_stops_leaves_no_word_of_a_full_nats() {
    let cluster = small_cluster();
    cluster.submit(&campaign("c", "rand50_1", &seeded("method = 'lns'\ntime_limit = 0.5", 200)));
    let (mut coordinator, _worker) = (cluster.coordinator(), cluster.worker(1));
    wait_until("a refusal", || {
        cluster.nats.fill();
        cluster.campaign("status", "c").contains("held up: NATS is full")
    });
    coordinator.end(SIGTERM);
    assert_eq!(cluster.sql("SELECT cause FROM blocker"), "");
    wait_for_status(&cluster, "no coordinator is running");
}

#[test]
fn a_campaign_whose_instances_do_not_fit_in_nats_together_goes_through_them_in_turn() {
    let cluster = small_cluster();
    cluster.submit(&campaign("c", "rand???_?", &seeded(INSTANT, 2)));
    assert_eq!(cluster.sql("SELECT sum(length(data)) > 2.5e6 FROM instances"), "t");
    let _roles = [cluster.coordinator(), cluster.worker(1)];
    cluster.campaign("wait", "c");
}

#[test]
fn an_instance_that_nats_can_never_hold_is_told_of_and_holds_up_no_other_campaign() {
    let cluster = small_cluster();
    cluster.submit(&campaign("c", "rand50_1", INSTANT));
    cluster.sql("UPDATE instances SET data = repeat('x', 3000000)::bytea");
    let _roles = [cluster.coordinator(), cluster.worker(1)];
    wait_for_status(&cluster, "held up: NATS is full");
    cluster.submit(&campaign("other", "rand50_2", &seeded(INSTANT, 3)));
    cluster.campaign("wait", "other");
}

#[test]
fn checkpoints_do_not_pile_up_while_the_coordinator_is_down_and_what_nothing_needs_goes() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "pr1002_2", "method = 'pbc'\ntime_limit = 3600"));
    let (mut coordinator, mut worker) = (cluster.coordinator(), cluster.worker(1));
    cluster.wait_for("SELECT count(*) FROM checkpoints", "1");
    coordinator.end(SIGTERM);
    let later = cluster.sql("SELECT now() + '6 s'");
    cluster.wait_for(&format!("SELECT now() > '{later}'"), "t");
    let (instance, checkpoint) = (1, 1);
    assert!(stored_keys(&cluster).len() <= instance + checkpoint);
    worker.end(SIGTERM);
    assert_eq!(stored_keys(&cluster).len(), instance + checkpoint);

    let store = block_on(Impostor::new(&cluster, "dead").bus.store()).unwrap();
    block_on(store.put(&blob::key(b"unreported"), b"unreported")).unwrap();
    cluster.campaign("pause", "c");
    let _coordinator = cluster.coordinator();
    cluster.wait_for("SELECT seconds > 6, state FROM checkpoints, jobs", "t|pending");
    wait_until("an empty store", || stored_keys(&cluster).is_empty());
}

#[test]
fn jobs_are_handed_out_while_a_checkpoint_is_on_its_way_but_not_its_own() {
    let cluster = Cluster::new();
    cluster.submit(&campaign("c", "rand50_1", "method = 'pbc'"));
    // The checkpoint cannot arrive until a row is put in `gate`.
    cluster.sql("CREATE TABLE gate ()");
    cluster.sql(
        "CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
             WHILE NOT EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.1); END LOOP;
             RETURN NEW;
         END $$",
    );
    cluster.sql(
        "CREATE TRIGGER t BEFORE INSERT ON checkpoints FOR EACH ROW EXECUTE FUNCTION linger()",
    );
    let (_coordinator, first) = (cluster.coordinator(), Impostor::new(&cluster, "first"));
    let job = first.take();
    first.checkpoint(&job, 1.0, 0.0);
    cluster.wait_for("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'", "1");
    (2..=50).for_each(|seconds| first.checkpoint(&job, seconds.into(), 0.0));
    first.fail(&job, ftsp_shared::Blame::Cluster);

    let mut worker = cluster.worker(1);
    cluster.submit(&campaign("other", "rand50_2", &seeded(INSTANT, 5)));
    cluster.campaign("wait", "other");
    worker.end(SIGTERM);
    assert_eq!(cluster.sql("SELECT state, attempts FROM runs WHERE campaign = 'c'"), "pending|1");
    cluster.sql("INSERT INTO gate DEFAULT VALUES");
    assert_eq!(first.take().checkpoint, Some(blob::key(&50f64.to_le_bytes())));
}
