//! The sparsest cuts: those on one node beside another, or beside a family with one visit.

use rand::rngs::SmallRng;

use super::clique::Clique;
use super::separator::{Round, Separator};
use super::store::{LEAST_VIOLATION, SeparationStore};
use crate::components::branch_and_cut::model::cut::{Cut, CutKind, node_set};

/// A tour joins a node `i` to at most one node of a clique `L`, so `x(i : L) ≤ y_i`. That is the CC
/// or RFV cut on the clique and the node.
pub struct Fans;

impl Separator for Fans {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        let problem = support.problem;
        for &node in &support.visited {
            let mut fans = Vec::from_iter(
                support.links[node].iter().map(|&(other, x)| (Clique::of(problem, other), x)),
            );
            fans.sort_by_key(|&(clique, _)| clique);
            for fan in fans.chunk_by(|a, b| a.0 == b.0) {
                let violation =
                    2.0 * (fan.iter().map(|&(_, x)| x).sum::<f64>() - support.visits[node]);
                if violation > LEAST_VIOLATION {
                    let set = node_set(problem.nodes, fan[0].0.members(problem).chain([node]));
                    let cut = match fan[0].0 {
                        Clique::Node(other) => Cut::connectivity(problem, set, other),
                        Clique::Family(_) => {
                            Cut::entered(problem, CutKind::RoundedFamilyVisits, set)
                        }
                    };
                    cut.into_iter().for_each(|cut| store.keep(cut, violation));
                }
            }
        }
    }
}
