//! Candidates for the teeth of a cut: pairs of nearly tight sets with much x between them.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clique::Clique;
use super::clusters::Clusters;
use super::support::Support;
use crate::common::ranking::{keep_least, scramble};
use crate::components::branch_and_cut::model::cut::{Cut, node_set};

/// How often sides are joined to make larger ones, and the most new ones each time. The sets of
/// earlier cuts are sides too, so over the rounds they grow without limit.
const GENERATIONS: usize = 3;
const UNIONS_PER_CLUSTER: usize = 2;
/// By how much the boundary of a side may exceed twice its y. The limit for a union is wide, since
/// it may be a step on the way to a tight set, as two corners of a half-weight triangle are.
const MOST_EXCESS: f64 = 1.01;
const MOST_EXCESS_OF_KNOWN: f64 = 0.2;
/// Heavier dominoes, or more of them, are seldom in a violated cut.
const MOST_WEIGHT: f64 = 0.8;
const DOMINOES_PER_CLUSTER: usize = 10;
/// Each node adds this to a set's weight for ranking, since small teeth make sparse rows.
const WEIGHT_OF_A_NODE: f64 = 1e-3;

/// A set of clusters.
pub struct Side {
    pub members: FixedBitSet,
    mark: u64,
    size: usize,
    /// The links that leave the side. Each is twice the link's number, plus 1 if the side holds its
    /// second end.
    exits: Vec<usize>,
    boundary: f64,
    /// The greatest y of a clique within it.
    visits: f64,
}

/// Two sides that share no cluster.
#[derive(Clone, Copy)]
pub struct Domino {
    pub sides: [usize; 2],
    /// The amount by which the domino lowers a cut's violation:
    /// `x(δ(T)) + x(A : B) − 2·y_a − 2·y_b + 1`.
    pub weight: f64,
    pub size: usize,
}

pub struct Dominoes<'a> {
    clusters: &'a Clusters,
    exits_of: Vec<Vec<usize>>,
    pub sides: Vec<Side>,
    /// The marks of the sets that have been tried as sides.
    known: FxHashSet<u64>,
    /// The sides that each exit leaves, among those that have been paired.
    leaving: Vec<Vec<u32>>,
    /// The lightest domino for each set of links. `by_links` finds it by the mark of that set.
    pub dominoes: Vec<Domino>,
    by_links: FxHashMap<u64, usize>,
}

impl<'a> Dominoes<'a> {
    /// Finds the dominoes whose sides are clusters, cliques, sets of `cuts`, or unions of these.
    pub fn find(support: &Support, clusters: &'a Clusters, cuts: &[Arc<Cut>]) -> Self {
        let mut exits_of = vec![Vec::new(); clusters.members.len()];
        for (link, &(a, b, _)) in clusters.links.iter().enumerate() {
            exits_of[a].push(2 * link);
            exits_of[b].push(2 * link + 1);
        }
        let leaving = vec![Vec::new(); 2 * clusters.links.len()];
        let (sides, known, dominoes, by_links) = Default::default();
        let mut found = Self { clusters, exits_of, sides, known, leaving, dominoes, by_links };
        found.seed(support, cuts);
        let (mut paired, most) = (0, UNIONS_PER_CLUSTER * clusters.members.len());
        for _ in 0..GENERATIONS {
            let mut unions = Vec::new();
            let mut between = vec![(0.0, 0); found.sides.len()];
            (paired..found.sides.len())
                .for_each(|side| found.pair(side, &mut between, &mut unions));
            paired = found.sides.len();
            keep_least(&mut unions, 3 * most, |&(_, excess)| excess);
            for ([a, b], _) in unions {
                let (a, b) = (&found.sides[a], &found.sides[b]);
                if found.sides.len() < paired + most && !found.known.contains(&(a.mark ^ b.mark)) {
                    found.add_side(&a.members | &b.members, a.visits.max(b.visits), f64::INFINITY);
                }
            }
        }
        keep_least(&mut found.dominoes, DOMINOES_PER_CLUSTER * clusters.members.len(), Domino::key);
        found
    }

    /// The links between a domino's sides.
    pub fn links(&self, domino: &Domino) -> impl Iterator<Item = usize> {
        let [one, other] = domino.sides.map(|side| &self.sides[side]);
        let exits = one.exits.iter().filter(|&&exit| other.members[self.far_end(exit)]);
        exits.map(|exit| exit / 2)
    }

    fn far_end(&self, exit: usize) -> usize {
        let (a, b, _) = self.clusters.links[exit / 2];
        if exit.is_multiple_of(2) { b } else { a }
    }

    fn seed(&mut self, support: &Support, cuts: &[Arc<Cut>]) {
        let (clusters, count) = (self.clusters, self.clusters.members.len());
        (0..count).for_each(|cluster| {
            self.add_side(node_set(count, [cluster]), clusters.visits[cluster], f64::INFINITY)
        });
        let mut add = |nodes: &mut dyn Iterator<Item = usize>| {
            let visited = nodes.filter(|&node| support.is_visited(node));
            let members = node_set(count, visited.map(|node| clusters.of_node[node]));
            if !self.known.contains(&mark(members.ones())) {
                let nodes = clusters.nodes_of(&Vec::from_iter(members.ones()));
                let visits = Clique::best(support.problem, support.visits, &nodes)
                    .map_or(0.0, |(_, visits)| visits);
                self.add_side(members, visits, MOST_EXCESS_OF_KNOWN);
            }
        };
        let lone = support.problem.covers().iter().filter(|cover| cover.is_choice_of_one());
        lone.for_each(|cover| add(&mut cover.members().iter().copied()));
        for cut in cuts {
            cut.sets[usize::from(cut.sets.len() > 1)..].iter().for_each(|set| add(&mut set.ones()));
            for (half, tooth) in cut.halves().zip(&cut.sets[1..]) {
                add(&mut tooth.intersection(half));
                add(&mut tooth.difference(half));
            }
        }
    }

    /// Adds a side, unless it is known or its boundary exceeds twice its `visits` by `excess` or
    /// more.
    fn add_side(&mut self, members: FixedBitSet, visits: f64, excess: f64) {
        let mark = mark(members.ones());
        if members.is_clear() || !self.known.insert(mark) {
            return;
        }
        let links = &self.clusters.links;
        let exits = members.ones().flat_map(|cluster| &self.exits_of[cluster]).copied();
        let exits = Vec::from_iter(exits.filter(|&exit| !members[self.far_end(exit)]));
        let boundary: f64 = exits.iter().map(|exit| links[exit / 2].2).sum();
        let size = members.ones().map(|cluster| self.clusters.members[cluster].len()).sum();
        if boundary - 2.0 * visits < excess {
            self.sides.push(Side { members, mark, size, exits, boundary, visits });
        }
    }

    /// Pairs a side with each earlier one that it touches. `between` is scratch space, all 0 before
    /// and after.
    fn pair(
        &mut self,
        index: usize,
        between: &mut [(f64, u64)],
        unions: &mut Vec<([usize; 2], f64)>,
    ) {
        let (side, mut touched) = (&self.sides[index], Vec::new());
        for &exit in &side.exits {
            let (x, mark) = (self.clusters.links[exit / 2].2, mark([exit / 2]));
            for other in self.leaving[exit ^ 1].iter().map(|&other| other as usize) {
                let (sum, marks) = between[other];
                if marks == 0 {
                    touched.push(other);
                }
                between[other] = (sum + x, marks ^ mark);
            }
            self.leaving[exit].push(index as u32);
        }
        for other_index in touched {
            let (other, (x, links)) =
                (&self.sides[other_index], std::mem::take(&mut between[other_index]));
            let (boundaries, size) = (side.boundary + other.boundary, side.size + other.size);
            let weight = boundaries - x - 2.0 * (side.visits + other.visits) + 1.0;
            let excess = boundaries - 2.0 * (x + side.visits.max(other.visits));
            let grows = excess < MOST_EXCESS && 2 * size <= self.clusters.of_node.len();
            let is_light = weight < MOST_WEIGHT;
            if !(grows || is_light) || !side.members.is_disjoint(&other.members) {
                continue;
            }
            let domino = Domino { sides: [index, other_index], weight, size };
            if grows {
                unions.push((domino.sides, excess + WEIGHT_OF_A_NODE * size as f64));
            }
            if is_light {
                let place = *self.by_links.entry(links).or_insert(self.dominoes.len());
                match self.dominoes.get_mut(place) {
                    Some(known) if domino.key() < known.key() => *known = domino,
                    Some(_) => {}
                    None => self.dominoes.push(domino),
                }
            }
        }
    }
}

/// A Zobrist hash of a set of numbers. A collision would only lose a candidate.
#[inline]
fn mark(numbers: impl IntoIterator<Item = usize>) -> u64 {
    numbers.into_iter().fold(0, |marks, number| marks ^ scramble(number as u64))
}

impl Domino {
    /// The key for ranking, which is the weight and a little more for each node.
    pub fn key(&self) -> f64 {
        self.weight + WEIGHT_OF_A_NODE * self.size as f64
    }
}
