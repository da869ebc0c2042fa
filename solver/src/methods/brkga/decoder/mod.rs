//! From random keys to a tour (section 3.6.1).

mod insertion;
mod key_order;

use self::insertion::{Insertion, Pick};
use self::key_order::KeyOrder;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::stop::Stop;
use crate::components::local_search::untangle;

/// The five decoders. All visit the customers that the first one chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    /// Dec1 (Algorithm 7).
    KeyOrder,
    /// Dec2: Dec1, then one pass of 2-opt or 3-opt (Algorithms 8 and 9).
    OnePass,
    /// Dec3 (Algorithm 10).
    CheapestInsertion,
    /// Dec4 (Algorithm 11).
    FarthestInsertion,
    /// Dec5.
    NearestInsertion,
}

impl Decoder {
    pub const ALL: [Self; 5] = [
        Self::KeyOrder,
        Self::OnePass,
        Self::CheapestInsertion,
        Self::FarthestInsertion,
        Self::NearestInsertion,
    ];

    /// The decoder in whose equal part of [0, 1) the key lies.
    fn picked_by(key: f32, decoders: &[Self]) -> Self {
        decoders[((key * decoders.len() as f32) as usize).min(decoders.len() - 1)]
    }
}

/// The memory that one thread decodes in.
pub struct Workspace<'a> {
    problem: &'a Problem<'a>,
    decoders: &'static [Decoder],
    key_order: KeyOrder,
    insertion: Insertion,
    route: Route,
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &'a Problem<'a>, decoders: &'static [Decoder]) -> Self {
        let (key_order, insertion) = Default::default();
        Self { problem, decoders, key_order, insertion, route: Route::new(problem, &[0]) }
    }

    /// The tour of `keys`; after `stop`, perhaps only the first decoder's.
    pub fn decode(&mut self, keys: &[f32], stop: Stop) -> &Route {
        let problem = self.problem;
        let decoder = Decoder::picked_by(keys[keys.len() - 1], self.decoders);
        let chosen = self.key_order.choose(problem, keys);
        let pick = match decoder {
            Decoder::KeyOrder | Decoder::OnePass => None,
            Decoder::CheapestInsertion => Some(Pick::Next),
            Decoder::FarthestInsertion => Some(Pick::Farthest),
            Decoder::NearestInsertion => Some(Pick::Nearest),
        };
        let inserted = pick.and_then(|pick| self.insertion.build(problem, chosen, pick, stop));
        self.route.assign(problem, inserted.unwrap_or(chosen));
        if decoder == Decoder::OnePass {
            untangle(problem, &mut self.route, stop);
        }
        &self.route
    }
}

#[cfg(test)]
mod tests {
    use ftsp_model::Tour;
    use proptest::prelude::*;

    use super::*;
    use crate::methods::brkga::chromosome::Chromosome;
    use crate::testing::{NEVER, cases, on_a_line, problem_of, rng, tiny_instance};

    #[test]
    fn the_keys_of_figure_3_16_give_its_route() {
        let instance = on_a_line(&[(3, 2); 3]);
        let problem = problem_of(&instance);
        let keys = [0.37, 0.05, 0.66, 0.15, 0.44, 0.25, 0.89, 0.52, 0.78, 0.18];
        let route = Workspace::new(&problem, &Decoder::ALL).decode(&keys, NEVER).nodes_from_depot();
        assert_eq!(route, [0, 2, 4, 6, 1, 8, 9]);
    }

    #[test]
    fn the_last_key_picks_the_decoder() {
        let picked =
            [0.18, 0.21, 0.45, 0.79, 0.99].map(|key| Decoder::picked_by(key, &Decoder::ALL));
        assert_eq!(picked, Decoder::ALL);
        assert_eq!(Decoder::picked_by(0.99, &Decoder::ALL[..1]), Decoder::KeyOrder);
    }

    #[test]
    fn insertion_decoders_go_straight_out_and_back_on_a_line() {
        let instance = on_a_line(&[(9, 9)]);
        let problem = problem_of(&instance);
        for decoder_key in [0.5, 0.7, 0.9] {
            let keys = [0.37, 0.05, 0.66, 0.15, 0.44, 0.25, 0.89, 0.52, 0.78, decoder_key];
            assert_eq!(Workspace::new(&problem, &Decoder::ALL).decode(&keys, NEVER).cost(), 18.0);
        }
    }

    #[test]
    fn a_long_insertion_gives_way_to_the_key_order_when_the_run_ends() {
        let instance = on_a_line(&[(600, 600)]);
        let problem = problem_of(&instance);
        let mut workspace = Workspace::new(&problem, &Decoder::ALL);
        let mut member = Chromosome::blank(problem.nodes);
        member.randomise(&mut rng(1));
        let mut cost = |decoder_key, stop: Stop| {
            member.keys[600] = decoder_key;
            workspace.decode(&member.keys, stop).cost()
        };
        for decoder_key in [0.5, 0.7, 0.9] {
            assert_eq!(cost(decoder_key, &|| true), cost(0.0, NEVER));
            assert_eq!(cost(decoder_key, NEVER), 1200.0);
        }
    }

    proptest! {
        #![proptest_config(cases(500))]

        #[test]
        fn any_keys_decode_to_a_tour_that_encodes_back(instance in tiny_instance(), seed: u64) {
            let (problem, mut rng) = (problem_of(&instance), rng(seed));
            let mut workspace = Workspace::new(&problem, &Decoder::ALL);
            let mut member = Chromosome::blank(problem.nodes);
            member.randomise(&mut rng);
            let nodes = workspace.decode(&member.keys, NEVER).nodes_from_depot();
            prop_assert!(Tour::new(&instance, nodes.clone()).is_ok());
            member.encode(&problem, &nodes, &mut rng);
            prop_assert_eq!(workspace.decode(&member.keys, NEVER).nodes_from_depot(), nodes);
        }
    }
}
