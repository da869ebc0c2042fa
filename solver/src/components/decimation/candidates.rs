//! The legs that are worth weighing.

use super::paths::{ARRIVING, LEAVING, Paths};
use crate::common::problem::Problem;
use crate::common::ranking::keep_least;

/// The number of candidate legs on each side of a node. More are slower, and no better.
const NEAREST: usize = 6;
/// The number for a node that is certain to be visited.
const NEAREST_WHEN_CERTAIN: usize = 10;

/// The cheapest legs that `paths` allow, on each side of each node.
pub fn candidates(problem: &Problem, paths: &Paths) -> Vec<(usize, usize)> {
    let is_open = |&node: &usize| paths.has_room(node, LEAVING) || paths.has_room(node, ARRIVING);
    let open = Vec::from_iter((0..problem.nodes).filter(is_open));
    let sides: &[usize] = if problem.symmetric { &[LEAVING] } else { &[LEAVING, ARRIVING] };
    let is_allowed = |&(from, to): &(usize, usize)| paths.allows(from, to);
    let (mut legs, mut near) = (Vec::new(), Vec::new());
    for &node in &open {
        let count = if paths.is_certain(node) { NEAREST_WHEN_CERTAIN } else { NEAREST };
        for &side in sides.iter().filter(|&&side| paths.has_room(node, side)) {
            let leg = |other| if side == LEAVING { (node, other) } else { (other, node) };
            if side == LEAVING {
                near.extend(problem.successors(node).map(leg).filter(is_allowed).take(count));
            } else {
                near.extend(problem.predecessors(node).map(leg).filter(is_allowed).take(count));
            }
            // Towards the end, few of a node's neighbours are still open.
            if near.len() < count {
                near.clear();
                near.extend(open.iter().copied().map(leg).filter(is_allowed));
                keep_least(&mut near, count, |&(from, to)| problem.cost(from, to));
            }
            legs.append(&mut near);
        }
    }
    if problem.symmetric {
        legs.iter_mut().for_each(|leg| *leg = (leg.0.min(leg.1), leg.0.max(leg.1)));
    }
    legs.sort_unstable();
    legs.dedup();
    legs
}
