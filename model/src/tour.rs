//! Tours, and the checker that admits them. It shares no logic with the solvers.

use crate::{Amount, Instance, Order, picks};

/// The order of a sum of legs changes it by less than this share.
const ROUNDING: f64 = 1e-12;

/// Why a sequence of nodes is not a tour of an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TourError {
    /// The sequence is empty or starts elsewhere than at node 0.
    #[error("the tour does not start at the depot, node 0")]
    DepotNotFirst,
    /// The instance has no such node.
    #[error("node {node} does not exist: the instance has nodes 0 to {last}")]
    UnknownNode {
        /// The node in the sequence.
        node: usize,
        /// The instance's last node.
        last: usize,
    },
    /// A node stands twice in the sequence.
    #[error("node {0} is visited twice")]
    RepeatedNode(usize),
    /// A family is visited too often or too seldom.
    #[error("family {} needs {needed} visits but gets {found}", family + 1)]
    WrongVisits {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// Its demand.
        needed: usize,
        /// Its members in the sequence.
        found: usize,
    },
    /// The route must end at this node, and does not.
    #[error("the route does not end at node {0}")]
    EndNotLast(usize),
    /// The sequence takes a leg that does not exist.
    #[error("there is no leg from node {from} to node {to}")]
    MissingLeg {
        /// Where the leg would start.
        from: usize,
        /// Where it would end.
        to: usize,
    },
    /// Families share places, and the other stops leave nothing to pick at this node.
    #[error("nothing is left to pick at node {0}")]
    NothingToPick(usize),
    /// The stops hold too little of a family of an order in pieces.
    #[error("family {} lacks {lacking} of its {pieces} pieces", family + 1)]
    TooFewPieces {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// The pieces that are wanted.
        pieces: u64,
        /// How many of them the stops do not hold.
        lacking: u64,
    },
}

/// A sequence of nodes that has passed the checker, with its recomputed cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour {
    nodes: Vec<usize>,
    travel: f64,
    purchase: f64,
}

impl Tour {
    /// Checks `nodes` against `instance`. The depot comes first and is not repeated, and a named end
    /// comes last. A cycle with no depot may start at any of its nodes.
    pub fn new(instance: &Instance, nodes: Vec<usize>) -> Result<Self, TourError> {
        let shape = instance.shape();
        if shape.depot && nodes.first() != Some(&0) {
            return Err(TourError::DepotNotFirst);
        }
        let mut visited = vec![false; instance.nodes()];
        for &node in &nodes {
            let last = instance.nodes() - 1;
            let seen = visited.get_mut(node).ok_or(TourError::UnknownNode { node, last })?;
            if std::mem::replace(seen, true) {
                return Err(TourError::RepeatedNode(node));
            }
        }
        if let Some(node) = instance.all_twins().revisit(&nodes) {
            return Err(TourError::RepeatedNode(node));
        }
        if let Some(end) = shape.last().filter(|end| nodes.last() != Some(end)) {
            return Err(TourError::EndNotLast(end));
        }
        let purchase = match instance.order() {
            Some(order) => purchase(order, &visited)?,
            None if instance.shares_places() => picks::assign(instance, &nodes).map(|_| 0.0)?,
            None => check_visits(instance, &visited).map(|()| 0.0)?,
        };
        let mut travel = 0.0;
        for (from, to) in legs(instance, &nodes) {
            travel += instance.cost(from, to);
            if travel.is_infinite() {
                return Err(TourError::MissingLeg { from, to });
            }
        }
        Ok(Self { nodes, travel, purchase })
    }

    /// The nodes in visiting order, each once. The depot is the first.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// Its travel plus its purchase.
    pub fn cost(&self) -> f64 {
        self.travel + self.purchase
    }

    /// The cost of all its legs, with the one back to the start if the route returns.
    pub fn travel(&self) -> f64 {
        self.travel
    }

    /// The least that an order's pieces cost at its stops. It is 0 where there are no prices.
    pub fn purchase(&self) -> f64 {
        self.purchase
    }

    /// Whether it is cheaper than `cost` by more than the order of a sum explains.
    pub fn beats(&self, cost: f64) -> bool {
        cost - self.cost() > ROUNDING * self.cost()
    }

    /// Its legs, in order, given the instance that the tour was checked against.
    pub fn legs(&self, instance: &Instance) -> impl Iterator<Item = (usize, usize)> {
        legs(instance, &self.nodes)
    }

    /// For each of its nodes, the indices of the families that count that stop as a visit, or of
    /// which pieces are taken there.
    ///
    /// # Panics
    ///
    /// It may, if the tour is not one of `instance`.
    pub fn picks(&self, instance: &Instance) -> Vec<Vec<usize>> {
        let families = |amounts: Vec<Amount>| amounts.iter().map(|it| it.family).collect();
        match self.amounts(instance) {
            Some(amounts) => amounts.into_iter().map(families).collect(),
            None => picks::assign(instance, &self.nodes).expect("the tour is one of this instance"),
        }
    }

    /// For each of its nodes, what is taken there, if the instance is in pieces. The cheapest
    /// pieces are taken, and among those the first on the way.
    ///
    /// # Panics
    ///
    /// It may, if the tour is not one of `instance`.
    pub fn amounts(&self, instance: &Instance) -> Option<Vec<Vec<Amount>>> {
        Some(instance.order()?.amounts(instance.nodes(), &self.nodes))
    }
}

fn legs<'a>(
    instance: &Instance,
    nodes: &'a [usize],
) -> impl Iterator<Item = (usize, usize)> + use<'a> {
    let back = nodes.first().filter(|_| instance.shape().returns());
    nodes.iter().copied().zip(nodes.iter().skip(1).chain(back).copied())
}

fn check_visits(instance: &Instance, visited: &[bool]) -> Result<(), TourError> {
    for (index, family) in instance.families().iter().enumerate() {
        let found = family.members.iter().filter(|&&node| visited[node]).count();
        if found != family.visits {
            return Err(TourError::WrongVisits { family: index, needed: family.visits, found });
        }
    }
    Ok(())
}

fn purchase(order: &Order, visited: &[bool]) -> Result<f64, TourError> {
    order.lines.iter().enumerate().try_fold(0.0, |sum, (family, line)| {
        let short = |lacking| TourError::TooFewPieces { family, pieces: line.pieces, lacking };
        Ok(sum + line.purchase(visited).map_err(short)?)
    })
}
