//! The named parameters of the methods.

mod presets;
mod table;
#[cfg(test)]
mod tests;
mod value;

pub use table::Parameters;

/// One parameter, described for a user.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, such as `brkga.population`.
    pub name: &'static str,
    /// Its value, as [`Parameters::set`] would take it.
    pub value: String,
    /// The values that it can have, in words.
    pub range: String,
    /// What it does, in a sentence or two.
    pub meaning: &'static str,
}

/// Why a parameter was not set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// No parameter has the name.
    #[error("there is no parameter `{name}`: the nearest name is `{nearest}`")]
    Unknown {
        /// The name that was given.
        name: String,
        /// The parameter whose name is most like it.
        nearest: &'static str,
    },
    /// The value is of the wrong type, or out of range.
    #[error("`{name}` must be {range}, and `{value}` is not")]
    Invalid {
        /// The parameter.
        name: &'static str,
        /// The value that was given.
        value: String,
        /// The values that the parameter can have, in words.
        range: String,
    },
}

impl Parameters {
    /// Sets one parameter from text, such as `987`, `true` or `none`. An error changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), ParameterError> {
        let distance = |other: &str| -strsim::jaro_winkler(name, other);
        let entries = self.entries().into_iter();
        let entry = entries
            .min_by(|a, b| distance(a.name).total_cmp(&distance(b.name)))
            .expect("there are parameters");
        if entry.name != name {
            return Err(ParameterError::Unknown { name: name.into(), nearest: entry.name });
        }
        entry.value.read(value, entry.range).then_some(()).ok_or_else(|| ParameterError::Invalid {
            name: entry.name,
            value: value.into(),
            range: entry.value.expected(entry.range),
        })
    }

    /// Every parameter, with the value that it has here.
    pub fn list(mut self) -> Vec<Parameter> {
        let describe = |entry: table::Entry| Parameter {
            name: entry.name,
            value: entry.value.text(),
            range: entry.value.expected(entry.range),
            meaning: entry.meaning,
        };
        self.entries().into_iter().map(describe).collect()
    }
}
