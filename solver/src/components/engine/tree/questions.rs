//! The questions to which a point gives fractional answers.

use super::trail::{Series, Traffic};
use crate::components::engine::model::cut::{Cut, NodeSet, node_set};
use crate::components::engine::model::point::{Point, is_fractional};
use crate::components::engine::model::restrictions::Question;
use crate::components::engine::separation::{Lead, Support};

/// A steady value counts as if it wavered this much.
const LEAST_WAVERING: f64 = 0.03;
/// Two values go together if they have differed by less than the first number in the mean. If they have
/// also wavered by the second, that is no chance.
const TOGETHER: (f64, f64) = (0.03, 0.08);
/// The most nodes in a neighbourhood.
const NEIGHBOURHOOD: usize = 12;

#[derive(Clone)]
pub struct Candidate {
    pub question: Question,
    /// The point's answer, between 0 for no and 1 for yes.
    pub value: f64,
    /// That of the latest points.
    series: Series,
}

impl Candidate {
    /// A guess at what its answers gain, for ranking. The form and the weights of the kinds were fitted to
    /// long trials of 5,000 questions, on clustered instances, plain TSPs and large families.
    pub fn promise(&self) -> f64 {
        let weight = match self.question {
            Question::Enter(_) => 1.3,
            Question::Visit(_) | Question::Reenter(_) => 1.0,
            Question::Use(_) => 0.7,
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
        match &self.question {
            Question::Visit(node) => vec![*node],
            Question::Use(edge) => <[usize; 2]>::from(edge.ends()).into(),
            Question::Enter(set) | Question::Reenter(set) => set.ones().collect(),
        }
    }
}

/// High for a value that is near a half and has long been so.
fn steadiness(series: &Series) -> f64 {
    let (balance, (mean, deviation)) = (|value: f64| value * (1.0 - value), series.moments());
    balance(series.latest()) * balance(mean).max(0.0).sqrt().sqrt() / (deviation + LEAST_WAVERING)
}

/// Turns questions into candidates.
pub struct Examiner<'a> {
    pub support: Support<'a>,
    pub point: &'a Point,
    pub traffic: Traffic,
}

impl Examiner<'_> {
    /// On the sets of the binding `cuts`, on pairs of families, on neighbourhoods, on edges and on visits.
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
                if !support.graph.must_leave(|node| set[node]) {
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
        let questions = (crossed.into_iter().map(Question::Reenter))
            .chain(entered.into_iter().map(Question::Enter))
            .chain(edges.map(|&(edge, _)| Question::Use(edge)))
            .chain(support.visited.iter().map(|&node| Question::Visit(node)));
        questions.filter_map(|question| self.examine(question)).collect()
    }

    /// `None` if the point's answer is whole, or if the question may not be asked here.
    pub fn examine(&self, question: Question) -> Option<Candidate> {
        let Self { support, point, traffic } = self;
        let Support { graph, restrictions, .. } = support;
        let value = match &question {
            Question::Visit(node) => point.visits[*node],
            Question::Use(edge) => point.edges.iter().find(|used| used.0 == *edge)?.1,
            Question::Enter(set) => support.boundary(set) / 2.0,
            Question::Reenter(set) => support.boundary(set) / 2.0 - 1.0,
        };
        is_fractional(value).then_some(())?;
        let (is_open, series) = match &question {
            Question::Visit(node) => (
                restrictions.visits[*node].is_none(),
                traffic.entries(&node_set(graph.nodes, [*node])),
            ),
            Question::Use(edge) => (
                restrictions.use_of(*edge).is_none(),
                traffic.between(edge.ends().0, edge.ends().1),
            ),
            Question::Enter(set) => (
                !restrictions.entered.contains(set) && graph.must_leave(|node| set[node]),
                traffic.entries(set),
            ),
            Question::Reenter(set) => {
                let sets = Cut::crossed(set.clone(), 0).sets;
                let is_asked =
                    restrictions.crossings.iter().any(|cut| cut.floor != 2 && cut.sets == sets);
                (!is_asked, traffic.entries(set).above(1.0))
            }
        };
        is_open.then(|| Candidate { question, value, series: series.above(0.0) })
    }

    /// The two families with one visit, or such a family and a node, at the ends of each edge.
    fn pairs(&self) -> impl Iterator<Item = NodeSet> {
        let graph = self.support.graph;
        self.support.edges().filter_map(move |(a, b, _)| {
            let members =
                || [a, b].into_iter().flat_map(|node| Lead::of(graph, node).members(graph));
            (members().count() > 2).then(|| node_set(graph.nodes, members()))
        })
    }

    /// The node and as many of its nearest as make the steadiest question of whether they are entered.
    fn neighbourhood(&self, node: usize) -> Option<NodeSet> {
        let graph = self.support.graph;
        is_fractional(self.point.visits[node]).then_some(())?;
        let (mut set, mut entries, mut best) =
            (node_set(graph.nodes, []), Series::default(), (0.0, None));
        self.traffic.grow(&mut set, &mut entries, node);
        for other in graph.successors(node).take(NEIGHBOURHOOD) {
            self.traffic.grow(&mut set, &mut entries, other);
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
    use crate::components::engine::model::edge::Edge;
    use crate::components::engine::model::restrictions::Restrictions;
    use crate::components::engine::tree::trail::Trail;
    use crate::testing::{graph, on_a_line};

    #[test]
    fn a_steady_value_promises_more_and_only_a_wavering_one_shows_who_goes_with_it() {
        // The cycle 0, 1 or 2, 3, 4 or 5, 6, in which the first choice wavers.
        let instance = on_a_line(&[(2, 1), (1, 1), (2, 1), (1, 1)]);
        let graph = graph(&instance);
        let point = |share: f64| {
            let ways = [(0, 1, 3, share), (0, 2, 3, 1.0 - share), (3, 4, 6, 0.5), (3, 5, 6, 0.5)];
            let legs = ways.into_iter().flat_map(|(a, b, c, x)| [(a, b, x), (b, c, x)]);
            let edges = legs.chain([(6, 0, 1.0)]).map(|(a, b, x)| (Edge::new(&graph, a, b), x));
            Point {
                visits: vec![1.0, share, 1.0 - share, 1.0, 0.5, 0.5, 1.0],
                edges: edges.collect(),
            }
        };
        let mut trail = Trail::default();
        [0.1, 0.9, 0.5].into_iter().for_each(|share| trail.push(&point(share)));
        let (point, restrictions) = (&point(0.5), Restrictions::of_root(&graph));
        let support = Support::new(&graph, point, &restrictions);
        let examiner = Examiner { support, point, traffic: trail.traffic(graph.nodes) };

        assert!(examiner.examine(Question::Visit(3)).is_none());
        let [one, two, four, five] =
            [1, 2, 4, 5].map(|node| examiner.examine(Question::Visit(node)).unwrap());
        assert!(four.promise() > 5.0 * one.promise());
        assert!(one.is_like(&two) && four.is_like(&four));
        assert!(!four.is_like(&five) && !four.is_like(&one));
    }
}
