//! What the coordinator and its workers agree on: messages, their encoding, and the NATS streams
//! that carry them. It is a part of the `ftsp` binary, with no stable interface of its own.

pub mod blob;
mod bus;
pub mod capability;
pub mod codec;
mod handover;
mod heartbeat;
mod job;
mod program;
mod progress;
mod queue;
mod report;
mod store;
pub mod tls;

pub use bus::{Bus, BusError, Claim, Inspection, NatsAddress, NatsFiles, REPLICAS};
pub use handover::{Handover, MOST_PARTS, Part};
pub use heartbeat::{
    Action, Condition, Ejection, HEARTBEAT_INTERVAL, Heartbeat, HeartbeatAck, HeartbeatReply, Held,
    Order, Worker,
};
pub use job::{Group, Job, Lesson, Ticket};
pub use program::{
    LOG_BYTES, MOST_STATISTICS_BYTES, NamedFile, ProgramRun, ProgramVersion, parts_of,
};
pub use progress::{Progress, Step};
pub use queue::{Queue, Tag};
pub use report::{Blame, Certificate, Ending, Event, Measurements, Report, Stage};
pub use store::Store;
