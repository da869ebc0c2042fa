//! People's own matrices of costs, beside a table of places or alone.

mod alone;
mod beside;
mod border;
mod form;
mod gaps;
mod json;
mod labels;
mod legs;
mod square;

pub(super) use alone::Alone;
pub(super) use beside::{beside, within};
pub(super) use form::{Matrix, names_in};
pub(super) use json::as_csv;
