//! The file of `--out`, whose name chooses its format.

use std::path::Path;

use anyhow::Result;
use ftsp_formats::{RouteFormat, write_route, write_tour};
use ftsp_model::{NamedInstance, Tour};

use super::files::{has_ending, save};
use crate::failure::BadInput;

/// Finds out before long work whether the instance's tours fit that format.
pub fn check_tour_format(path: &Path, named: &NamedInstance) -> Result<(), BadInput> {
    let checked = RouteFormat::of(path).map_or(Ok(()), |format| format.check(named));
    checked.map_err(|error| BadInput(format!("cannot write {}: {error}", path.display())))
}

/// Saves a tour. A name that asks for no other format gets `json`.
pub fn save_tour(path: &Path, named: &NamedInstance, tour: &Tour, json: &str) -> Result<()> {
    check_tour_format(path, named)?;
    let mut content = Vec::new();
    if let Some(format) = RouteFormat::of(path) {
        write_route(&mut content, format, named, tour)?;
    } else if has_ending(path, "tour") {
        write_tour(&mut content, &named.name, tour)?;
    } else {
        content.extend(json.trim_end().bytes().chain(*b"\n"));
    }
    Ok(save(path, content)?)
}
