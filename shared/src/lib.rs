//! What the coordinator and its workers agree on: messages, their encoding, and the NATS streams
//! that carry them. It is a part of the `ftsp` binary, with no stable interface of its own.

pub mod blob;
mod bus;
pub mod codec;
mod heartbeat;
mod job;
mod progress;
mod queue;
mod report;
mod store;

pub use bus::{Bus, BusError, Claim, Inspection, NatsAddress, NatsFiles, REPLICAS};
pub use heartbeat::{Action, HEARTBEAT_INTERVAL, Heartbeat, Held, Order, Worker};
pub use job::{Job, Ticket};
pub use progress::{Progress, Step};
pub use queue::Queue;
pub use report::{Ending, Event, Measurements, Report, Stage};
pub use store::Store;
