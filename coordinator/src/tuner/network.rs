//! A Bayesian network over the parameters, learned from good configurations and sampled for new ones.

use libm::lgamma;
use rand_mt::Mt;

use crate::campaign::Configuration;

/// As in the authors' program, which also allows no more arcs than there are parameters.
const MOST_PARENTS: usize = 2;

pub struct Network<'a> {
    /// How many options each parameter has.
    sizes: &'a [usize],
    /// The configurations that it is learned from. With none, every option is as likely as any other.
    examples: &'a [Configuration],
    /// For each parameter, those that it depends on.
    parents: Vec<Vec<usize>>,
}

impl<'a> Network<'a> {
    /// Adds the arc that raises the K2 score most (Cooper and Herskovits), while any raises it.
    pub fn learn(sizes: &'a [usize], examples: &'a [Configuration]) -> Self {
        let mut network = Self { sizes, examples, parents: vec![Vec::new(); sizes.len()] };
        for _ in 0..sizes.len() {
            let pairs =
                (0..sizes.len()).flat_map(|from| (0..sizes.len()).map(move |to| (from, to)));
            let gains = pairs.filter_map(|(from, to)| Some((network.gain(from, to)?, from, to)));
            match gains.max_by(|a, b| a.0.total_cmp(&b.0)) {
                // A smaller gain is rounding.
                Some((gain, from, to)) if gain > 1e-9 => network.parents[to].push(from),
                _ => break,
            }
        }
        network
    }

    /// Each arc, from a parameter to one that depends on it.
    pub fn arcs(&self) -> Vec<(usize, usize)> {
        let into = |to: usize| self.parents[to].iter().map(move |&from| (from, to));
        (0..self.sizes.len()).flat_map(into).collect()
    }

    /// Draws each parameter given its parents: probabilistic logic sampling.
    pub fn sample(&self, random: &mut Mt) -> Configuration {
        let mut drawn = vec![None; self.sizes.len()];
        (0..self.sizes.len()).map(|parameter| self.draw(parameter, &mut drawn, random)).collect()
    }

    /// The examples that agree on the parents count in full, and all examples together as one more.
    /// Among those, a draw at random counts as one. So no option is ever ruled out.
    fn draw(&self, parameter: usize, drawn: &mut [Option<usize>], random: &mut Mt) -> usize {
        if let Some(option) = drawn[parameter] {
            return option;
        }
        let mut alike = Vec::from_iter(self.examples);
        for &parent in &self.parents[parameter] {
            let option = self.draw(parent, drawn, random);
            alike.retain(|example| example[parent] == option);
        }
        let mut below =
            |count: usize| ((u64::from(random.next_u32()) * count as u64) >> 32) as usize;
        let has_parents = !self.parents[parameter].is_empty();
        let example = alike.get(below(alike.len() + 1)).copied().filter(|_| has_parents);
        let example = example.or_else(|| self.examples.get(below(self.examples.len() + 1)));
        let option = example.map_or_else(|| below(self.sizes[parameter]), |it| it[parameter]);
        *drawn[parameter].insert(option)
    }

    /// What an arc adds to the score, if it may be added.
    fn gain(&self, from: usize, to: usize) -> Option<f64> {
        let parents = &self.parents[to];
        let is_allowed =
            parents.len() < MOST_PARENTS && !parents.contains(&from) && !self.depends(from, to);
        is_allowed
            .then(|| self.score(to, &[&parents[..], &[from]].concat()) - self.score(to, parents))
    }

    /// Whether `parameter` is `other`, or depends on it through any arcs.
    fn depends(&self, parameter: usize, other: usize) -> bool {
        parameter == other || self.parents[parameter].iter().any(|&it| self.depends(it, other))
    }

    /// The logarithm of the K2 score of one parameter with these parents.
    fn score(&self, parameter: usize, parents: &[usize]) -> f64 {
        let row = |example: &Configuration| {
            (Vec::from_iter(parents.iter().map(|&parent| example[parent])), example[parameter])
        };
        let mut rows = Vec::from_iter(self.examples.iter().map(row));
        rows.sort_unstable();
        let options = self.sizes[parameter] as f64;
        let of_group = |group: &[(Vec<usize>, usize)]| {
            let counts = group.chunk_by(|a, b| a.1 == b.1).map(|same| same.len() as f64);
            lgamma(options) - lgamma(options + group.len() as f64)
                + counts.map(|count| lgamma(count + 1.0)).sum::<f64>()
        };
        rows.chunk_by(|a, b| a.0 == b.0).map(of_group).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The third parameter copies the first, and the second is independent of both.
    fn examples() -> Vec<Configuration> {
        (0..27).map(|n| vec![n % 3, n / 3 % 3, n % 3]).collect()
    }

    #[test]
    fn the_score_is_k2() {
        let examples = [vec![0, 0], vec![0, 0], vec![0, 1], vec![1, 1]];
        let network = Network { sizes: &[2, 2], examples: &examples, parents: Vec::new() };
        // 1!·2!·1!/4! where the parent is 0, times 1!·1!/2! where it is 1.
        assert!((network.score(1, &[0]).exp() - 1.0 / 24.0).abs() < 1e-12);
    }

    #[test]
    fn only_a_true_dependence_gets_an_arc_and_samples_follow_it() {
        let (examples, mut random) = (examples(), Mt::new(1));
        let network = Network::learn(&[3, 3, 3], &examples);
        assert!(matches!(network.arcs()[..], [(0, 2)] | [(2, 0)]), "{:?}", network.arcs());
        let samples = Vec::from_iter((0..1000).map(|_| network.sample(&mut random)));
        let copies = samples.iter().filter(|it| it[0] == it[2]).count();
        assert!((880..1000).contains(&copies), "{copies}");
    }
}
