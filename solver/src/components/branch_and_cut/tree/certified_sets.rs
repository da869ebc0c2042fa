//! The sets of nodes in the certificate. Each is written once, as its difference from a similar one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::common::certificate::{CertificateWriter, Record};
use crate::components::branch_and_cut::model::cut::NodeSet;

/// A set is written against the most similar of this many sets before it. One of up to `SMALL_SET`
/// nodes is written in full, which is no longer than a reference.
const BASES: usize = 2_000;
const SMALL_SET: usize = 3;

/// A set that others may be written against, and its size.
type Base = Arc<(NodeSet, usize)>;

#[derive(Default)]
pub struct CertifiedSets {
    numbers: FxHashMap<NodeSet, usize>,
    bases: Vec<Base>,
    pub likenesses: Likenesses,
}

/// The most similar base of some new sets. Finding them takes long, so it is done without a lock.
#[derive(Default)]
pub struct Likenesses {
    /// How many bases there were. Those since have yet to be compared.
    compared: usize,
    likest: FxHashMap<NodeSet, Option<Base>>,
}

impl CertifiedSets {
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Returns the search for the likenesses of those `sets` that are new.
    pub fn prepare(&self, mut sets: Vec<NodeSet>) -> impl FnOnce() -> Likenesses + use<> {
        sets.retain(|set| !self.numbers.contains_key(set));
        let compared = self.bases.len();
        let bases = if sets.is_empty() { Vec::new() } else { self.latest(0).to_vec() };
        move || {
            let mut likenesses = Likenesses { compared, ..Likenesses::default() };
            for set in sets {
                likenesses.likest.entry(set).or_insert_with_key(|set| likest(set, &bases).cloned());
            }
            likenesses
        }
    }

    /// The bases that a set may use, without the first `skipped` of all.
    fn latest(&self, skipped: usize) -> &[Base] {
        let count = self.bases.len();
        &self.bases[skipped.min(count).max(count.saturating_sub(BASES))..]
    }

    /// Returns the number of a set, which it writes if it is new.
    pub fn number(&mut self, writer: &mut CertificateWriter, set: &NodeSet) -> usize {
        if let Some(&number) = self.numbers.get(set) {
            return number;
        }
        let base = match self.likenesses.likest.get(set) {
            Some(known) => likest(set, known.iter().chain(self.latest(self.likenesses.compared))),
            None => likest(set, self.latest(0)),
        };
        // A base that was found without the lock may have been forgotten since.
        let base = base.and_then(|base| self.numbers.get_key_value(&base.0));
        let (number, size) = (self.len(), set.count_ones(..));
        writer.record(Record::Set);
        writer.numbers([base.map_or(0, |(_, base_number)| number - base_number)]);
        let difference = base.map(|(base, _)| set ^ base);
        writer.rising(&Vec::from_iter(difference.as_ref().unwrap_or(set).ones()));
        self.bases.extend((size > SMALL_SET).then(|| Arc::new((set.clone(), size))));
        self.numbers.insert(set.clone(), number);
        number
    }
}

/// The base that differs least from `set`, and the latest of equals, if it saves anything.
fn likest<'b>(
    set: &NodeSet,
    bases: impl IntoIterator<Item = &'b Base, IntoIter: DoubleEndedIterator>,
) -> Option<&'b Base> {
    let size = set.count_ones(..);
    let (mut fewest, mut likest) = (size.checked_sub(SMALL_SET + 1)? + 1, None);
    for base in bases.into_iter().rev() {
        if size.abs_diff(base.1) < fewest && set.symmetric_difference_count(&base.0) < fewest {
            (fewest, likest) = (set.symmetric_difference_count(&base.0), Some(base));
        }
    }
    likest
}
