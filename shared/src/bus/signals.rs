//! Messages that NATS does not keep: heartbeats, their answers, announcements of new jobs, and lessons.

use async_nats::connection::State;
use async_nats::{Subject, Subscriber};

use super::{Bus, BusError, failed};
use crate::{Group, Heartbeat, HeartbeatReply, Lesson, codec};

const HEARTBEAT_SUBJECT: &str = "ftsp.heartbeats";
const ANNOUNCEMENT_SUBJECT: &str = "ftsp.announcements";

fn lesson_subject(Group { job, number }: Group) -> String {
    format!("ftsp.lessons.{job}.{number}")
}

impl Bus {
    /// A new subject on which to get each [`HeartbeatReply`], and the subscription to it.
    pub async fn inbox(&self) -> Result<(Subject, Subscriber), BusError> {
        let inbox = Subject::from(self.client.new_inbox());
        Ok((inbox.clone(), self.client.subscribe(inbox).await.map_err(failed)?))
    }

    /// Sends a heartbeat, to be answered at `inbox`, and waits until it has left.
    pub async fn beat(&self, heartbeat: &Heartbeat, inbox: Subject) -> Result<(), BusError> {
        let payload = codec::encode(heartbeat)?.into();
        self.client.publish_with_reply(HEARTBEAT_SUBJECT, inbox, payload).await.map_err(failed)?;
        self.client.flush().await.map_err(failed)
    }

    /// Listens to [`Heartbeat`]s.
    pub async fn heartbeats(&self) -> Result<Subscriber, BusError> {
        self.client.subscribe(HEARTBEAT_SUBJECT).await.map_err(failed)
    }

    /// Sends an answer to a worker's inbox.
    pub async fn answer(&self, inbox: Subject, answer: &HeartbeatReply) -> Result<(), BusError> {
        self.client.publish(inbox, codec::encode(answer)?.into()).await.map_err(failed)
    }

    /// Listens for announcements of new jobs, which spare idle workers from polling often.
    pub async fn announcements(&self) -> Result<Subscriber, BusError> {
        self.client.subscribe(ANNOUNCEMENT_SUBJECT).await.map_err(failed)
    }

    /// Listens to a group's [`Lesson`]s.
    pub async fn lessons(&self, group: Group) -> Result<Subscriber, BusError> {
        self.client.subscribe(lesson_subject(group)).await.map_err(failed)
    }

    /// Sends a lesson to a group, unless it would have to wait for a connection, ahead of heartbeats.
    pub async fn teach(&self, group: Group, lesson: &Lesson) -> Result<(), BusError> {
        if self.client.connection_state() != State::Connected {
            return Ok(());
        }
        self.client
            .publish(lesson_subject(group), codec::encode(lesson)?.into())
            .await
            .map_err(failed)
    }

    pub(super) async fn announce_jobs(&self) -> Result<(), BusError> {
        self.client.publish(ANNOUNCEMENT_SUBJECT, Vec::new().into()).await.map_err(failed)
    }
}
