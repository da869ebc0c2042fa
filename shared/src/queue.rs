//! The work queues: one for each kind of job that a worker must be able to choose or pass over.

use std::cmp::Reverse;

use crate::codec::VERSION;

/// Every queue's subject starts with this.
pub(crate) const SUBJECT_PREFIX: &str = "ftsp.jobs";

/// Jobs of one campaign that need the same number of threads.
///
/// All that a worker needs in order to choose is in the queue's subject, so it chooses as well
/// while the coordinator is down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
}

impl Queue {
    /// A key that sorts queues in the order in which workers serve them.
    pub fn rank(&self) -> impl Ord + use<> {
        (Reverse((self.priority, self.interrupted)), self.campaign, Reverse(self.threads))
    }

    /// The NATS subject of the queue's jobs.
    pub fn subject(&self) -> String {
        let Self { priority, campaign, revision, interrupted, threads } = self;
        format!(
            "{SUBJECT_PREFIX}.{VERSION}.{priority}.{campaign}.{revision}.{interrupted}.{threads}"
        )
    }

    /// The queue with this subject. Another version of the protocol has other queues.
    pub fn from_subject(subject: &str) -> Option<Self> {
        let mut tokens = subject.strip_prefix(SUBJECT_PREFIX)?.split('.').skip(2);
        let queue = Self {
            priority: tokens.next()?.parse().ok()?,
            campaign: tokens.next()?.parse().ok()?,
            revision: tokens.next()?.parse().ok()?,
            interrupted: tokens.next()?.parse().ok()?,
            threads: tokens.next()?.parse().ok()?,
        };
        (queue.subject() == subject).then_some(queue)
    }

    /// The name of the JetStream consumer that all workers share for this queue.
    pub(crate) fn consumer(&self) -> String {
        self.subject().replace('.', "_")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUEUE: Queue =
        Queue { priority: -3, campaign: 2, revision: 1, interrupted: false, threads: 4 };

    #[test]
    fn a_queue_is_known_by_its_subject() {
        assert_eq!(Queue::from_subject(&QUEUE.subject()), Some(QUEUE));
    }

    #[test]
    fn subjects_of_other_versions_and_shapes_are_not_queues() {
        for subject in ["ftsp.jobs.0.1.2.1.false.4", "ftsp.jobs", &(QUEUE.subject() + ".5")] {
            assert_eq!(Queue::from_subject(subject), None);
        }
    }

    #[test]
    fn priority_goes_first_then_interrupted_jobs_then_older_campaigns_then_wider_jobs() {
        let served = [
            Queue { priority: 0, campaign: 9, ..QUEUE },
            Queue { interrupted: true, campaign: 9, ..QUEUE },
            Queue { campaign: 1, threads: 1, ..QUEUE },
            QUEUE,
            Queue { threads: 1, ..QUEUE },
        ];
        assert!(served.is_sorted_by_key(Queue::rank));
    }
}
