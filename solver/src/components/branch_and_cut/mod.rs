//! Branch-and-cut. P-B&C runs it on the whole instance, and recombination on a [`SubMip`].
//!
//! Each module builds on those before it: `model`, `lp`, `pricing`, `separation`, `tree`,
//! `sub_mip`. Throughout, x is the use of an edge, y is the visit to a node, and a *point* is a
//! solution of the LP.

pub mod lp;
pub mod model;
mod partners;
pub mod pricing;
mod purchase_bound;
pub mod rounding;
pub mod separation;
mod sub_mip;
pub mod tree;

pub use sub_mip::SubMip;
