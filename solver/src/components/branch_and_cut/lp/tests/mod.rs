#[cfg(feature = "highs")]
mod oracle;
mod relaxation;
mod sequences;
mod solvers;
