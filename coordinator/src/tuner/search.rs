//! Which configurations a tuning tries next.

use rand_mt::Mt;

use super::network::Network;
use crate::campaign::Configuration;

/// After this many draws in a row that give nothing new, configurations are drawn at random.
const MOST_REPEATS: usize = 200;

/// So many configurations that have not been `tried`, from the network of the `examples`. The grid
/// must have that many left.
pub fn propose(
    sizes: &[usize],
    examples: &[Configuration],
    tried: &[Configuration],
    count: usize,
    random: &mut Mt,
) -> Vec<Configuration> {
    let (learned, uniform) = (Network::learn(sizes, examples), Network::learn(sizes, &[]));
    let (mut proposals, mut repeats) = (Vec::new(), 0);
    while proposals.len() < count {
        let drawn = if repeats < MOST_REPEATS { &learned } else { &uniform }.sample(random);
        if tried.contains(&drawn) || proposals.contains(&drawn) {
            repeats += 1;
        } else {
            proposals.push(drawn);
            repeats = 0;
        }
    }
    proposals
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least cost after 100 trials among 6⁶, where the parameters matter in pairs.
    fn best_cost(seed: u32, examples: usize) -> usize {
        let cost = |it: &Configuration| {
            it.chunks(2).map(|pair| pair[0].abs_diff(4) + pair[0].abs_diff(pair[1])).sum()
        };
        let (mut random, mut tried) = (Mt::new(seed), Vec::new());
        for count in [20].into_iter().chain([10; 8]) {
            let good = &tried[..examples.min(tried.len())];
            tried.extend(propose(&[6; 6], good, &tried, count, &mut random));
            tried.sort_by_key(cost);
        }
        cost(&tried[0])
    }

    #[test]
    fn the_network_finds_better_configurations_than_chance_on_the_same_budget() {
        let [network, chance] =
            [10, 0].map(|examples| (0..20).map(|seed| best_cost(seed, examples)).sum::<usize>());
        assert!(2 * network < chance, "{network} against {chance}");
    }

    #[test]
    fn the_last_configuration_of_a_grid_is_found() {
        let tried = Vec::from_iter((1..100).map(|n| vec![n / 10, n % 10]));
        assert_eq!(propose(&[10, 10], &tried[90..], &tried, 1, &mut Mt::new(1)), [[0, 0]]);
    }
}
