//! A route as people use it: its stops in order, for a spreadsheet, a map or a navigator.

mod antimeridian;
mod geojson;
mod gpx;
mod spreadsheet;
mod stops;

use std::io::Write;
use std::path::Path;

use crate::WriteError;
use ftsp_model::{NamedInstance, Tour};
use stops::Itinerary;

/// A kind of file that lists a route's stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteFormat {
    /// A row for each stop, safe to open in a spreadsheet.
    Csv,
    /// GeoJSON (RFC 7946): the route as a line, and a point for each stop.
    GeoJson,
    /// A route in GPX 1.1.
    Gpx,
}

impl RouteFormat {
    /// The format that a file's extension asks for, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "csv" => Some(Self::Csv),
            "geojson" => Some(Self::GeoJson),
            "gpx" => Some(Self::Gpx),
            _ => None,
        }
    }

    /// Checks that routes of this instance can be written so: a map needs places on the globe.
    pub fn check(self, named: &NamedInstance) -> Result<(), WriteError> {
        let fits = self == Self::Csv || named.degrees().is_some();
        if fits { Ok(()) } else { Err(WriteError::NotOnGlobe) }
    }
}

/// Writes each stop of a tour of `named` with what it picks, the leg that leads to it, the running
/// total, and the user's own columns. A route that returns ends with its first stop again.
pub fn write_route(
    mut out: impl Write,
    format: RouteFormat,
    named: &NamedInstance,
    tour: &Tour,
) -> Result<(), WriteError> {
    let itinerary = Itinerary::new(named, tour);
    let degrees = || named.degrees().ok_or(WriteError::NotOnGlobe);
    let content = match format {
        RouteFormat::Csv => spreadsheet::draft(named, &itinerary)?,
        RouteFormat::GeoJson => geojson::draft(named, &itinerary, &degrees()?)?,
        RouteFormat::Gpx => gpx::draft(named, &itinerary, &degrees()?)?,
    };
    out.write_all(&content)?;
    Ok(out.flush()?)
}
