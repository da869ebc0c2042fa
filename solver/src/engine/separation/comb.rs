//! Separation of blossoms and combs, after Letchford, Reinelt and Theis (2008).
//!
//! A blossom is violated when `Σ (1 − x)` over its teeth and `Σ x` over its handle's other crossing
//! links add up to less than 1. So handles are small cuts under the weights `min(x, 1 − x)`. A
//! blossom of a shrunk graph is a comb of the whole one.

use petgraph::unionfind::UnionFind;
use rand::Rng;
use rand::seq::SliceRandom;

use super::clusters::Clusters;
use super::components::groups;
use super::flow::Network;
use super::harvest::{Harvest, LEAST_VIOLATION};
use super::support::Support;
use crate::engine::model::cut::{Cut, Tooth, node_set};
use crate::engine::model::point::is_fractional;
use crate::ranking::{keep_least, least};

/// The graphs searched in a round: the whole one, then ever more shrunk ones. Deeper ones seldom
/// raise the bound.
const LEVELS: usize = 3;
/// The blossoms of one component are much alike, so only the best few are kept.
const MOST_PER_COMPONENT: usize = 3;
/// A comb's row is dense, and must be violated by more than another cut's.
const LEAST_COMB_VIOLATION: f64 = 0.01;

/// Looks for blossoms in the support graph, and again after each of some random partial shrinkings.
pub fn separate(support: &Support, harvest: &mut Harvest, rng: &mut impl Rng) {
    let mut clusters = Clusters::unshrunk(support);
    for _ in 0..LEVELS {
        find_blossoms(support, &clusters, harvest);
        let mut pairs = clusters.tight_links();
        pairs.shuffle(rng);
        let mut free = vec![true; clusters.members.len()];
        pairs.retain(|&(a, b)| {
            let taken = free[a] && free[b];
            (free[a], free[b]) = (free[a] && !taken, free[b] && !taken);
            taken
        });
        if pairs.is_empty() {
            return;
        }
        clusters = clusters.merge(support, &pairs);
    }
}

/// Tries each component of the fractional links as a handle, and then Gusfield's cuts within it.
fn find_blossoms(support: &Support, clusters: &Clusters, harvest: &mut Harvest) {
    let count = clusters.members.len();
    let fractional = || clusters.links.iter().filter(|link| is_fractional(link.2));
    let mut joined = UnionFind::new(count);
    for &(a, b, _) in fractional() {
        joined.union(a, b);
    }
    let mut network =
        Network::new(count, fractional().map(|&(a, b, value)| (a, b, value.min(1.0 - value))));
    let mut parents = vec![0; count];

    for component in groups(&joined, 0..count).iter().filter(|component| component.len() > 2) {
        let mut found = Vec::from_iter(Blossom::on(clusters, component));
        component.iter().for_each(|&cluster| parents[cluster] = component[0]);
        for &cluster in component[1..].iter().take_while(|_| !(harvest.stop)()) {
            let parent = parents[cluster];
            network.is_sink[parent] = true;
            if let Some(side) = network.cut_below(1.0 - LEAST_VIOLATION, &[(cluster, 1.0)]) {
                found.extend(Blossom::on(clusters, side));
                for &other in side {
                    if parents[other] == parent {
                        parents[other] = cluster;
                    }
                }
            }
            network.is_sink[parent] = false;
        }
        keep_least(&mut found, MOST_PER_COMPONENT, |blossom| -blossom.violation);
        for blossom in found {
            harvest.keep(blossom.cut(support, clusters), blossom.violation);
        }
    }
}

/// A violated blossom on clusters.
struct Blossom {
    handle: Vec<usize>,
    teeth: Vec<[usize; 2]>,
    violation: f64,
}

impl Blossom {
    /// Gives a handle its best teeth: the links above one half, give or take one to make them odd.
    fn on(clusters: &Clusters, handle: &[usize]) -> Option<Self> {
        let inside = node_set(clusters.members.len(), handle.iter().copied());
        let crossing: Vec<_> =
            clusters.links.iter().filter(|link| inside[link.0] != inside[link.1]).collect();
        let even = crossing.iter().filter(|link| link.2 > 0.5).count() % 2 == 0;
        let switched =
            least(0..crossing.len(), |link| (crossing[link].2 - 0.5).abs()).filter(|_| even);
        let excess = |cluster: usize| clusters.boundaries[cluster] - 2.0 * clusters.visits[cluster];

        let (mut teeth, mut violation) = (Vec::new(), 1.0);
        for (link, &&(a, b, value)) in crossing.iter().enumerate() {
            if (value > 0.5) == (switched == Some(link)) {
                violation -= value;
            } else if a == 0 && clusters.members[a].len() + clusters.members[b].len() > 2 {
                // A whole tour might fit in this tooth.
                return None;
            } else {
                teeth.push([a, b]);
                violation -= 1.0 - value + excess(a) + excess(b);
            }
        }
        (teeth.len() >= 3 && violation >= LEAST_COMB_VIOLATION).then(|| Self {
            handle: handle.to_vec(),
            teeth,
            violation,
        })
    }

    fn cut(&self, support: &Support, clusters: &Clusters) -> Cut {
        let set = |parts: &[usize]| node_set(support.graph.nodes, clusters.nodes_of(parts));
        let mut handle = set(&self.handle);
        support.fill_in(&mut handle);
        let tooth = |ends: &[usize; 2]| Tooth {
            set: set(ends),
            leaders: ends.map(|end| clusters.leaders[end]),
        };
        Cut::comb(handle, self.teeth.iter().map(tooth).collect())
    }
}
