//! Valid inequalities, in one form that serves the undirected and the directed model.
//!
//! A cut rests on sets that [every tour leaves](Problem::excludes_tours). Each constructor checks
//! that, whatever point the LP gave.

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

use crate::common::problem::{Problem, Tier};

/// A set of nodes.
pub type NodeSet = FixedBitSet;

/// How a [stock cut](super::stock_cut) is derived.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Derivation<Set = NodeSet> {
    pub tier: Tier,
    pub divisor: u64,
    /// The nodes whose y is replaced by 1 − y for the rounding.
    pub complemented: Set,
    /// Whether the cut stores the complement of S.
    pub is_inverted: bool,
}

pub fn node_set(nodes: usize, members: impl IntoIterator<Item = usize>) -> NodeSet {
    let mut set = NodeSet::with_capacity(nodes);
    set.extend(members);
    set
}

/// The set or its complement, whichever is smaller. Both have the same boundary.
pub fn smaller_side(mut set: NodeSet) -> NodeSet {
    if 2 * set.count_ones(..) > set.len() {
        set.toggle_range(..);
    }
    set
}

/// A tooth of a comb or of a domino-parity cut: two sets that share no node.
pub struct Tooth {
    pub sides: [NodeSet; 2],
    /// A node of each side. If its family has one visit, it stands for all of those members in the
    /// side.
    pub leaders: [usize; 2],
}

/// The classes of cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum CutKind {
    /// Connectivity cut (CC, 2.7): a set is entered if one of its nodes is visited.
    Connectivity,
    /// Rounded family visits (RFV, 2.10): a set is entered if a family has too few members outside
    /// it.
    RoundedFamilyVisits,
    /// A set is entered to the extent that a family's visits outside it fall short.
    FamilyShare,
    /// A comb inequality, which holds because a tour crosses a set's boundary an even number of
    /// times.
    Comb,
    /// A comb generalised to teeth that overlap, or that the handle does not halve (Letchford,
    /// 2000).
    DominoParity,
    /// A branching constraint on how often a set is crossed. It holds only below its branch.
    Branch(Crossings),
    /// The twins of one place are entered at most once.
    SingleStop,
    /// A set is crossed if a node inside it and one outside are both visited.
    Pair,
    /// The visited nodes hold enough of a family, up to some price, or else there is a shortfall.
    Stock,
    /// The same for the nodes outside a set, unless the set is entered.
    StockOutside,
}

/// What a branch says of how often a tour crosses the boundary of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Crossings {
    /// No constraint. Strong branching adds such a row, and then varies its bounds.
    Any,
    AtLeastTwo,
    AtLeastFour,
    AtMostTwo,
}

impl CutKind {
    /// Whether cuts of this kind hold only in a subtree.
    pub fn is_local(self) -> bool {
        matches!(self, Self::Branch(_))
    }

    /// The kind's name in a run's statistics.
    pub fn name(self) -> &'static str {
        match self {
            Self::Connectivity => "connectivity",
            Self::RoundedFamilyVisits => "rounded-family-visits",
            Self::FamilyShare => "family-share",
            Self::Comb => "comb",
            Self::DominoParity => "domino-parity",
            Self::Branch(_) => "branch",
            Self::SingleStop => "single-stop",
            Self::Pair => "pair",
            Self::Stock => "stock",
            Self::StockOutside => "stock-outside",
        }
    }
}

/// The inequality `weight · Σ x(δ(S)) + Σ a_i · y_i ≥ rhs`, where δ(S) holds the edges that cross
/// the boundary of S in either direction. Its numbers are integers, so bounds can be exact.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cut<Set = NodeSet> {
    pub kind: CutKind,
    /// This is positive, except in a cut that limits crossings from above.
    pub weight: i32,
    /// The sets S. The first is stored as the smaller side of its boundary, and any others are
    /// teeth.
    pub sets: Vec<Set>,
    /// In a domino-parity cut, one side of each tooth. These give some edges a
    /// [surcharge](Cut::surcharge).
    pub sides: Vec<Set>,
    /// The leaders of each tooth, in order.
    pub leaders: Vec<[u16; 2]>,
    /// Each node i with its a_i.
    pub visits: Vec<(usize, i32)>,
    pub rhs: i32,
    /// This is present in a [stock cut](super::stock_cut), which also has twice a shortfall on its
    /// left.
    pub derivation: Option<Box<Derivation<Set>>>,
}

impl<Set> Cut<Set> {
    /// The same cut with its sets in another form.
    pub fn with_sets<Other>(&self, convert: impl Fn(&Set) -> Other) -> Cut<Other> {
        let Self { kind, weight, rhs, .. } = *self;
        let [sets, sides] =
            [&self.sets, &self.sides].map(|sets| sets.iter().map(&convert).collect());
        Cut {
            kind,
            weight,
            sets,
            sides,
            leaders: self.leaders.clone(),
            visits: self.visits.clone(),
            rhs,
            derivation: self.derivation.as_ref().map(|own| {
                let Derivation { tier, divisor, is_inverted, .. } = **own;
                let complemented = convert(&own.complemented);
                Box::new(Derivation { tier, divisor, complemented, is_inverted })
            }),
        }
    }
}

impl Cut {
    /// `x(δ(S)) ≥ 2·y_k`, for a node k in S.
    pub fn connectivity(problem: &Problem, set: NodeSet, node: usize) -> Option<Self> {
        (set[node] && problem.excludes_tours(&set))
            .then(|| Self::new(CutKind::Connectivity, 1, vec![set], vec![(node, -2)], 0))
    }

    /// `x(δ(S)) ≥ 2·(y_i + y_k − 1)`, for a node i in S and a node k outside. It serves where either
    /// side could hold a tour.
    pub fn pair(set: NodeSet, [inside, outside]: [usize; 2]) -> Option<Self> {
        let visits = vec![(inside, -2), (outside, -2)];
        (set[inside] && !set[outside]).then(|| Self::new(CutKind::Pair, 1, vec![set], visits, -2))
    }

    /// `x(δ(S)) ≥ 2`, for a set that must be entered.
    pub fn entered(problem: &Problem, kind: CutKind, set: NodeSet) -> Option<Self> {
        problem.excludes_tours(&set).then(|| Self::new(kind, 1, vec![set], Vec::new(), 2))
    }

    /// `x(δ(S)) ≥ 2·(1 − y(W)/k)`, where a tour that avoids S visits at least k nodes of W.
    pub fn family_share(
        problem: &Problem,
        set: NodeSet,
        others: &[usize],
        count: usize,
    ) -> Option<Self> {
        let (visits, count) = (others.iter().map(|&node| (node, 2)).collect(), count as i32);
        problem
            .excludes_tours(&set)
            .then(|| Self::new(CutKind::FamilyShare, count, vec![set], visits, 2 * count))
    }

    /// The constraint of a branch on `x(δ(S))`.
    pub fn branch(set: NodeSet, crossings: Crossings) -> Self {
        let (weight, rhs) = match crossings {
            Crossings::Any => (1, 0),
            Crossings::AtLeastTwo => (1, 2),
            Crossings::AtLeastFour => (1, 4),
            Crossings::AtMostTwo => (-1, -2),
        };
        Self::new(CutKind::Branch(crossings), weight, vec![set], Vec::new(), rhs)
    }

    /// `−x(δ(S)) ≥ −2`, for the twins of one place.
    pub fn single_stop(twins: NodeSet) -> Self {
        Self::new(CutKind::SingleStop, -1, vec![twins], Vec::new(), -2)
    }

    /// `x(F) + Σ (x(δ(T)) + x(A : B) − 2·y(A') − 2·y(B')) ≥ 1 − t`, for an odd number t of teeth T
    /// with sides A and B and leaders A' and B'. F holds the edges that lie in an odd number of
    /// δ(H) and the sets A : B. If the teeth are apart and H halves each, F and those sets make up
    /// δ(H): a comb.
    ///
    /// A tooth's term is at least −1, and that low only if the tour has one edge in A : B. Were all
    /// so low, the tour would need an edge of F, to cross δ(H) an even number of times.
    pub fn comb(problem: &Problem, handle: NodeSet, mut teeth: Vec<Tooth>) -> Option<Self> {
        // A certificate holds no more teeth than this.
        (teeth.len() < 4 * problem.nodes).then_some(())?;
        teeth.sort_by_key(|tooth| tooth.sides[0].minimum().min(tooth.sides[1].minimum()));
        let (mut rhs, mut visits) = (1 - teeth.len() as i32, Vec::new());
        let (mut sets, mut taken, mut is_comb) = (vec![handle], node_set(problem.nodes, []), true);
        for Tooth { sides, leaders } in &teeth {
            for (side, &leader) in sides.iter().zip(leaders) {
                side[leader].then_some(())?;
                match problem.alternatives(leader) {
                    Some(members) if members.iter().all(|&node| side[node]) => rhs += 2,
                    Some(members) => visits
                        .extend(members.iter().filter(|&&node| side[node]).map(|&node| (node, -2))),
                    None => visits.push((leader, -2)),
                }
            }
            let set = &sides[0] | &sides[1];
            (sides[0].is_disjoint(&sides[1]) && problem.excludes_tours(&set)).then_some(())?;
            is_comb &= taken.is_disjoint(&set) && sides.contains(&(&set & &sets[0]));
            taken.union_with(&set);
            sets.push(set);
        }
        let is_odd = teeth.len() % 2 == 1;
        let kind = if is_comb { CutKind::Comb } else { CutKind::DominoParity };
        let leaders = teeth
            .iter()
            .map(|Tooth { leaders: [a, b], .. }| [*a.min(b) as u16, *a.max(b) as u16])
            .collect();
        let sides = teeth
            .into_iter()
            .filter(|_| !is_comb)
            .map(|Tooth { sides: [a, b], .. }| a.min(b))
            .collect();
        is_odd.then(|| Self { sides, leaders, ..Self::new(kind, 1, sets, visits, rhs) })
    }

    fn new(
        kind: CutKind,
        weight: i32,
        mut sets: Vec<NodeSet>,
        mut visits: Vec<(usize, i32)>,
        rhs: i32,
    ) -> Self {
        sets[0] = smaller_side(std::mem::take(&mut sets[0]));
        visits.sort_unstable();
        Self {
            kind,
            weight,
            sets,
            sides: Vec::new(),
            leaders: Vec::new(),
            visits,
            rhs,
            derivation: None,
        }
    }

    /// For each tooth, a set that holds one of its sides and nothing of the other.
    pub fn halves(&self) -> impl Iterator<Item = &NodeSet> {
        (1..self.sets.len()).map(|tooth| self.sides.get(tooth - 1).unwrap_or(&self.sets[0]))
    }

    /// Half of the amount by which an edge's coefficient in a domino-parity cut exceeds its
    /// crossings of the sets.
    #[inline]
    pub fn surcharge(&self, from: usize, to: usize) -> usize {
        let splits = |(side, tooth): (&NodeSet, &NodeSet)| {
            side[from] != side[to] && tooth[from] && tooth[to]
        };
        let splits = self.sides.iter().zip(&self.sets[1..]).filter(|&pair| splits(pair)).count();
        (splits + usize::from(self.sets[0][from] == self.sets[0][to])) / 2
    }

    /// Lists the surcharges of a sparse graph. `edges` gives the edges at a node, each as its other
    /// end and a key by which the result names it.
    pub fn surcharges<Key, Edges>(&self, edges: impl Fn(usize) -> Edges) -> Vec<(Key, usize)>
    where
        Edges: Iterator<Item = (usize, Key)>,
    {
        let mut surcharges = Vec::new();
        for (index, (side, tooth)) in self.sides.iter().zip(&self.sets[1..]).enumerate() {
            for from in side.ones() {
                for (to, key) in edges(from).filter(|&(to, _)| tooth[to] && !side[to]) {
                    let mut earlier = self.sides[..index].iter().zip(&self.sets[1..]);
                    if !earlier
                        .any(|(side, tooth)| side[from] != side[to] && tooth[from] && tooth[to])
                    {
                        surcharges.push((key, self.surcharge(from, to)));
                    }
                }
            }
        }
        surcharges
    }
}
