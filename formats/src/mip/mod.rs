//! An instance as a compact mixed-integer program, in a file for any MIP solver.

mod formulation;
mod lp;
mod mps;
mod program;

use std::io::{BufWriter, Write};

use ftsp_model::Instance;

use crate::WriteError;

/// The model has two variables and a row for each leg. At this size its file has some 400 MB.
pub const MAX_MODEL_NODES: usize = 1500;

/// The formats of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// MPS, with its fields separated by spaces.
    Mps,
    /// CPLEX's LP format.
    Lp,
}

/// Writes a model whose optimum is the instance's. The variable `x_I_J` is 1 if the route goes from
/// node `I` to node `J`, and `y_I` is 1 if it stops at `I`. The user's names are not in the file.
pub fn write_model(
    out: impl Write,
    instance: &Instance,
    format: ModelFormat,
) -> Result<(), WriteError> {
    if instance.nodes() > MAX_MODEL_NODES {
        return Err(WriteError::TooLargeForModel(instance.nodes()));
    }
    let (program, mut out) = (formulation::formulate(instance), BufWriter::new(out));
    match format {
        ModelFormat::Mps => mps::write(&mut out, &program)?,
        ModelFormat::Lp => lp::write(&mut out, &program)?,
    }
    Ok(out.flush()?)
}
