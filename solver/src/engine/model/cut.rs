//! Valid inequalities, in one form that serves the undirected and the directed model.
//!
//! Where there is no depot, a set "without the depot" is one that
//! [every tour leaves](crate::graph::Graph::must_leave).

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

/// A set of nodes.
pub type NodeSet = FixedBitSet;

pub fn node_set(nodes: usize, members: impl IntoIterator<Item = usize>) -> NodeSet {
    let mut set = NodeSet::with_capacity(nodes);
    set.extend(members);
    set
}

/// A set that straddles a comb's handle. It holds the depot only if it is a pair.
pub struct Tooth {
    pub set: NodeSet,
    /// A member inside the handle and one outside it.
    pub leaders: [usize; 2],
}

/// The families of cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CutKind {
    /// CC (2.7): a set is entered if one of its nodes is visited.
    Connectivity,
    /// RFV (2.10): a set is entered if a family has too few members outside it.
    RoundedFamilyVisits,
    /// A set is entered to the extent that a family's visits outside it fall short.
    FamilyShare,
    /// A tour crosses a set's boundary an even number of times.
    Comb,
    /// A set is entered because a branch said so. It holds only below that branch.
    Branch,
    /// The twins of one place are entered at most once.
    SingleStop,
}

impl CutKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Connectivity => "connectivity",
            Self::RoundedFamilyVisits => "rounded-family-visits",
            Self::FamilyShare => "family-share",
            Self::Comb => "comb",
            Self::Branch => "branch",
            Self::SingleStop => "single-stop",
        }
    }
}

/// The inequality `weight · Σ x(δ(S)) + Σ a_i · y_i ≥ floor`, where δ(S) holds the edges that cross
/// the boundary of S in either direction. Its numbers are integers, so bounds can be exact.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cut<Set = NodeSet> {
    pub kind: CutKind,
    /// Above 0, except in a single-stop cut.
    pub weight: i32,
    /// The smaller side of each boundary, which may hold the depot. A single-stop cut has its twins.
    pub sets: Vec<Set>,
    /// Each node i with its a_i.
    pub visits: Vec<(usize, i32)>,
    pub floor: i32,
}

impl<Set> Cut<Set> {
    /// The same cut with its sets in another form.
    pub fn with_sets<Other>(&self, convert: impl Fn(&Set) -> Other) -> Cut<Other> {
        let Self { kind, weight, floor, .. } = *self;
        let (sets, visits) = (self.sets.iter().map(convert).collect(), self.visits.clone());
        Cut { kind, weight, sets, visits, floor }
    }
}

impl Cut {
    /// `x(δ(S)) ≥ 2·y_k`, for a node k in a set without the depot.
    pub fn connectivity(set: NodeSet, node: usize) -> Self {
        Self::new(CutKind::Connectivity, 1, vec![set], vec![(node, -2)], 0)
    }

    /// `x(δ(S)) ≥ 2`, for a set without the depot that must be entered.
    pub fn entered(kind: CutKind, set: NodeSet) -> Self {
        Self::new(kind, 1, vec![set], Vec::new(), 2)
    }

    /// `x(δ(S)) ≥ 2·(1 − y(W)/k)`, where a tour that avoids S visits at least k nodes of W.
    pub fn family_share(set: NodeSet, others: &[usize], count: usize) -> Self {
        let visits = others.iter().map(|&node| (node, 2)).collect();
        Self::new(CutKind::FamilyShare, count as i32, vec![set], visits, 2 * count as i32)
    }

    /// `−x(δ(P)) ≥ −2`, for the twins P of one place.
    pub fn single_stop(twins: NodeSet) -> Self {
        let kind = CutKind::SingleStop;
        Self { kind, weight: -1, sets: vec![twins], visits: Vec::new(), floor: -2 }
    }

    /// `x(δ(H)) + Σ (x(δ(T)) − 2·y_a − 2·y_b) ≥ 1 − t`, for an odd number t of teeth T with leaders
    /// a and b. No edge that crosses the handle H may lie within two teeth.
    ///
    /// Add to a tooth's term the tour's e crossings of H within it. The sum is at least −1, and
    /// that low only if e = 1. Were all so low, the tour would need one more crossing, to be even.
    pub fn comb(handle: NodeSet, teeth: Vec<Tooth>) -> Self {
        let floor = 1 - teeth.len() as i32;
        let visits = teeth.iter().flat_map(|tooth| tooth.leaders).map(|node| (node, -2)).collect();
        let sets = [handle].into_iter().chain(teeth.into_iter().map(|tooth| tooth.set)).collect();
        Self::new(CutKind::Comb, 1, sets, visits, floor)
    }

    fn new(
        kind: CutKind,
        weight: i32,
        mut sets: Vec<NodeSet>,
        mut visits: Vec<(usize, i32)>,
        floor: i32,
    ) -> Self {
        for set in sets.iter_mut().filter(|set| 2 * set.count_ones(..) > set.len()) {
            set.toggle_range(..);
        }
        visits.sort_unstable();
        Self { kind, weight, sets, visits, floor }
    }
}
