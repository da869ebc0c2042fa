//! Random variable neighbourhood descent (Algorithm 6).

use rand::Rng;
use rand::seq::SliceRandom;

use super::{NodeExchange, NodeInsertion, OrOpt, SwapNodes, one_pass, untangle};
use crate::graph::Graph;
use crate::route::Route;
use crate::stop::Stop;

/// Searches the neighbourhoods in random order, starting over after each saving, until none helps.
pub fn rvnd(graph: &Graph, route: &mut Route, rng: &mut impl Rng, stop: Stop) {
    let mut neighbourhoods: [fn(&Graph, &mut Route, Stop) -> bool; 5] = [
        untangle,
        one_pass::<OrOpt>,
        one_pass::<NodeExchange>,
        one_pass::<NodeInsertion>,
        one_pass::<SwapNodes>,
    ];
    loop {
        neighbourhoods.shuffle(rng);
        let Some(pass) = neighbourhoods.iter().find(|pass| !stop() && pass(graph, route, stop))
        else {
            return;
        };
        while !stop() && pass(graph, route, stop) {}
    }
}
