//! Every shape of instance, as the one problem that the solvers know.

use std::borrow::Cow;

use crate::twins::Twins;
use crate::{Costs, Family, Instance, Offer, Order, OrderLine, Point, Shape, Tour};

/// The share of a missing leg's stand-in cost that no true tour reaches. They cost at most half.
const CEILING_SHARE: f64 = 0.75;

/// An instance as a cycle over families that share no node, in which every leg exists.
///
/// - A place becomes one node for each family that needs it. These are
///   [twins](Instance::twins), which a tour takes in a row.
/// - What the depot and a named end hold is taken off the demands.
/// - A route that does not return is closed at the depot, which is left as the route's start is and
///   reached as its end is. If costs are symmetric, the start and the end are twins instead, and
///   the costs stay symmetric. Legs to or from "anywhere" are free.
/// - A missing leg costs twice as much as any tour without one could.
/// - A cycle with no depot still has none.
///
/// So the instance's tours are the problem's tours below the [`ceiling`](Self::ceiling), at the same
/// costs. The one exception is a route with no stop to choose: its only tour costs the problem 0.
///
/// An order in pieces keeps one node for each place, and its families may share them. Its tours are
/// the problem's and the [direct route](Self::direct_route).
#[derive(Clone, Debug)]
pub struct Reduction<'a> {
    instance: &'a Instance,
    problem: Cow<'a, Instance>,
    /// The problem's first nodes, which stand for the start and the end.
    terminals: usize,
    /// The place and the family of each node after those, in order. Empty if nothing has changed.
    /// In an order in pieces, the family is always 0.
    copies: Vec<(usize, usize)>,
    ceiling: f64,
}

/// The places whose costs a node of the problem has. `None` is anywhere.
#[derive(Clone, Copy)]
struct Role {
    leaving: Option<usize>,
    arriving: Option<usize>,
}

impl Role {
    fn at(place: Option<usize>) -> Self {
        Self { leaving: place, arriving: place }
    }
}

impl<'a> Reduction<'a> {
    /// Reduces an instance. One that needs no change is its own problem, and is not copied.
    pub fn new(instance: &'a Instance) -> Self {
        if instance.is_reduced() {
            let (problem, copies) = (Cow::Borrowed(instance), Vec::new());
            return Self { instance, problem, terminals: 0, copies, ceiling: f64::INFINITY };
        }
        let mut roles = terminals(instance);
        let terminals = roles.len();
        let copies = copies(instance);
        roles.extend(copies.iter().map(|&(place, _)| Role::at(Some(place))));

        let places = copies.iter().map(|&(place, _)| Some(place));
        let places = Vec::from_iter(std::iter::repeat_n(None, terminals).chain(places));
        let anywhere = |&node: &usize| terminals == 2 && roles[node].leaving.is_none();
        let twins = Twins::new(&places, (0..terminals).filter(anywhere).collect());
        let stand_in = stand_in(instance);
        let costs = costs(instance, &roles, &twins, stand_in);
        let shape = Shape { depot: terminals > 0, ..Shape::default() };
        let problem = Cow::Owned(match instance.order() {
            Some(order) => {
                let order = order_on_nodes(instance, order, terminals, &copies);
                Instance::assemble_in_pieces(costs, order, shape, twins)
            }
            None => Instance::assemble(costs, families(instance, terminals, &copies), shape, twins),
        });
        Self { instance, problem, terminals, copies, ceiling: CEILING_SHARE * stand_in }
    }

    /// The problem to solve in the instance's place. It cannot be serialised if it has twins.
    pub fn problem(&self) -> &Instance {
        &self.problem
    }

    /// A lower bound above this proves that no tour avoids the missing legs. Without any, it is
    /// infinite.
    pub fn ceiling(&self) -> f64 {
        self.ceiling
    }

    /// The route from the start straight to a named end, if it can take an order in pieces. The
    /// problem has no leg between those two, so no tour of it stands for this route.
    pub fn direct_route(&self) -> Option<Tour> {
        let shape = self.instance.order().map(|_| self.instance.shape())?;
        Tour::new(self.instance, vec![shape.first()?, shape.last()?]).ok()
    }

    /// The instance's tour that a tour of the problem stands for. There is none if it takes a
    /// missing leg.
    pub fn lift(&self, tour: &Tour) -> Option<Tour> {
        if self.instance.is_reduced() {
            return Some(tour.clone());
        }
        let nodes = tour.nodes();
        let copies = nodes.iter().filter_map(|node| node.checked_sub(self.terminals));
        let mut places: Vec<usize> = copies.map(|copy| self.copies[copy].0).collect();
        if self.terminals == 2 && nodes[1] == 1 {
            places.reverse();
        }
        places.dedup();
        if places.len() > 1 && places.first() == places.last() {
            places.pop();
        }
        let shape = self.instance.shape();
        let stops = shape.first().into_iter().chain(places).chain(shape.last());
        Tour::new(self.instance, stops.collect()).ok()
    }

    /// The problem's tour that stands for `tour`, if that is a tour of the instance.
    pub fn lower(&self, tour: &Tour) -> Option<Tour> {
        let tour = Tour::new(self.instance, tour.nodes().to_vec()).ok()?;
        if self.instance.is_reduced() {
            return Some(tour);
        }
        let mut nodes = Vec::from_iter(self.problem.shape().first());
        let picks = match self.instance.order() {
            Some(_) => vec![vec![0]; tour.nodes().len()],
            None => tour.picks(self.instance),
        };
        for (&place, picks) in tour.nodes().iter().zip(picks) {
            let copy = |family| self.copies.binary_search(&(place, family)).ok();
            nodes.extend(picks.into_iter().filter_map(copy).map(|copy| self.terminals + copy));
        }
        nodes.extend(1..self.terminals);
        Tour::new(&self.problem, nodes).ok()
    }
}

/// The nodes that stand for the route's start and end.
fn terminals(instance: &Instance) -> Vec<Role> {
    let shape = instance.shape();
    match (shape.returns(), instance.is_symmetric()) {
        (true, _) => Vec::from_iter(shape.first().map(|depot| Role::at(Some(depot)))),
        (false, true) => vec![Role::at(shape.first()), Role::at(shape.last())],
        (false, false) => vec![Role { leaving: shape.first(), arriving: shape.last() }],
    }
}

/// The visits that each family needs besides those at the depot and the named end.
fn open_demands(instance: &Instance) -> Vec<usize> {
    let open = |family: &Family| {
        let fixed = family.members.iter().filter(|&&node| instance.shape().fixes(node));
        family.visits.saturating_sub(fixed.count())
    };
    instance.families().iter().map(open).collect()
}

/// Each place that a route may choose, with each family for which it might.
fn copies(instance: &Instance) -> Vec<(usize, usize)> {
    if instance.order().is_some() {
        let free = (0..instance.nodes()).filter(|&place| !instance.shape().fixes(place));
        return free.map(|place| (place, 0)).collect();
    }
    let (demands, mut copies) = (open_demands(instance), Vec::new());
    for (index, family) in instance.families().iter().enumerate() {
        let free = |&&place: &&usize| demands[index] > 0 && !instance.shape().fixes(place);
        copies.extend(family.members.iter().filter(free).map(|&place| (place, index)));
    }
    copies.sort_unstable();
    copies
}

/// The problem's families: those with an open demand, and one for a second terminal.
fn families(instance: &Instance, terminals: usize, copies: &[(usize, usize)]) -> Vec<Family> {
    let demands = open_demands(instance).into_iter();
    let mut families = Vec::from_iter(demands.map(|visits| Family { members: vec![], visits }));
    for (node, &(_, family)) in (terminals..).zip(copies) {
        families[family].members.push(node);
    }
    families.retain(|family| family.visits > 0);
    families.extend((1..terminals).map(|end| Family { members: vec![end], visits: 1 }));
    families
}

/// The problem's order. One more line makes a tour visit a second terminal, and another makes it
/// stop between a start and a named end.
fn order_on_nodes(
    instance: &Instance,
    order: &Order,
    terminals: usize,
    copies: &[(usize, usize)],
) -> Order {
    let shape = instance.shape();
    let node = |place: usize| match copies.binary_search(&(place, 0)) {
        Ok(copy) => terminals + copy,
        Err(_) if shape.first() == Some(place) => 0,
        Err(_) => terminals - 1,
    };
    // The problem's matrix has the rate in it.
    let rate = if matches!(instance.costs(), Costs::Matrix(_)) { 1.0 } else { order.rate };
    let mut order = order.renumbered(|place| Some(node(place)), rate);
    let has_both_ends = shape.first().and(shape.last()).is_some();
    let between = terminals..terminals + if has_both_ends { copies.len() } else { 0 };
    for nodes in [1..terminals, between].into_iter().filter(|nodes| !nodes.is_empty()) {
        let offers = nodes.map(|node| Offer { node, stock: 1, price: 0.0 }).collect();
        order.lines.push(OrderLine { pieces: 1, offers });
    }
    order
}

/// The cost of a missing leg, which is whole if all others are. Infinite if no leg is missing.
fn stand_in(instance: &Instance) -> f64 {
    match instance.costs() {
        Costs::Matrix(matrix) if instance.has_missing_legs() => {
            let dearest =
                matrix.iter().copied().filter(|cost| cost.is_finite()).fold(0.0, f64::max);
            let most = match instance.order() {
                Some(order) => {
                    let dearest_purchase = order.lines.iter().map(|line| {
                        line.offers.last().map_or(0.0, |offer| offer.price * line.pieces as f64)
                    });
                    order.rate * dearest * instance.nodes() as f64 + dearest_purchase.sum::<f64>()
                }
                None => dearest * (instance.visits() + 1) as f64,
            };
            if most > 0.0 { 2.0 * most } else { 1.0 }
        }
        _ => f64::INFINITY,
    }
}

fn costs(instance: &Instance, roles: &[Role], twins: &Twins, stand_in: f64) -> Costs {
    let copy = |points: &[Point]| {
        roles.iter().map(|role| points[role.leaving.unwrap_or_default()]).collect()
    };
    let cost = |from: usize, to: usize| match (roles[from].leaving, roles[to].arriving) {
        (Some(a), Some(b)) if !twins.of(from).contains(&to) => instance.cost(a, b).min(stand_in),
        _ => 0.0,
    };
    match instance.costs() {
        Costs::Matrix(_) => Costs::tabulate(roles.len(), cost),
        Costs::Points(metric, points) => Costs::Points(*metric, copy(points)),
        Costs::Aisles(cross_aisles, points) => Costs::Aisles(cross_aisles.clone(), copy(points)),
    }
}
