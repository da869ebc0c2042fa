//! The lines of JSON that an outside program reads and prints.

use ftsp_formats::write_json;
use ftsp_model::{Instance, Settings, Tour};
use serde::Deserialize;
use serde_json::{Map, Value};

/// The characters of a bad line that a failure quotes.
const EXCERPT: usize = 40;

/// The instance's line, with the job's limits before its own keys.
pub fn request(instance: &Instance, settings: &Settings) -> Result<Vec<u8>, String> {
    let Settings { time_limit, seed, threads, .. } = settings;
    let mut line =
        format!(r#"{{"time_limit":{time_limit:?},"seed":{seed},"threads":{threads}"#).into_bytes();
    let brace = line.len();
    write_json(&mut line, instance)
        .map_err(|_| "the instance is too large to be given as a matrix")?;
    line[brace] = b',';
    Ok(line)
}

#[derive(Default)]
pub struct ReportedBounds {
    pub tour: Option<Tour>,
    pub lower_bound: Option<f64>,
}

#[derive(Deserialize)]
struct Line {
    tour: Option<Vec<usize>>,
    lower_bound: Option<f64>,
}

/// What a line claims, or what the program has done wrong. A blank line claims nothing.
pub fn parse(line: &[u8], instance: &Instance) -> Result<ReportedBounds, String> {
    if line.trim_ascii().is_empty() {
        return Ok(ReportedBounds::default());
    }
    let object = serde_json::from_slice::<Map<String, Value>>(line).ok();
    let parsed = object.and_then(|object| Line::deserialize(Value::Object(object)).ok());
    let Some(Line { tour, lower_bound }) =
        parsed.filter(|line| line.tour.is_some() || line.lower_bound.is_some())
    else {
        let start =
            String::from_iter(String::from_utf8_lossy(line.trim_ascii()).chars().take(EXCERPT));
        return Err(format!("printed `{start}`, which is no JSON with a tour or a lower_bound"));
    };
    let check = |mut nodes: Vec<usize>| {
        if nodes.len() > 1 && nodes.first() == nodes.last() && instance.shape().returns() {
            nodes.pop();
        }
        Tour::new(instance, nodes).map_err(|error| format!("gave a false tour: {error}"))
    };
    Ok(ReportedBounds {
        tour: tour.map(check).transpose()?,
        lower_bound: lower_bound.map(|bound| bound.max(0.0)),
    })
}
