//! The integer program (2.2 to 2.6): its variables, cuts and branches.

pub mod cut;
pub mod edge;
pub mod multipliers;
pub mod point;
pub mod restrictions;
pub mod stock_cut;
