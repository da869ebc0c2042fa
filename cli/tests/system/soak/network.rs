//! Hosts in network namespaces of their own, on a bridge that leads nowhere else.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

/// A range that is reserved for documentation.
const SUBNET: &str = "192.0.2";

/// The milliseconds that a slow link adds in each direction, give or take.
const DELAY: &str = "200+150";

/// The namespace of the test is a host too, with the bridge and Postgres.
pub struct Network {
    hosts: Vec<Host>,
    folder: PathBuf,
    /// The holders of the namespaces, and the slow link.
    processes: Vec<Process>,
}

/// A command that runs `command` where [`Network::new`] may, and ends all that it leaves running.
pub fn isolated(command: &Command) -> Command {
    // The shell is the first process of the namespace, and reaps its orphans.
    let init = ["sh", "-c", "\"$@\"; exit", "sh"];
    let unshare = ["unshare", "--net", "--pid", "--mount-proc", "--kill-child"];
    wrap(&[&unshare[..], &init].concat(), command)
}

impl Network {
    pub fn hub() -> Host {
        Host { address: format!("{SUBNET}.1"), holder: None }
    }

    pub fn new(folder: &Path) -> Self {
        let hub = Self::hub();
        let links = run(&hub, "ip -brief link show up");
        assert_eq!(links, "", "this is not a new network namespace");
        run(&hub, "ip link set lo up");
        for bridge in ["fast", "slow"] {
            run(&hub, &format!("ip link add name {bridge} up type bridge"));
            run(&hub, &format!("ip tuntap add dev {bridge}-tap mode tap"));
            run(&hub, &format!("ip link set dev {bridge}-tap up master {bridge}"));
        }
        // A bridge would otherwise take the address of one of its links, and change as they move.
        run(&hub, "ip link set dev fast address 02:00:00:00:00:01");
        run(&hub, &format!("ip address add {}/24 dev fast", hub.address));
        let mut network = Self { hosts: Vec::new(), folder: folder.into(), processes: vec![] };
        network.enrol(hub);
        network.join_the_bridges();
        network
    }

    pub fn add_host(&mut self, name: &str) -> Host {
        let script = format!("hostname {name} && echo ready >&2 && exec sleep infinity");
        let holder = self.start(&["unshare", "--net", "--uts", "sh", "-c", &script]);
        holder.wait_for_log("ready");
        let (holder, address) = (holder.id(), format!("{SUBNET}.{}", self.hosts.len() + 1));
        let host = Host { address, holder: Some(holder) };
        let veth = format!("type veth peer name eth0 netns {holder}");
        run(&Self::hub(), &format!("ip link add name {} up master fast {veth}", link(&host)));
        run(&host, &format!("ip address add {}/24 dev eth0", host.address));
        run(&host, "ip link set eth0 up");
        self.enrol(host.clone());
        host
    }

    /// Lets the other hosts reach a server on the hub's loopback, as if they were there.
    pub fn expose_loopback(&self) {
        fs::write("/proc/sys/net/ipv4/conf/fast/route_localnet", "1").unwrap();
        // Where the kernel has this, the rules would also catch packets that only cross a bridge.
        fs::write("/proc/sys/net/bridge/bridge-nf-call-iptables", "0").ok();
        for (hook, rule) in [("prerouting", "dnat to 127.0.0.1"), ("input", "snat to 127.0.0.1")] {
            let chain = format!("{{ type nat hook {hook} priority 10 ; }}");
            run(&Self::hub(), &format!("nft add chain soak {hook} {chain}"));
            run(&Self::hub(), &format!("nft add rule soak {hook} iifname fast {rule}"));
        }
    }

    /// Every host but this one.
    pub fn others(&self, host: &Host) -> Vec<Host> {
        self.hosts.iter().filter(|other| *other != host).cloned().collect()
    }

    /// Drops a share of the packets as they arrive, so that the sender knows nothing of it.
    pub fn lose(&self, from: &Host, to: &Host, percent: u32) {
        let chosen = format!("ip saddr {} numgen random mod 100 lt {percent}", from.address);
        let all = format!("ip saddr {}", from.address);
        let packets = if percent < 100 { chosen } else { all };
        run(to, &format!("nft add rule soak faults {packets} drop"));
    }

    pub fn delay(&self, host: &Host) {
        run(&Self::hub(), &format!("ip link set dev {} master slow", link(host)));
    }

    /// Ends all loss and delay.
    pub fn mend(&self) {
        for host in &self.hosts {
            run(host, "nft flush chain soak faults");
            if host.holder.is_some() {
                run(&Self::hub(), &format!("ip link set dev {} master fast", link(host)));
            }
        }
    }

    fn enrol(&mut self, host: Host) {
        run(&host, "nft add table soak");
        run(&host, "nft add chain soak faults { type filter hook input priority 0 ; }");
        self.hosts.push(host);
    }

    /// The link between them delays packets in user space, since not every kernel has netem.
    fn join_the_bridges(&mut self) {
        let socket = self.folder.join("vde").display().to_string();
        self.start(&["vde_switch", "--daemon", "--hub", "--tap", "slow-tap", "--sock", &socket]);
        wait_until("the switch", || Path::new(&socket).join("ctl").exists());
        let filter = format!("sleep infinity | wirefilter -v {socket}:tap://fast-tap -d {DELAY}");
        self.start(&["sh", "-c", &filter]);
        let is_attached = || run(&Self::hub(), "ip link show dev fast-tap").contains("LOWER_UP");
        wait_until("the slow link", is_attached);
    }

    fn start(&mut self, words: &[&str]) -> &Process {
        self.processes.push(Process::start(Command::new(words[0]).args(&words[1..]), &self.folder));
        self.processes.last().unwrap()
    }
}

/// The name of the hub's end of a host's link.
fn link(host: &Host) -> String {
    format!("host{}", host.address.rsplit('.').next().unwrap())
}

fn run(host: &Host, line: &str) -> String {
    let words = Vec::from_iter(line.split(' '));
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    let output = host.enter(command).output().unwrap_or_else(|error| panic!("{line}: {error}"));
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
