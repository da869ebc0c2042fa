//! A tour's file, whose name chooses its format.

use std::error::Error;
use std::path::Path;

use ftsp_formats::{RouteFormat, write_route, write_tour};
use ftsp_model::{NamedInstance, Tour};

use super::{Destination, Outputs, SaveError, choose_ending};
use crate::{draw_tour, escape_as_json};

/// Where and how a tour is to be saved.
pub struct TourFile {
    /// The file.
    pub destination: Destination,
    ending: &'static str,
}

impl TourFile {
    /// The endings of `--out`. The first is for a name that asks for no format.
    pub const ANY: &[&str] = &["json", "csv", "geojson", "gpx", "tour", "svg"];
    /// The endings of `--plot`.
    pub const PICTURE: &[&str] = &["svg"];

    /// Finds out whether the instance's tours can be saved at `path`, which has one of `endings`.
    pub fn claim(
        outputs: &mut Outputs,
        path: &Path,
        endings: &[&'static str],
        named: &NamedInstance,
    ) -> Result<Self, SaveError> {
        let destination = outputs.claim(path)?;
        let ending = choose_ending(path, endings)?;
        if let Some(format) = RouteFormat::of(path) {
            format.check(named).map_err(|error| SaveError::refusal(path, error))?;
        } else if ending == "svg" && named.display.is_none() {
            return Err(SaveError::refusal(path, no_coordinates(named)));
        }
        Ok(Self { destination, ending })
    }

    /// Saves a tour. `json` is the whole answer, of which each caller has its own form.
    pub fn save(&self, named: &NamedInstance, tour: &Tour, json: &str) -> Result<(), SaveError> {
        self.destination.save(&self.content(named, tour, json)?)
    }

    /// What [`save`](Self::save) writes.
    pub fn content(
        &self,
        named: &NamedInstance,
        tour: &Tour,
        json: &str,
    ) -> Result<Vec<u8>, SaveError> {
        let path = self.destination.path();
        let draft = || -> Result<_, Box<dyn Error>> {
            let mut content = Vec::new();
            match (RouteFormat::of(path), self.ending) {
                (Some(format), _) => write_route(&mut content, format, named, tour)?,
                (_, "tour") => write_tour(&mut content, &named.name, tour)?,
                (_, "svg") => {
                    content = draw_tour(named, tour)?.ok_or_else(|| no_coordinates(named))?.into();
                }
                _ => content = format!("{}\n", escape_as_json(json.trim_end())).into(),
            }
            Ok(content)
        };
        draft().map_err(|error| SaveError::refusal(path, error))
    }
}

fn no_coordinates(named: &NamedInstance) -> String {
    format!("{} has costs but no coordinates, so it cannot be drawn", named.name)
}
