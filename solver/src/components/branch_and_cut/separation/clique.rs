//! Cliques of the conflict graph. The sum of y over a clique is at most 1, so a cut can use it in
//! place of one node's y.

use crate::common::problem::Problem;
use crate::common::ranking::least;

/// Nodes of which a tour visits at most one: a family with one visit, or any other node alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clique {
    Family(usize),
    Node(usize),
}

impl Clique {
    #[inline]
    pub fn of(problem: &Problem, node: usize) -> Self {
        problem.choice_of(node).map_or(Self::Node(node), Self::Family)
    }

    /// The clique with the most y among `nodes`, and that y.
    pub fn best(problem: &Problem, visits: &[f64], nodes: &[usize]) -> Option<(Self, f64)> {
        let mut cliques =
            Vec::from_iter(nodes.iter().map(|&node| (Self::of(problem, node), visits[node])));
        cliques.sort_by_key(|&(clique, _)| clique);
        let sum =
            |same: &[(Self, f64)]| (same[0].0, same.iter().map(|(_, visit)| visit).sum::<f64>());
        least(cliques.chunk_by(|a, b| a.0 == b.0).map(sum), |(_, visits)| -visits)
    }

    pub fn members<'a>(self, problem: &'a Problem) -> impl Iterator<Item = usize> + use<'a> {
        let (cover, node) = match self {
            Self::Family(index) => (problem.covers()[index].members(), None),
            Self::Node(node) => (&[][..], Some(node)),
        };
        cover.iter().copied().chain(node)
    }
}
