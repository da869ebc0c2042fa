//! Rows in brackets, as Python, NumPy and JSON write them, and the answers of routing services.

use serde::Deserialize;

use crate::fault::{Fault, Parsed, require};
use crate::limits::MAX_JSON_BYTES;

type Rows = Vec<Vec<Option<f64>>>;

/// OSRM's table, which OpenRouteService and Mapbox follow, Google's, or OR-Tools' example data.
#[derive(Deserialize)]
struct Answer {
    distances: Option<Rows>,
    durations: Option<Rows>,
    #[serde(alias = "distance_matrix", alias = "time_matrix", alias = "matrix")]
    costs: Option<Rows>,
    rows: Option<Vec<Origin>>,
}

#[derive(Deserialize)]
struct Origin {
    elements: Vec<Element>,
}

#[derive(Deserialize)]
struct Element {
    distance: Option<Amount>,
    duration: Option<Amount>,
}

#[derive(Deserialize)]
struct Amount {
    value: f64,
}

/// The same rows as CSV, if the file is in one of these forms.
pub(crate) fn as_csv(content: &str, notes: &mut Vec<String>) -> Parsed<Option<String>> {
    // Python code has `costs = [[` or `array([[` at its start, and may have more after its end.
    let is_code = |start: &str| {
        start.len() < 40
            && start.trim_end().ends_with(['=', '('])
            && !start.contains([',', ';', '\t'])
    };
    let code = content
        .find('[')
        .zip(content.rfind(']'))
        .filter(|&(start, end)| start < end && is_code(&content[..start]));
    let content = code.map_or(content, |(start, end)| &content[start..=end]);
    let opens = |outer: char, inner: char| {
        let inside = content.trim_start().strip_prefix(outer);
        inside.is_some_and(|inside| inside.trim_start().starts_with(inner))
    };
    if opens('{', '"') {
        return answer(content, notes).map(Some);
    }
    let Some(close) = [('[', ']'), ('(', ')')].into_iter().find(|it| opens('[', it.0)) else {
        return Ok(None);
    };
    let whole = content.matches(['[', '(']).count() == content.matches([']', ')']).count();
    require!(whole, content.lines().count(), "the file is cut short: a bracket is never closed");
    let mut csv = String::new();
    for row in content.split(close.1) {
        let cells = row.split(|c: char| c.is_whitespace() || "[](),".contains(c));
        let mut cells = cells.filter(|cell| !cell.is_empty());
        if let Some(first) = cells.next() {
            csv.push_str(first);
            csv.extend(cells.flat_map(|cell| [",", cell]).chain(["\n"]));
        }
    }
    Ok(Some(csv))
}

fn answer(content: &str, notes: &mut Vec<String>) -> Parsed<String> {
    let limit = MAX_JSON_BYTES >> 20;
    require!(content.len() <= MAX_JSON_BYTES, 1, "the JSON is above the limit of {limit} MiB");
    let expected =
        "this is not an instance: JSON needs rows of numbers under `distances` or `durations`";
    // Python writes these, though JSON has no such numbers.
    let strict = content.replace("Infinity", "null").replace("NaN", "null");
    let Answer { distances, durations, costs, rows } =
        serde_json::from_str(&strict).map_err(|error| {
            Fault::at(
                error.line().max(1),
                if error.is_data() { expected } else { "the JSON is malformed or cut short" },
            )
        })?;
    let from_elements = |amount: fn(&Element) -> Option<&Amount>| {
        let row =
            |origin: &Origin| origin.elements.iter().map(|it| Some(amount(it)?.value)).collect();
        let rows: Rows = rows.as_ref()?.iter().map(row).collect();
        rows.iter().flatten().any(Option::is_some).then_some(rows)
    };
    let distances = distances.or_else(|| from_elements(|element| element.distance.as_ref()));
    let durations = durations.or_else(|| from_elements(|element| element.duration.as_ref()));
    if distances.is_some() && durations.is_some() {
        notes.push("costs are the distances: to use the durations, take those out".to_owned());
    }
    let rows = distances.or(durations).or(costs).ok_or_else(|| Fault::at(1, expected))?;
    let mut csv = String::new();
    for row in &rows {
        let (origins, destinations) = (rows.len(), row.len());
        require!(origins == destinations, 1, "{origins} origins have {destinations} destinations");
        // With an exponent, no cost is longer than in the JSON, or looks as if it had thousands.
        let cells = row.iter().map(|cost| format!("{:e}", cost.unwrap_or(f64::INFINITY)));
        csv.extend([Vec::from_iter(cells).join(","), "\n".to_owned()]);
    }
    Ok(csv)
}
