//! The machines of a soak, and what runs on them.

use super::network::Network;
use crate::support::*;

/// Far more than the jobs need, and quick to fill.
const STORAGE: &str = "max_file: 24MB";

pub struct Site {
    pub workers: Vec<Role>,
    pub coordinator: Role,
    pub nats: Vec<Nats>,
    pub network: Option<Network>,
}

/// A process of `ftsp`, and where it runs.
pub struct Role {
    pub process: Process,
    pub host: Host,
    arguments: &'static [&'static str],
}

impl Site {
    pub fn on_loopback(cluster: &mut Cluster) -> Self {
        Self::start(cluster, None, 1, 2)
    }

    /// With a host for each NATS server, each worker and the coordinator.
    pub fn on(network: Network, cluster: &mut Cluster, servers: usize) -> Self {
        network.expose_loopback();
        Self::start(cluster, Some(network), servers, 3)
    }

    fn start(
        cluster: &mut Cluster,
        mut network: Option<Network>,
        servers: usize,
        workers: usize,
    ) -> Self {
        let mut hosts = |name: &str, count| {
            Vec::from_iter((1..=count).map(|number| match &mut network {
                Some(network) => network.add_host(&format!("{name}{number}")),
                None => Host::loopback(),
            }))
        };
        let (folder, account) = (cluster.path("servers"), Nats::account(STORAGE));
        cluster.nats.kill();
        let nats = match &hosts("nats", servers)[..] {
            [host] => vec![Nats::on(host.clone(), folder, &account)],
            hosts => Nats::cluster(hosts, &folder, &account),
        };
        cluster.sandbox.variables.push(("NATS_URL", Nats::urls(&nats)));
        let worker = &["worker", "--threads", "1", "--checkpoint-interval", "1"];
        let workers = hosts("worker", workers).into_iter();
        let workers = workers.map(|host| Role::start(cluster, host, worker)).collect();
        let coordinator = Role::start(cluster, hosts("coordinator", 1).remove(0), &["coordinator"]);
        Self { workers, coordinator, nats, network }
    }
}

impl Role {
    fn start(cluster: &Cluster, host: Host, arguments: &'static [&'static str]) -> Self {
        let mut command = cluster.ftsp(arguments);
        if host.holder.is_some() {
            let hub = Network::hub();
            command.env("DATABASE_URL", cluster.postgres.url.replace("127.0.0.1", &hub.address));
            // Solvers on a machine of their own would take no time from the servers.
            if arguments[0] == "worker" {
                command = wrap(&["nice"], &command);
            }
        }
        let process = Process::start(&mut host.enter(command), &cluster.path(""));
        Self { process, host, arguments }
    }

    pub fn restart(&mut self, cluster: &Cluster) {
        *self = Self::start(cluster, self.host.clone(), self.arguments);
    }
}
