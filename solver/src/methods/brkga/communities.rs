//! Groups of similar elite members, found by label propagation (section 3.4).

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};

use super::chromosome::Chromosome;
use crate::common::pipeline::share;

/// Two members are linked when the Pearson correlation of their keys exceeds this.
const LINKING_CORRELATION: f32 = 0.7;
/// Label propagation settles in a handful of sweeps. This guards against the rare cycle.
const MOST_SWEEPS: usize = 20;
/// Independent partial sums in a dot product, so that it compiles to vector instructions.
const LANES: usize = 16;

/// The communities of `elite`, as rising lists of indices, in the order of their first members.
pub fn communities(elite: &[Chromosome], rng: &mut impl Rng) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); elite.len()];
    for (member, label) in propagate_labels(&links(elite), rng).into_iter().enumerate() {
        groups[label].push(member);
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_unstable();
    groups
}

fn links(elite: &[Chromosome]) -> Vec<Vec<usize>> {
    let mut scores = vec![Vec::new(); elite.len()];
    share(
        scores.iter_mut().zip(elite),
        || (),
        |(), (score, member)| *score = standardised(&member.keys),
    );
    let earlier = |a: usize| -> Vec<usize> {
        (0..a).filter(|&b| dot(&scores[a], &scores[b]) > LINKING_CORRELATION).collect()
    };
    let mut links = vec![Vec::new(); elite.len()];
    share(links.iter_mut().enumerate(), || (), |(), (a, links)| *links = earlier(a));
    for a in 0..links.len() {
        let (before, rest) = links.split_at_mut(a);
        rest[0].iter().for_each(|&b| before[b].push(a));
    }
    links
}

/// The keys, centred and scaled to length 1, so that a dot product is a correlation.
fn standardised(keys: &[f32]) -> Vec<[f32; LANES]> {
    let mean = keys.iter().sum::<f32>() / keys.len() as f32;
    let length = keys.iter().map(|key| (key - mean).powi(2)).sum::<f32>().sqrt();
    let score = |key: &f32| (key - mean) / length;
    let lanes = |chunk: &[f32]| std::array::from_fn(|lane| chunk.get(lane).map_or(0.0, score));
    keys.chunks(LANES).map(lanes).collect()
}

fn dot(a: &[[f32; LANES]], b: &[[f32; LANES]]) -> f32 {
    let add = |sums: [f32; LANES], (a, b): (&[f32; LANES], &[f32; LANES])| {
        std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane])
    };
    a.iter().zip(b).fold([0.0; LANES], add).iter().sum()
}

/// Each member in turn takes a label that is commonest among its links, until none changes.
fn propagate_labels(links: &[Vec<usize>], rng: &mut impl Rng) -> Vec<usize> {
    let mut labels: Vec<usize> = (0..links.len()).collect();
    let mut order = labels.clone();
    let mut votes = vec![0; links.len()];
    for _ in 0..MOST_SWEEPS {
        let mut changed = false;
        order.shuffle(rng);
        for &member in &order {
            votes.fill(0);
            links[member].iter().for_each(|&other| votes[labels[other]] += 1);
            let most = votes.iter().copied().max().unwrap_or(0);
            if votes[labels[member]] < most {
                let winners = (0..votes.len()).filter(|&label| votes[label] == most);
                labels[member] = winners.choose(rng).unwrap_or(member);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use rand::distr::Bernoulli;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn near_copies_share_a_community_and_strangers_do_not() {
        let mut rng = rng(1);
        let mut founders = vec![Chromosome::blank(200); 3];
        founders.iter_mut().for_each(|founder| founder.randomise(&mut rng));
        let elite = [0, 1, 0, 2, 1, 0].map(|founder| {
            let mut member = founders[founder].clone();
            member.perturb(Bernoulli::new(0.95).unwrap(), &mut rng);
            member
        });
        assert_eq!(communities(&elite, &mut rng), [vec![0, 2, 5], vec![1, 4], vec![3]]);
    }
}
