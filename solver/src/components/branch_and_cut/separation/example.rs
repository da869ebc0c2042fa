//! A separator that tries each customer together with its nearest neighbours.

use rand::rngs::SmallRng;

use super::separator::{Round, Separator};
use super::store::SeparationStore;

/// Proposes the sets that grow from a customer by one neighbour at a time.
pub struct NearestSets {
    pub most_neighbours: usize,
}

impl Separator for NearestSets {
    fn separate(&mut self, round: &Round, store: &mut SeparationStore, _: &mut SmallRng) {
        let support = round.support;
        for customer in support.customers() {
            let nearest_first = support.problem.successors(customer);
            let neighbours = nearest_first.filter(|node| !support.root.contains(node));
            let mut set = vec![customer];
            for neighbour in neighbours.take(self.most_neighbours) {
                set.push(neighbour);
                store.consider(&set);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Parameters;
    use proptest::prelude::*;

    use super::*;
    use crate::components::branch_and_cut::model::cut::node_set;
    use crate::components::branch_and_cut::model::edge::Edge;
    use crate::components::branch_and_cut::model::point::Point;
    use crate::components::branch_and_cut::model::restrictions::Restrictions;
    use crate::components::branch_and_cut::separation::{Hints, Separation, Support};
    use crate::testing::*;

    #[test]
    fn it_cuts_off_two_triangles_that_are_joined_by_halves() {
        let instance = on_a_line(&[(5, 5)]);
        let problem = problem_of(&instance);
        let wholes = [(0, 1), (1, 2), (3, 4), (4, 5)].map(|ends| (ends, 1.0));
        let halves = [(0, 2), (3, 5), (2, 3), (0, 5)].map(|ends| (ends, 0.5));
        let edge = |((from, to), value)| (Edge::new(&problem, from, to), value);
        let edges = wholes.into_iter().chain(halves).map(edge).collect();
        let (point, restrictions) = (
            Point { visits: vec![1.0; 6], edges, ..Point::default() },
            Restrictions::of_root(&problem),
        );
        let support = Support::new(&problem, &point, &restrictions);

        let mut separation = Separation::new(&Parameters::default());
        separation.separators = vec![Box::new(NearestSets { most_neighbours: 2 })];
        let cuts = separation.separate(&support, Hints::default(), &mut rng(1), NEVER);
        assert_eq!(cuts.len(), 1);
        assert_eq!((&cuts[0].sets[0], support.violation(&cuts[0])), (&node_set(6, [3, 4, 5]), 1.0));
    }

    proptest! {
        #![proptest_config(cases(200))]

        #[test]
        fn the_tree_proves_the_optimum_with_it(instance in instance_of(9..=14)) {
            prop_assume!(instance.visits() >= 2);
            let mut separation = Separation::new(&Parameters::default());
            separation.separators.insert(0, Box::new(NearestSets { most_neighbours: 5 }));
            assert_proves(&tree_alone(&instance, separation), &instance, held_karp(&instance));
        }
    }

    #[test]
    fn the_guide_shows_this_file() {
        let (code, _tests) = include_str!("example.rs").split_once("\n#[cfg(test)]").unwrap();
        assert!(include_str!("../../../../../CONTRIBUTING.md").contains(code));
    }
}
