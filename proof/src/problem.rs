//! An instance of any shape, as a cycle over families that share no node.
//!
//! Each route of the instance is a tour of the problem, at the same cost. The solvers make the same
//! problem, by other code.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use ftsp_model::{Costs, End, Family, Instance};

use crate::fault::{Fault, Result};

/// With this, no sum of a cut's or a floor's numbers overflows.
const MOST_NODES: usize = 5_000;
/// A cost is lowered to this many units if it is more.
const DEAREST: i64 = 1 << 60;

pub struct Problem {
    pub nodes: usize,
    /// The start and the end are families of their own.
    pub families: Vec<Family>,
    pub family_of: Vec<usize>,
    /// The nodes at each node's place. A tour takes those that it visits in a row.
    pub twins: Vec<Range<usize>>,
    /// The nodes of the families that need a visit.
    pub needed: Vec<usize>,
    /// The number of nodes in a tour.
    pub length: usize,
    /// The legs of a route that costs less than the bound add up to at most this.
    pub cutoff: f64,
    pub has_whole_costs: bool,
    terminals: usize,
    costs: Vec<f64>,
}

/// The places whose costs a node has when it is left and when it is reached. `None` is anywhere.
type Role = [Option<usize>; 2];

impl Problem {
    /// `ordered` are all the instance's families, in the order in which the certificate takes them.
    pub fn new(instance: &Instance, ordered: &[&Family], bound: f64) -> Result<Self> {
        let shape = instance.shape();
        let start = shape.depot.then_some(0);
        let end = if let End::At(place) = shape.end { Some(place) } else { None };
        let mut roles: Vec<Role> = match (shape.returns(), instance.is_symmetric()) {
            (true, _) => Vec::from_iter(start.map(|_| [start; 2])),
            (false, true) => vec![[start; 2], [end; 2]],
            (false, false) => vec![[start, end]],
        };
        let terminals = roles.len();
        let (families, places) = families(instance, ordered, [start, end], terminals)?;
        roles.extend(places.iter().map(|&place| [Some(place); 2]));

        let twins_of = |node: usize| match node.checked_sub(terminals).map(|copy| places[copy]) {
            None => 0..terminals,
            Some(place) => {
                let first = |place| terminals + places.partition_point(|&other| other < place);
                first(place)..first(place + 1)
            }
        };
        let (nodes, twins) = (roles.len(), Vec::from_iter((0..roles.len()).map(twins_of)));
        let cost = |from: usize, to: usize| match (roles[from][0], roles[to][1]) {
            (Some(a), Some(b)) if !twins[from].contains(&to) => instance.cost(a, b),
            _ => 0.0,
        };
        let mut costs = Vec::with_capacity(nodes * nodes);
        (0..nodes).for_each(|from| costs.extend((0..nodes).map(|to| cost(from, to))));
        let mut family_of = vec![0; nodes];
        for (index, family) in families.iter().enumerate() {
            family.members.iter().for_each(|&node| family_of[node] = index);
        }
        let has_whole_costs = costs.iter().all(|&cost| is_whole(cost));
        let needed = (0..nodes).filter(|&node| families[family_of[node]].visits > 0).collect();
        let length = families.iter().map(|family| family.visits).sum();
        let problem = Self {
            nodes,
            families,
            family_of,
            twins,
            needed,
            length,
            cutoff: 0.0,
            has_whole_costs,
            terminals,
            costs,
        };
        Ok(Self { cutoff: problem.cutoff_for(bound), ..problem })
    }

    /// The greatest multiple below `bound` of the step of the legs that cost less. If their sums may be
    /// rounded, it is `bound` and all that rounding could hide. The remainder of two floats is exact.
    fn cutoff_for(&self, bound: f64) -> f64 {
        let rounded = (bound * (1.0 + self.length as f64 * f64::EPSILON)).next_up();
        let mut step = 0.0;
        for &a in &self.needed {
            for &b in
                self.needed.iter().filter(|&&b| self.cost(a, b) < bound && self.go_together(a, b))
            {
                let mut cost = self.cost(a, b);
                while cost > 0.0 && !(step == 1.0 && is_whole(cost)) {
                    (step, cost) = (cost, step % cost);
                }
            }
            if step > 0.0 && step % (bound.next_up() - bound) != 0.0 {
                return rounded;
            }
        }
        match bound % step {
            _ if step == 0.0 => 0.0,
            0.0 => bound - step,
            excess => bound - excess,
        }
    }

    /// Infinite if the leg is missing.
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        self.costs[from * self.nodes + to]
    }

    /// A cost in whole units, rounded down. Dividing by a power of two is exact.
    pub fn units(&self, from: usize, to: usize, unit: f64) -> i64 {
        ((self.cost(from, to) / unit) as i64).min(DEAREST)
    }

    pub fn family(&self, node: usize) -> &Family {
        &self.families[self.family_of[node]]
    }

    /// Whether these are two nodes, and their families let a tour visit both.
    pub fn go_together(&self, a: usize, b: usize) -> bool {
        a != b && (self.family_of[a] != self.family_of[b] || self.family(a).visits > 1)
    }

    /// Whether every tour visits some node outside `set`.
    pub fn is_left(&self, set: &FixedBitSet) -> bool {
        let lacks = |family: &Family| {
            family.members.iter().filter(|&&node| set[node]).count() < family.visits
        };
        set.count_ones(..) < self.length || self.families.iter().any(lacks)
    }

    /// Whether tours are so short that `bound` holds without a tree, provided that one tour meets it.
    pub fn is_trivial(&self, bound: f64) -> bool {
        let meets = |a, b| !self.go_together(a, b) || self.cost(a, b) + self.cost(b, a) >= bound;
        match self.length {
            length if length == 1 || length == self.terminals => true,
            2 => self.needed.iter().all(|&a| self.needed.iter().all(|&b| meets(a, b))),
            _ => false,
        }
    }
}

/// The problem's families, and the places of its nodes after the terminals.
fn families(
    instance: &Instance,
    ordered: &[&Family],
    fixed: Role,
    terminals: usize,
) -> Result<(Vec<Family>, Vec<usize>)> {
    let is_fixed = |place: &&usize| fixed.contains(&Some(**place));
    let lacks_legs = matches!(instance.costs(), Costs::Matrix(all) if all.contains(&f64::INFINITY));
    let is_idle_kept = instance.shape().returns() && !instance.shares_places() && !lacks_legs;
    let (mut families, mut copies) = (Vec::new(), Vec::new());
    for family in ordered {
        let visits = family.visits.saturating_sub(family.members.iter().filter(is_fixed).count());
        if visits > 0 || is_idle_kept {
            let free = family.members.iter().filter(|place| !is_fixed(place));
            copies.extend(free.map(|&place| (place, families.len())));
            families.push(Family { members: Vec::new(), visits });
        }
    }
    if terminals + copies.len() > MOST_NODES {
        return Err(Fault::Beyond("the instance has more than 5,000 nodes"));
    }
    copies.sort_unstable();
    (terminals..).zip(&copies).for_each(|(node, &(_, family))| families[family].members.push(node));
    families.extend((0..terminals).rev().map(|node| Family { members: vec![node], visits: 1 }));
    Ok((families, copies.into_iter().map(|(place, _)| place).collect()))
}

/// A missing leg counts as whole.
fn is_whole(cost: f64) -> bool {
    cost == (cost as i64) as f64 || cost.floor() == cost
}
