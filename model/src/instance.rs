//! A problem to solve, valid by construction.

use std::ops::Range;

use crate::costs::Legs;
use crate::family::{check_cover, check_partition};
use crate::twins::Twins;
use crate::{Costs, End, Family, Shape, aisles};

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
    #[error("with no depot, some family must need a visit")]
    NoStops,
    /// A metric was asked of a bare matrix.
    #[error("there are no coordinates to apply a metric to")]
    NoCoordinates,
}

/// Costs, families and a shape. It has no name, so a solver cannot recognise it.
///
/// Deserialising one checks it as its constructor does.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    costs: Costs,
    families: Vec<Family>,
    shape: Shape,
    twins: Twins,
    /// Each node's first family.
    family_of: Vec<Option<u32>>,
    shared: bool,
    missing_legs: bool,
    symmetric: bool,
}

impl Instance {
    /// A round trip from the depot. Checks that the families partition the customers, that their
    /// demands can be met, and that every cost is finite and not negative.
    ///
    /// A family may need no visits. When none needs any, the only tour is the depot alone.
    pub fn new(mut costs: Costs, families: Vec<Family>) -> Result<Self, InstanceError> {
        let nodes = 1 + families.iter().map(|f| f.members.len()).sum::<usize>();
        costs.validate(nodes, Legs::All)?;
        check_partition(&families, nodes)?;
        Ok(Self::assemble(costs, families, Shape::default(), Twins::default()))
    }

    /// A route of any shape, over as many nodes as the costs have. Unlike in [`Self::new`], a node
    /// may be in several families, the depot and the end may be in some, and an infinite cost in a
    /// matrix is a leg that does not exist.
    ///
    /// The limit on nodes also holds for the members of the families that need a visit, all counted.
    pub fn with_shape(
        mut costs: Costs,
        families: Vec<Family>,
        mut shape: Shape,
    ) -> Result<Self, InstanceError> {
        let nodes = costs.nodes().max(1);
        costs.validate(nodes, Legs::Any)?;
        match shape.end {
            End::At(node) if node >= nodes => return Err(InstanceError::UnknownEnd(node)),
            End::At(0) if shape.depot => shape.end = End::Start,
            _ => {}
        }
        check_cover(&families, nodes, shape)?;
        let needed = families.iter().filter(|family| family.visits > 0);
        match needed.map(|family| family.members.len()).sum() {
            0 if shape.first().or(shape.last()).is_none() => return Err(InstanceError::NoStops),
            members => costs.allow(members)?,
        }
        Ok(Self::assemble(costs, families, shape, Twins::default()))
    }

    /// From parts that are known to be valid.
    pub(crate) fn assemble(
        costs: Costs,
        families: Vec<Family>,
        shape: Shape,
        twins: Twins,
    ) -> Self {
        let nodes = costs.nodes();
        let (mut family_of, mut shared) = (vec![None; nodes], false);
        for (index, family) in (0..).zip(&families) {
            for &node in &family.members {
                shared |= *family_of[node].get_or_insert(index) != index || shape.fixes(node);
            }
        }
        let (symmetric, missing_legs) = match &costs {
            Costs::Matrix(m) => (
                (0..nodes).all(|i| (0..i).all(|j| m[i * nodes + j] == m[j * nodes + i])),
                m.contains(&f64::INFINITY),
            ),
            _ => (true, false),
        };
        Self { costs, families, shape, twins, family_of, shared, missing_legs, symmetric }
    }

    /// A [`Reduction`](crate::Reduction)'s problem on some of its `nodes`, in rising order, with
    /// other costs between them. They must hold the depot, and enough of each family for a tour.
    pub fn part(
        &self,
        nodes: &[usize],
        cost: impl Fn(usize, usize) -> f64,
    ) -> Result<Self, InstanceError> {
        let places = Vec::from_iter(nodes.iter().map(|&node| self.twins(node)));
        let costs = Costs::tabulate(nodes.len(), |from, to| {
            if places[from] == places[to] { 0.0 } else { cost(nodes[from], nodes[to]) }
        });
        let renumbered = |node| nodes.binary_search(node).ok();
        let families = self.families.iter().map(|family| Family {
            members: family.members.iter().filter_map(renumbered).collect(),
            visits: family.visits,
        });
        let families = families.filter(|family| !family.members.is_empty() || family.visits > 0);
        let part = Self::with_shape(costs, families.collect(), self.shape)?;
        Ok(Self { twins: Twins::new(&places, Vec::new()), ..part })
    }

    /// The number of nodes, the depot included.
    pub fn nodes(&self) -> usize {
        self.family_of.len()
    }

    /// The families.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The index of a node's family, or of the first if it is in several. The depot usually has none.
    #[inline]
    pub fn family_of(&self, node: usize) -> Option<usize> {
        self.family_of[node].map(|family| family as usize)
    }

    /// How many visits the families need (V). Where they share places, one stop may make several.
    pub fn visits(&self) -> usize {
        self.families.iter().map(|family| family.visits).sum()
    }

    /// Where a route starts and ends.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The costs as they were given.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// The cost of travelling from one node to another: 0 from a node to itself, and infinite if
    /// the leg does not exist.
    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        match &self.costs {
            _ if from == to => 0.0,
            Costs::Matrix(matrix) => matrix[from * self.nodes() + to],
            _ if self.twins.is_free(from, to) => 0.0,
            Costs::Points(metric, points) => metric.cost(points[from], points[to]),
            Costs::Aisles(cross, points) => aisles::distance(cross, points[from], points[to]),
        }
    }

    /// Where the way from one node to another turns. Only a way through aisles does.
    pub fn corners(&self, from: usize, to: usize) -> Vec<[f64; 2]> {
        let Costs::Aisles(cross, points) = &self.costs else { return Vec::new() };
        aisles::corners(cross, points[from], points[to])
    }

    /// Whether every cost is the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// Whether any node has a [twin](Self::twins).
    #[inline]
    pub fn has_twins(&self) -> bool {
        self.twins.exist()
    }

    /// The nodes that stand for the same place as `node`, itself included. A tour takes those that
    /// it visits in a row, at no cost. Only in a [`Reduction`](crate::Reduction) are there several.
    #[inline]
    pub fn twins(&self, node: usize) -> Range<usize> {
        self.twins.of(node)
    }

    pub(crate) fn all_twins(&self) -> &Twins {
        &self.twins
    }

    /// Whether a node is in several families, or the depot or the end is in one.
    pub fn shares_places(&self) -> bool {
        self.shared
    }

    pub(crate) fn has_missing_legs(&self) -> bool {
        self.missing_legs
    }

    /// Whether the solvers can take it as it is.
    pub(crate) fn is_reduced(&self) -> bool {
        self.shape.returns() && !self.shared && !self.missing_legs
    }

    /// Whether [`Self::new`] could have made it.
    pub fn is_plain(&self) -> bool {
        self.is_reduced() && self.shape.depot && !self.has_twins()
    }
}
