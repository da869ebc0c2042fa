//! A look at the server that changes nothing.

use async_nats::jetstream::response::Response;
use serde::Serialize;
use serde::de::IgnoredAny;

use super::streams::streams;
use super::{Bus, BusError, REPORTS_STREAM, failed};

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
    /// Fails if a stream of a lone server is hung, or has met a fault of its disk.
    ///
    /// After such a fault NATS 2.15 describes the stream as ever, and drops its messages without a
    /// word until it is restarted. It does repeat the fault when asked to delete a message.
    pub async fn probe_streams(&self) -> Result<(), BusError> {
        #[derive(Serialize)]
        struct Deletion {
            seq: i64,
        }
        let of_no_message = Deletion { seq: i64::MAX };
        for stream in streams() {
            let subject = format!("STREAM.MSG.DELETE.{}", stream.name);
            let answer = self.jetstream.request(subject, &of_no_message).await.map_err(failed)?;
            // A fault names its file. The other errors are of a missing stream or message.
            if let Response::<IgnoredAny>::Err { error } = answer
                && error.to_string().contains('/')
            {
                return Err(failed(error));
            }
        }
        Ok(())
    }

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
