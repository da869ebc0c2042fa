//! NATS servers that a test can stop, kill, fill and wipe, alone or as a cluster.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use async_nats::jetstream::{self, stream};

use super::{Host, Process, SIGKILL, block_on, free_port, wait_for, wait_until};

/// The stream with which a test uses up a server's storage.
const BALLAST: &str = "BALLAST";

pub struct Nats {
    pub port: u16,
    pub process: Process,
    pub host: Host,
    folder: PathBuf,
}

impl Nats {
    /// Starts a server in a new folder, with these additions to its configuration.
    pub fn new(folder: PathBuf, configuration: &str) -> Self {
        Self::on(Host::loopback(), folder, configuration)
    }

    pub fn on(host: Host, folder: PathBuf, configuration: &str) -> Self {
        let port = free_port();
        fs::create_dir_all(&folder).unwrap();
        let standard = format!("listen: {}:{port}\njetstream: enabled\n", host.address);
        fs::write(folder.join("nats.conf"), standard + configuration).unwrap();
        Self { port, process: Self::launch(&host, &folder), host, folder }
    }

    /// Starts a server on each host, named by its place in the list, and waits until they have a leader.
    pub fn cluster(hosts: &[Host], folder: &Path, configuration: &str) -> Vec<Self> {
        let routes = Vec::from_iter(hosts.iter().map(|h| format!("{}:{}", h.address, free_port())));
        let urls = Vec::from_iter(routes.iter().map(|route| format!("nats://{route}")));
        let servers = Vec::from_iter(hosts.iter().enumerate().map(|(index, host)| {
            let cluster = format!("name: trio, listen: {:?}, routes: {urls:?}", routes[index]);
            let configuration =
                format!("server_name: n{index}\ncluster {{ {cluster} }}\n{configuration}");
            Self::on(host.clone(), folder.join(format!("n{index}")), &configuration)
        }));
        let has_leader = |server: &Self| server.process.log().contains("new metadata leader");
        wait_until("a leader of the cluster", || servers.iter().any(has_leader));
        servers
    }

    /// The configuration of an account that needs no login, and has these limits of JetStream.
    pub fn account(limits: &str) -> String {
        format!(
            "accounts {{ ftsp {{ jetstream {{ {limits} }}, users: [{{ user: anyone }}] }} }}
             no_auth_user: anyone\n"
        )
    }

    /// A command that finds the server where a normal user's PATH may not.
    pub fn command() -> Command {
        let (path, home) =
            (std::env::var("PATH").unwrap(), std::env::home_dir().unwrap_or_default());
        let mut command = Command::new("nats-server");
        command.env("PATH", format!("{path}:/usr/sbin:{}/.local/bin", home.display()));
        command
    }

    pub fn url(&self) -> String {
        format!("nats://{}:{}", self.host.address, self.port)
    }

    pub fn urls(servers: &[Self]) -> String {
        Vec::from_iter(servers.iter().map(Self::url)).join(",")
    }

    pub async fn client(&self) -> Result<async_nats::Client, async_nats::ConnectError> {
        async_nats::connect(self.url()).await
    }

    pub fn jetstream(&self) -> jetstream::Context {
        let connect = async || self.client().await.ok().map(jetstream::new);
        wait_for("NATS to answer", || block_on(connect()))
    }

    /// What the server says of a stream, if it has it and can tell.
    pub fn stream(&self, name: &str) -> Option<stream::Info> {
        Some(block_on(self.jetstream().get_stream(name)).ok()?.cached_info().clone())
    }

    /// Uses up the last byte of storage. The server or its account needs a small limit.
    pub fn fill(&self) {
        let jetstream = self.jetstream();
        let num_replicas = if jetstream.client().server_info().cluster.is_some() { 3 } else { 1 };
        let ballast = stream::Config { name: BALLAST.into(), num_replicas, ..Default::default() };
        wait_for("the ballast", || block_on(jetstream.get_or_create_stream(&ballast)).ok());
        for bytes in [1 << 19, 1 << 15, 1 << 11, 1 << 7, 1] {
            let publish = async || jetstream.publish(BALLAST, vec![0; bytes].into()).await?.await;
            // A running campaign may free some room meanwhile.
            let refusal = || (0..200).find_map(|_| block_on(publish()).err());
            let is_full = || refusal().is_some_and(|it| it.to_string().contains("resource"));
            wait_until("NATS to be full", is_full);
        }
    }

    /// Undoes [`Self::fill`].
    pub fn make_room(&self) {
        let jetstream = self.jetstream();
        let ballast = block_on(jetstream.get_stream_no_info(BALLAST)).unwrap();
        wait_for("room", || block_on(ballast.purge().into_future()).ok());
    }

    pub fn kill(&mut self) {
        self.process.end(SIGKILL);
    }

    /// Removes all that a server that is down has stored.
    pub fn wipe(&self) {
        fs::remove_dir_all(self.folder.join("jetstream")).unwrap();
    }

    pub fn restart(&mut self) {
        self.process = Self::launch(&self.host, &self.folder);
    }

    fn launch(host: &Host, folder: &Path) -> Process {
        let mut command = Self::command();
        command.arg("--config").arg(folder.join("nats.conf")).arg("--store_dir").arg(folder);
        let process = Process::start(&mut host.enter(command), folder);
        process.wait_for_log("Server is ready");
        process
    }
}
