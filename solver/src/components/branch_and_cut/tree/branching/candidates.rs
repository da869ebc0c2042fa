//! Branching candidates: the disjunctions whose value at a point is fractional.

use super::history::{EdgeHistory, Series};
use crate::common::problem::Problem;
use crate::components::branch_and_cut::model::cut::{
    Crossings, Cut, CutKind, NodeSet, node_set, smaller_side,
};
use crate::components::branch_and_cut::model::point::{Point, is_fractional};
use crate::components::branch_and_cut::model::restrictions::Disjunction;
use crate::components::branch_and_cut::separation::{Clique, Support};

/// This is added to each standard deviation, so that a constant value has a finite steadiness.
const LEAST_DEVIATION: f64 = 0.03;
/// Two values move together if their mean distance is below the first number. If one also has a
/// standard deviation above the second number, that is no coincidence.
const TOGETHER: (f64, f64) = (0.03, 0.08);
/// The most nodes in a neighbourhood.
const NEIGHBOURHOOD: usize = 12;

#[derive(Clone)]
pub struct Candidate {
    pub disjunction: Disjunction,
    /// The value at the point, between 0 for the down branch and 1 for the up branch.
    pub value: f64,
    /// The values at the latest points.
    series: Series,
}

impl Candidate {
    /// A guess at what its branches gain, for ranking. The form and the weights of the kinds were
    /// fitted to long strong-branching trials of 5,000 disjunctions, on clustered instances, plain
    /// TSPs and large families. In pieces a visit is worth less, since a neighbour stands in for it.
    pub fn priority(&self, problem: &Problem) -> f64 {
        let weight = match self.disjunction {
            Disjunction::Enter(_) => 1.3,
            Disjunction::Visit(_) if problem.stock().is_some() => 0.5,
            Disjunction::Visit(_) | Disjunction::Reenter(_) => 1.0,
            Disjunction::Use(_) => 0.7,
        };
        weight * steadiness(&self.series)
    }

    /// Whether the two probably split the tours in the same way.
    pub fn is_like(&self, other: &Self) -> bool {
        self.series.distance(&other.series) < TOGETHER.0
            && (self.series.moments().1 > TOGETHER.1 || {
                let nodes = other.nodes();
                self.nodes().iter().any(|node| nodes.contains(node))
            })
    }

    fn nodes(&self) -> Vec<usize> {
        match &self.disjunction {
            Disjunction::Visit(node) => vec![*node],
            Disjunction::Use(edge) => <[usize; 2]>::from(edge.ends()).into(),
            Disjunction::Enter(set) | Disjunction::Reenter(set) => set.ones().collect(),
        }
    }
}

/// This is high for a value that is near a half and has long been so.
fn steadiness(series: &Series) -> f64 {
    let (balance, (mean, deviation)) = (|value: f64| value * (1.0 - value), series.moments());
    balance(series.latest()) * balance(mean).max(0.0).sqrt().sqrt() / (deviation + LEAST_DEVIATION)
}

/// Finds the branching candidates of one point.
pub struct CandidateFinder<'a> {
    pub support: Support<'a>,
    pub point: &'a Point,
    pub edge_history: EdgeHistory,
}

impl CandidateFinder<'_> {
    /// Lists the candidates on the sets of the binding `cuts`, on pairs of families, on
    /// neighbourhoods, on edges and on visits.
    pub fn candidates(&self, cuts: &[(&Cut, f64)]) -> Vec<Candidate> {
        let Self { support, point, .. } = self;
        let mut crossed = Vec::from_iter(self.pairs());
        let mut entered =
            Vec::from_iter(support.visited.iter().filter_map(|&node| self.neighbourhood(node)));
        for &(cut, _) in cuts {
            if cut.sets.len() > 1 {
                crossed.extend(cut.sets.iter().cloned());
            } else if cut.weight > 0 {
                let mut set = cut.sets[0].clone();
                if !support.problem.must_leave(|node| set[node]) {
                    set.toggle_range(..);
                }
                entered.push(set);
            }
        }
        for sets in [&mut crossed, &mut entered] {
            sets.sort_unstable();
            sets.dedup();
        }
        let edges = point.edges.iter().filter(|&&(_, value)| is_fractional(value));
        let disjunctions = (crossed.into_iter().map(Disjunction::Reenter))
            .chain(entered.into_iter().map(Disjunction::Enter))
            .chain(edges.map(|&(edge, _)| Disjunction::Use(edge)))
            .chain(support.visited.iter().map(|&node| Disjunction::Visit(node)));
        disjunctions.filter_map(|disjunction| self.examine(disjunction)).collect()
    }

    /// Makes a disjunction a candidate, unless its value is whole or it cannot be branched on here.
    pub fn examine(&self, disjunction: Disjunction) -> Option<Candidate> {
        let Self { support, point, edge_history } = self;
        let Support { problem, restrictions, .. } = support;
        let value = match &disjunction {
            Disjunction::Visit(node) => point.visits[*node],
            Disjunction::Use(edge) => point.edges.iter().find(|used| used.0 == *edge)?.1,
            Disjunction::Enter(set) => support.boundary(set) / 2.0,
            Disjunction::Reenter(set) => support.boundary(set) / 2.0 - 1.0,
        };
        is_fractional(value).then_some(())?;
        let (is_open, series) = match &disjunction {
            Disjunction::Visit(node) => (
                restrictions.visits[*node].is_none(),
                edge_history.entries(&node_set(problem.nodes, [*node])),
            ),
            Disjunction::Use(edge) => (
                restrictions.use_of(*edge).is_none(),
                edge_history.between(edge.ends().0, edge.ends().1),
            ),
            Disjunction::Enter(set) => (
                !restrictions.entered.contains(set) && problem.must_leave(|node| set[node]),
                edge_history.entries(set),
            ),
            Disjunction::Reenter(set) => {
                let side = smaller_side(set.clone());
                let is_its_branch = |cut: &Cut| {
                    cut.kind != CutKind::Branch(Crossings::AtLeastTwo) && cut.sets[0] == side
                };
                let is_decided = restrictions.crossings.iter().any(|cut| is_its_branch(cut));
                (!is_decided, edge_history.entries(set).above(1.0))
            }
        };
        is_open.then(|| Candidate { disjunction, value, series: series.above(0.0) })
    }

    /// The two families with one visit, or such a family and a node, at the ends of each edge.
    fn pairs(&self) -> impl Iterator<Item = NodeSet> {
        let problem = self.support.problem;
        self.support.edges().filter_map(move |(a, b, _)| {
            let members =
                || [a, b].into_iter().flat_map(|node| Clique::of(problem, node).members(problem));
            (members().count() > 2).then(|| node_set(problem.nodes, members()))
        })
    }

    /// The set of `node` and its nearest neighbours whose number of entries is steadiest.
    fn neighbourhood(&self, node: usize) -> Option<NodeSet> {
        let problem = self.support.problem;
        is_fractional(self.point.visits[node]).then_some(())?;
        let (mut set, mut entries, mut best) =
            (node_set(problem.nodes, []), Series::default(), (0.0, None));
        self.edge_history.grow(&mut set, &mut entries, node);
        for other in problem.successors(node).take(NEIGHBOURHOOD) {
            self.edge_history.grow(&mut set, &mut entries, other);
            let steadiness = steadiness(&entries.above(0.0));
            if steadiness > best.0 {
                best = (steadiness, Some(set.clone()));
            }
        }
        best.1.iter_mut().for_each(|set| self.support.fill_in(set));
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::components::branch_and_cut::model::edge::Edge;
    use crate::components::branch_and_cut::model::restrictions::Restrictions;
    use crate::components::branch_and_cut::tree::branching::history::PointHistory;
    use crate::testing::{on_a_line, problem_of};

    #[test]
    fn a_steady_value_ranks_higher_and_only_a_varying_one_shows_which_candidates_are_alike() {
        // The point is the cycle 0, 1 or 2, 3, 4 or 5, 6, in which the first choice varies.
        let instance = on_a_line(&[(2, 1), (1, 1), (2, 1), (1, 1)]);
        let problem = problem_of(&instance);
        let point = |share: f64| {
            let ways = [(0, 1, 3, share), (0, 2, 3, 1.0 - share), (3, 4, 6, 0.5), (3, 5, 6, 0.5)];
            let legs = ways.into_iter().flat_map(|(a, b, c, x)| [(a, b, x), (b, c, x)]);
            let edges = legs.chain([(6, 0, 1.0)]).map(|(a, b, x)| (Edge::new(&problem, a, b), x));
            Point {
                visits: vec![1.0, share, 1.0 - share, 1.0, 0.5, 0.5, 1.0],
                edges: edges.collect(),
                ..Point::default()
            }
        };
        let mut history = PointHistory::default();
        [0.1, 0.9, 0.5].into_iter().for_each(|share| history.push(&point(share)));
        let (point, restrictions) = (&point(0.5), Restrictions::of_root(&problem));
        let support = Support::new(&problem, point, &restrictions);
        let finder =
            CandidateFinder { support, point, edge_history: history.edge_history(problem.nodes) };

        assert!(finder.examine(Disjunction::Visit(3)).is_none());
        let [one, two, four, five] =
            [1, 2, 4, 5].map(|node| finder.examine(Disjunction::Visit(node)).unwrap());
        assert!(four.priority(&problem) > 5.0 * one.priority(&problem));
        assert!(one.is_like(&two) && four.is_like(&four));
        assert!(!four.is_like(&five) && !four.is_like(&one));
    }
}
