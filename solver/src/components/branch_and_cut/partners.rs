//! Edge elimination by pairs: an edge goes if, at one of its ends, no other edge can be its
//! partner.
//!
//! A tour has two edges at a node, so it pays the reduced costs of an edge and of a partner at each
//! end. Dominance rules out more pairs. Of the optimal tours, take the one whose node numbers have
//! the least sum. It never passes between two nodes through a member of a family with one visit, if
//! another member is cheaper there, or as cheap and has a lower number. That is Gutin and
//! Karapetyan's (2009) rule, applied to the edges that are left.

use crate::common::idle_threads::{IdleThreads, joined};
use crate::common::precision::exact_sum;
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::edge::Edge;

/// Each pass can leave other edges without partners. Later ones find few.
const PASSES: usize = 3;
/// Dominance is not tried in a larger family, where the search for a better member would take too
/// long.
const MOST_MEMBERS: usize = 64;
/// Idle threads seek partners for this many edges at a time.
const BLOCK: usize = 1_000;

/// An edge with its reduced cost, alone and together with the reduced costs of visiting its ends.
#[derive(Clone, Copy)]
pub struct Priced {
    pub edge: Edge,
    pub own: i64,
    pub with_ends: i64,
}

/// Keeps the edges that cost at most `room`, together with their cheapest partners.
pub fn keep_partnered(
    problem: &Problem,
    idle: &IdleThreads,
    edges: &mut Vec<Priced>,
    room: i64,
    stop: &dyn Fn() -> bool,
) {
    for _ in (0..PASSES).take_while(|_| !stop()) {
        // For each node the edges that leave it and those that reach it, cheapest first.
        let mut lists = vec![[Vec::new(), Vec::new()]; problem.nodes];
        for priced in edges.iter() {
            let (from, to) = priced.edge.ends();
            lists[from][0].push((priced.own, to));
            lists[to][usize::from(!problem.symmetric)].push((priced.own, from));
        }
        lists.iter_mut().flatten().for_each(|list| list.sort_unstable());
        let before = edges.len();
        let has_partners = |&Priced { edge, with_ends, .. }: &Priced| {
            let ((from, to), room) = (edge.ends(), room - with_ends);
            let mut onward = lists[to][0].iter().take_while(|&&(price, _)| price <= room);
            onward.find(|&&(_, after)| may_follow(problem, [from, to, after])).is_some_and(
                |(paid, _)| {
                    let earlier = lists[from][usize::from(!problem.symmetric)].iter();
                    let mut earlier = earlier.take_while(|&&(price, _)| price <= room - paid);
                    earlier.any(|&(_, before)| may_follow(problem, [before, from, to]))
                },
            )
        };
        let of_block = |block: &[Priced]| block.iter().copied().filter(has_partners).collect();
        *edges = joined(idle.map_blocks(edges, BLOCK, of_block));
        if edges.len() == before {
            return;
        }
    }
}

/// Whether the optimal tour that dominance keeps could visit these three nodes in a row.
#[inline]
fn may_follow(problem: &Problem, [before, node, after]: [usize; 3]) -> bool {
    let legs = |member: usize| [problem.cost(before, member), problem.cost(member, after)];
    let way = |member: usize| (exact_sum(legs(member)[0], legs(member)[1]), member);
    let members = problem.alternatives(node).filter(|members| members.len() <= MOST_MEMBERS);
    // A twin cannot be moved away from its place, nor brought to one that is visited elsewhere.
    let members = members.filter(|_| problem.twins(node).len() == 1);
    Edge::is_possible(problem, before, after)
        && members.is_none_or(|members| {
            let own = way(node);
            // The rounded sum rules out most members, and costs less than the exact one.
            let is_better = |other| legs(other)[0] + legs(other)[1] <= own.0[0] && way(other) < own;
            !members.iter().any(|&other| is_better(other) && problem.twins(other).len() == 1)
        })
}
