//! A case: the tours that lie in given branches of some disjunctions.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Held};
use crate::fault::Result;
use crate::problem::Problem;
use crate::reader::Reader;
use crate::tree::{Facts, learn};

pub type Set<'a> = Arc<Held<'a, FixedBitSet>>;
/// An arc, or an undirected edge with its lower node first.
pub type Edge = [u16; 2];

/// Reads a reference to a set, counted back from the latest.
pub fn read_set<'a>(sets: &[Set<'a>], reader: &mut Reader) -> Result<Set<'a>> {
    let back = reader.below(sets.len())?;
    Ok(Arc::clone(&sets[sets.len() - 1 - back]))
}

#[derive(Clone)]
pub enum Disjunction<'a> {
    Visit(usize),
    Use(Edge),
    /// Is any of these nodes visited?
    Enter(Set<'a>),
    /// Is the boundary crossed four times or more? Crossings are even, so else twice at most.
    Reenter(Set<'a>),
}

#[derive(Clone)]
pub struct Case<'a> {
    pub visits: Facts,
    /// The edges that are not ruled out, in order.
    pub edges: Arc<Held<'a, Vec<Edge>>>,
    branches: Vec<(Disjunction<'a>, bool)>,
}

impl<'a> Case<'a> {
    pub fn root(
        problem: &Problem,
        is_directed: bool,
        budget: &'a Budget,
    ) -> Result<Held<'a, Self>> {
        let mut edges = Vec::new();
        for &a in &problem.needed {
            let others = problem.needed.iter().filter(|&&b| is_directed || a < b);
            let usable =
                |&&b: &&usize| problem.go_together(a, b) && problem.cost(a, b) <= problem.cutoff;
            edges.extend(others.filter(usable).map(|&b| [a as u16, b as u16]));
        }
        let edges = Arc::new(budget.hold(4 * edges.len(), edges)?);
        let visits = problem.known_visits();
        budget.hold(problem.nodes, Self { visits, edges, branches: Vec::new() })
    }

    pub fn child(
        &self,
        disjunction: &Disjunction<'a>,
        branch: bool,
        budget: &'a Budget,
    ) -> Result<Option<Held<'a, Self>>> {
        let mut child = self.clone();
        let mut settle = |node: usize| learn(&mut child.visits, node, branch);
        let is_possible = match (disjunction, branch) {
            (Disjunction::Visit(node), _) => settle(*node),
            (Disjunction::Use(edge), true) => edge.iter().all(|&node| settle(node.into())),
            (Disjunction::Enter(set), false) => set.ones().all(settle),
            _ => true,
        };
        child.branches.push((disjunction.clone(), branch));
        let bytes = child.visits.len() + 48 * child.branches.len();
        is_possible.then(|| budget.hold(bytes, child)).transpose()
    }

    /// Whether a split above has taken this branch of a disjunction on a set.
    pub fn has_branch(&self, (disjunction, branch): &(Disjunction, bool)) -> bool {
        self.branches.iter().filter(|own| own.1 == *branch).any(|own| match (&own.0, disjunction) {
            (Disjunction::Enter(a), Disjunction::Enter(b))
            | (Disjunction::Reenter(a), Disjunction::Reenter(b)) => ***a == ***b,
            _ => false,
        })
    }

    /// The edges that its tours may use, and whether they must. `None` if it has no tour.
    pub fn usable_edges(&self) -> Option<Vec<(Edge, bool)>> {
        let has_ends =
            |edge: &Edge| edge.iter().all(|&node| self.visits[usize::from(node)] != Some(false));
        let mut uses: Facts =
            self.edges.iter().map(|edge| (!has_ends(edge)).then_some(false)).collect();
        for (disjunction, branch) in &self.branches {
            if let Disjunction::Use(edge) = disjunction {
                let found = self.edges.binary_search(edge);
                found.map_or(!branch, |index| learn(&mut uses, index, *branch)).then_some(())?;
            }
        }
        let usable = self.edges.iter().zip(uses).filter(|(_, used)| *used != Some(false));
        Some(usable.map(|(&edge, used)| (edge, used.is_some())).collect())
    }
}
