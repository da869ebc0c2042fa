//! Exact and heuristic solvers for the Family TSP. They are synchronous, and touch no files.
//!
//! ```
//! use ftsp_model::{Costs, Family, Instance, Metric, Settings, Status};
//!
//! let points = [(0, 0), (3, 0), (9, 9), (3, 4), (8, 0)].map(|(x, y)| [x.into(), y.into(), 0.0]);
//! let families = Family::consecutive([(2, 1), (2, 1)]); // one of nodes 1 and 2, one of 3 and 4
//! let instance = Instance::new(Costs::Points(Metric::Euclidean, points.to_vec()), families)?;
//!
//! let outcome = ftsp_solver::solve(&instance, &Settings::default(), &())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.tour.cost(), 12.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Comments cite sections, figures and algorithms of "the thesis": B. L. Vianna, *Métodos exato e
//! heurístico para resolução do Problema do Caixeiro Viajante em Famílias*, ITA/UNIFESP, 2022.

mod common;
mod components;
mod methods;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use common::checkpoint::{Checkpoint, Handover, Part};
pub use common::error::SolveError;
pub use common::host::Host;
pub use components::branch_and_cut::lp::has_lp;
use ftsp_model::{Front, Goal, Instance, Method, Outcome, Reduction, Settings, Statistics};

use crate::common::certificate::{Certificate, Record};
use crate::common::problem::Problem;
use crate::common::reduced_host::ReducedHost;
use crate::common::run::Run;
use crate::common::shared_places;
use crate::components::{construction, held_karp};
use crate::methods::{brkga, lns, pbc};

/// Runs the method that `settings` names, on threads of its own, until it ends or `host` stops it.
///
/// Unless legs are missing there is always a tour, however early the run is stopped. Unlike
/// [`Settings::validate`], this takes an infinite time limit, for none, and passes over the settings
/// of other methods.
///
/// ```
/// # use ftsp_model::{Costs, Family, Instance, Settings};
/// # let instance = Instance::new(Costs::Matrix(vec![1.0; 16]), Family::consecutive([(3, 2)]))?;
/// let mut settings = Settings::default();
/// settings.set("separation.parity", "false")?;
/// let outcome = ftsp_solver::solve(&instance, &settings, &())?;
/// # assert_eq!(outcome.tour.cost(), 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve(
    instance: &Instance,
    settings: &Settings,
    host: &dyn Host,
) -> Result<Outcome, SolveError> {
    if settings.time_limit.is_nan() {
        return Err(SolveError::TimeLimit);
    }
    if settings.method == Method::External {
        return Err(SolveError::External);
    }
    if settings.method == Method::BrkgaQl && instance.order().is_some() {
        return Err(SolveError::PiecesForBrkga);
    }
    if !has_lp(settings.lp) {
        return Err(SolveError::NoHighs);
    }
    let parameters = settings.all_parameters()?;
    let wants_certificate = settings.method == Method::Pbc && host.wants_certificate();
    let is_for_held_karp =
        parameters.pbc_held_karp && !wants_certificate && held_karp::is_small_order(instance);
    let may_relax = settings.method == Method::Pbc && parameters.pbc_merge_places;
    let relaxation =
        (may_relax && !is_for_held_karp).then(|| shared_places::relaxation(instance)).flatten();
    let certificate = wants_certificate.then(|| Certificate::new(host));
    if let Some(certificate) = certificate.as_ref().filter(|_| relaxation.is_some()) {
        certificate.writer().record(Record::Relax);
    }
    let reduction = Reduction::new(relaxation.as_ref().unwrap_or(instance));
    let outcome = if std::ptr::eq(reduction.problem(), instance) {
        search(instance, settings, host, certificate.as_ref())?
    } else {
        let mut settings = settings.clone();
        let in_visits = relaxation.is_some().then_some(instance);
        let reduced_host = ReducedHost::new(&reduction, in_visits, host, Goal::take(&mut settings));
        let outcome = search(reduction.problem(), &settings, &reduced_host, certificate.as_ref())?;
        reduced_host.finish(outcome)?
    };
    certificate.iter().for_each(|certificate| certificate.writer().finish(&outcome));
    Ok(outcome)
}

/// Solves a reduction's problem.
fn search(
    instance: &Instance,
    settings: &Settings,
    host: &dyn Host,
    certificate: Option<&Certificate>,
) -> Result<Outcome, SolveError> {
    if settings.method == Method::Pbc && instance.nodes() > pbc::MOST_NODES {
        return Err(SolveError::TooLarge { nodes: instance.nodes(), limit: pbc::MOST_NODES });
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.max(1)).build();
    let pool = pool.map_err(|error| SolveError::Threads(error.to_string()))?;

    let mut run = Run::start(instance, settings, host);
    run.certificate = certificate;
    let mut statistics = Statistics::default();
    pool.install(|| {
        run.take_outside_tour();
        let stop = || run.should_stop();
        let problem = Problem::new(instance, &stop);
        run.offer(&construction::nearest_neighbour(&problem, &stop), Front::Construction);
        match settings.method {
            Method::Pbc => statistics.tree = Some(pbc::solve(&run, &problem)?),
            Method::BrkgaQl => statistics.heuristic = Some(brkga::solve(&run, &problem)),
            _ => statistics.heuristic = Some(lns::solve(&run, &problem)),
        }
        Ok::<_, SolveError>(())
    })?;
    Ok(run.finish(statistics))
}
