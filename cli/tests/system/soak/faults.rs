//! What can go wrong, and how the soak brings it about.

use std::time::Duration;

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::network::Network;
use super::site::Site;
use crate::support::*;

/// The second lets a worker's self-test pass, so that only the coordinator can tell that it is sick.
const AGES_AT_DEATH: [Duration; 2] = [Duration::ZERO, Duration::from_millis(300)];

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
    /// A worker's solvers are killed.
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

    /// The fault lasts while `outage` runs.
    pub fn inflict(
        self,
        site: &mut Site,
        cluster: &Cluster,
        outage: impl FnOnce(),
        random: &mut SmallRng,
    ) {
        let worker = random.random_range(0..site.workers.len());
        let server = random.random_range(0..site.nats.len());
        let host = |part| match part {
            Part::Worker => site.workers[worker].host.clone(),
            Part::Coordinator => site.coordinator.host.clone(),
            Part::Nats => site.nats[server].host.clone(),
            Part::Postgres => Network::hub(),
        };
        match self {
            Self::Process(Part::Postgres, halt) => halt_postgres(cluster, halt, outage),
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
                    role.restart(cluster);
                }
            }
            Self::Link(part, damage) => {
                let network = site.network.as_ref().unwrap();
                damage.inflict(network, &host(part), random);
                outage();
                network.mend();
            }
            Self::Delay(part) => {
                let network = site.network.as_ref().unwrap();
                network.delay(&host(part));
                outage();
                network.mend();
            }
            Self::Killer => {
                let age = *AGES_AT_DEATH.choose(random).unwrap();
                let _sickness = Sickness::killer(site.workers[worker].process.id(), SIGKILL, age);
                outage();
            }
            Self::NoHandles => {
                let _sickness = Sickness::limit(site.workers[worker].process.id(), "nofile", 3);
                outage();
            }
            Self::Full => {
                site.nats[server].fill();
                outage();
                site.nats[server].make_room();
            }
        }
    }
}

impl Halt {
    /// Returns whether the process has ended.
    fn interrupt(self, process: &mut Process, outage: impl FnOnce()) -> bool {
        match self {
            Self::Kill => drop(process.end(SIGKILL)),
            Self::Restart => drop(process.end(SIGTERM)),
            Self::Stop => process.signal(SIGSTOP),
        }
        outage();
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

fn halt_postgres(cluster: &Cluster, halt: Halt, outage: impl FnOnce()) {
    let postgres = &cluster.postgres;
    match halt {
        Halt::Kill => postgres.end(SIGKILL),
        Halt::Restart => postgres.end(SIGTERM),
        Halt::Stop => postgres.signal(SIGSTOP),
    }
    outage();
    match halt {
        Halt::Stop => postgres.signal(SIGCONT),
        Halt::Kill | Halt::Restart => postgres.restart(),
    }
    cluster.wait_for("SELECT 1", "1");
}
