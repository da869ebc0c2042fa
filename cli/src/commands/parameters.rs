//! `ftsp parameters`.

use anyhow::Result;
use ftsp_model::{Method, Parameter, Parameters};
use serde_json::{Value, json};

use crate::output;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ftsp parameters\n  ftsp parameters --json")]
pub struct ListParameters {
    /// Print a JSON array, with an object for each parameter
    #[arg(long)]
    json: bool,
}

impl ListParameters {
    pub fn run(self) -> Result<()> {
        let presets = Parameters::default().list().into_iter().zip(Parameters::thesis().list());
        Ok(output::print(if self.json {
            Value::from_iter(presets.map(as_json)).to_string()
        } else {
            Vec::from_iter(presets.map(as_text)).join("\n\n")
        })?)
    }
}

fn as_json((tuned, thesis): (Parameter, Parameter)) -> Value {
    json!({
        "name": tuned.name,
        "default": tuned.typed_value(),
        "thesis": thesis.typed_value(),
        "range": tuned.range,
        "min": tuned.ends.map(|[least, _]| least),
        "max": tuned.ends.map(|[_, most]| most),
        "methods": tuned.methods(),
        "meaning": tuned.meaning,
    })
}

fn as_text((tuned, thesis): (Parameter, Parameter)) -> String {
    let Parameter { name, value, range, meaning, .. } = &tuned;
    let thesis =
        (thesis.value != *value).then(|| format!(" ({} in the preset thesis)", thesis.value));
    let methods = Vec::from_iter(tuned.methods().iter().map(Method::to_string)).join(", ");
    format!(
        "{name} = {value}{}\n    {meaning}\n    Range: {range}. Methods: {methods}.",
        thesis.unwrap_or_default()
    )
}
