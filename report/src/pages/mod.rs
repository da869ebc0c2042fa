//! The dashboard's pages, as HTML.

mod campaigns;
mod splits;
mod tours;

use askama::Template;
pub use campaigns::{Card, List, Overview, campaign};
pub use splits::SplitHistory;
pub use tours::{Known, best, instance};

use crate::view::ViewError;

/// What they load as `page.js`.
pub const SCRIPT: &str =
    concat!(include_str!("../../templates/sort.js"), include_str!("../../templates/live.js"));

#[derive(Template)]
#[template(path = "refusal.html")]
struct Refusal<'a> {
    code: u16,
    reason: &'a str,
    cause: &'a str,
}

/// The page for a request that fails with this HTTP status.
pub fn refusal(code: u16, reason: &str, cause: &str) -> Result<String, ViewError> {
    Ok(Refusal { code, reason, cause }.render()?)
}
