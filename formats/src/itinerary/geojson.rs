//! A route as GeoJSON.

use serde_json::{Value, json};

use super::stops::{Itinerary, Stop};
use ftsp_model::NamedInstance;

pub fn draft(named: &NamedInstance, itinerary: &Itinerary, degrees: &[[f64; 2]]) -> String {
    let positions = Vec::from_iter(itinerary.stops.iter().map(|stop| degrees[stop.node]));
    let about = json!({
        "name": named.name,
        "cost": itinerary.cost,
        "metric": named.instance.costs().name(),
        "unit": named.cost_unit(),
    });
    let line = (positions.len() > 1).then(|| feature("LineString", json!(positions), about));
    let point = |(number, stop): (usize, &Stop)| {
        let Stop { name, picks, leg, total, .. } = stop;
        let mut about =
            json!({ "stop": number, "name": name, "picks": picks, "leg": leg, "total": total });
        for (heading, cell) in itinerary.headings.iter().zip(&stop.cells) {
            about[heading] = json!(cell);
        }
        feature("Point", json!(degrees[stop.node]), about)
    };
    let points = itinerary.stops.iter().enumerate().map(point);
    let features = Vec::from_iter(line.into_iter().chain(points));
    format!("{}\n", json!({ "type": "FeatureCollection", "features": features }))
}

fn feature(kind: &str, coordinates: Value, properties: Value) -> Value {
    let geometry = json!({ "type": kind, "coordinates": coordinates });
    json!({ "type": "Feature", "geometry": geometry, "properties": properties })
}
