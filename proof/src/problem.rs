//! An instance of any shape, as a cycle over families that share no node, or over the places of an
//! order in pieces.
//!
//! Each route of the instance is a tour of the problem, at the same cost. The solvers make the same
//! problem, by other code.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use ftsp_model::{Costs, End, Family, Instance, Order};

use crate::fault::{Fault, Result};
use crate::stock::Line;

/// With this, no sum of a cut's or a floor's numbers overflows.
const MOST_NODES: usize = 5_000;
/// A cost is lowered to this many units if it is more.
const DEAREST: i64 = 1 << 60;

pub struct Problem {
    pub nodes: usize,
    /// The families that count visits. The start and the end are families of their own.
    pub families: Vec<Family>,
    pub family_of: Vec<Option<usize>>,
    /// If so, it has `lines` in place of `families`.
    pub is_in_pieces: bool,
    pub lines: Vec<Line>,
    /// The nodes at each node's place. A tour takes those that it visits in a row.
    pub twins: Vec<Range<usize>>,
    /// The nodes of the families that need a visit, or all nodes in pieces.
    pub needed: Vec<usize>,
    /// The number of nodes in a tour. In pieces, it is the most that one can have.
    pub length: usize,
    /// The legs and the purchase of a route that costs less than the bound add up to at most this.
    pub cutoff: f64,
    pub has_whole_costs: bool,
    pub terminals: usize,
    /// The place of each node after the terminals.
    pub places: Vec<usize>,
    costs: Vec<f64>,
}

/// The places whose costs a node has when it is left and when it is reached. `None` is anywhere.
type Role = [Option<usize>; 2];

impl Problem {
    /// `ordered` has the indices of all the instance's families, as the certificate takes them.
    pub fn new(instance: &Instance, ordered: &[usize], bound: f64) -> Result<Self> {
        let shape = instance.shape();
        let start = shape.depot.then_some(0);
        let end = if let End::At(place) = shape.end { Some(place) } else { None };
        let mut roles: Vec<Role> = match (shape.returns(), instance.is_symmetric()) {
            (true, _) => Vec::from_iter(start.map(|_| [start; 2])),
            (false, true) => vec![[start; 2], [end; 2]],
            (false, false) => vec![[start, end]],
        };
        let terminals = roles.len();
        let (families, lines, places) = match instance.order() {
            Some(order) => {
                let (lines, places) =
                    lines(order, instance.nodes(), ordered, [start, end], terminals);
                (Vec::new(), lines, places)
            }
            None => {
                let (families, places) = families(instance, ordered, [start, end], terminals);
                (families, Vec::new(), places)
            }
        };
        if terminals + places.len() > MOST_NODES {
            return Err(Fault::Beyond("the instance has more than 5,000 nodes"));
        }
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
        let mut family_of = vec![None; nodes];
        for (index, family) in families.iter().enumerate() {
            family.members.iter().for_each(|&node| family_of[node] = Some(index));
        }
        let has_whole_costs = costs.iter().copied().chain(prices(&lines)).all(is_whole);
        let is_needed = |&node: &usize| family_of[node].is_none_or(|it| families[it].visits > 0);
        let (needed, is_in_pieces) =
            ((0..nodes).filter(is_needed).collect(), instance.order().is_some());
        let length = if is_in_pieces { nodes } else { families.iter().map(|it| it.visits).sum() };
        let problem = Self {
            nodes,
            families,
            family_of,
            is_in_pieces,
            lines,
            places,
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

    /// The greatest multiple below `bound` of the step of the legs and prices that are less. If their sums may be
    /// rounded, it is `bound` and all that rounding could hide. The remainder of two floats is exact.
    fn cutoff_for(&self, bound: f64) -> f64 {
        let levels = self.lines.iter().map(|line| line.levels.len()).max().unwrap_or(0);
        let terms = self.length + self.lines.len() + levels;
        let rounded = (bound * (1.0 + terms as f64 * f64::EPSILON)).next_up();
        let divisor = |mut step: f64, mut cost: f64| {
            while cost > 0.0 && cost < bound && !(step == 1.0 && is_whole(cost)) {
                (step, cost) = (cost, step % cost);
            }
            step
        };
        let mut step = prices(&self.lines).fold(0.0, divisor);
        for &a in &self.needed {
            let others = self.needed.iter().filter(|&&b| self.go_together(a, b));
            step = others.map(|&b| self.cost(a, b)).fold(step, divisor);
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

    /// The family that counts a node's visit. In pieces there is none.
    pub fn family(&self, node: usize) -> Option<&Family> {
        self.family_of[node].map(|family| &self.families[family])
    }

    /// The members of a node's family, if a tour visits exactly one of them.
    pub fn rivals(&self, node: usize) -> Option<&[usize]> {
        self.family(node).filter(|family| family.visits == 1).map(|family| &family.members[..])
    }

    /// For each node, whether it is visited, if the families alone decide that.
    pub fn known_visits(&self) -> Vec<Option<bool>> {
        let visit = |node| match self.family(node) {
            Some(family) if family.visits == 0 => Some(false),
            Some(family) => (family.visits == family.members.len()).then_some(true),
            None => (node < self.terminals).then_some(true),
        };
        let mut visits = Vec::from_iter((0..self.nodes).map(visit));
        self.lines.iter().flat_map(Line::indispensable).for_each(|node| visits[node] = Some(true));
        visits
    }

    /// Whether these are two nodes, and their families let a tour visit both.
    pub fn go_together(&self, a: usize, b: usize) -> bool {
        a != b
            && (self.family_of[a] != self.family_of[b]
                || self.family(a).is_none_or(|it| it.visits > 1))
    }

    /// Whether every tour of a tree visits some node outside `set`.
    pub fn is_left(&self, set: &FixedBitSet) -> bool {
        if self.is_in_pieces {
            return set.count_ones(..) < 3
                || (0..self.terminals).any(|terminal| !set[terminal])
                || self.lines.iter().any(|line| !line.is_met_within(set));
        }
        let lacks = |family: &Family| {
            family.members.iter().filter(|&&node| set[node]).count() < family.visits
        };
        set.count_ones(..) < self.length || self.families.iter().any(lacks)
    }

    /// Whether tours are so short that `bound` holds without a tree, provided that one tour meets it.
    pub fn is_trivial(&self, bound: f64) -> bool {
        let meets = |a, b| !self.go_together(a, b) || self.cost(a, b) + self.cost(b, a) >= bound;
        match self.length {
            // Those routes are checked one by one.
            length if self.is_in_pieces => length < 3,
            length if length == 1 || length == self.terminals => true,
            2 => self.needed.iter().all(|&a| self.needed.iter().all(|&b| meets(a, b))),
            _ => false,
        }
    }
}

/// The problem's families, and the places of its nodes after the terminals.
fn families(
    instance: &Instance,
    ordered: &[usize],
    fixed: Role,
    terminals: usize,
) -> (Vec<Family>, Vec<usize>) {
    let is_fixed = |place: &&usize| fixed.contains(&Some(**place));
    let lacks_legs = matches!(instance.costs(), Costs::Matrix(all) if all.contains(&f64::INFINITY));
    let is_idle_kept = instance.shape().returns() && !instance.shares_places() && !lacks_legs;
    let (mut families, mut copies) = (Vec::new(), Vec::new());
    for family in ordered.iter().map(|&index| &instance.families()[index]) {
        let visits = family.visits.saturating_sub(family.members.iter().filter(is_fixed).count());
        if visits > 0 || is_idle_kept {
            let free = family.members.iter().filter(|place| !is_fixed(place));
            copies.extend(free.map(|&place| (place, families.len())));
            families.push(Family { members: Vec::new(), visits });
        }
    }
    copies.sort_unstable();
    (terminals..).zip(&copies).for_each(|(node, &(_, family))| families[family].members.push(node));
    families.extend((0..terminals).rev().map(|node| Family { members: vec![node], visits: 1 }));
    (families, copies.into_iter().map(|(place, _)| place).collect())
}

/// The problem's order lines, and the places of its nodes after the terminals. One more line asks for
/// a second terminal, and another for a stop between a start and a named end.
fn lines(
    order: &Order,
    places: usize,
    ordered: &[usize],
    [start, end]: Role,
    terminals: usize,
) -> (Vec<Line>, Vec<usize>) {
    let places = Vec::from_iter((0..places).filter(|&place| ![start, end].contains(&Some(place))));
    let node = |place| match places.binary_search(&place) {
        Ok(index) => terminals + index,
        Err(_) if start == Some(place) => 0,
        Err(_) => terminals - 1,
    };
    let mut lines = Vec::from_iter(ordered.iter().map(|&it| Line::new(&order.lines[it], node)));
    lines.extend((terminals == 2).then(|| Line::any_of(1..2)));
    let has_middle = start.is_some() && end.is_some() && !places.is_empty();
    lines.extend(has_middle.then(|| Line::any_of(terminals..terminals + places.len())));
    (lines, places)
}

fn prices(lines: &[Line]) -> impl Iterator<Item = f64> {
    lines.iter().flat_map(|line| &line.levels).map(|level| level.price)
}

/// A missing leg counts as whole.
fn is_whole(cost: f64) -> bool {
    cost == (cost as i64) as f64 || cost.floor() == cost
}
