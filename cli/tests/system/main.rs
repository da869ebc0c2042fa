//! Tests of the `ftsp` binary, with real processes and real servers on loopback.

mod benchmark;
mod best;
mod cluster;
mod conventions;
mod dashboard;
mod deployment;
mod distrust;
mod doctor;
mod outages;
mod package;
mod plot;
mod private;
mod queries;
mod report;
mod report_benchmark;
mod run;
mod schema;
mod security;
mod soak;
mod solve;
mod solver_faults;
mod sql;
mod submit;
mod suite;
mod support;
mod worker_faults;
