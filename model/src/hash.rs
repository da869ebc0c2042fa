//! An instance's identity: the hash of its content.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::limits::MAX_MATRIX_NODES;
use crate::{Costs, End, Instance, Order, OrderLine, Shape};

/// A SHA-256 digest. It is shown, parsed and serialised as 64 hexadecimal digits.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct ContentHash(String);

impl ContentHash {
    /// The 64 digits, in lower case.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for ContentHash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// Text that is not a [`ContentHash`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a content hash is 64 hexadecimal digits")]
#[non_exhaustive]
pub struct InvalidHash;

impl FromStr for ContentHash {
    type Err = InvalidHash;

    fn from_str(text: &str) -> Result<Self, InvalidHash> {
        let digits = 2 * Sha256::output_size();
        let valid = text.len() == digits && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        valid.then(|| Self(text.to_ascii_lowercase())).ok_or(InvalidHash)
    }
}

impl TryFrom<String> for ContentHash {
    type Error = InvalidHash;

    fn try_from(text: String) -> Result<Self, InvalidHash> {
        text.parse()
    }
}

impl Instance {
    /// Hashes the shape, the families in whatever order they were listed, and every cost. A matrix
    /// and the coordinates it was computed from have the same hash, on every platform.
    ///
    /// That takes quadratic time. Above 5,000 nodes there can be no matrix to agree
    /// with, so the metric and the coordinates are hashed in place of the costs.
    pub fn content_hash(&self) -> ContentHash {
        let mut hasher = Sha256::new();
        hash_shape(self, &mut hasher);
        match self.order() {
            Some(order) => hash_order(self.nodes(), order, &mut hasher),
            None => hash_families(self, &mut hasher),
        }
        match self.costs() {
            Costs::Points(metric, points) if self.nodes() > MAX_MATRIX_NODES => {
                hasher.update(metric.to_string());
                hash_reals(points.iter().flatten().copied(), &mut hasher);
            }
            Costs::Aisles(cross_aisles, points) if self.nodes() > MAX_MATRIX_NODES => {
                hasher.update("aisles");
                hash_reals(points.iter().flatten().chain(cross_aisles).copied(), &mut hasher);
            }
            _ => hash_costs(self, &mut hasher),
        }
        ContentHash(format!("{:x}", hasher.finalize()))
    }
}

/// A round trip from the depot adds nothing. Its bytes then start with its number of nodes, which is
/// far below any that these tags could spell.
fn hash_shape(instance: &Instance, hasher: &mut Sha256) {
    let shape = instance.shape();
    if shape != Shape::default() {
        hasher.update("route shape");
        let end = match shape.end {
            End::Start => [0, 0],
            End::At(node) => [1, node],
            End::Anywhere => [2, 0],
        };
        hash_words([shape.depot.into()].into_iter().chain(end), hasher);
    }
    if instance.has_twins() {
        hasher.update("twin nodes");
        let anywhere = &instance.all_twins().anywhere;
        let firsts = (0..instance.nodes()).map(|node| instance.twins(node).start);
        let counts = [instance.nodes(), anywhere.len()];
        hash_words(counts.into_iter().chain(firsts).chain(anywhere.iter().copied()), hasher);
    }
}

fn hash_families(instance: &Instance, hasher: &mut Sha256) {
    let mut families = instance.families().to_vec();
    families.iter_mut().for_each(|family| family.members.sort_unstable());
    families.sort_unstable_by(|a, b| (&a.members, a.visits).cmp(&(&b.members, b.visits)));
    let mut words = vec![instance.nodes(), families.len()];
    for family in families {
        words.extend([family.members.len(), family.visits]);
        words.extend(family.members);
    }
    hash_words(words, hasher);
}

/// The rate is part of each cost, except where the coordinates are hashed in their place.
fn hash_order(nodes: usize, order: &Order, hasher: &mut Sha256) {
    hasher.update("order in pieces");
    hash_words([nodes, order.lines.len()], hasher);
    let mut keys = Vec::from_iter(order.lines.iter().map(OrderLine::key));
    keys.sort_unstable();
    keys.iter().flatten().for_each(|word| hasher.update(word.to_le_bytes()));
    hash_reals((nodes > MAX_MATRIX_NODES).then_some(order.rate).into_iter(), hasher);
}

/// Hashes the costs row by row: those below the diagonal, when the others mirror them.
fn hash_costs(instance: &Instance, hasher: &mut Sha256) {
    let symmetric = instance.is_symmetric();
    hasher.update(if symmetric { "symmetric" } else { "asymmetric" });
    for from in 0..instance.nodes() {
        let columns = 0..if symmetric { from } else { instance.nodes() };
        hash_reals(columns.filter(|&to| to != from).map(|to| instance.cost(from, to)), hasher);
    }
}

fn hash_words(words: impl IntoIterator<Item = usize>, hasher: &mut Sha256) {
    words.into_iter().for_each(|word| hasher.update((word as u64).to_le_bytes()));
}

fn hash_reals(values: impl Iterator<Item = f64>, hasher: &mut Sha256) {
    // Adding zero turns negative zero into zero.
    hasher.update(values.flat_map(|value| (value + 0.0).to_le_bytes()).collect::<Vec<u8>>());
}
