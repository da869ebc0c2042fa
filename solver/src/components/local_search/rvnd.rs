//! Random variable neighbourhood descent (Algorithm 6).

use rand::Rng;
use rand::seq::SliceRandom;

use super::moves::one_pass;
use super::node_exchange::NodeExchange;
use super::node_insertion::NodeInsertion;
use super::or_opt::OrOpt;
use super::swap_nodes::SwapNodes;
use super::three_opt::ThreeOpt;
use super::two_opt::TwoOpt;
use crate::common::problem::Problem;
use crate::common::route::Route;
use crate::common::stop::Stop;

/// Searches the neighbourhoods in random order, starting over after each saving, until none helps.
pub fn rvnd(problem: &Problem, route: &mut Route, rng: &mut impl Rng, stop: Stop) {
    let mut neighbourhoods: [fn(&Problem, &mut Route, Stop) -> bool; 5] = [
        untangle,
        one_pass::<OrOpt>,
        one_pass::<NodeExchange>,
        one_pass::<NodeInsertion>,
        one_pass::<SwapNodes>,
    ];
    loop {
        neighbourhoods.shuffle(rng);
        let Some(pass) = neighbourhoods.iter().find(|pass| !stop() && pass(problem, route, stop))
        else {
            return;
        };
        while !stop() && pass(problem, route, stop) {}
    }
}

/// One pass of 2-opt, or of 3-opt where reversing a stretch would change its cost.
pub fn untangle(problem: &Problem, route: &mut Route, stop: Stop) -> bool {
    if problem.symmetric {
        one_pass::<TwoOpt>(problem, route, stop)
    } else {
        one_pass::<ThreeOpt>(problem, route, stop)
    }
}
