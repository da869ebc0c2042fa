//! Tests of the crate through its public interface, in one program so that it links once.

mod limits;
mod locations;
mod malformed;
mod matrices;
mod people;
mod properties;
mod routes;
mod support;
mod tables;
mod tolerance;
mod tours;
mod tsplib;
mod workbooks;
