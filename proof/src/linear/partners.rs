//! Ruling out an edge because no edge at one of its ends goes with it.
//!
//! If any tour is within the cutoff, so is the *first*: the cheapest, and of those the one whose nodes
//! have the least sum. It is enough to keep that one.

use super::case::Edge;
use crate::budget::Budget;
use crate::fault::Result;
use crate::problem::Problem;

const PASSES: usize = 3;
/// No rival is sought in a larger family.
const MOST_MEMBERS: usize = 64;

/// What a tour adds to the least sum by using an edge: for the edge, and with the visits to its ends.
pub struct Priced {
    pub edge: Edge,
    pub own: i64,
    pub with_ends: i128,
}

/// Keeps the edges that add at most `room`, together with the cheapest edges before and after them.
pub fn keep_partnered(
    problem: &Problem,
    is_directed: bool,
    edges: &mut Vec<Priced>,
    room: i128,
    budget: &Budget,
) -> Result<()> {
    let inward = usize::from(is_directed);
    for _ in 0..PASSES {
        let mut at = vec![[Vec::new(), Vec::new()]; problem.nodes];
        for Priced { edge, own, .. } in edges.iter() {
            let [from, to] = edge.map(usize::from);
            at[from][0].push((*own, to));
            at[to][inward].push((*own, from));
        }
        at.iter_mut().flatten().for_each(|list| list.sort_unstable());
        let (before, mut kept) = (edges.len(), Vec::new());
        for (index, priced) in edges.drain(..).enumerate() {
            let ([from, to], room) = (priced.edge.map(usize::from), room - priced.with_ends);
            let cheapest =
                |list: &[(i64, usize)], room: i128, row: &dyn Fn(usize) -> [usize; 3]| {
                    let mut affordable =
                        list.iter().take_while(|&&(price, _)| i128::from(price) <= room);
                    affordable
                        .find(|&&(_, node)| may_follow(problem, row(node)))
                        .map(|&(price, _)| i128::from(price))
                };
            let onward = cheapest(&at[to][0], room, &|after| [from, to, after]);
            let both = onward.and_then(|paid| {
                cheapest(&at[from][inward], room - paid, &|before| [before, from, to])
            });
            kept.extend(both.map(|_| priced));
            if index % 256 == 0 {
                budget.check_time()?;
            }
        }
        *edges = kept;
        if edges.len() == before {
            break;
        }
    }
    Ok(())
}

/// Whether the first tour could visit these in a row. It cannot if a rival would do better in the
/// middle: another member of a family with one visit, where neither has a twin.
fn may_follow(problem: &Problem, [before, node, after]: [usize; 3]) -> bool {
    let is_lone = |node: usize| problem.twins[node].len() == 1;
    let rank =
        |member| (exact_sum(problem.cost(before, member), problem.cost(member, after)), member);
    let rivals = problem.rivals(node).filter(|all| all.len() <= MOST_MEMBERS && is_lone(node));
    let own = rank(node);
    problem.go_together(before, after)
        && !rivals.into_iter().flatten().any(|&rival| rank(rival) < own && is_lone(rival))
}

/// A sum as the nearest float and what that lacks (Knuth's TwoSum). Such pairs compare as the sums do.
fn exact_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let (of_a, of_b) = (sum - (sum - a), sum - a);
    [sum, (a - of_a) + (b - of_b)]
}
