//! `ftsp._native`, on which the Python package rests. `ftsp/_native.pyi` has its types.

mod errors;
mod link;
mod picking;
mod problem;
mod reading;
mod saving;
mod solving;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("NoTourError", module.py().get_type::<errors::NoTourError>())?;
    module.add_class::<picking::NativePlan>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<saving::Files>()?;
    module.add_class::<solving::NativeResult>()?;
    module.add_function(wrap_pyfunction!(problem::suite, module)?)?;
    module.add_function(wrap_pyfunction!(picking::pick, module)?)?;
    module.add_function(wrap_pyfunction!(solving::solve, module)?)?;
    module.add_function(wrap_pyfunction!(solving::verify, module)?)
}
