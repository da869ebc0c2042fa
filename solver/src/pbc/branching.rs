//! Choosing the question that splits a subproblem, by strong branching.

use super::cut::NodeSet;
use super::point::{Point, is_fractional};
use super::relaxation::{Prober, Relaxation};
use super::separation::Support;
use super::subproblem::{Question, Subproblem};
use super::tree::Tree;
use crate::ranking::{keep_least, least};

/// How many questions of each kind are tried on the LP.
const SETS: usize = 4;
const VISITS: usize = 2;
const EDGES: usize = 2;
/// Simplex iterations for each answer.
const ITERATIONS: usize = 60;
/// A gain counts as at least this share of the gap, so that the other answer's gain still matters.
const LEAST_GAIN: f64 = 1e-3;

/// The subproblems that together hold all of `subproblem`'s tours, other than `point` itself.
/// `None` if the point makes no sense.
pub fn split(
    tree: &Tree,
    relaxation: &mut Relaxation,
    subproblem: &Subproblem,
    point: &Point,
) -> Option<Vec<Subproblem>> {
    let objective = relaxation.objective();
    let questions = shortlist(tree, relaxation, subproblem, point);
    let gap = (tree.cost() - objective).max(f64::MIN_POSITIVE);
    let mut prober = Prober::new(relaxation, &subproblem.restrictions);
    let score = |question: &Question| -> f64 {
        let gain = |answer| {
            let estimate =
                prober.estimate(question, answer, ITERATIONS, &|| tree.run.should_stop());
            ((estimate - objective) / gap).clamp(LEAST_GAIN, 1.0)
        };
        -[false, true].map(gain).into_iter().product::<f64>()
    };
    // With nothing fractional, the point is a tour whose cost the bound fell just short of.
    let mut edges = point.edges.iter().map(|&(edge, _)| edge);
    let unforced = edges.find(|&edge| subproblem.restrictions.use_of(edge) != Some(true));
    let Some(question) = least(&questions, score).cloned().or(unforced.map(Question::Use)) else {
        // A tour of forced edges is the subproblem's only one, and the run has been offered it.
        return point.as_tour(tree.graph).map(|_| Vec::new());
    };
    Some(
        [false, true]
            .into_iter()
            .filter_map(|answer| subproblem.child(&question, answer))
            .collect(),
    )
}

/// The most promising questions to which `point` gives a fractional answer.
fn shortlist(
    tree: &Tree,
    relaxation: &Relaxation,
    subproblem: &Subproblem,
    point: &Point,
) -> Vec<Question> {
    let graph = tree.graph;
    let doubt = |value: f64| value * (1.0 - value);
    let restrictions = &subproblem.restrictions;

    // The duals of the cuts around a set say what entering it costs.
    let support = Support::new(graph, point, &[]);
    let mut sets: Vec<(NodeSet, f64)> = Vec::new();
    let mut tolls = vec![0.0; graph.nodes];
    for (cut, dual) in relaxation.duals().cuts.into_iter().filter(|(cut, _)| cut.sets.len() == 1) {
        let mut set = cut.sets[0].clone();
        if set[0] {
            set.toggle_range(..);
        }
        let entry = support.boundary(&set) / 2.0;
        if is_fractional(entry) && !restrictions.entered.contains(&set) {
            let toll = dual * f64::from(cut.weight);
            set.ones().for_each(|node| tolls[node] += toll);
            sets.push((set, doubt(entry) * toll));
        }
    }
    let mut lengths = vec![0.0; graph.nodes];
    for &(edge, value) in &point.edges {
        lengths[edge.ends().0] += value * edge.cost(graph);
        lengths[edge.ends().1] += value * edge.cost(graph);
    }

    let sets = sets.into_iter().map(|(set, promise)| (Question::Enter(set), promise));
    let visits = point.visits.iter().enumerate();
    let visits = visits
        .filter(|&(node, &value)| is_fractional(value) && restrictions.visits[node].is_none());
    let visits = visits.map(|(node, &value)| {
        (Question::Visit(node), doubt(value) * (tolls[node] + lengths[node] / value / 2.0))
    });
    let edges = point.edges.iter();
    let edges =
        edges.filter(|&&(edge, value)| is_fractional(value) && restrictions.use_of(edge).is_none());
    let edges = edges.map(|&(edge, value)| (Question::Use(edge), doubt(value) * edge.cost(graph)));
    [best(sets, SETS), best(visits, VISITS), best(edges, EDGES)].concat()
}

fn best(questions: impl Iterator<Item = (Question, f64)>, count: usize) -> Vec<Question> {
    let mut questions: Vec<_> = questions.collect();
    keep_least(&mut questions, count, |&(_, promise)| -promise);
    questions.into_iter().map(|(question, _)| question).collect()
}
