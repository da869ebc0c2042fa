//! Why an instance cannot be built.

use crate::limits::{MAX_OFFERS, MAX_ORDER_LINES, MAX_PIECES, MAX_PRICE, RATES};

/// Why costs and families do not make an instance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InstanceError {
    /// There are more nodes than an instance may have: 100,000, or 5,000 with a matrix.
    #[error("{nodes} nodes are more than the limit of {limit}")]
    TooManyNodes {
        /// The nodes asked for.
        nodes: usize,
        /// The limit for this kind of costs.
        limit: usize,
    },
    /// The costs are for another number of nodes than the families hold.
    #[error(
        "the depot and families make {nodes} nodes, which need {expected} entries, not {found}"
    )]
    WrongSize {
        /// The depot and the families' members.
        nodes: usize,
        /// The points or matrix cells that they need.
        expected: usize,
        /// Those given.
        found: usize,
    },
    /// The family with this index has no members.
    #[error("family {} has no members", .0 + 1)]
    EmptyFamily(usize),
    /// A family needs more visits than it has members.
    #[error("family {} needs {visits} visits but its size is {size}", family + 1)]
    DemandAboveSize {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// Its demand.
        visits: usize,
        /// Its number of members.
        size: usize,
    },
    /// This member of a family is the depot, or is past the last node.
    #[error("node {0} is in a family but is not a customer")]
    NotACustomer(usize),
    /// This node is listed twice, in one family or in two.
    #[error("node {0} is listed twice in the families")]
    RepeatedMember(usize),
    /// A cost is negative, infinite or not a number.
    #[error("the cost from node {from} to node {to} is {cost}: it must be finite and not negative")]
    BadCost {
        /// The matrix's row.
        from: usize,
        /// Its column.
        to: usize,
        /// The cost.
        cost: f64,
    },
    /// A cost is so large that a tour's sum could overflow.
    #[error("the cost from node {from} to node {to}, {cost:e}, could overflow a tour's sum")]
    CostOverflow {
        /// The matrix's row.
        from: usize,
        /// Its column.
        to: usize,
        /// The cost.
        cost: f64,
    },
    /// A point is not finite, is too far out, or is off the globe that its metric needs.
    #[error("the coordinates of node {node} are out of range")]
    BadPoint {
        /// The point's node.
        node: usize,
    },
    /// There is no cross-aisle, there are more than 100,000, or one is not finite or too far out.
    #[error("aisles need 1 to 100,000 cross-aisles, each at a y within range")]
    CrossAisles,
    /// This node is neither the depot, nor the end, nor in a family.
    #[error("node {0} is in no family")]
    NoFamily(usize),
    /// The route is to end at this node, which is past the last.
    #[error("the route cannot end at node {0}, which does not exist")]
    UnknownEnd(usize),
    /// The route would have no stop at all.
    #[error("with no depot, some family must need a visit or a piece")]
    NoStops,
    /// A metric was asked of a bare matrix.
    #[error("there are no coordinates to apply a metric to")]
    NoCoordinates,
    /// All the places together hold less of a family than is wanted.
    #[error("family {} lacks {lacking} of its {pieces} pieces", family + 1)]
    TooLittleStock {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// The pieces that are wanted.
        pieces: u64,
        /// How many of them no place holds.
        lacking: u64,
    },
    /// More than 10⁹ pieces of a family are wanted.
    #[error("family {} wants {pieces} pieces, more than the limit of {MAX_PIECES}", family + 1)]
    TooManyPieces {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// The pieces that are wanted.
        pieces: u64,
    },
    /// An offer is at a node past the last.
    #[error("family {} is offered at node {node}, which does not exist", family + 1)]
    UnknownPlace {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// The offer's node.
        node: usize,
    },
    /// A price is negative, too large or not a number.
    #[error("family {} costs {price:?} at node {node}: a price must be from 0 to {MAX_PRICE:e}", family + 1)]
    BadPrice {
        /// The family's index, from 0. Messages count from 1.
        family: usize,
        /// The offer's node.
        node: usize,
        /// The price.
        price: f64,
    },
    /// The cost of a unit of travel is out of range.
    #[error("the rate is {0:?}: it must be from {least:e} to {most:e}", least = RATES.start(), most = RATES.end())]
    BadRate(f64),
    /// An order in pieces has no family.
    #[error("an order in pieces needs at least one family")]
    EmptyOrder,
    /// An order in pieces has too many families or offers.
    #[error("an order in pieces has at most {MAX_ORDER_LINES} families and {MAX_OFFERS} offers")]
    OrderTooLarge,
}
