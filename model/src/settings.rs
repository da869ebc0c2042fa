//! What a user tells a solver. These types travel in jobs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::method::{Ablation, Lp, Method, Preset};
use crate::parameters::stored::Typed;
use crate::parameters::{self, ParameterError, Parameters};

/// The longest time limit, in seconds: about 30 years, and far below what overflows a clock.
const MAX_TIME_LIMIT: f64 = 1e9;

/// The most threads of one run: above any machine's cores, and below what a system refuses to start.
const MAX_THREADS: usize = 4096;

/// The grace after a time limit: these seconds, and this share of the limit.
const GRACE: (f64, f64) = (0.5, 0.01);

/// The most characters in the name of a program or of its parameter, and in a value that is text.
const MAX_NAME_CHARS: usize = 64;
const MAX_TEXT_CHARS: usize = 1000;

/// Everything that shapes one run. Start from [`Settings::default`] and assign to its fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// The method to run.
    pub method: Method,
    /// Its components and parameters.
    pub preset: Preset,
    /// The part of BRKGA-QL to leave out, if any.
    pub ablation: Option<Ablation>,
    /// Wall-clock seconds after which the run returns its best tour.
    pub time_limit: f64,
    /// How many threads may be busy at once.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Stop a heuristic after this many iterations (generations, for BRKGA-QL).
    pub iterations: Option<u64>,
    /// Stop a heuristic after this many iterations without a better tour.
    pub stagnation: Option<u64>,
    /// Stop at the first tour that costs this much or less.
    pub target: Option<f64>,
    /// Stop P-B&C once its [gap](crate::gap_percent) is this many percent or less.
    #[serde(default)]
    pub gap: Option<f64>,
    /// The name by which workers know the program of [`Method::External`].
    #[serde(default)]
    pub program: Option<String>,
    /// The LP solver under every use of branch-and-cut.
    #[serde(default)]
    pub lp: Lp,
    /// The [`Parameters`] that override the preset and the ablation, each with its value as text.
    /// [`Self::set`] adds one. For [`Method::External`] they are the program's own.
    #[serde(default, with = "parameters::stored")]
    pub parameters: BTreeMap<String, String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::default(),
            preset: Preset::default(),
            ablation: None,
            time_limit: 60.0,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 1,
            iterations: None,
            stagnation: None,
            target: None,
            gap: None,
            program: None,
            lp: Lp::default(),
            parameters: BTreeMap::new(),
        }
    }
}

/// A setting that no run can have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key} {problem}")]
#[non_exhaustive]
pub struct SettingsError {
    /// The name of the field.
    pub key: &'static str,
    /// What is wrong with it, to follow that name in a sentence.
    pub problem: String,
}

impl Settings {
    /// Overrides a parameter, as in `set("brkga.population", "987")`. An error changes nothing.
    ///
    /// It refuses an unknown name, a value out of range, a second value for the same name, and a
    /// parameter that the method does not use. So choose the method first.
    ///
    /// An external program may have any parameter. Its value is a number, `true`, `false`, or text
    /// between double quotes, within which nothing is escaped.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), ParameterError> {
        if self.method == Method::External {
            check_program_parameter(name, value)?;
            self.parameters.insert(name.into(), value.into());
            return Ok(());
        }
        let parameter = Parameters::default().set(name, value)?;
        parameter.check_use(self.method)?;
        match self.parameters.entry(parameter.name.into()).or_insert(parameter.value.clone()) {
            first if *first == parameter.value => Ok(()),
            first => Err(ParameterError::Repeated {
                name: parameter.name,
                values: [first.clone(), parameter.value],
            }),
        }
    }

    /// The value of every parameter in a run: the preset's, the ablation's, and then the overrides.
    pub fn all_parameters(&self) -> Result<Parameters, ParameterError> {
        let mut parameters = Parameters::of(self.preset, self.ablation);
        for (name, value) in &self.parameters {
            parameters.set(name, value)?;
        }
        Ok(parameters)
    }

    /// The time after which no tour counts, in a campaign's run with this limit. The short grace is
    /// for starting, and for a last tour that is given at the limit itself.
    pub fn deadline(time_limit: f64) -> f64 {
        time_limit + GRACE.0 + GRACE.1 * time_limit
    }

    /// Whether a [program](Self::program) can have this name.
    pub fn is_program_name(name: &str) -> bool {
        (1..=MAX_NAME_CHARS).contains(&name.len())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    }

    /// Refuses a value that is out of range, or that the method would ignore.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let refuse = |key, problem| Err(SettingsError { key, problem });
        if !(self.time_limit > 0.0 && self.time_limit <= MAX_TIME_LIMIT) {
            return refuse("time_limit", format!("must be above 0 and at most {MAX_TIME_LIMIT}"));
        }
        if !(1..=MAX_THREADS).contains(&self.threads) {
            return refuse("threads", format!("must be from 1 to {MAX_THREADS}"));
        }
        if self.ablation.is_some() && self.method != Method::BrkgaQl {
            return refuse("ablation", format!("applies only to {}", Method::BrkgaQl));
        }
        for (key, limit) in [("iterations", self.iterations), ("stagnation", self.stagnation)] {
            if limit.is_some() && matches!(self.method, Method::Pbc | Method::External) {
                return refuse(key, format!("applies to heuristics, not to {}", self.method));
            }
            if limit == Some(0) {
                return refuse(key, "must be at least 1".into());
            }
        }
        if self.target.is_some_and(|target| !(target >= 0.0 && target.is_finite())) {
            return refuse("target", "must be a cost: finite, and not negative".into());
        }
        match (self.method, &self.program) {
            (Method::External, None) => {
                return refuse("program", "is missing: an external solver needs its name".into());
            }
            (Method::External, Some(name)) if !Self::is_program_name(name) => {
                let problem =
                    "must be a name, never a command: up to 64 letters, digits, `.`, `_` and `-`";
                return refuse("program", problem.into());
            }
            (Method::External, _) if self.preset != Preset::default() => {
                return refuse("preset", "means nothing to an external solver".into());
            }
            (Method::External, _) if self.lp != Lp::default() => {
                return refuse("lp", "means nothing to an external solver".into());
            }
            (Method::External, _) | (_, None) => {}
            (_, Some(_)) => {
                return refuse("program", format!("applies only to {}", Method::External));
            }
        }
        for (name, value) in &self.parameters {
            let checked = match self.method {
                Method::External => check_program_parameter(name, value),
                _ => {
                    Parameters::default().set(name, value).and_then(|it| it.check_use(self.method))
                }
            };
            if let Err(error) = checked {
                return refuse("parameters", format!("holds a mistake: {error}"));
            }
        }
        match self.gap {
            Some(_) if self.method != Method::Pbc => refuse(
                "gap",
                format!("applies only to {}: {} proves no lower bound", Method::Pbc, self.method),
            ),
            Some(gap) if !(gap >= 0.0 && gap.is_finite()) => {
                refuse("gap", "must be a percentage: finite, and not negative".into())
            }
            _ => Ok(()),
        }
    }
}

fn check_program_parameter(name: &str, value: &str) -> Result<(), ParameterError> {
    let is_value = match Typed::of(value) {
        Typed::Real(number) => number.is_finite(),
        Typed::Text(text) => {
            text.chars().count() <= MAX_TEXT_CHARS && !text.contains(char::is_control)
        }
        _ => true,
    };
    let problem = if !Settings::is_program_name(name) {
        format!("must have a name of up to {MAX_NAME_CHARS} letters, digits, `.`, `_` and `-`")
    } else if !is_value {
        format!(
            "must be a finite number, true, false or up to {MAX_TEXT_CHARS} printable characters"
        )
    } else {
        return Ok(());
    };
    Err(ParameterError::OfProgram { name: name.chars().take(MAX_NAME_CHARS).collect(), problem })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_that_is_out_of_range_or_ignored_is_named() {
        let exact = Settings::default();
        let heuristic = Settings { method: Method::BrkgaQl, ..exact.clone() };
        assert_eq!(exact.validate(), Ok(()));
        for (key, settings) in [
            ("time_limit", Settings { time_limit: f64::NAN, ..exact.clone() }),
            ("time_limit", Settings { time_limit: 0.0, ..exact.clone() }),
            ("threads", Settings { threads: 0, ..exact.clone() }),
            ("ablation", Settings { ablation: Some(Ablation::NoLocalSearch), ..exact.clone() }),
            ("iterations", Settings { iterations: Some(5), ..exact.clone() }),
            ("stagnation", Settings { stagnation: Some(0), ..heuristic.clone() }),
            ("program", Settings { program: Some("mine".into()), ..exact.clone() }),
            ("program", Settings { method: Method::External, ..exact.clone() }),
            (
                "program",
                Settings {
                    method: Method::External,
                    program: Some("sh -c x".into()),
                    ..exact.clone()
                },
            ),
            (
                "parameters",
                Settings {
                    parameters: [("lp.cut_age".into(), "3".into())].into(),
                    ..heuristic.clone()
                },
            ),
            ("gap", Settings { gap: Some(1.0), ..heuristic }),
            ("gap", Settings { gap: Some(f64::NAN), ..exact.clone() }),
            ("target", Settings { target: Some(-1.0), ..exact }),
        ] {
            assert_eq!(settings.validate().unwrap_err().key, key);
        }
    }
}
