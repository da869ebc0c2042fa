//! Faults as Python's exceptions.

use std::fmt::Display;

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

pub fn bad(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// One of an enum's variants, as the command line spells it.
pub fn choice<T: DeserializeOwned>(keyword: &str, name: &str) -> PyResult<T> {
    T::deserialize(StrDeserializer::<Error>::new(name))
        .map_err(|error| bad(format!("{keyword}: {error}")))
}
