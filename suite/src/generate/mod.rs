//! New instances, by the two published rules.
//!
//! A rule takes a *base*, any instance whose costs it keeps and whose families it replaces: a
//! TSPLIB file, random points or a random matrix. A seed gives the same result on every platform.
//!
//! ```
//! use ftsp_suite::generate;
//!
//! let base = generate::uniform_points(100, 1)?;
//! let instances = generate::classic(&base, 8, generate::CLASSIC_SEED)?;
//! assert_eq!(instances[0].name, "uniform100_1");
//! assert_eq!(instances[0].instance.families().len(), 8);
//! # Ok::<(), generate::GenerateError>(())
//! ```

mod bases;
mod bernardino_paias;
mod classic;
mod random;

pub use bases::{clustered_points, random_matrix, uniform_points};
pub use bernardino_paias::{BERNARDINO_PAIAS_SEED, bernardino_paias};
pub use classic::{CLASSIC_SEED, classic};

use ftsp_model::{Family, Instance, InstanceError, NamedInstance};

/// Why nothing was generated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// A number of nodes, families or clusters is too small or too large.
    #[error("the number of {what} must be from 1 to {most}, not {asked}")]
    OutOfRange {
        /// What is counted.
        what: &'static str,
        /// The number asked for.
        asked: usize,
        /// The most that there can be.
        most: usize,
    },
    /// The sizes drawn from this seed leave a family empty.
    #[error("with seed {0} the families run out of customers: try another seed, or fewer families")]
    OutOfCustomers(u32),
    /// The result is not an instance.
    #[error(transparent)]
    Invalid(#[from] InstanceError),
}

fn check_range(what: &'static str, asked: usize, most: usize) -> Result<(), GenerateError> {
    let within = (1..=most).contains(&asked);
    if within { Ok(()) } else { Err(GenerateError::OutOfRange { what, asked, most }) }
}

/// An instance for each list of visits, named `BASE_1`, `BASE_2` and so on.
fn instances(
    base: &NamedInstance,
    sizes: &[usize],
    visits: impl IntoIterator<Item = Vec<usize>>,
) -> Result<Vec<NamedInstance>, GenerateError> {
    let instance = |(number, visits): (usize, Vec<usize>)| {
        let families = Family::consecutive(sizes.iter().copied().zip(visits));
        let instance = Instance::new(base.instance.costs().clone(), families)?;
        let named = NamedInstance::new(format!("{}_{number}", base.name), instance);
        Ok(NamedInstance { display: base.display.clone(), labels: base.labels.clone(), ..named })
    };
    (1..).zip(visits).map(instance).collect()
}
