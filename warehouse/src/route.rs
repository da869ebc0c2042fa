//! From what a batch asks of the stock to its route.

use ftsp_formats::day::Day;
use ftsp_model::{End, Family, Instance, InstanceError, Offer, Order, OrderLine, Shape, Status};

use crate::distances::Distances;
use crate::ledger::Demand;
use crate::search::{self, Observer};
use crate::{PlanError, baselines};

/// Some pieces of one line, out of one bin.
#[derive(Clone, Copy)]
pub struct Pick {
    pub bin: usize,
    /// The line's index in its batch.
    pub line: usize,
    pub pieces: u64,
}

pub struct Route {
    /// The batch's index.
    pub batch: usize,
    pub status: Status,
    pub cost: f64,
    pub lower_bound: Option<f64>,
    /// In walking order. There is at least one.
    pub picks: Vec<Pick>,
    /// The costs of the same bins in S-shape, and in the order of their names.
    pub s_shape: Option<f64>,
    pub by_name: Option<f64>,
}

impl Route {
    /// The picks at each stop.
    pub fn stops(&self) -> impl Iterator<Item = &[Pick]> {
        self.picks.chunk_by(|a, b| a.bin == b.bin)
    }
}

/// What the routes of a day have in common.
pub struct Router<'a> {
    pub day: &'a Day,
    pub effort: f64,
    pub observer: &'a dyn Observer,
}

/// The bin at which a day's routes end, if that is named and is not their start.
pub fn named_end(day: &Day) -> Option<usize> {
    if let End::At(bin) = day.end { Some(bin) } else { None }
}

/// A bin's place on the floor. A route stops at no bin that has none.
pub fn place(day: &Day, bin: usize) -> usize {
    *day.bins[bin].place.as_ref().expect("the bin is on the floor")
}

impl Router<'_> {
    /// The route that meets some demands, of which there is at least one. There is none if no walk
    /// joins their bins.
    pub fn route(
        &self,
        batch: usize,
        demands: &[Demand],
        distances: &Distances,
    ) -> Result<Option<Route>, PlanError> {
        let (day, ends) = (self.day, [self.day.start, named_end(self.day)]);
        let mut bins =
            Vec::from_iter(demands.iter().flat_map(|it| &it.offers).map(|offer| offer.0));
        bins.retain(|&bin| !ends.contains(&Some(bin)));
        bins.sort_unstable();
        bins.dedup();
        let nodes = Nodes { ends, between: bins };
        let named = |error| PlanError::Instance(day.batches[batch].name.clone(), error);
        let instance = self.instance(&nodes, demands, distances).map_err(named)?;
        let Some(outcome) = search::solve(&instance, self.effort, self.observer)? else {
            return Ok(None);
        };

        let bins = Vec::from_iter(nodes.bins());
        let picks =
            picks(&Vec::from_iter(outcome.tour.nodes().iter().map(|&node| bins[node])), demands);
        let mut stops = Vec::from_iter(
            picks.iter().map(|pick| pick.bin).filter(|&it| !ends.contains(&Some(it))),
        );
        stops.dedup();
        let cost_of = |stops: &[usize]| {
            let bins = Vec::from_iter(ends[0].iter().chain(stops).chain(&ends[1]));
            let back = bins.first().filter(|_| day.end == End::Start);
            let legs = bins.iter().zip(bins.iter().skip(1).chain(back));
            legs.fold(0.0, |sum, (&&from, &&to)| sum + instance.cost(nodes.of(from), nodes.of(to)))
        };
        let cost = cost_of(&stops).min(outcome.tour.cost());
        let places = Vec::from_iter(stops.iter().map(|&bin| place(day, bin)));
        let s_shape = baselines::s_shape(
            &day.floor,
            ends.map(|it| it.map(|bin| place(day, bin))),
            day.end == End::Start,
            &places,
        );
        stops.sort_by(|&a, &b| baselines::by_name(&day.bins[a].name, &day.bins[b].name));
        Ok(Some(Route {
            batch,
            status: outcome.status(),
            cost,
            lower_bound: outcome.lower_bound.map(|bound| bound.min(cost)),
            picks,
            s_shape: s_shape
                .or((stops.is_empty() && day.floor.aisle_plan().is_some()).then_some(cost)),
            by_name: Some(cost_of(&stops)).filter(|cost| cost.is_finite()),
        }))
    }

    /// Where any one bin will do for each demand, the instance is in visits, for which there are
    /// quicker proofs.
    fn instance(
        &self,
        nodes: &Nodes,
        demands: &[Demand],
        distances: &Distances,
    ) -> Result<Instance, InstanceError> {
        let places = Vec::from_iter(nodes.bins().map(|bin| place(self.day, bin)));
        let costs = || self.day.floor.formula(&places).unwrap_or_else(|| distances.matrix(&places));
        let end = nodes.ends[1].map_or(self.day.end, |bin| End::At(nodes.of(bin)));
        let shape = Shape::new(nodes.ends[0].is_some(), end);
        let family = |demand: &Demand| {
            let member =
                |&(bin, pieces): &(usize, u64)| (pieces == demand.pieces()).then(|| nodes.of(bin));
            Some(Family {
                members: demand.offers.iter().map(member).collect::<Option<_>>()?,
                visits: 1,
            })
        };
        let families = demands.iter().map(family).collect::<Option<_>>();
        families
            .and_then(|it| Instance::with_shape(costs(), it, shape).ok())
            .map(Ok)
            .unwrap_or_else(|| {
                let offer =
                    |&(bin, stock): &(usize, u64)| Offer { node: nodes.of(bin), stock, price: 0.0 };
                let line = |it: &Demand| OrderLine {
                    pieces: it.pieces(),
                    offers: it.offers.iter().map(offer).collect(),
                };
                Instance::in_pieces(costs(), Order::new(demands.iter().map(line).collect()), shape)
            })
    }
}

/// The bins of an instance's nodes: any start, those between in rising order, and any named end.
struct Nodes {
    ends: [Option<usize>; 2],
    between: Vec<usize>,
}

impl Nodes {
    fn bins(&self) -> impl Iterator<Item = usize> {
        self.ends[0].iter().chain(&self.between).chain(&self.ends[1]).copied()
    }

    fn of(&self, bin: usize) -> usize {
        match self.between.binary_search(&bin) {
            Err(_) if self.ends[0] == Some(bin) => 0,
            found => usize::from(self.ends[0].is_some()) + found.unwrap_or(self.between.len()),
        }
    }
}

/// What is picked at these bins, in their order. A demand is met at one bin if one has enough, and
/// otherwise from the first that have any.
fn picks(bins: &[usize], demands: &[Demand]) -> Vec<Pick> {
    let mut stop_of = Vec::from_iter(bins.iter().copied().zip(0..));
    stop_of.sort_unstable();
    let mut picks: Vec<(usize, Pick)> = Vec::new();
    for demand in demands {
        let met = demand.offers.iter().filter_map(|&(bin, pieces)| {
            Some((stop_of[stop_of.binary_search_by_key(&bin, |it| it.0).ok()?].1, pieces))
        });
        let (mut met, wanted) = (Vec::from_iter(met), demand.pieces());
        met.sort_unstable_by_key(|&(stop, pieces)| (pieces < wanted, stop));
        let mut offers = met.iter_mut().peekable();
        for &(line, mut lacking) in &demand.lines {
            while let Some((stop, held)) = offers.peek_mut().filter(|_| lacking > 0) {
                let pieces = lacking.min(*held);
                picks.push((*stop, Pick { bin: bins[*stop], line, pieces }));
                (lacking, *held) = (lacking - pieces, *held - pieces);
                offers.next_if(|offer| offer.1 == 0);
            }
            assert_eq!(lacking, 0, "a checked tour meets each demand");
        }
    }
    picks.sort_unstable_by_key(|&(stop, pick)| (stop, pick.line));
    picks.into_iter().map(|(_, pick)| pick).collect()
}
