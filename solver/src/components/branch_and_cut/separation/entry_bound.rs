//! Linear lower bounds on "the tour enters S", for a set S without the depot. Twice such a bound is
//! the right-hand side of a cut on S.
//!
//! A tour that avoids S takes a family's v visits from its m members outside S. Leave out any v − k
//! of those, and the other m − v + k, called W, still hold k visits. So `1 − y(W)/k` is at most 0
//! when S is avoided and at most 1 otherwise. If m < v, S cannot be avoided at all.

use super::support::{Demand, Support};
use crate::components::branch_and_cut::model::cut::NodeSet;
use crate::components::branch_and_cut::model::point::WHOLE;

/// A lower bound on "the tour enters S" that is linear in y.
pub enum EntryBound<'a> {
    /// The bound is the y of this node of S.
    Visit(usize),
    /// The bound is 1, because this demand cannot be met outside S.
    Shortage(&'a Demand),
    /// `1 − y(W)/k`, with this k.
    Share(&'a Demand, usize),
}

/// The entry bound of a set that is highest at the point, with its value there. The set must not be
/// empty. `Share` is tried up to k = `most_shared`.
pub fn strongest<'a>(
    support: &'a Support,
    set: &NodeSet,
    most_shared: usize,
) -> (EntryBound<'a>, f64) {
    let visits = support.visits;
    let most_visited = set.ones().max_by(|&a, &b| visits[a].total_cmp(&visits[b]));
    let most_visited = most_visited.expect("separators propose no empty set");
    let mut best = (EntryBound::Visit(most_visited), visits[most_visited]);
    for demand in &support.demands {
        let inside = demand.members.iter().filter(|&&node| set[node]).count();
        let Some(spare) = (demand.members.len() - inside).checked_sub(demand.visits) else {
            return (EntryBound::Shortage(demand), 1.0);
        };
        if inside == 0 || best.1 >= 1.0 - WHOLE {
            continue;
        }
        let mut outside = outside(demand, set).map(|node| visits[node]);
        let mut sum: f64 = outside.by_ref().take(spare).sum();
        for (count, value) in (1..=most_shared).zip(outside) {
            sum += value;
            let share = 1.0 - sum / count as f64;
            if share > best.1 + WHOLE {
                best = (EntryBound::Share(demand, count), share);
            }
        }
    }
    best
}

/// The set W of least y for a `Share` with this k.
pub fn sharers(demand: &Demand, set: &NodeSet, count: usize) -> Vec<usize> {
    let mut nodes: Vec<usize> = outside(demand, set).collect();
    nodes.truncate(nodes.len() + count - demand.visits);
    nodes
}

fn outside(demand: &Demand, set: &NodeSet) -> impl Iterator<Item = usize> {
    demand.members.iter().copied().filter(|&node| !set[node])
}
