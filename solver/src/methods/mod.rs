//! The top layer: one module for each value of `--method`.

pub mod brkga;
pub mod lns;
pub mod pbc;
#[cfg(test)]
mod tests;
