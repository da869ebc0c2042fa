//! The matrices in the replies of routing services: OSRM and its followers, Valhalla, GraphHopper,
//! and Google's Distance Matrix and Routes APIs.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::json::{Object, parse};
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::{MAX_MATRIX_NODES, check_nodes};
use crate::read_error::{excerpt, relayed};

/// A row for each origin. A leg that does not exist is `None`.
pub type Rows = Vec<Vec<Option<f64>>>;

/// The keys that hold rows of costs: first those of services, the default first.
const SERVICE_KEYS: [&str; 4] = ["distances", "durations", "times", "weights"];
const OTHER_KEYS: [&str; 5] = ["costs", "cost_matrix", "distance_matrix", "time_matrix", "matrix"];
/// Words in the keys with which a request to a solver, such as VROOM's, states its problem.
#[rustfmt::skip]
const PROBLEM_WORDS: [&str; 23] = [
    "jobs", "shipments", "services", "vehicles", "vehicle", "demands", "capacity", "capacities",
    "windows", "pickups", "deliveries", "depot", "start", "starts", "end", "ends", "families",
    "clusters", "sets", "visits", "tasks", "orders", "roundtrip",
];
const ORIGINS: [&str; 2] = ["sources", "origin_addresses"];
/// The bytes of a list of places or of an error, which are parsed whole.
const MAX_PART_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Reply {
    /// Each matrix under its key, the default first.
    pub matrices: Vec<(&'static str, Rows)>,
    /// The column of each origin, where the reply lists the origins and the destinations.
    pub columns: Option<Vec<usize>>,
    pub names: Option<Vec<String>>,
    /// The address of each origin, or its longitude and latitude, if the reply lists them.
    pub origins: Vec<Json>,
    /// Whether the costs stand under a service's key, where null is a leg that does not exist.
    pub is_measured: bool,
    /// Whether it has more of a service's marks than that key, so that a 0 is a true one.
    pub is_from_a_service: bool,
    /// The keys that say more of the problem than its costs.
    pub unheeded: Vec<String>,
}

impl Reply {
    pub fn bare(rows: Rows) -> Self {
        Self { matrices: vec![("matrix", rows)], ..Self::default() }
    }
}

/// One leg, as Google or Valhalla gives it. Google's Routes API leaves out each field that is 0.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Element {
    #[serde(default)]
    origin_index: usize,
    #[serde(default)]
    destination_index: usize,
    #[serde(alias = "distanceMeters")]
    distance: Option<Amount>,
    #[serde(alias = "time")]
    duration: Option<Amount>,
    status: Option<Status>,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Amount {
    Number(f64),
    Seconds(String),
    Labelled { value: f64 },
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Status {
    Word(String),
    Coded { code: Option<i64>, message: Option<String> },
}

impl Element {
    /// The distance and the duration, or the service's reason for having neither.
    fn costs(&self, from: usize, to: usize) -> Parsed<[Option<f64>; 2]> {
        let failure = match &self.status {
            Some(Status::Word(word)) if word != "OK" && word != "ZERO_RESULTS" => {
                Some(word.clone())
            }
            Some(Status::Coded { code: Some(code @ 1..), message }) => {
                Some(message.clone().unwrap_or(format!("status {code}")))
            }
            _ => None,
        };
        if let Some(failure) = failure {
            let (from, to, failure) = (from + 1, to + 1, relayed(failure));
            let cause =
                format!("the service says `{failure}` of the leg from place {from} to {to}");
            return Err(Fault::whole(cause));
        }
        let value = |amount: &Option<Amount>| match amount.as_ref()? {
            Amount::Number(value) | Amount::Labelled { value } => Some(*value),
            Amount::Seconds(text) => Some(text.trim_end_matches('s').parse().unwrap_or(f64::NAN)),
        };
        Ok([value(&self.distance), value(&self.duration)])
    }
}

/// A small part of a reply, or null.
fn part(object: &Object<'_>, key: &str) -> Parsed<Json> {
    let text = object.get(key).map_or("null", |raw| raw.get());
    require!(text.len() <= MAX_PART_BYTES, 0, "`{key}` is above the limit of 8 MiB");
    parse(text)
}

/// Passes on the error with which a service answered.
pub fn check_error(object: &Object<'_>) -> Parsed<()> {
    let said = |key| match part(object, key) {
        Ok(Json::String(text)) => Some(text),
        Ok(Json::Object(error)) if key == "error" => Some(error.get("message")?.as_str()?.into()),
        _ => None,
    };
    let has_costs = SERVICE_KEYS.iter().chain(&OTHER_KEYS).any(|key| object.contains_key(*key));
    let is_failure = |word: &String| !["ok", "finished"].contains(&&*word.to_lowercase());
    let message =
        said("error_message").or(said("error")).or(said("message").filter(|_| !has_costs));
    let code = said("code").or(said("status")).filter(is_failure).filter(|_| !has_costs);
    // GraphHopper can be told to go on without the points that it does not find.
    let hints = part(object, "hints")?;
    let is_lost = |hint: &&Json| hint["details"].as_str().is_some_and(|it| it.contains("PointNot"));
    let lost =
        hints.as_array().into_iter().flatten().find(is_lost).map(|it| it["message"].to_string());
    let words = Vec::from_iter([code, message, lost].into_iter().flatten());
    require!(
        words.is_empty(),
        0,
        "the service answered with an error: {}",
        relayed(words.join(": "))
    );
    Ok(())
}

pub fn of_object(object: &Object<'_>) -> Parsed<Reply> {
    #[derive(Deserialize)]
    struct Origin {
        elements: Vec<Element>,
    }
    check_error(object)?;
    let nested = object.get("sources_to_targets").or(object.get("solution")).map(|raw| raw.get());
    let matrices = match (nested, object.get("rows")) {
        (Some(inner), _) if inner.starts_with('{') => listed(&parse(inner)?)?,
        (Some(rows), _) => tabulated(parse(rows)?)?,
        (_, Some(rows)) => tabulated(
            parse::<Vec<Origin>>(rows.get())?.into_iter().map(|it| it.elements).collect(),
        )?,
        _ => listed(object)?,
    };
    let expected = "JSON needs rows of numbers under `distances` or `durations`";
    require!(!matrices.is_empty(), 0, "this is not an instance: {expected}");
    let is_default =
        |key: &str, value: &str| matches!((key, value), ("depot", "0") | ("num_vehicles", "1"));
    let states_problem = |(key, raw): &(&String, &&serde_json::value::RawValue)| {
        Heading::new(key).mentions(&PROBLEM_WORDS) && !is_default(key, raw.get())
    };
    let names = object.get("names").or(object.get("labels"));
    Ok(Reply {
        is_measured: SERVICE_KEYS.contains(&matrices[0].0),
        is_from_a_service: ["code", "info", "rows", "sources_to_targets", "solution"]
            .iter()
            .any(|key| object.contains_key(*key)),
        matrices,
        columns: columns(object)?,
        origins: places(object, &ORIGINS)?,
        names: names.and_then(|raw| parse(raw.get()).ok()),
        unheeded: object.iter().filter(states_problem).map(|(key, _)| key.clone()).collect(),
    })
}

fn listed(object: &Object<'_>) -> Parsed<Vec<(&'static str, Rows)>> {
    let keys = SERVICE_KEYS.into_iter().chain(OTHER_KEYS);
    let present = keys.filter_map(|key| Some((key, object.get(key)?.get())));
    present.filter(|&(_, text)| text != "null").map(|(key, text)| Ok((key, parse(text)?))).collect()
}

fn tabulated(elements: Vec<Vec<Element>>) -> Parsed<Vec<(&'static str, Rows)>> {
    let mut matrices = [Rows::new(), Rows::new()];
    for (from, row) in elements.iter().enumerate() {
        let costs = row.iter().enumerate().map(|(to, element)| element.costs(from, to));
        let costs = costs.collect::<Parsed<Vec<_>>>()?;
        for (kind, matrix) in matrices.iter_mut().enumerate() {
            matrix.push(costs.iter().map(|both| both[kind]).collect());
        }
    }
    let has_costs = |(_, rows): &(_, Rows)| rows.iter().flatten().any(Option::is_some);
    Ok(SERVICE_KEYS.into_iter().zip(matrices).filter(has_costs).collect())
}

/// Whether the first item of a list shows it to be a reply of Google's Routes API.
pub fn is_element(item: &Object<'_>) -> bool {
    let has = |key: &&str| item.contains_key(*key);
    item.is_empty()
        || ["originIndex", "destinationIndex", "distanceMeters"].iter().any(has)
        || item.get("condition").is_some_and(|raw| raw.get().starts_with("\"ROUTE_"))
        || item.keys().all(|key| ["duration", "status"].contains(&key.as_str()))
}

/// The Routes API lists its elements in any order.
pub fn of_elements(mut elements: Vec<Element>) -> Parsed<Reply> {
    let ends = |it: &Element| (it.origin_index, it.destination_index);
    elements.sort_by_key(ends);
    let last = elements.iter().map(|it| it.origin_index.max(it.destination_index)).max();
    let places = last.unwrap_or(0).saturating_add(1);
    check_nodes(places, MAX_MATRIX_NODES, 0)?;
    let is_whole =
        elements.iter().map(ends).eq((0..places * places).map(|it| (it / places, it % places)));
    require!(
        is_whole,
        0,
        "the reply does not have one element from each of {places} places to each"
    );
    let has =
        |amount: fn(&Element) -> &Option<Amount>| elements.iter().any(|it| amount(it).is_some());
    let (has_distances, has_durations) = (has(|it| &it.distance), has(|it| &it.duration));
    for element in &mut elements {
        let is_silent = element.distance.is_none() && element.duration.is_none();
        if element.condition.as_ref().map_or(!is_silent, |it| it == "ROUTE_EXISTS") {
            let zero = |is_asked: bool| is_asked.then_some(Amount::Number(0.0));
            element.distance = element.distance.take().or(zero(has_distances));
            element.duration = element.duration.take().or(zero(has_durations));
        } else {
            (element.distance, element.duration) = (None, None);
        }
    }
    let mut elements = elements.into_iter();
    let matrices =
        tabulated((0..places).map(|_| elements.by_ref().take(places).collect()).collect())?;
    require!(!matrices.is_empty(), 0, "the reply has neither `distanceMeters` nor `duration`");
    Ok(Reply { matrices, is_measured: true, is_from_a_service: true, ..Reply::default() })
}

/// The places in the first of these lists that a reply has, each an address or a longitude and a
/// latitude.
fn places(object: &Object<'_>, keys: &[&str]) -> Parsed<Vec<Json>> {
    let key = keys.iter().find(|key| object.contains_key(**key));
    let list = key.map_or(Ok(Json::Null), |key| part(object, key))?;
    // Older versions of Valhalla wrap the list in another.
    let list = if list[0][0].is_object() { &list[0] } else { &list };
    let identity = |place: &Json| match place.get("location") {
        None if place.get("lat").is_some() => json!([place["lon"], place["lat"]]),
        location => location.unwrap_or(place).clone(),
    };
    Ok(list.as_array().into_iter().flatten().map(identity).collect())
}

/// Finds each origin among the destinations, which must be the same places in some order.
fn columns(object: &Object<'_>) -> Parsed<Option<Vec<usize>>> {
    let origins = places(object, &ORIGINS)?;
    let destinations = places(object, &["destinations", "targets", "destination_addresses"])?;
    let [origins, destinations] =
        [origins, destinations].map(|all| Vec::from_iter(all.iter().map(Json::to_string)));
    if origins.is_empty() || destinations.is_empty() {
        return Ok(None);
    }
    let mut free = HashMap::<_, Vec<_>>::new();
    destinations.iter().enumerate().rev().for_each(|(at, it)| free.entry(it).or_default().push(at));
    let column = |origin: &String| {
        free.get_mut(origin).and_then(Vec::pop).ok_or_else(|| {
            Fault::whole(format!(
                "the sources and the destinations are different places: `{}` is no destination. Ask \
                 the service for the costs between all the places",
                excerpt(origin)
            ))
        })
    };
    origins.iter().map(column).collect::<Parsed<_>>().map(Some)
}
