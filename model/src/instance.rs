//! A problem to solve, valid by construction.

use std::ops::Range;

use crate::costs::Legs;
use crate::family::{check_cover, check_partition};
use crate::twins::Twins;
use crate::{Costs, Family, InstanceError, Order, Shape, aisles};

/// Costs, a shape, and either families to visit or an order in pieces. It has no name, so a solver cannot recognise it.
///
/// Deserialising one checks it as its constructor does.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    costs: Costs,
    families: Vec<Family>,
    order: Option<Order>,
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
        shape: Shape,
    ) -> Result<Self, InstanceError> {
        let nodes = costs.nodes().max(1);
        costs.validate(nodes, Legs::Any)?;
        let shape = shape.validated(nodes)?;
        check_cover(&families, nodes, shape)?;
        let needed = families.iter().filter(|family| family.visits > 0);
        match needed.map(|family| family.members.len()).sum() {
            0 if shape.first().or(shape.last()).is_none() => return Err(InstanceError::NoStops),
            members => costs.allow(members)?,
        }
        Ok(Self::assemble(costs, families, shape, Twins::default()))
    }

    /// A route of any shape that must be able to take an `order`. It may stop at any places, even
    /// where it takes nothing, and costs its travel plus its cheapest purchase.
    ///
    /// ```
    /// use ftsp_model::{Costs, Instance, Offer, Order, OrderLine, Shape, Tour};
    ///
    /// let offers = vec![Offer { node: 1, stock: 4, price: 2.0 }, Offer { node: 2, stock: 9, price: 3.0 }];
    /// let order = Order::new(vec![OrderLine { pieces: 10, offers }]);
    /// let instance = Instance::in_pieces(Costs::Matrix(vec![1.0; 9]), order, Shape::default())?;
    ///
    /// let tour = Tour::new(&instance, vec![0, 1, 2])?;
    /// assert_eq!((tour.travel(), tour.purchase()), (3.0, 4.0 * 2.0 + 6.0 * 3.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn in_pieces(
        mut costs: Costs,
        mut order: Order,
        shape: Shape,
    ) -> Result<Self, InstanceError> {
        let nodes = costs.nodes().max(1);
        costs.validate(nodes, Legs::Any)?;
        let shape = shape.validated(nodes)?;
        order.validate(nodes)?;
        costs.allow_rate(order.rate)?;
        if shape.first().or(shape.last()).is_none() && order.lines.iter().all(|it| it.pieces == 0) {
            return Err(InstanceError::NoStops);
        }
        Ok(Self::assemble_in_pieces(costs, order, shape, Twins::default()))
    }

    /// The same families or order, with other costs and another shape.
    pub fn with_costs(&self, costs: Costs, shape: Shape) -> Result<Self, InstanceError> {
        match &self.order {
            Some(order) => Self::in_pieces(costs, order.clone(), shape),
            None => Self::with_shape(costs, self.families.clone(), shape),
        }
    }

    /// From an order and other parts that are known to be valid.
    pub(crate) fn assemble_in_pieces(
        costs: Costs,
        order: Order,
        shape: Shape,
        twins: Twins,
    ) -> Self {
        let families = order.families();
        let mut instance =
            Self { order: Some(order), ..Self::assemble(costs, families, shape, twins) };
        // The rate may round two different distances to one cost.
        let is_two_way = |a| (0..a).all(|b| instance.cost(a, b) == instance.cost(b, a));
        instance.symmetric = instance.symmetric || (0..instance.costs.nodes()).all(is_two_way);
        instance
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
        Self {
            costs,
            families,
            order: None,
            shape,
            twins,
            family_of,
            shared,
            missing_legs,
            symmetric,
        }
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
        let twins = Twins::new(&places, Vec::new());
        if let Some(order) = &self.order {
            let order = order.renumbered(|node| nodes.binary_search(&node).ok(), 1.0);
            return Ok(Self { twins, ..Self::in_pieces(costs, order, self.shape)? });
        }
        let renumbered = |node| nodes.binary_search(node).ok();
        let families = self.families.iter().map(|family| Family {
            members: family.members.iter().filter_map(renumbered).collect(),
            visits: family.visits,
        });
        let families = families.filter(|family| !family.members.is_empty() || family.visits > 0);
        let part = Self::with_shape(costs, families.collect(), self.shape)?;
        Ok(Self { twins, ..part })
    }

    /// The number of nodes, the depot included.
    pub fn nodes(&self) -> usize {
        self.family_of.len()
    }

    /// The families. In an [order](Self::order) in pieces, the members of each are the places that
    /// hold some of it, and its `visits` are 0.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The order, if the instance is in pieces. Each line has its offers by price and then by node,
    /// with no stock of 0 or above what is wanted.
    pub fn order(&self) -> Option<&Order> {
        self.order.as_ref()
    }

    /// What a unit of [`Self::costs`] costs a route. It is 1 unless an order says otherwise.
    #[inline]
    pub fn rate(&self) -> f64 {
        self.order.as_ref().map_or(1.0, |order| order.rate)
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
    /// the leg does not exist. It includes the [rate](Self::rate).
    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        self.rate() * self.distance(from, to)
    }

    /// The same in the unit of [`Self::costs`], without the rate.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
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

    /// Whether a [`Reduction`](crate::Reduction)'s node stands for a start or an end that may lie
    /// anywhere, so that all its legs are free.
    pub fn is_anywhere(&self, node: usize) -> bool {
        self.twins.anywhere.contains(&node)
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
        self.shape.returns() && (!self.shared || self.order.is_some()) && !self.missing_legs
    }

    /// Whether [`Self::new`] could have made it.
    pub fn is_plain(&self) -> bool {
        self.is_reduced() && self.shape.depot && !self.has_twins() && self.order.is_none()
    }
}
