//! What all threads of one run share: the clock, the incumbent (the best tour so far) and the lower
//! bound.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use ftsp_model::{
    Front, Goal, Improvement, Instance, Outcome, Parameters, Settings, Statistics, Tour,
};
use parking_lot::Mutex;

use crate::common::certificate::{Certificate, CertificateWriter};
use crate::common::hilbert_curve;
use crate::common::host::Host;
use crate::common::idle_threads::IdleThreads;
use crate::common::problem::{Problem, first_customers};
use crate::common::route::Route;
use crate::common::twins::gather;

struct Bounds {
    /// The best tour so far.
    incumbent: Tour,
    found_at: f64,
    found_by: Front,
    lower_bound: Option<f64>,
    /// A cost that no tour beats, once that has been proved.
    proved: Option<f64>,
}

/// One call of a solver. It always holds a tour, so it can end at any moment.
pub struct Run<'a> {
    pub instance: &'a Instance,
    pub settings: &'a Settings,
    pub parameters: Parameters,
    pub host: &'a dyn Host,
    pub certificate: Option<&'a Certificate<'a>>,
    pub idle: IdleThreads,
    started: Instant,
    halted: AtomicBool,
    /// The bits of the incumbent's cost, so that reading it takes no lock.
    cost: AtomicU64,
    bounds: Mutex<Bounds>,
}

impl<'a> Run<'a> {
    /// Starts the clock, with the tour that visits each family's first members along a curve.
    pub fn start(instance: &'a Instance, settings: &'a Settings, host: &'a dyn Host) -> Self {
        let started = Instant::now();
        let depot = instance.shape().depot.then_some(0);
        let mut nodes = Vec::from_iter(depot.into_iter().chain(first_customers(instance)));
        hilbert_curve::sort(instance, &mut nodes);
        let tour = without_idle_stops(instance, gathered(instance, nodes));
        host.improved(0.0, Improvement::Tour(&tour));
        Self {
            instance,
            settings,
            parameters: settings.all_parameters().expect("`solve` has checked the parameters"),
            host,
            certificate: None,
            idle: IdleThreads::default(),
            started,
            halted: Goal::of(settings).is_met(tour.cost(), None).into(),
            cost: AtomicU64::new(tour.cost().to_bits()),
            bounds: Mutex::new(Bounds {
                incumbent: tour,
                found_at: 0.0,
                found_by: Front::Construction,
                lower_bound: None,
                proved: None,
            }),
        }
    }

    /// Locks the certificate for writing, if the run has one.
    pub fn writer(&self) -> Option<CertificateWriter<'a>> {
        self.certificate.map(Certificate::writer)
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn seconds_left(&self) -> f64 {
        self.settings.time_limit - self.seconds()
    }

    /// Ends the run for all of its threads.
    pub fn halt(&self) {
        self.halted.store(true, Relaxed);
    }

    pub fn should_stop(&self) -> bool {
        if !self.halted.load(Relaxed) && (self.seconds_left() <= 0.0 || self.host.should_stop()) {
            self.halt();
        }
        self.halted.load(Relaxed)
    }

    pub fn incumbent_cost(&self) -> f64 {
        f64::from_bits(self.cost.load(Relaxed))
    }

    pub fn incumbent(&self) -> Tour {
        self.bounds.lock().incumbent.clone()
    }

    /// A copy of the incumbent that a heuristic can change.
    pub fn incumbent_route(&self, problem: &Problem) -> Route {
        Route::new(problem, self.bounds.lock().incumbent.nodes())
    }

    pub fn found_by(&self) -> Front {
        self.bounds.lock().found_by
    }

    /// Makes `route` the incumbent if it is better, and returns whether it is.
    pub fn offer(&self, route: &Route, found_by: Front) -> bool {
        route.beats(self.incumbent_cost())
            && self.keep(checked(self.instance, route.nodes_from_depot()), found_by)
    }

    /// Offers a route as soon as a thread has it, unless the run must be repeatable: which of two
    /// equal routes is kept would then depend on timing. The caller offers it again, in order.
    pub fn offer_early(&self, route: &Route) {
        if !self.is_repeatable() {
            self.offer(route, Front::Search);
        }
    }

    /// Whether the same seed and thread count must give the same tour.
    pub fn is_repeatable(&self) -> bool {
        self.settings.iterations.is_some()
    }

    /// Like [`Self::offer`], for a solver's own sequence of nodes with the depot first. Twins are
    /// brought together.
    pub fn offer_nodes(&self, nodes: Vec<usize>, found_by: Front) -> bool {
        self.keep(gathered(self.instance, nodes), found_by)
    }

    /// Takes the host's tour if there is one, it fits this instance, and it is the best so far.
    pub fn take_outside_tour(&self) -> bool {
        let outside = self.host.outside_tour();
        let tour = outside.and_then(|tour| Tour::new(self.instance, tour.nodes().to_vec()).ok());
        tour.is_some_and(|tour| self.keep(tour, Front::Outside))
    }

    fn keep(&self, tour: Tour, found_by: Front) -> bool {
        if tour.cost() >= self.incumbent_cost() {
            return false;
        }
        let tour = without_idle_stops(self.instance, tour);
        let mut bounds = self.bounds.lock();
        let better = tour.cost() < bounds.incumbent.cost();
        if better {
            let seconds = self.seconds();
            self.cost.store(tour.cost().to_bits(), Relaxed);
            self.host.improved(seconds, Improvement::Tour(&tour));
            // Even the smallest saving is kept, since an exact proof may need it. One within
            // rounding error does not change when and by whom the incumbent was found.
            if tour.beats(bounds.incumbent.cost()) {
                (bounds.found_at, bounds.found_by) = (seconds, found_by);
            }
            bounds.incumbent = tour;
            self.halt_at_goal(&bounds);
        }
        better
    }

    /// Records that no tour is cheaper than both `bound` and the incumbent.
    pub fn raise_lower_bound(&self, bound: f64) {
        let mut bounds = self.bounds.lock();
        let bound = bound.min(bounds.incumbent.cost());
        if bounds.lower_bound.is_none_or(|known| bound > known) {
            bounds.lower_bound = Some(bound);
            self.host.improved(self.seconds(), Improvement::LowerBound(bound));
            self.halt_at_goal(&bounds);
        }
    }

    fn halt_at_goal(&self, bounds: &Bounds) {
        if Goal::of(self.settings).is_met(bounds.incumbent.cost(), bounds.lower_bound) {
            self.halt();
        }
    }

    /// Ends the run with a proof that no tour beats `cost`.
    pub fn conclude(&self, cost: f64) {
        self.bounds.lock().proved = Some(cost);
        self.halt();
    }

    pub fn finish(self, statistics: Statistics) -> Outcome {
        let seconds = self.seconds();
        let Bounds { incumbent: tour, found_at, lower_bound, proved, .. } =
            self.bounds.into_inner();
        let lower_bound = lower_bound.map(|bound| bound.min(tour.cost()));
        let is_proved = proved >= Some(tour.cost());
        Outcome::new(tour, lower_bound, seconds, found_at, statistics).proved(is_proved)
    }
}

/// The tour through `nodes`, from the same first one, with twins brought together.
fn gathered(instance: &Instance, mut nodes: Vec<usize>) -> Tour {
    if instance.has_twins() {
        let first = nodes[0];
        nodes = gather(instance, &nodes);
        let shift = nodes.iter().take_while(|&&node| node != first).count();
        nodes.rotate_left(shift);
    }
    checked(instance, nodes)
}

/// The tour without the stops at which it takes no pieces, unless it is cheaper with them. Among
/// equal tours, that is the one that a picker expects.
fn without_idle_stops(instance: &Instance, tour: Tour) -> Tour {
    let Some(amounts) = tour.amounts(instance) else { return tour };
    let mut nodes = tour.nodes().to_vec();
    for stop in (instance.shape().depot.into()..nodes.len()).rev() {
        let [before, node, after] =
            [nodes.len() - 1, 0, 1].map(|by| nodes[(stop + by) % nodes.len()]);
        let through = instance.cost(before, node) + instance.cost(node, after);
        if amounts[stop].is_empty() && instance.cost(before, after) <= through {
            nodes.remove(stop);
        }
    }
    Tour::new(instance, nodes).ok().filter(|lean| lean.cost() <= tour.cost()).unwrap_or(tour)
}

fn checked(instance: &Instance, nodes: Vec<usize>) -> Tour {
    Tour::new(instance, nodes).expect("a solver builds only valid tours")
}
