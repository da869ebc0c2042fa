//! A route as GPX.

use super::stops::{Itinerary, Stop};
use ftsp_model::NamedInstance;

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="ftsp" xmlns="http://www.topografix.com/GPX/1/1">"#;

pub fn draft(named: &NamedInstance, itinerary: &Itinerary, degrees: &[[f64; 2]]) -> String {
    let unit = named.cost_unit().map(|unit| format!(" {unit}")).unwrap_or_default();
    let point = |stop: &Stop| {
        let [east, north] = degrees[stop.node];
        // The schema's longitudes stop short of 180.
        let east = if east == 180.0 { -east } else { east };
        let own = [
            ("picks", stop.listed_picks()),
            ("leg", format!("{}{unit}", stop.leg)),
            ("total", format!("{}{unit}", stop.total)),
        ];
        let users = itinerary.headings.iter().map(String::as_str).zip(stop.cells.iter().cloned());
        let facts = own.into_iter().chain(users).filter(|(_, value)| !value.is_empty());
        let facts = Vec::from_iter(facts.map(|(heading, value)| format!("{heading}: {value}")));
        let (name, facts) = (text(&stop.name), text(&facts.join(", ")));
        format!(
            "<rtept lat=\"{north}\" lon=\"{east}\"><name>{name}</name><desc>{facts}</desc></rtept>\n"
        )
    };
    let points = String::from_iter(itinerary.stops.iter().map(point));
    format!("{OPENING}\n<rte>\n<name>{}</name>\n{points}</rte>\n</gpx>\n", text(&named.name))
}

/// An element's content, on one line and without the characters that XML forbids.
fn text(raw: &str) -> String {
    let printable =
        raw.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
