//! A route as GeoJSON.

use std::io;

use ftsp_model::NamedInstance;
use geojson::{Feature, FeatureCollection, GeometryValue};
use serde_json::{Value, json};

use super::antimeridian;
use super::stops::{Itinerary, Stop};

pub fn draft(
    named: &NamedInstance,
    itinerary: &Itinerary,
    degrees: &[[f64; 2]],
) -> io::Result<Vec<u8>> {
    let positions = Vec::from_iter(itinerary.stops.iter().map(|stop| degrees[stop.node]));
    let about = json!({
        "name": named.name,
        "cost": itinerary.cost,
        "metric": named.instance.costs().name(),
        "unit": named.cost_unit(),
    });
    let line = match antimeridian::cut(&positions).as_slice() {
        [] => None,
        [whole] => Some(GeometryValue::new_line_string(whole.clone())),
        parts => Some(GeometryValue::new_multi_line_string(parts.to_vec())),
    };
    let point = |(number, stop): (usize, &Stop)| {
        let Stop { name, picks, leg, total, .. } = stop;
        let mut about =
            json!({ "stop": number, "name": name, "picks": picks, "leg": leg, "total": total });
        if itinerary.is_in_pieces {
            (about["amounts"], about["purchase"]) = (json!(stop.amounts), json!(stop.purchase));
        }
        for (heading, cell) in itinerary.headings.iter().zip(&stop.cells) {
            about[heading] = json!(cell);
        }
        feature(GeometryValue::new_point(degrees[stop.node]), about)
    };
    let points = itinerary.stops.iter().enumerate().map(point);
    let features = line.map(|line| feature(line, about)).into_iter().chain(points).collect();
    let collection = FeatureCollection { features, bbox: None, foreign_members: None };
    let mut content = serde_json::to_vec(&collection)?;
    content.push(b'\n');
    Ok(content)
}

fn feature(geometry: GeometryValue, properties: Value) -> Feature {
    Feature { properties: properties.as_object().cloned(), ..geometry.into() }
}
