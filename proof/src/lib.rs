//! Checks a certificate of a lower bound, in the format that `docs/certificate-format.md` defines.
//!
//! It supposes that some tour costs less than the bound. A tree splits the tours into cases, and each
//! case must end in a contradiction. Nothing that the certificate says is taken on trust.
//!
//! Read `problem`, `tree` and this file first. `linear` and `floor` are the two kinds of tree.

mod budget;
mod fault;
mod floor;
mod join;
mod linear;
mod order;
mod problem;
mod reader;
mod short_routes;
mod stock;
mod tree;

use std::io::{Read, Seek};

pub use budget::Limits;
pub use fault::Rejection;
use ftsp_model::{Instance, Status, Tour};
pub use join::{JoinError, Joiner};
pub use order::{states_family_order, with_family_order};

use crate::budget::Budget;
use crate::fault::{Fault, Result, require};
use crate::problem::Problem;
use crate::reader::Reader;
use crate::tree::Tree;

/// The kinds of record that end a tree.
const END: u64 = 0;
const TOURS: u64 = 1;
const WALKS: u64 = 2;
/// The kind of a first record which says that the bound is that of the relaxation to pieces.
const RELAX: u64 = 8;

/// What a certificate proves of an instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// No tour costs less.
    pub lower_bound: f64,
    /// The certificate's own tour.
    pub tour: Tour,
    /// Whether the bound shows that tour to be optimal.
    pub status: Status,
}

/// Says what `certificate` proves of `instance`, or where and why it proves nothing.
pub fn verify(
    instance: &Instance,
    certificate: impl Read + Seek,
    limits: Limits,
) -> Result<Verdict, Rejection> {
    let (mut reader, bound) =
        Reader::open(certificate, instance.families().len()).map_err(|fault| fault.at(0))?;
    follow(instance, &mut reader, bound, &Budget::new(limits)).map_err(|f| f.at(reader.records))
}

/// Whether a file that begins with these bytes is meant as a certificate.
pub fn is_certificate(start: &[u8]) -> bool {
    start.starts_with(reader::KIND)
}

fn follow(
    instance: &Instance,
    reader: &mut Reader,
    bound: f64,
    budget: &Budget,
) -> Result<Verdict> {
    require(bound >= 0.0 && bound.is_finite(), "the bound is not a cost")?;
    let families = order::families(instance, reader.family_ranks.as_deref())?;
    let (mut kind, mut relaxed) = (reader.record()?, None);
    if kind == RELAX {
        let is_in_visits = instance.order().is_none() && !instance.families().is_empty();
        require(is_in_visits, "the instance has no relaxation to pieces")?;
        let no_order = Fault::Beyond("the relaxation is beyond the limits of an order");
        (relaxed, kind) = (Some(instance.relaxed_to_pieces().ok_or(no_order)?), reader.record()?);
    }
    let bounded = relaxed.as_ref().unwrap_or(instance);
    let problem = Problem::new(bounded, &families, bound)?;
    let _costs = budget.hold(8 * problem.nodes.pow(2), ())?;
    let mut is_closed = false;
    while kind != END {
        let mut tree: Box<dyn Tree> = match kind {
            TOURS => Box::new(linear::Linear::read(&problem, reader, budget)?),
            WALKS => Box::new(floor::Walks::read(&problem, reader, budget)?),
            _ => return Err(Fault::False("no tree has begun")),
        };
        let next = read_tree(&mut *tree, reader, budget);
        // A fault among the records that still wait comes before one in reading on.
        tree.settle(reader)?;
        (kind, is_closed) = (next?, tree.is_closed());
    }
    require(
        bound == 0.0 || is_closed || problem.is_trivial(bound),
        "some tours are not ruled out",
    )?;

    if problem.is_in_pieces && bound > 0.0 {
        short_routes::check(bounded, &problem, bound, budget)?;
    }

    let stops = reader.below(instance.nodes() + 1)?;
    let stops = (0..stops).map(|_| reader.below(instance.nodes())).collect::<Result<_>>()?;
    let tour =
        Tour::new(instance, stops).or(Err(Fault::False("the tour is not of this instance")))?;
    require(bound <= tour.cost(), "the tour costs less than the bound")?;
    require(reader.is_at_end(), "something follows the last record")?;

    let is_exact = problem.has_whole_costs && tour.cost() < (1u64 << f64::MANTISSA_DIGITS) as f64;
    let is_optimal =
        if is_exact { bound == tour.cost() } else { Status::may_be_optimal(tour.cost(), bound) };
    let status = if is_optimal { Status::Optimal } else { Status::Feasible };
    Ok(Verdict { lower_bound: bound.abs(), tour, status })
}

/// Reads the records of a tree, and returns the kind of the first that is not one of them.
fn read_tree(tree: &mut dyn Tree, reader: &mut Reader, budget: &Budget) -> Result<u64> {
    loop {
        budget.check_time()?;
        match reader.record()? {
            kind @ (END | TOURS | WALKS) => return Ok(kind),
            kind => tree.read(kind, reader)?,
        }
    }
}
