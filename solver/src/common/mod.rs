//! The bottom layer: the data structures and the bookkeeping that every algorithm uses.

pub mod certificate;
pub mod checkpoint;
pub mod curve;
pub mod error;
pub mod frontier;
pub mod goal;
pub mod graph;
pub mod host;
pub mod interpreter;
pub mod pipeline;
pub mod ranking;
pub mod route;
pub mod run;
pub mod stop;
pub mod stopping;
pub mod twins;
