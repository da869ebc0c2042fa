//! Faults as Python's exceptions.

use std::fmt::Display;

use ftsp_report::escape;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

pyo3::create_exception!(
    ftsp,
    NoTourError,
    PyValueError,
    "No tour avoids the legs that do not exist, or none was found."
);

/// The cause may quote a file's name, and a traceback goes to a terminal.
pub fn bad(cause: impl Display) -> PyErr {
    PyValueError::new_err(Vec::from_iter(cause.to_string().lines().map(escape)).join("\n"))
}

/// One of an enum's variants, as the command line spells it.
pub fn choice<T: DeserializeOwned>(keyword: &str, name: &str) -> PyResult<T> {
    T::deserialize(StrDeserializer::<Error>::new(name))
        .map_err(|error| bad(format!("{keyword}: {error}")))
}
