//! The reasons why a tour enters a set S without the depot, and how strongly a point feels them.
//!
//! A tour that avoids S takes a family's v visits from its m members outside S. Leave out any v − k
//! of those, and the other m − v + k, called W, still hold k visits. So `1 − y(W)/k` is at most 0
//! when S is avoided and at most 1 otherwise. If m < v, S cannot be avoided at all.

use super::support::{Demand, Support};
use crate::components::engine::model::cut::NodeSet;
use crate::components::engine::model::point::WHOLE;

/// A lower bound on "the tour enters S" that is linear in y.
pub enum Reason<'a> {
    /// y of a node in S.
    Visit(usize),
    /// 1, because a demand cannot be met outside S.
    Shortage(&'a Demand),
    /// `1 − y(W)/k`, with this k.
    Share(&'a Demand, usize),
}

/// The strongest reason to enter a set that is not empty, with its value at the point. `Share` is
/// tried up to k = `most_shared`.
pub fn strongest<'a>(support: &'a Support, set: &NodeSet, most_shared: usize) -> (Reason<'a>, f64) {
    let visits = support.visits;
    let busiest = set.ones().max_by(|&a, &b| visits[a].total_cmp(&visits[b]));
    let busiest = busiest.expect("separators propose no empty set");
    let mut best = (Reason::Visit(busiest), visits[busiest]);
    for demand in &support.demands {
        let inside = demand.members.iter().filter(|&&node| set[node]).count();
        let Some(spare) = (demand.members.len() - inside).checked_sub(demand.visits) else {
            return (Reason::Shortage(demand), 1.0);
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
                best = (Reason::Share(demand, count), share);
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
