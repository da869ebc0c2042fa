//! The bottom layer: the data structures and the bookkeeping that every algorithm uses.

pub mod certificate;
pub mod checkpoint;
pub mod error;
pub mod hilbert_curve;
pub mod host;
pub mod idle_threads;
pub mod open_nodes;
pub mod pipeline;
pub mod precision;
pub mod problem;
pub mod ranking;
pub mod reduced_host;
pub mod route;
pub mod run;
pub mod shared_places;
pub mod stop;
pub mod stopping;
pub mod twins;
