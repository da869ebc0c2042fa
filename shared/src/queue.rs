//! The work queues: one for each kind of job that a worker must be able to choose or pass over.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::codec::VERSION;
use crate::{Worker, blob};

/// Every queue's subject starts with this.
pub(crate) const SUBJECT_PREFIX: &str = "ftsp.jobs";
/// The subject's token for jobs that need no capability, or no particular build. No tag is this word.
const ANY: &str = "any";

/// A short hash of the name of a machine, a worker, a capability or a build, which fits in a subject.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(String);

impl Tag {
    /// The tag of a name.
    pub fn of(name: &str) -> Self {
        Self(format!("{:.10}", blob::key(name.as_bytes())))
    }
}

/// Jobs of one campaign that need the same number of threads and the same capability, and avoid the same workers.
///
/// All that a worker needs in order to choose is in the queue's subject, so it chooses as well
/// while the coordinator is down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Queue {
    /// The campaign's priority. The highest goes first.
    pub priority: i32,
    /// The campaign's number.
    pub campaign: i32,
    /// The campaign's revision. A change to the campaign leaves its older queues to be dropped.
    pub revision: i32,
    /// Whether these jobs have been interrupted, and so go before those that never started.
    pub interrupted: bool,
    /// The threads that each job needs.
    pub threads: usize,
    /// The [capability](crate::capability) that they need, if any.
    pub capability: Option<Tag>,
    /// The build that wrote these jobs, if they are parts of split ones. No other can read them.
    pub build: Option<Tag>,
    /// The machines or workers on which these jobs have failed, and which must leave them.
    pub avoids: BTreeSet<Tag>,
}

impl Queue {
    /// A key that sorts queues in the order in which workers serve them.
    pub fn rank(&self) -> impl Ord + use<> {
        let urgency = Reverse((self.priority, self.interrupted));
        (urgency, self.campaign, Reverse((self.threads, self.avoids.len())))
    }

    /// Whether this worker may take these jobs, if it has the cores.
    pub fn admits(&self, worker: &Worker) -> bool {
        self.admits_one(&worker.name, &worker.host, worker.campaign)
            && self.is_read_by(&worker.build())
    }

    /// Whether a worker of this build can read these jobs.
    pub fn is_read_by(&self, build: &str) -> bool {
        self.build.as_ref().is_none_or(|needed| Tag::of(build) == *needed)
    }

    /// The same, apart from the build, for a worker known by its name, its host and the one campaign that it works for.
    pub fn admits_one(&self, name: &str, host: &str, campaign: Option<i32>) -> bool {
        let is_avoided = |name| !self.avoids.is_empty() && self.avoids.contains(&Tag::of(name));
        campaign.is_none_or(|only| only == self.campaign) && !is_avoided(name) && !is_avoided(host)
    }

    /// Whether a worker that has these capabilities has the one that these jobs need.
    pub fn is_run_by(&self, capabilities: &[String]) -> bool {
        self.capability
            .as_ref()
            .is_none_or(|needed| capabilities.iter().any(|name| Tag::of(name) == *needed))
    }

    /// The NATS subject of the queue's jobs.
    pub fn subject(&self) -> String {
        let Self { priority, campaign, revision, interrupted, threads, avoids, .. } = self;
        let [capability, build] =
            [&self.capability, &self.build].map(|tag| tag.as_ref().map_or(ANY, |tag| &tag.0));
        let start = format!(
            "{SUBJECT_PREFIX}.{VERSION}.{priority}.{campaign}.{revision}.{interrupted}.{threads}.{capability}.{build}"
        );
        // All tags share one token: NATS limits the tokens of a subject.
        avoids.iter().fold(start + ".avoiding", |subject, tag| subject + "-" + &tag.0)
    }

    /// The queue with this subject. Another version of the protocol has other queues.
    pub fn from_subject(subject: &str) -> Option<Self> {
        let mut tokens = subject.strip_prefix(SUBJECT_PREFIX)?.split('.').skip(2);
        let tag = |token: &str| (token != ANY).then(|| Tag(token.into()));
        let queue = Self {
            priority: tokens.next()?.parse().ok()?,
            campaign: tokens.next()?.parse().ok()?,
            revision: tokens.next()?.parse().ok()?,
            interrupted: tokens.next()?.parse().ok()?,
            threads: tokens.next()?.parse().ok()?,
            capability: tag(tokens.next()?),
            build: tag(tokens.next()?),
            avoids: tokens.next()?.split('-').skip(1).map(|tag| Tag(tag.into())).collect(),
        };
        (queue.subject() == subject).then_some(queue)
    }

    /// The version of the protocol that a queue's subject is in.
    pub fn version_of(subject: &str) -> Option<u8> {
        subject.strip_prefix(SUBJECT_PREFIX)?.split('.').nth(1)?.parse().ok()
    }

    /// The name of the JetStream consumer that all workers share for this queue. A subject may be
    /// longer than such a name can be.
    pub(crate) fn consumer(&self) -> String {
        format!("{:.32}", blob::key(self.subject().as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUEUE: Queue = Queue {
        priority: -3,
        campaign: 2,
        revision: 1,
        interrupted: false,
        threads: 4,
        capability: None,
        build: None,
        avoids: BTreeSet::new(),
    };

    fn avoiding(names: &[&str]) -> Queue {
        Queue { avoids: names.iter().map(|name| Tag::of(name)).collect(), ..QUEUE }
    }

    #[test]
    fn a_queue_is_known_by_its_subject() {
        for queue in [
            QUEUE,
            Queue { capability: Some(Tag::of("a.b")), ..QUEUE },
            Queue { build: Some(Tag::of("0.1 (a.b)")), ..QUEUE },
            avoiding(&["a.b *"]),
            avoiding(&["a", "b"]),
        ] {
            assert_eq!(Queue::version_of(&queue.subject()), Some(VERSION));
            assert_eq!(Queue::from_subject(&queue.subject()), Some(queue));
        }
    }

    #[test]
    fn subjects_of_other_versions_and_shapes_are_not_queues() {
        for subject in ["ftsp.jobs.1.1.2.1.false.4", "ftsp.jobs", &(QUEUE.subject() + ".5")] {
            assert_eq!(Queue::from_subject(subject), None);
        }
    }

    #[test]
    fn a_queue_is_closed_to_the_machines_and_workers_that_it_avoids() {
        let queue = avoiding(&["node-1", "node-2-77"]);
        assert!(!queue.admits_one("node-1-5", "node-1", None));
        assert!(!queue.admits_one("node-2-77", "node-2", None));
        assert!(queue.admits_one("node-2-78", "node-2", Some(2)));
        assert!(!queue.admits_one("node-2-78", "node-2", Some(3)));
    }

    #[test]
    fn priority_goes_first_then_interrupted_jobs_then_older_campaigns_then_wider_jobs() {
        let served = [
            Queue { priority: 0, campaign: 9, ..QUEUE },
            Queue { interrupted: true, campaign: 9, ..QUEUE },
            Queue { campaign: 1, threads: 1, ..QUEUE },
            avoiding(&["a"]),
            QUEUE,
            Queue { threads: 1, ..QUEUE },
        ];
        assert!(served.is_sorted_by_key(Queue::rank));
    }
}
