//! Light sets of vectors that add up to 0 modulo 2, and hold an odd number of dominoes.
//!
//! A basis of the lightest vectors gives each other vector one such dependency, odd or even. An odd
//! one that is too heavy often takes a detour, which adding an even one cuts short.

use fixedbitset::FixedBitSet;
use rand::Rng;
use rustc_hash::FxHashSet;

use crate::common::ranking::{keep_least, least, scramble};

/// An item this light counts as free.
pub const WEIGHTLESS: f64 = 1e-4;
/// The keys are raised at random by up to this share, so that each call has another basis.
const NOISE: f64 = 0.5;
/// A heavier dependency is seldom part of a light one.
const HEAVIEST: f64 = 2.5;
/// Only this many of the odd dependencies, the lightest, are made lighter. That takes about as long
/// as finding them.
const MOST_LIGHTENED: usize = 200;
/// A shortcut must save this much, which is more than rounding error.
const LEAST_SAVING: f32 = 1e-3;

/// A link or a domino.
pub struct Item {
    /// The cycles that it meets an odd number of times.
    pub vector: FixedBitSet,
    pub is_domino: bool,
    pub weight: f64,
    /// The key by which items are sorted to choose the basis.
    pub key: f64,
    pub size: usize,
}

/// Items whose vectors add up to 0, in order.
pub struct Dependency {
    pub items: Vec<usize>,
    pub weight: f64,
}

/// Odd dependencies that weigh less than `most`, from a random basis.
pub fn light_and_odd(items: &[Item], most: f64, rng: &mut impl Rng) -> Vec<Dependency> {
    let light = (0..items.len()).filter(|&item| items[item].weight < most);
    let noisy = |item: usize| (item, items[item].key * (1.0 + NOISE * rng.random::<f64>()));
    let mut order = Vec::from_iter(light.map(noisy));
    keep_least(&mut order, usize::MAX, |&(_, key)| key);
    let [even, odd] = fundamental(items, order.into_iter().map(|(item, _)| item), most);
    let (mut found, mut heavy): (Vec<_>, Vec<_>) =
        odd.into_iter().partition(|odd| odd.weight < most);
    keep_least(&mut heavy, MOST_LIGHTENED, |odd| odd.weight);
    let mut shortcuts = Shortcuts::new(items, even);
    found.extend(
        heavy.into_iter().map(|odd| shortcuts.lighten(odd)).filter(|odd| odd.weight < most),
    );
    found
}

/// The even and the odd dependencies of single items on those before them in `order`. Of those that
/// weigh `most` or more, only the first with the same weighty basic items is kept.
fn fundamental(
    items: &[Item],
    order: impl Iterator<Item = usize>,
    most: f64,
) -> [Vec<Dependency>; 2] {
    let mut found = [Vec::new(), Vec::new()];
    // A row has a vector's words, and then as many that say which of the basis's items it sums.
    let Some(first) = items.first() else { return found };
    let (bits, words) = (first.vector.len(), first.vector.as_slice().len());
    let (mut rows, mut basis) = (vec![0; 2 * words * bits], Vec::new());
    let (mut has_pivot, mut row) = (vec![false; bits], vec![0usize; 2 * words]);
    let (word_bits, mut seen) = (usize::BITS as usize, FxHashSet::default());
    for item in order {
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
        if word < words {
            continue;
        }
        let basic = ones(&row[words..]).map(|slot| basis[slot]);
        let add = |(weight, is_odd, mark): (f64, bool, u64), item: usize| {
            let Item { weight: own, is_domino, .. } = items[item];
            let mark = mark ^ if own > WEIGHTLESS { scramble(item as u64) } else { 0 };
            Some((weight + own, is_odd ^ is_domino, mark)).filter(|sum| sum.0 < HEAVIEST)
        };
        let sum = basic.clone().try_fold((items[item].weight, items[item].is_domino, 0), add);
        if let Some((weight, is_odd, mark)) = sum
            && (seen.insert((is_odd, mark)) || (is_odd && weight < most))
        {
            let mut items = Vec::from_iter(basic.chain([item]));
            items.sort_unstable();
            found[usize::from(is_odd)].push(Dependency { items, weight });
        }
    }
    found
}

/// The places of the bits that are set.
fn ones(words: &[usize]) -> impl Iterator<Item = usize> + Clone {
    words.iter().enumerate().flat_map(|(word, &bits)| {
        let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
        let place = move |bits: usize| word * usize::BITS as usize + bits.trailing_zeros() as usize;
        rest.take_while(|&bits| bits != 0).map(place)
    })
}

/// Even dependencies, to be added to odd ones.
struct Shortcuts<'a> {
    items: &'a [Item],
    even: Vec<Dependency>,
    /// For each item that is not weightless, the even dependencies that hold it.
    holding: Vec<Vec<u32>>,
    weights: Vec<f32>,
    /// What each even dependency would add to the weight of the odd one that is being lightened.
    changes: Vec<f32>,
}

impl<'a> Shortcuts<'a> {
    fn new(items: &'a [Item], even: Vec<Dependency>) -> Self {
        let mut holding = vec![Vec::new(); items.len()];
        for (index, dependency) in even.iter().enumerate() {
            let weighty = dependency.items.iter().filter(|&&item| items[item].weight > WEIGHTLESS);
            weighty.for_each(|&item| holding[item].push(index as u32));
        }
        let weights = Vec::from_iter(even.iter().map(|dependency| dependency.weight as f32));
        Self { items, even, holding, changes: Vec::new(), weights }
    }

    /// Adds the one that saves most, while any saves.
    fn lighten(&mut self, mut odd: Dependency) -> Dependency {
        // Weights below 0 are not in `holding`, so a saving is known only once it is made.
        while let Some(lighter) = self.shorten(&odd).filter(|sum| sum.weight < odd.weight) {
            odd = lighter;
        }
        odd
    }

    fn shorten(&mut self, odd: &Dependency) -> Option<Dependency> {
        self.changes.clone_from(&self.weights);
        for &item in &odd.items {
            let saving = 2.0 * self.items[item].weight as f32;
            self.holding[item].iter().for_each(|&index| self.changes[index as usize] -= saving);
        }
        let savers = (0..self.even.len()).filter(|&index| self.changes[index] < -LEAST_SAVING);
        let best = least(savers, |index| self.changes[index].into())?;
        let mut both = [&odd.items[..], &self.even[best].items].concat();
        both.sort();
        let once = both.chunk_by(|a, b| a == b).filter(|same| same.len() == 1);
        let items = Vec::from_iter(once.map(|same| same[0]));
        Some(Dependency { weight: items.iter().map(|&item| self.items[item].weight).sum(), items })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::components::branch_and_cut::model::cut::node_set;
    use crate::testing::rng;

    fn item(bits: usize, ones: &[usize], weight: f64, is_domino: bool) -> Item {
        Item {
            vector: node_set(bits, ones.iter().copied()),
            is_domino,
            weight,
            key: weight,
            size: 1,
        }
    }

    #[test]
    fn two_dependencies_that_share_a_detour_give_a_light_one() {
        // The first five are the basis, and each of the others needs them all.
        let mut items = Vec::from_iter((0..5).map(|bit| item(5, &[bit], 0.2, false)));
        items.extend([true, false].map(|is_domino| item(5, &[0, 1, 2, 3, 4], 0.4, is_domino)));
        let found = light_and_odd(&items, 0.99, &mut rng(1));
        assert_eq!(Vec::from_iter(found.iter().map(|odd| &odd.items[..])), [[5, 6]]);
    }

    #[test]
    fn each_is_light_and_odd_and_adds_up_to_nothing() {
        let mut count = 0;
        for seed in 0..50 {
            let rng = &mut rng(seed);
            let items = Vec::from_iter((0..200).map(|_| {
                let ones = [(); 2].map(|()| rng.random_range(0..70));
                item(70, &ones, rng.random_range(-0.02..0.5), rng.random())
            }));
            for odd in light_and_odd(&items, 0.99, rng) {
                let chosen = || odd.items.iter().map(|&item| &items[item]);
                assert!(
                    chosen().fold(node_set(70, []), |sum, item| &sum ^ &item.vector).is_clear()
                );
                assert_eq!(chosen().filter(|item| item.is_domino).count() % 2, 1);
                assert!((chosen().map(|item| item.weight).sum::<f64>() - odd.weight).abs() < 1e-9);
                assert!(odd.weight < 0.99);
                count += 1;
            }
        }
        assert!(count > 500);
    }
}
