//! Choosing which of the edges that pricing favours enter the LP.

use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::edge::Edge;

/// The most edges that one pricing adds, for each node of the instance.
const MOST_PER_NODE: f64 = 0.5;
/// When more are offered, at most this many may meet at one node. A node with too high a dual makes
/// all of its edges look good, and two of them are enough to correct it.
const MOST_AT_A_NODE: usize = 2;
/// Only this many are sorted, of the millions that a large instance can offer.
const MOST_RANKED: usize = 200_000;

/// Some of the edges with the least keys, and at least one if there is any.
pub fn choose(nodes: usize, mut offered: Vec<(Edge, f64)>) -> Vec<Edge> {
    let most = (MOST_PER_NODE * nodes as f64) as usize;
    let most_at_a_node = if offered.len() > most { MOST_AT_A_NODE } else { usize::MAX };
    keep_least(&mut offered, MOST_RANKED, |&(_, key)| key);
    let mut degrees = vec![0; nodes];
    let admit = |edge: &Edge| {
        let ends = <[usize; 2]>::from(edge.ends());
        let has_room = ends.iter().all(|&node| degrees[node] < most_at_a_node);
        ends.into_iter().for_each(|node| degrees[node] += usize::from(has_room));
        has_room
    };
    offered.into_iter().map(|(edge, _)| edge).filter(admit).take(most).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{on_a_line, problem_of};

    #[test]
    fn one_node_s_edges_crowd_out_no_others() {
        let instance = on_a_line(&[(7, 7)]);
        let problem = problem_of(&instance);
        let edges = |ends: &[(usize, usize)]| {
            Vec::from_iter(ends.iter().map(|&(from, to)| Edge::new(&problem, from, to)))
        };
        let chosen = |ends| choose(8, edges(ends).into_iter().zip((0..).map(f64::from)).collect());
        let star = [(0, 1), (0, 2), (0, 3), (0, 4)];
        assert_eq!(chosen(&star), edges(&star));
        let more = [&star[..], &[(5, 6), (3, 4), (6, 7)]].concat();
        assert_eq!(chosen(&more), edges(&[(0, 1), (0, 2), (5, 6), (3, 4)]));
    }
}
