//! The covering rule of an instance in visits: which sets of nodes a tour may visit.
//!
//! A family is a covering row `Σ y_i = demand` over its members. The methods of [`Cover`] are the
//! only code that draws conclusions from that form.

use ftsp_model::Instance;

/// One covering row. No node is a member of two.
pub struct Cover {
    members: Vec<usize>,
    demand: usize,
}

impl Cover {
    /// The rows of a reduced instance, in the order of its families. One in pieces has none.
    pub fn all(instance: &Instance) -> Vec<Self> {
        let families = instance.families().iter().filter(|_| instance.order().is_none());
        families
            .map(|family| Self { members: family.members.clone(), demand: family.visits })
            .collect()
    }

    #[inline]
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// The right-hand side: how many of the members a tour visits.
    #[inline]
    pub fn demand(&self) -> usize {
        self.demand
    }

    /// How many of the members a tour leaves out.
    #[inline]
    pub fn spare(&self) -> usize {
        self.members.len() - self.demand
    }

    /// Whether every tour visits some member.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.demand > 0
    }

    /// Whether every tour visits exactly one member.
    #[inline]
    pub fn is_choice_of_one(&self) -> bool {
        self.demand == 1
    }

    /// Whether a tour can visit two members.
    #[inline]
    pub fn allows_two(&self) -> bool {
        self.demand >= 2
    }

    /// Whether the members are visited, if every tour visits all of them or none.
    pub fn fixed_visit(&self) -> Option<bool> {
        (!self.is_required() || self.spare() == 0).then_some(self.is_required())
    }

    /// Whether the members that are `available` can meet the demand.
    #[inline]
    pub fn is_met_by(&self, available: impl Fn(usize) -> bool) -> bool {
        self.members.iter().filter(|&&node| available(node)).count() >= self.demand
    }

    /// The first members that meet the demand.
    pub fn first_members(&self) -> &[usize] {
        &self.members[..self.demand]
    }
}
