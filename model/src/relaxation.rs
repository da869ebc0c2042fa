//! An instance in visits, relaxed to an order in pieces so that each place can be one node.

use crate::{Family, Instance, Offer, Order, OrderLine, Tour, TourError, picks};

impl Instance {
    /// The order that wants one piece for each visit, of which each member holds one. Its tours are
    /// this instance's, at the same costs, and those that also stop where nothing is left to pick.
    ///
    /// There is none if the instance is in pieces already, has twins, or is beyond the limits of an order.
    pub fn relaxed_to_pieces(&self) -> Option<Self> {
        (self.order().is_none() && !self.has_twins()).then_some(())?;
        let line = |family: &Family| {
            let free = family.members.iter().filter(|&&place| !self.shape().fixes(place));
            let offers = Vec::from_iter(free.map(|&node| Offer { node, stock: 1, price: 0.0 }));
            let fixed = family.members.len() - offers.len();
            OrderLine { pieces: family.visits.saturating_sub(fixed) as u64, offers }
        };
        let order = Order::new(self.families().iter().map(line).collect());
        Self::in_pieces(self.costs().clone(), order, self.shape()).ok()
    }

    /// Whether a route in visits could have something to pick at every place. If so, the
    /// [relaxation](Self::relaxed_to_pieces) has no other tours.
    pub fn has_a_pick_everywhere(&self) -> bool {
        picks::assign(self, &Vec::from_iter(0..self.nodes())).is_ok()
    }

    /// A tour of the [relaxation](Self::relaxed_to_pieces), less the stops at which nothing is left
    /// to pick. There is none if that takes a missing leg. The families must share places.
    pub fn tour_from_relaxation(&self, relaxed: &Tour) -> Option<Tour> {
        let mut stops = relaxed.nodes().to_vec();
        loop {
            match Tour::new(self, stops.clone()) {
                Err(TourError::NothingToPick(idle)) => stops.retain(|&stop| stop != idle),
                tour => return tour.ok(),
            }
        }
    }
}
