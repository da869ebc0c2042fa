//! The lines of JSON that an outside program reads and prints.

use ftsp_formats::write_json;
use ftsp_model::{Instance, Tour};
use ftsp_shared::{Job, MOST_STATISTICS_BYTES};
use serde::Deserialize;
use serde_json::{Map, Value, json};

/// The characters of a bad line that a failure quotes.
const EXCERPT: usize = 40;

/// The instance's line, with the job's keys before its own.
pub fn request(instance: &Instance, job: &Job) -> Result<Vec<u8>, String> {
    let of_job = json!({
        "time_limit": job.settings.time_limit,
        "seed": job.settings.seed,
        "threads": job.settings.threads,
        "parameters": json!(job.settings)["parameters"],
        "coordinates": job.coordinates,
        "metric": instance.costs().name(),
    });
    let mut line = of_job.to_string().into_bytes();
    line.pop();
    let brace = line.len();
    write_json(&mut line, instance)
        .map_err(|_| "the instance is too large to be given as a matrix")?;
    line[brace] = b',';
    Ok(line)
}

/// What one line says.
#[derive(Default)]
pub struct Said {
    pub tour: Option<Tour>,
    pub lower_bound: Option<f64>,
    pub statistics: Map<String, Value>,
}

#[derive(Deserialize)]
struct Line {
    tour: Option<Vec<usize>>,
    lower_bound: Option<f64>,
    #[serde(flatten)]
    statistics: Map<String, Value>,
}

/// The last value of each key of a program's own, as far as there is room.
#[derive(Default)]
pub struct OwnStatistics {
    pub values: Map<String, Value>,
    bytes: usize,
}

impl OwnStatistics {
    pub fn update(&mut self, news: Map<String, Value>) {
        let text = |key: &str, value: &Value| json!({ key: value }).to_string();
        for (key, value) in news {
            self.bytes -= self.values.remove(&key).map_or(0, |old| text(&key, &old).len());
            let entry = text(&key, &value);
            // Postgres stores no NUL.
            if self.bytes + entry.len() <= MOST_STATISTICS_BYTES && !entry.contains("\\u0000") {
                self.bytes += entry.len();
                self.values.insert(key, value);
            }
        }
    }
}

/// What a line says, or what the program has done wrong. A blank line says nothing.
pub fn parse(line: &[u8], instance: &Instance) -> Result<Said, String> {
    if line.trim_ascii().is_empty() {
        return Ok(Said::default());
    }
    let Ok(Line { tour, lower_bound, statistics }) = serde_json::from_slice(line) else {
        let start =
            String::from_iter(String::from_utf8_lossy(line.trim_ascii()).chars().take(EXCERPT));
        return Err(format!("printed `{start}`, which is no JSON like {{\"tour\": [0, 2, 1]}}"));
    };
    let check = |mut nodes: Vec<usize>| {
        if nodes.len() > 1 && nodes.first() == nodes.last() && instance.shape().returns() {
            nodes.pop();
        }
        Tour::new(instance, nodes).map_err(|error| format!("gave a false tour: {error}"))
    };
    Ok(Said {
        statistics,
        tour: tour.map(check).transpose()?,
        lower_bound: lower_bound.map(|bound| bound.max(0.0)),
    })
}
