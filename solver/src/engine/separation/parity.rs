//! Separation of domino-parity cuts (Letchford, 2000), which include combs, by elimination modulo 2.
//!
//! Take an odd number of dominoes and some links, such that the links that these hold an odd number of
//! times form the boundary of a handle. The cut is violated if their weights add up to less than 1,
//! where a link weighs its x. A set of links is a boundary if it meets each cycle evenly, so such sets
//! are the dependencies among vectors with a bit for each cycle. A basis of the lightest vectors
//! shows the light ones.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rand::Rng;
use rustc_hash::FxHashSet;

use super::clusters::Clusters;
use super::domino::Dominoes;
use super::forest::Forest;
use super::harvest::Harvest;
use super::lead::Lead;
use super::support::Support;
use crate::engine::model::cut::{Cut, Tooth, node_set};
use crate::ranking::keep_least;

/// The eliminations of a round. Each raises the keys by up to this share, and so has another basis.
const TRIES: usize = 2;
const NOISE: f64 = 0.5;
/// These rows are dense, and must be violated by more than another cut's.
const LEAST_VIOLATION: f64 = 0.01;
/// The most cuts that a round writes out.
const MOST_CUTS: usize = 60;
const WEIGHTLESS: f64 = 1e-4;

/// The items of a cut, in order, and its violation.
type Choice = (Vec<usize>, f64);

/// The sets of the `known` cuts are among the sides of its dominoes.
pub fn separate(support: &Support, known: &[Arc<Cut>], harvest: &mut Harvest, rng: &mut impl Rng) {
    let clusters = Clusters::by_paths(support);
    let dominoes = Dominoes::find(support, &clusters, known);
    let forest = Forest::new(&clusters);
    let mut items = Vec::from_iter((0..clusters.links.len()).map(|link| Item {
        vector: forest.cycles[link].clone(),
        weight: clusters.links[link].2,
        key: clusters.links[link].2,
        size: 1,
    }));
    items.extend(dominoes.dominoes.iter().map(|domino| {
        let mut vector = FixedBitSet::with_capacity(forest.cycle_count);
        dominoes.links(domino).for_each(|link| vector ^= &forest.cycles[link]);
        Item { vector, weight: domino.weight, key: domino.key(), size: domino.size }
    }));

    let mut found = Vec::new();
    for _ in (0..TRIES).take_while(|_| !(harvest.stop)()) {
        odd_dependencies(&items, clusters.links.len(), rng, &mut found);
    }
    for (chosen, violation) in distinct(&items, found).take(MOST_CUTS) {
        let cut = cut(support, &clusters, &dominoes, &forest, &chosen);
        cut.into_iter().for_each(|cut| harvest.keep(cut, violation));
    }
}

/// The most violated for their size first, less those whose weighty items are all in earlier ones.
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

/// A link or a domino.
struct Item {
    /// The cycles that it meets an odd number of times.
    vector: FixedBitSet,
    weight: f64,
    /// What ranks it for the basis.
    key: f64,
    size: usize,
}

/// Adds the light dependencies that hold an odd number of dominoes, each with its violation. The first
/// items are the `links`.
fn odd_dependencies(items: &[Item], links: usize, rng: &mut impl Rng, found: &mut Vec<Choice>) {
    let most = 1.0 - LEAST_VIOLATION;
    let light = (0..items.len()).filter(|&item| items[item].weight < most);
    let mut order = Vec::from_iter(
        light.map(|item| (item, items[item].key * (1.0 + NOISE * rng.random::<f64>()))),
    );
    keep_least(&mut order, usize::MAX, |&(_, key)| key);

    // A row has a vector's words, and then as many that say which of the basis's items it sums.
    let Some(first) = items.first() else { return };
    let (bits, words) = (first.vector.len(), first.vector.as_slice().len());
    let (mut rows, mut basis) = (vec![0; 2 * words * bits], Vec::new());
    let (mut has_pivot, mut row) = (vec![false; bits], vec![0usize; 2 * words]);
    let word_bits = usize::BITS as usize;
    for (item, _) in order {
        row[..words].copy_from_slice(items[item].vector.as_slice());
        row[words..].fill(0);
        let mut word = 0;
        while word < words {
            if row[word] == 0 {
                word += 1;
                continue;
            }
            let bit = word * word_bits + row[word].trailing_zeros() as usize;
            let pivot = &mut rows[2 * words * bit..][..2 * words];
            if !std::mem::replace(&mut has_pivot[bit], true) {
                row[words + basis.len() / word_bits] |= 1 << (basis.len() % word_bits);
                basis.push(item);
                pivot.copy_from_slice(&row);
                break;
            }
            row[word..].iter_mut().zip(&pivot[word..]).for_each(|(own, other)| *own ^= other);
        }
        if word == words {
            let ones = row[words..].iter().enumerate().flat_map(|(word, &bits)| {
                let rest =
                    std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
                rest.take_while(|&bits| bits != 0)
                    .map(move |bits| word * word_bits + bits.trailing_zeros() as usize)
            });
            let chosen = ones.map(|slot| basis[slot]).chain([item]);
            let add = |(weight, odd): (f64, bool), item: usize| {
                Some((weight + items[item].weight, odd ^ (item >= links)))
                    .filter(|&(weight, _)| weight < most)
            };
            if let Some((weight, true)) = chosen.clone().try_fold((0.0, false), add) {
                let mut chosen = Vec::from_iter(chosen);
                chosen.sort_unstable();
                found.push((chosen, 1.0 - weight));
            }
        }
    }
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
    let mut handle = node_set(support.graph.nodes, nodes(&inside));
    support.shadows.iter().for_each(|&(node, anchor)| handle.set(node, handle[anchor]));
    let teeth = teeth.map(|domino| {
        let sides = domino.sides.map(|side| nodes(&dominoes.sides[side].members));
        let leads = [
            Lead::best(support.graph, support.visits, &sides[0])?.0,
            Lead::best(support.graph, support.visits, &sides[1])?.0,
        ];
        support.tooth(sides, leads, &mut handle)
    });
    let teeth: Vec<Tooth> = teeth.collect::<Option<_>>()?;
    Cut::comb(support.graph, handle, teeth)
}
