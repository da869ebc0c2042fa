//! A solver's `parameters`, and its `grid`: the options of each parameter that varies.

use std::ops::Range;

use ftsp_formats::ReadError;
use ftsp_model::{Method, Settings};
use toml::Value;

use super::Source;
use super::file::ParameterTable;

/// The most parameters in a grid, and the most options of each.
const MAX_AXES: usize = 50;
const MAX_OPTIONS: usize = 100;

/// The index of an option for each parameter of a grid.
pub type Configuration = Vec<usize>;

#[derive(Clone, Default)]
pub struct Grid(pub Vec<Axis>);

#[derive(Clone)]
pub struct Axis {
    pub name: String,
    /// Each as [`Settings::parameters`] holds it.
    pub options: Vec<String>,
}

/// Sets each parameter of the table.
pub fn set_all(
    source: &Source,
    table: &ParameterTable,
    settings: &mut Settings,
) -> Result<(), ReadError> {
    entries(table).into_iter().try_for_each(|(span, name, value)| {
        set(settings, &name, value).map_err(|cause| source.fault(span, cause))
    })
}

impl Grid {
    /// Checks each option against the `settings` of the solver that it varies.
    pub fn check(
        source: &Source,
        table: &ParameterTable,
        settings: &Settings,
    ) -> Result<Self, ReadError> {
        let mut axes = Vec::<Axis>::new();
        for (span, name, value) in entries(table) {
            let axis =
                Axis::check(&name, value, settings).map_err(|it| source.fault(span.clone(), it))?;
            let is_taken = axes.iter().any(|other| other.name == axis.name);
            if is_taken || settings.parameters.contains_key(&axis.name) {
                return Err(
                    source.fault(span, format!("`{name}` is in the grid, and is set again"))
                );
            } else if axes.len() == MAX_AXES {
                return Err(source.fault(span, format!("a grid has at most {MAX_AXES} parameters")));
            }
            axes.push(axis);
        }
        // The order must not depend on how the file spells the names.
        axes.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Self(axes))
    }

    /// How many options each parameter has.
    pub fn sizes(&self) -> Vec<usize> {
        self.0.iter().map(|axis| axis.options.len()).collect()
    }

    /// How many configurations it has, or `usize::MAX` if there are more.
    pub fn count(&self) -> usize {
        self.sizes().into_iter().fold(1, usize::saturating_mul)
    }

    /// Every configuration, with the last parameter varying fastest.
    pub fn configurations(&self) -> Vec<Configuration> {
        self.sizes().into_iter().fold(vec![Vec::new()], |starts, size| {
            let extended =
                |start: Vec<usize>| (0..size).map(move |it| [&start[..], &[it]].concat());
            starts.into_iter().flat_map(extended).collect()
        })
    }

    /// The name and the value of each parameter.
    pub fn values(&self, configuration: &[usize]) -> Vec<(String, String)> {
        let value =
            |(axis, &option): (&Axis, &usize)| (axis.name.clone(), axis.options[option].clone());
        self.0.iter().zip(configuration).map(value).collect()
    }
}

impl Axis {
    fn check(name: &str, value: &Value, settings: &Settings) -> Result<Self, String> {
        let options = value.as_array().filter(|it| (1..=MAX_OPTIONS).contains(&it.len()));
        let options = options.ok_or_else(|| {
            format!(
                "`{name}` in a grid must be a list of 1 to {MAX_OPTIONS} options, as in [1, 2, 3]"
            )
        })?;
        let mut axis = Self { name: String::new(), options: Vec::new() };
        for option in options {
            let mut alone = settings.clone();
            alone.parameters.clear();
            set(&mut alone, name, option)?;
            let (name, text) = alone.parameters.pop_first().expect("it has just been set");
            if axis.options.contains(&text) {
                return Err(format!("the grid holds {text} twice for `{name}`"));
            }
            axis.name = name;
            axis.options.push(text);
        }
        Ok(axis)
    }
}

/// Each value under its dotted name, with the place of that name's first part.
fn entries(table: &ParameterTable) -> Vec<(Range<usize>, String, &Value)> {
    let entry =
        |(name, value): (&toml::Spanned<String>, _)| (name.span(), name.get_ref().clone(), value);
    let (mut open, mut leaves) = (Vec::from_iter(table.iter().rev().map(entry)), Vec::new());
    while let Some((span, name, value)) = open.pop() {
        match value {
            Value::Table(inner) => open.extend(
                inner.iter().map(|(key, value)| (span.clone(), format!("{name}.{key}"), value)),
            ),
            _ => leaves.push((span, name, value)),
        }
    }
    leaves
}

fn set(settings: &mut Settings, name: &str, value: &Value) -> Result<(), String> {
    let text = match value {
        Value::String(text) if settings.method == Method::External => format!("\"{text}\""),
        Value::String(text) => text.clone(),
        Value::Array(_) => {
            return Err(format!(
                "`{name}` takes one value: to try several, put their list under `grid`"
            ));
        }
        other => other.to_string(),
    };
    settings.set(name, &text).map_err(|error| error.to_string())
}
