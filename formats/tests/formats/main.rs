//! Tests of the crate through its public interface, in one program so that it links once.

mod cases;
mod limits;
mod locations;
mod malformed;
mod matrices;
mod options;
mod people;
mod pieces;
mod properties;
mod readings;
mod routes;
mod services;
mod support;
mod tables;
mod tolerance;
mod tours;
mod tsplib;
mod workbooks;
