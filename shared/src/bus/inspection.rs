//! A look at the server that changes nothing.

use super::{Bus, BusError, REPORTS_STREAM};

/// What decides whether a server will do.
pub struct Inspection {
    /// The hosts and ports that were given.
    pub address: String,
    /// Its version, as it states it.
    pub version: String,
    /// The bytes of its largest message.
    pub max_payload: usize,
    /// The name of its cluster, if it is in one.
    pub cluster: Option<String>,
    /// Whether JetStream answers this user, and how many servers hold an up-to-date copy of the
    /// reports, once a coordinator has made their stream.
    pub copies: Result<Option<usize>, BusError>,
}

impl Bus {
    /// Asks the server about itself.
    pub async fn inspect(&self) -> Inspection {
        // The client cannot read NATS 2.9's account report. But only JetStream can miss a stream.
        let copies = self.find(REPORTS_STREAM).await.map(|stream| {
            let followers = stream?.cluster.into_iter().flat_map(|cluster| cluster.replicas);
            Some(1 + followers.filter(|follower| follower.current && !follower.offline).count())
        });
        let async_nats::ServerInfo { version, max_payload, cluster, .. } =
            self.client.server_info();
        Inspection { address: self.address.clone(), version, max_payload, cluster, copies }
    }
}
