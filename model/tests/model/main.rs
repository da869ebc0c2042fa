//! Tests of the crate through its public interface, in one program so that it links once.

mod catalogue;
mod generate;
mod support;
