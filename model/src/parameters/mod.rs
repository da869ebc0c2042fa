//! The named parameters of the methods.

mod presets;
pub mod stored;
mod table;
mod value;

pub use table::Parameters;

use crate::method::Method;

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
    /// The least and the greatest value of a number. A switch has none.
    pub ends: Option<[f64; 2]>,
    /// What it does, in a sentence or two.
    pub meaning: &'static str,
}

impl Parameter {
    /// The methods that use it.
    pub fn methods(&self) -> &'static [Method] {
        match self.name.split_once('.') {
            Some(("brkga", _)) => &[Method::BrkgaQl],
            Some(("heuristics", "recombination")) => &[Method::Pbc, Method::Lns, Method::BrkgaQl],
            Some(("heuristics", _)) => &[Method::Pbc, Method::Lns],
            _ => &[Method::Pbc],
        }
    }

    /// Its value as JSON has it: a boolean, a number or null.
    pub fn typed_value(&self) -> impl serde::Serialize + use<> {
        stored::Typed::of(&self.value)
    }

    pub(crate) fn check_use(&self, method: Method) -> Result<(), ParameterError> {
        if self.methods().contains(&method) {
            return Ok(());
        }
        let users = Vec::from_iter(self.methods().iter().map(Method::to_string)).join(" and ");
        Err(ParameterError::Unused { name: self.name, users, method })
    }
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
    /// The method would ignore the parameter.
    #[error("`{name}` applies only to {users}, and the method is {method}")]
    Unused {
        /// The parameter.
        name: &'static str,
        /// The methods that use it, in words.
        users: String,
        /// The method that was chosen.
        method: Method,
    },
    /// An external program cannot be given this parameter.
    #[error("the program's parameter `{name}` {problem}")]
    OfProgram {
        /// The name that was given.
        name: String,
        /// What is wrong, to follow that name in a sentence.
        problem: String,
    },
    /// The parameter was given two values.
    #[error("`{name}` is set twice, to {} and to {}", values[0], values[1])]
    Repeated {
        /// The parameter.
        name: &'static str,
        /// The first value and the second.
        values: [String; 2],
    },
}

/// The most characters of a wrong name or value that are compared and quoted.
const MAX_QUOTED_CHARS: usize = 80;

impl Parameters {
    /// Sets one parameter from text, such as `987`, `true` or `none`, and returns it. Letter case
    /// does not matter, and `-` in a name stands for `_`. An error changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<Parameter, ParameterError> {
        let quoted = |text: &str| String::from_iter(text.trim().chars().take(MAX_QUOTED_CHARS));
        let wanted = quoted(name).to_lowercase().replace('-', "_");
        let Some(entry) = self.entries().into_iter().find(|entry| entry.name == wanted) else {
            let names = self.entries().into_iter().map(|entry| entry.name);
            let nearest =
                names.max_by(|a, b| likeness(&wanted, a).total_cmp(&likeness(&wanted, b)));
            let nearest = nearest.expect("there are parameters");
            return Err(ParameterError::Unknown { name: quoted(name), nearest });
        };
        if !entry.value.read(&value.trim().to_lowercase(), entry.range) {
            let range = entry.value.expected(entry.range);
            return Err(ParameterError::Invalid { name: entry.name, value: quoted(value), range });
        }
        Ok(describe(entry))
    }

    /// Every parameter, with the value that it has here.
    pub fn list(mut self) -> Vec<Parameter> {
        self.entries().into_iter().map(describe).collect()
    }
}

/// How much `given` is like a parameter's name, from 0 to 1. It may lack the part before the dot.
fn likeness(given: &str, name: &str) -> f64 {
    let short = name.split_once('.').filter(|_| !given.contains('.'));
    strsim::normalized_damerau_levenshtein(given, short.map_or(name, |(_, short)| short))
}

fn describe(table::Entry { name, meaning, range, value }: table::Entry) -> Parameter {
    let ends = (range.least < range.most).then_some([range.least, range.most]);
    Parameter { name, value: value.text(), range: value.expected(range), ends, meaning }
}
