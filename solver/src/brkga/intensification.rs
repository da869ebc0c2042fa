//! Local search and perturbation in the elite's communities (sections 3.4 and 3.5).

use ftsp_model::Front;
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::communities::communities;
use super::plan::Plan;
use super::population::{Population, bias};
use super::q_learning::Parameters;
use crate::lns::{Annealer, Schedule};
use crate::local_search::rvnd;
use crate::route::Route;

/// Searches from each community's best unsearched member and perturbs the others, except the best
/// of the population. Returns the number of searches.
pub fn intensify(
    population: &mut Population,
    plan: &Plan,
    parameters: Parameters,
    rng: &mut impl Rng,
) -> u64 {
    let (run, graph) = (population.run, population.graph);
    if run.should_stop() {
        return 0;
    }
    let mut starts = Vec::new();
    for community in communities(&population.members[..parameters.elite()], rng) {
        let start = community.iter().copied().find(|&member| !population.members[member].searched);
        starts.extend(start.map(|member| (member, rng.random::<u64>())));
        for &member in community.iter().filter(|&&member| member != 0 && Some(member) != start) {
            population.members[member].perturb(bias(parameters), rng);
        }
    }

    let search = |&(member, seed): &(usize, u64)| -> Option<Route> {
        if run.should_stop() {
            return None;
        }
        let mut rng = SmallRng::seed_from_u64(seed);
        let mut route = population.workspace().decode(&population.members[member].keys).clone();
        rvnd(graph, &mut route, &mut rng, || run.should_stop());
        if plan.moves_per_node > 0 {
            let schedule = Schedule::reheat(plan.moves_per_node * graph.nodes as u64);
            route = Annealer::new(graph, rng).anneal(run, &route, schedule);
        }
        Some(route)
    };
    let routes: Vec<_> = starts.par_iter().with_max_len(1).map(search).collect();

    let mut searches = 0;
    for (&(member, _), route) in starts.iter().zip(routes) {
        let Some(route) = route else { continue };
        run.offer(&route, Front::Search);
        if plan.writes_back {
            population.members[member].encode(&route.nodes_from_depot(), rng);
        }
        population.members[member].searched = true;
        searches += 1;
    }
    population.evaluate();
    searches
}
