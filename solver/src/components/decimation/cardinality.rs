//! The messages of belief propagation from a family's cardinality constraint to its members.

/// Memory that the next family uses again.
#[derive(Default)]
pub struct Cardinality {
    /// For some members, the weight of all ways to choose `j + 1` of them over that of choosing
    /// `j`. Unlike the weights themselves, these ratios cannot overflow. There is a row for each
    /// level of halving.
    ratios: Vec<f64>,
}

impl Cardinality {
    /// `visits` members are chosen, with a weight that is the product of their positive `weights`.
    /// Each weight is replaced by the one at which its member would be chosen half of the time.
    pub fn messages_to_members(&mut self, weights: &mut [f64], visits: usize) {
        if visits == weights.len() {
            return weights.fill(0.0);
        }
        self.ratios.clear();
        self.ratios.resize(visits, 0.0);
        self.halve(weights, visits);
    }

    /// The last row holds the members outside `weights`. Subtracting each member from the whole
    /// family would be quicker, but loses every digit when that member outweighs the rest.
    fn halve(&mut self, weights: &mut [f64], visits: usize) {
        let end = self.ratios.len();
        if let [weight] = weights {
            *weight = self.ratios[end - 1];
            return;
        }
        let (left, right) = weights.split_at_mut(weights.len() / 2);
        self.ratios.extend_from_within(end - visits..);
        include(&mut self.ratios[end - visits..end], left);
        include(&mut self.ratios[end..], right);
        self.halve(left, visits);
        self.ratios.truncate(end);
        self.halve(right, visits);
    }
}

#[inline]
fn include(ratios: &mut [f64], weights: &[f64]) {
    for weight in weights {
        for j in (1..ratios.len()).rev() {
            ratios[j] = (ratios[j] + weight) / (1.0 + weight / ratios[j - 1]);
        }
        ratios[0] += weight;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(200))]

        #[test]
        fn the_messages_are_those_of_enumeration(powers in prop::collection::vec(-25.0..25.0, 1..9)) {
            let weights = Vec::from_iter(powers.iter().map(|&power| 10f64.powf(power)));
            let members = weights.len();
            let ways = |without: usize, size: usize| -> f64 {
                let sets = (0u32..1 << members).filter(|set| set >> without & 1 == 0);
                let weight = |set: u32| (0..members).filter(|i| set >> i & 1 == 1).map(|i| weights[i]).product::<f64>();
                sets.filter(|set| set.count_ones() as usize == size).map(weight).sum()
            };
            for visits in 1..=members {
                let mut thresholds = weights.clone();
                Cardinality::default().messages_to_members(&mut thresholds, visits);
                for (member, threshold) in thresholds.into_iter().enumerate() {
                    let expected = ways(member, visits) / ways(member, visits - 1);
                    prop_assert!((threshold - expected).abs() <= 1e-12 * expected, "{threshold} for {expected}");
                }
            }
        }
    }
}
