//! `ftsp solve --plot`.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use ftsp_coordinator::draw_tour;
use ftsp_model::{NamedInstance, Tour};

use crate::failure::BadInput;

/// Finds out before the search whether its tour can be drawn there.
pub fn check(path: &Path, named: &NamedInstance) -> Result<(), BadInput> {
    if named.display.is_none() {
        return Err(no_coordinates(named));
    }
    if path.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("svg")) {
        return Err(BadInput(format!(
            "--plot writes SVG, so {} should end in .svg",
            path.display()
        )));
    }
    super::check_writable(path)
}

pub fn save(path: &Path, named: &NamedInstance, tour: &Tour) -> Result<()> {
    let picture = draw_tour(named, tour)?.ok_or_else(|| no_coordinates(named))?;
    fs::write(path, picture).with_context(|| format!("cannot write {}", path.display()))
}

fn no_coordinates(named: &NamedInstance) -> BadInput {
    let name = &named.name;
    BadInput(format!(
        "{name} has costs but no coordinates, so it cannot be drawn: leave out --plot"
    ))
}
