//! Tests of the crate through its public interface, in one program so that it links once.

mod catalogue;
mod generate;
mod install;
mod records;
// The readers' tests use more of this module than these do.
#[allow(dead_code)]
#[path = "../../../formats/tests/formats/support.rs"]
mod support;
