//! A route as GPX.

use std::io;

use ftsp_model::NamedInstance;
use gpx::{Gpx, GpxVersion, Route, Waypoint};

use super::stops::{Itinerary, Stop};

pub fn draft(
    named: &NamedInstance,
    itinerary: &Itinerary,
    degrees: &[[f64; 2]],
) -> io::Result<Vec<u8>> {
    let unit = named.cost_unit().map(|unit| format!(" {unit}")).unwrap_or_default();
    let point = |stop: &Stop| {
        let [east, north] = degrees[stop.node];
        // The schema's longitudes stop short of 180.
        let east = if east == 180.0 { -east } else { east };
        let own = [
            ("picks", stop.listed_picks()),
            ("amounts", stop.listed_amounts()),
            ("leg", format!("{}{unit}", stop.leg)),
            (
                "purchase",
                if itinerary.has_prices { stop.purchase.to_string() } else { String::new() },
            ),
            ("total", format!("{}{unit}", stop.total)),
        ];
        let users = itinerary.headings.iter().map(String::as_str).zip(stop.cells.iter().cloned());
        let facts = own.into_iter().chain(users).filter(|(_, value)| !value.is_empty());
        let facts = Vec::from_iter(facts.map(|(heading, value)| format!("{heading}: {value}")));
        let mut point = Waypoint::new((east, north).into());
        point.name = Some(printable(&stop.name));
        point.description = Some(printable(&facts.join(", ")));
        point
    };
    let route = Route {
        name: Some(printable(&named.name)),
        points: itinerary.stops.iter().map(point).collect(),
        ..Route::default()
    };
    let document = Gpx {
        version: GpxVersion::Gpx11,
        creator: Some("ftsp".into()),
        routes: vec![route],
        ..Gpx::default()
    };
    let mut content = Vec::new();
    gpx::write(&document, &mut content).map_err(io::Error::other)?;
    content.push(b'\n');
    Ok(content)
}

/// The text on one line, and without the characters that XML forbids even when they are escaped.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
