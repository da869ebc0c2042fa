//! Separation of domino-parity cuts (Letchford, 2000), which include combs, by elimination modulo
//! 2.
//!
//! Take an odd number of dominoes and some links, such that the links that these hold an odd number
//! of times form the boundary of a handle. The cut is violated if their weights add up to less than
//! 1, where a link weighs its x. A set of links is a boundary if it meets each cycle evenly, so
//! such sets are the dependencies among vectors with a bit for each cycle.

use fixedbitset::FixedBitSet;
use rand::rngs::SmallRng;
use rustc_hash::FxHashSet;

use super::clique::Clique;
use super::clusters::Clusters;
use super::dependencies::{Item, WEIGHTLESS, light_and_odd};
use super::domino::Dominoes;
use super::forest::Forest;
use super::separator::{Round, Separator};
use super::store::SeparationStore;
use super::support::Support;
use crate::common::ranking::keep_least;
use crate::components::branch_and_cut::model::cut::{Cut, Tooth, node_set};

/// The number of random bases that a round tries.
const TRIES: usize = 2;
/// Domino-parity rows are dense, so they must be violated by more than other cuts.
const LEAST_VIOLATION: f64 = 0.01;
/// The most cuts that a round writes out.
const MOST_CUTS: usize = 60;

/// The items of a cut, in order, and its violation.
type Choice = (Vec<usize>, f64);

/// Separates domino-parity cuts. The sets of the LP's cuts are tried as sides of dominoes.
pub struct DominoParity {
    /// Unless the round is thorough, it runs only if the store has fewer cuts than this.
    pub threshold: usize,
}

impl Separator for DominoParity {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, rng: &mut SmallRng) {
        let is_left_to_helpers = round.hints.is_helped && store.skips_flows;
        if is_left_to_helpers || (!round.hints.thorough && store.len() >= self.threshold) {
            return;
        }
        let (support, known) = (round.support, round.hints.rows);
        let clusters = Clusters::by_paths(support);
        let dominoes = Dominoes::find(support, &clusters, known);
        let forest = Forest::new(&clusters);
        let mut items = Vec::from_iter((0..clusters.links.len()).map(|link| Item {
            vector: forest.cycles[link].clone(),
            weight: clusters.links[link].2,
            key: clusters.links[link].2,
            size: 1,
            is_domino: false,
        }));
        items.extend(dominoes.dominoes.iter().map(|domino| {
            let mut vector = FixedBitSet::with_capacity(forest.cycle_count);
            dominoes.links(domino).for_each(|link| vector ^= &forest.cycles[link]);
            Item {
                vector,
                weight: domino.weight,
                key: domino.key(),
                size: domino.size,
                is_domino: true,
            }
        }));

        let mut found = Vec::new();
        for _ in (0..TRIES).take_while(|_| !(store.stop)()) {
            let light = light_and_odd(&items, 1.0 - LEAST_VIOLATION, rng).into_iter();
            found.extend(light.map(|odd| (odd.items, 1.0 - odd.weight)));
        }
        for (chosen, violation) in distinct(&items, found).take(MOST_CUTS) {
            let cut = cut(support, &clusters, &dominoes, &forest, &chosen);
            cut.into_iter().for_each(|cut| store.keep(cut, violation));
        }
    }
}

/// Sorts the choices by violation for their size, and drops each whose weighted items all occur in
/// earlier ones.
fn distinct(items: &[Item], found: Vec<Choice>) -> impl Iterator<Item = Choice> {
    let size = |chosen: &[usize]| chosen.iter().map(|&item| items[item].size).sum::<usize>() as f64;
    let mut rated =
        Vec::from_iter(found.into_iter().map(|choice| (choice.1 / size(&choice.0), choice)));
    keep_least(&mut rated, usize::MAX, |(merit, _)| -merit);
    let (mut is_used, mut seen) = (vec![false; items.len()], FxHashSet::default());
    rated.into_iter().map(|(_, choice)| choice).filter(move |(chosen, _)| {
        let weighty = || chosen.iter().copied().filter(|&item| items[item].weight > WEIGHTLESS);
        let is_new = weighty().count() == 0 || weighty().any(|item| !is_used[item]);
        weighty().for_each(|item| is_used[item] = true);
        is_new && seen.insert(chosen.clone())
    })
}

fn cut(
    support: &Support,
    clusters: &Clusters,
    dominoes: &Dominoes,
    forest: &Forest,
    chosen: &[usize],
) -> Option<Cut> {
    let (links, teeth) =
        chosen.split_at(chosen.partition_point(|&item| item < clusters.links.len()));
    let teeth = teeth.iter().map(|item| &dominoes.dominoes[item - clusters.links.len()]);
    let mut is_crossing = vec![false; clusters.links.len()];
    teeth
        .clone()
        .flat_map(|domino| dominoes.links(domino))
        .chain(links.iter().copied())
        .for_each(|link| is_crossing[link] ^= true);
    let mut inside = node_set(clusters.members.len(), []);
    forest
        .branches
        .iter()
        .for_each(|&[child, parent, link]| inside.set(child, inside[parent] ^ is_crossing[link]));

    let nodes = |members: &FixedBitSet| clusters.nodes_of(&Vec::from_iter(members.ones()));
    let mut handle = node_set(support.problem.nodes, nodes(&inside));
    support
        .unvisited
        .iter()
        .for_each(|&(node, nearest_visited)| handle.set(node, handle[nearest_visited]));
    let teeth = teeth.map(|domino| {
        let sides = domino.sides.map(|side| nodes(&dominoes.sides[side].members));
        let cliques = [
            Clique::best(support.problem, support.visits, &sides[0])?.0,
            Clique::best(support.problem, support.visits, &sides[1])?.0,
        ];
        support.tooth(sides, cliques, &mut handle)
    });
    let teeth: Vec<Tooth> = teeth.collect::<Option<_>>()?;
    Cut::comb(support.problem, handle, teeth)
}
