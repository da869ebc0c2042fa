//! Branch-and-cut. P-B&C runs it on the whole instance, and recombination on a [`Part`].
//!
//! Each module builds on those before it: `model`, `lp`, `pricing`, `separation`, `tree`, `part`.

pub mod lp;
pub mod model;
mod part;
mod partners;
pub mod pricing;
pub mod rounding;
pub mod separation;
pub mod tree;

pub use part::Part;
