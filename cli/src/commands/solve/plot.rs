//! `ftsp solve --plot`.

use std::path::Path;

use anyhow::Result;
use ftsp_model::{NamedInstance, Tour};
use ftsp_report::draw_tour;

use crate::failure::BadInput;
use crate::output;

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
    Ok(())
}

pub fn save(path: &Path, named: &NamedInstance, tour: &Tour) -> Result<()> {
    let picture = draw_tour(named, tour)?.ok_or_else(|| no_coordinates(named))?;
    Ok(output::save(path, picture)?)
}

fn no_coordinates(named: &NamedInstance) -> BadInput {
    let name = &named.name;
    BadInput(format!(
        "{name} has costs but no coordinates, so it cannot be drawn: leave out --plot"
    ))
}
