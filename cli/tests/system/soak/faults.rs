//! What can go wrong, and how the soak brings it about.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::network::Network;
use super::site::Site;
use crate::support::*;

/// How often a sick machine looks for a solver to kill.
const KILLER_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub enum Part {
    Worker,
    Coordinator,
    Nats,
    Postgres,
}

const PARTS: [Part; 4] = [Part::Worker, Part::Coordinator, Part::Nats, Part::Postgres];

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Process(Part, Halt),
    Link(Part, Damage),
    /// One link is slow. That of Postgres is slow only when the coordinator's is.
    Delay(Part),
    /// A worker's solvers are killed as they start.
    Killer,
    /// A worker can open no more files.
    NoHandles,
    /// NATS has no room.
    Full,
}

#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Kill,
    /// Frozen, and then let go on.
    Stop,
    /// Asked to end. A NATS server that is alone also loses its store.
    Restart,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Damage {
    Cut,
    /// It is heard, and hears nothing.
    Deaf,
    /// It hears, and is not heard.
    Mute,
    Lossy,
}

impl Fault {
    pub fn of_processes() -> Vec<Self> {
        let halts = [Halt::Kill, Halt::Stop, Halt::Restart];
        PARTS.map(|part| halts.map(|halt| Self::Process(part, halt))).concat()
    }

    pub fn all() -> Vec<Self> {
        let damages = [Damage::Cut, Damage::Deaf, Damage::Mute, Damage::Lossy];
        let links = PARTS.map(|part| damages.map(|damage| Self::Link(part, damage))).concat();
        let delays = [Part::Worker, Part::Coordinator, Part::Nats].map(Self::Delay);
        let others = [Self::Killer, Self::NoHandles, Self::Full, Self::Full];
        [&Self::of_processes()[..], &links, &delays, &others].concat()
    }

    /// Returns when the outage is over.
    pub fn inflict(self, site: &mut Site, outage: Duration, random: &mut SmallRng) {
        let worker = random.random_range(0..site.workers.len());
        let server = random.random_range(0..site.nats.len());
        let host = |part| match part {
            Part::Worker => site.workers[worker].host.clone(),
            Part::Coordinator => site.coordinator.host.clone(),
            Part::Nats => site.nats[server].host.clone(),
            Part::Postgres => Network::hub(),
        };
        match self {
            Self::Process(Part::Postgres, halt) => halt_postgres(&site.cluster, halt, outage),
            Self::Process(Part::Nats, halt) => {
                let is_alone = site.nats.len() == 1;
                let nats = &mut site.nats[server];
                if halt.interrupt(&mut nats.process, outage) {
                    if is_alone && matches!(halt, Halt::Restart) {
                        nats.wipe();
                    }
                    nats.restart();
                }
            }
            Self::Process(part, halt) => {
                let role = match part {
                    Part::Worker => &mut site.workers[worker],
                    _ => &mut site.coordinator,
                };
                if halt.interrupt(&mut role.process, outage) {
                    role.restart(&site.cluster);
                }
            }
            Self::Link(part, damage) => {
                let network = site.network.as_ref().unwrap();
                damage.inflict(network, &host(part), random);
                sleep(outage);
                network.mend();
            }
            Self::Delay(part) => {
                let network = site.network.as_ref().unwrap();
                network.delay(&host(part));
                sleep(outage);
                network.mend();
            }
            Self::Killer => kill_solvers(&site.workers[worker].process, outage),
            Self::NoHandles => deny_handles(&site.workers[worker].process, outage),
            Self::Full => {
                site.nats[server].fill();
                sleep(outage);
                site.nats[server].make_room();
            }
        }
    }
}

impl Halt {
    /// Returns whether the process has ended.
    fn interrupt(self, process: &mut Process, outage: Duration) -> bool {
        match self {
            Self::Kill => drop(process.end(SIGKILL)),
            Self::Restart => drop(process.end(SIGTERM)),
            Self::Stop => process.signal(SIGSTOP),
        }
        sleep(outage);
        let is_frozen = matches!(self, Self::Stop);
        if is_frozen {
            process.signal(SIGCONT);
        }
        !is_frozen
    }
}

impl Damage {
    fn inflict(self, network: &Network, host: &Host, random: &mut SmallRng) {
        let percent = if self == Self::Lossy { *[5, 20, 50].choose(random).unwrap() } else { 100 };
        for other in network.others(host) {
            if self != Self::Deaf {
                network.lose(host, &other, percent);
            }
            if self != Self::Mute {
                network.lose(&other, host, percent);
            }
        }
    }
}

fn halt_postgres(cluster: &Cluster, halt: Halt, outage: Duration) {
    let postgres = &cluster.postgres;
    match halt {
        Halt::Kill => postgres.end(SIGKILL),
        Halt::Restart => postgres.end(SIGTERM),
        Halt::Stop => postgres.signal(SIGSTOP),
    }
    sleep(outage);
    match halt {
        Halt::Stop => postgres.signal(SIGCONT),
        Halt::Kill | Halt::Restart => postgres.restart(),
    }
    cluster.wait_for("SELECT 1", "1");
}

fn kill_solvers(worker: &Process, outage: Duration) {
    let end = Instant::now() + outage;
    loop {
        children(worker.id()).into_iter().for_each(|solver| signal(solver, SIGKILL));
        if Instant::now() > end {
            return;
        }
        sleep(KILLER_INTERVAL);
    }
}

fn deny_handles(worker: &Process, outage: Duration) {
    let limit = |handles: u32| {
        let flags = [format!("--pid={}", worker.id()), format!("--nofile={handles}:")];
        Command::new("prlimit").args(flags).ok();
    };
    limit(3);
    sleep(outage);
    limit(1024);
}
