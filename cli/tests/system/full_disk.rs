//! Private servers on a disk that fills up: a small tmpfs, in a mount namespace of the test's own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use nix::unistd::Uid;

use crate::support::*;

struct SmallDisk<'a> {
    sandbox: &'a Sandbox,
    /// The process that holds the namespace.
    holder: Process,
    /// The file that takes up the room, by a path that leads into the namespace.
    ballast: PathBuf,
}

impl<'a> SmallDisk<'a> {
    fn mount(sandbox: &'a Sandbox, folder: &str, size: &str) -> Self {
        let folder = sandbox.path(folder);
        fs::create_dir_all(&folder).unwrap();
        let script = "mount -t tmpfs -o size=$1 small \"$2\" && echo mounted >&2 && exec sleep 900";
        let mut unshare = sandbox.command("unshare");
        if !Uid::effective().is_root() {
            unshare.args(["--map-current-user", "--keep-caps"]);
        }
        unshare.args(["--mount", "sh", "-c", script, "sh", size]).arg(&folder);
        let holder = Process::start(&mut unshare, &sandbox.path(""));
        holder.wait_for_log("mounted");
        let ballast = format!("/proc/{}/root{}/ballast", holder.id(), folder.display()).into();
        Self { sandbox, holder, ballast }
    }

    fn ftsp(&self, arguments: &[&str]) -> Command {
        let holder = self.holder.id().to_string();
        let mut enter = vec!["nsenter", "--mount", "--wd", "--target", &holder];
        if !Uid::effective().is_root() {
            enter.extend(["--user", "--preserve-credentials"]);
        }
        wrap(&enter, &self.sandbox.ftsp(arguments))
    }

    /// Takes whatever room there is, which a server may have freed since the last time.
    fn fill(&self) {
        let mut ballast =
            fs::File::options().create(true).append(true).open(&self.ballast).unwrap();
        let more_than_it_holds = &mut std::io::Read::take(std::io::repeat(0), 256 << 20);
        let error = std::io::copy(more_than_it_holds, &mut ballast).unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::StorageFull);
    }

    fn make_room(&self) {
        fs::remove_file(&self.ballast).unwrap();
    }

    /// Starts a campaign that outlasts the test, and returns once it is under way.
    fn start_run(&self) -> Process {
        let solver = seeded("method = 'lns'\ntime_limit = 0.2", 2000);
        self.sandbox.write("c.toml", campaign("c", "rand50_1", &solver));
        let mut run = self.ftsp(&["run", "c.toml", "--threads=1"]);
        let run = Process::start(&mut run, &self.sandbox.path(""));
        run.wait_for_log("new jobs");
        self.wait_for_new_results();
        run
    }

    /// Waits for more results than can have been on their way, so that both servers have to work.
    fn wait_for_new_results(&self) {
        let count = || {
            let query = ["sql", "--format=csv", "SELECT count(*) FROM results"];
            let output = self.ftsp(&query).output().unwrap().stdout;
            String::from_utf8(output).unwrap().lines().nth(1)?.parse::<u32>().ok()
        };
        let before = wait_for("Postgres", count);
        wait_until("new results", || count() > Some(before + 20));
    }
}

fn is_full(sandbox: &Sandbox, server: &str) -> String {
    format!("the disk that holds {} is full", sandbox.path("data").join(server).display())
}

#[test]
fn a_full_disk_under_nats_is_named_and_the_campaign_goes_on_once_there_is_room() {
    let sandbox = Sandbox::empty();
    let disk = SmallDisk::mount(&sandbox, "data/nats", "16m");
    let (mut run, cause) = (disk.start_run(), is_full(&sandbox, "nats"));
    // By then NATS has failed to write, and is of no more use.
    wait_until("NATS to fail", || {
        disk.fill();
        run.log().contains("WARN")
    });
    disk.fill();
    assert_has(&disk.ftsp(&["campaign", "status", "c"]).ok(), &format!("held up: {cause}"));
    assert_has(&disk.ftsp(&["doctor"]).exits(1).0, &format!("problem  NATS         {cause}"));
    run.wait_for_log(&cause);
    disk.make_room();
    disk.wait_for_new_results();
    run.end(SIGTERM);
}

#[test]
fn so_is_one_under_both_servers_and_under_servers_that_are_yet_to_start() {
    let sandbox = Sandbox::empty();
    let disk = SmallDisk::mount(&sandbox, "data", "128m");
    let (mut run, cause) = (disk.start_run(), is_full(&sandbox, "postgres"));
    let status = || {
        let output = disk.ftsp(&["campaign", "status", "c"]).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    wait_until("a server to fail", || {
        disk.fill();
        run.log().contains("WARN") && run.log().contains(&cause)
    });
    assert_has(&status(), &cause);
    disk.make_room();
    disk.wait_for_new_results();
    run.end(SIGTERM);

    disk.fill();
    assert_has(&status(), &cause);
    assert_has(&disk.ftsp(&["doctor"]).exits(1).0, &cause);
    disk.make_room();
    // The last job still counts as running if NATS had no room for its report.
    let status = status();
    assert_has(&status, "of 2000 jobs done, ");
    assert_has(&status, "no coordinator is running");
}
