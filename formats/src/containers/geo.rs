//! GeoJSON and GPX, as tables of places.

use geojson::{Feature, GeoJson, GeometryValue};
use gpx::Waypoint;
use serde_json::{Map, Value as Json, json};

use super::Page;
use super::json::records;
use crate::fault::{Fault, Parsed, require};
use crate::limits::{MAX_MARKUP_BYTES, MAX_ROWS, check_rows};
use crate::read_error::relayed;
use crate::roles::{Role, claim};

/// A row for each point, with its properties. Lines beside points are drawings, such as of a route.
pub fn geojson_page(document: GeoJson) -> Parsed<Page> {
    let (features, members) = match document {
        GeoJson::FeatureCollection(all) => (all.features, all.foreign_members),
        GeoJson::Feature(feature) => (vec![feature], None),
        GeoJson::Geometry(geometry) => (vec![Feature::from(geometry)], None),
    };
    // Before RFC 7946 a file could name a projection, and GIS programs still do.
    let system = members
        .and_then(|members| Some(members.get("crs")?["properties"]["name"].as_str()?.to_owned()));
    let code = system.and_then(|name| name.rsplit([':', '/']).next()?.parse::<u32>().ok());
    require!(
        code != Some(3857),
        0,
        "Web Mercator stretches distances: export the points in WGS 84"
    );
    // The systems in degrees have the codes from 4000 to 4999.
    let is_projected = code.is_some_and(|code| code / 1000 != 4);
    let axes = if is_projected { ["x", "y"] } else { ["longitude", "latitude"] };
    let mut rows = Vec::new();
    for (feature, number) in features.into_iter().zip(1..) {
        let unplaced = || Fault::whole(format!("feature {number} is not one point"));
        let positions = match feature.geometry.ok_or_else(unplaced)?.value {
            GeometryValue::Point { coordinates } => vec![coordinates],
            GeometryValue::MultiPoint { coordinates }
                if coordinates.len() == 1
                    || (feature.properties.as_ref().is_none_or(Map::is_empty)
                        && feature.id.is_none()) =>
            {
                coordinates
            }
            GeometryValue::LineString { .. } | GeometryValue::MultiLineString { .. } => continue,
            _ => return Err(unplaced()),
        };
        let mut row = feature.properties.unwrap_or_default();
        // The geometry says where a place is, whatever its properties repeat.
        let is_axis = |role| matches!(role, Role::X | Role::Y | Role::Latitude | Role::Longitude);
        row.retain(|key, _| !claim(key).is_some_and(|it| it.is_plain() && is_axis(it.role)));
        if let Some(id) = feature.id {
            row.entry("id").or_insert(json!(id));
        }
        for position in positions {
            row.extend(
                axes.into_iter().zip(position.as_slice()).map(|(key, it)| (key.into(), json!(it))),
            );
            check_rows(rows.len(), MAX_ROWS, 0)?;
            rows.push(row.clone());
        }
    }
    require!(!rows.is_empty(), 0, "the GeoJSON has no points");
    records(rows, "point")
}

/// A page for the waypoints, and one for each route that has other points than those.
pub fn gpx_pages(text: &str) -> Parsed<Vec<Page>> {
    let limit = MAX_MARKUP_BYTES >> 20;
    require!(text.len() <= MAX_MARKUP_BYTES, 0, "the GPX is above the limit of {limit} MiB");
    // The text is decoded already, whatever encoding its declaration names.
    let body = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    let gpx = gpx::read(body.map_or(text, |(_, body)| body).as_bytes()).map_err(|error| {
        Fault::whole(format!("this XML cannot be read as GPX: {}", relayed(error)))
    })?;
    let spot = |point: &Waypoint| [point.point().x(), point.point().y()].map(f64::to_bits);
    let marked = std::collections::HashSet::<_>::from_iter(gpx.waypoints.iter().map(spot));
    let routes =
        gpx.routes.iter().zip(1..).map(|(it, number)| (format!("route {number}"), &it.points));
    let routes = routes.filter(|(_, points)| !points.iter().all(|it| marked.contains(&spot(it))));
    let lists = [("waypoints".to_owned(), &gpx.waypoints)].into_iter().chain(routes);
    let page = |(name, points): (String, &Vec<Waypoint>)| {
        Ok(Page { name: Some(name), ..records(points.iter().map(record).collect(), "point")? })
    };
    let pages =
        lists.filter(|(_, points)| !points.is_empty()).map(page).collect::<Parsed<Vec<_>>>()?;
    require!(!pages.is_empty(), 0, "the GPX has no waypoints and no route");
    Ok(pages)
}

fn record(point: &Waypoint) -> Map<String, Json> {
    let (longitude, latitude) = point.point().x_y();
    let texts =
        [("name", &point.name), ("type", &point.type_), ("description", &point.description)];
    let texts = texts.into_iter().filter_map(|(key, text)| Some((key, json!(text.as_ref()?))));
    let cells = texts.chain([("latitude", json!(latitude)), ("longitude", json!(longitude))]);
    cells.map(|(key, value)| (key.to_owned(), value)).collect()
}
