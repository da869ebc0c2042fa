//! One pass over the paths, in the order of how many clauses they have yet to meet.

use super::clauses::Mask;
use super::legs::Legs;
use super::patterns::Pattern;
use crate::common::stop::Stop;

/// The sets of open clauses between two questions whether to stop.
const SETS_PER_STOP: usize = 32;

/// A path, of which only its last node, its length and its open clauses matter.
#[derive(Clone, Copy)]
struct Label {
    open: Mask,
    node: u16,
    length: f64,
    /// No tour that begins with it is shorter.
    bound: f64,
    /// The layer and the index of the label that it extends.
    parent: (u16, u32),
}

pub struct Pass {
    /// The shortest whole path that it found, with its length, if any is shorter than enough.
    pub best: Option<(Vec<usize>, f64)>,
    /// No path that it has dropped, for want of room or as too long, is shorter.
    pub least_dropped: f64,
}

/// Looks for a path that is shorter than `enough`, and keeps the `width` most promising labels of each
/// layer. `None` if the run has stopped.
pub fn pass(
    legs: &Legs,
    patterns: &[Pattern],
    clauses: usize,
    width: usize,
    enough: f64,
    stop: Stop,
) -> Option<Pass> {
    let mut layers = vec![Vec::<Label>::new(); clauses + 1];
    let open = Mask::MAX >> (Mask::BITS as usize - clauses);
    layers[clauses].push(Label {
        open,
        node: legs.ends[0] as u16,
        length: 0.0,
        bound: 0.0,
        parent: (0, 0),
    });
    let (mut arrivals, mut rests) = (vec![0.0; legs.nodes], vec![0.0; legs.nodes]);
    // A bound from here up is not among a layer's most promising.
    let mut limits = vec![enough; clauses + 1];
    for count in (1..=clauses).rev() {
        let (later, current) = layers.split_at_mut(count);
        narrow(&mut current[0], width, &mut limits[count]);
        current[0].shrink_to_fit();
        let mut first = 0;
        for (set, labels) in current[0].chunk_by(|a, b| a.open == b.open).enumerate() {
            ((set + 1) % SETS_PER_STOP > 0 || !stop()).then_some(())?;
            let open = labels[0].open;
            rests.fill(0.0);
            patterns.iter().for_each(|pattern| pattern.raise(open, &mut rests));
            arrivals.fill(f64::INFINITY);
            labels.iter().for_each(|label| label.extend(legs, &mut arrivals));
            for (node, (&length, rest)) in arrivals.iter().zip(&rests).enumerate() {
                let (bound, left) = (length + rest, open & !legs.meets[node]);
                if bound >= enough || left == open || bound >= limits[left.count_ones() as usize] {
                    continue;
                }
                let is_parent = |it: &Label| it.length + legs.from(it.node.into())[node] <= length;
                let parent =
                    first + labels.iter().position(is_parent).expect("a label has led here");
                let layer = left.count_ones() as usize;
                later[layer].push(Label {
                    open: left,
                    node: node as u16,
                    length,
                    bound,
                    parent: (count as u16, parent as u32),
                });
                if later[layer].len() > 2 * width {
                    narrow(&mut later[layer], width, &mut limits[layer]);
                }
            }
            first += labels.len();
        }
    }
    let whole = layers[0].iter().min_by(|a, b| a.bound.total_cmp(&b.bound));
    let best = whole.map(|last| (trace(&layers, last, legs.ends), last.bound));
    Some(Pass { best, least_dropped: limits.into_iter().fold(enough, f64::min) })
}

impl Label {
    /// Lowers the lengths with which each node is reached. A leg that passes a node of an open clause
    /// is left out, since the path that calls there is no longer.
    fn extend(&self, legs: &Legs, arrivals: &mut [f64]) {
        let onward = legs.from(self.node.into()).iter().zip(legs.passed_from(self.node.into()));
        for (known, (leg, passed)) in arrivals.iter_mut().zip(onward) {
            let length = self.length + leg;
            *known = if (length < *known) & (passed & self.open == 0) { length } else { *known };
        }
    }
}

/// Keeps the shortest of equal labels, and the `width` with the least bounds, sorted by their open
/// clauses. If any other is lost, the layer's `limit` falls to the least of their bounds.
fn narrow(labels: &mut Vec<Label>, width: usize, limit: &mut f64) {
    let sort = |labels: &mut Vec<Label>| {
        labels.sort_unstable_by_key(|it| {
            (u64::from(it.open) << 16 | u64::from(it.node), it.length.to_bits())
        });
    };
    sort(labels);
    labels.dedup_by_key(|label| (label.open, label.node));
    if labels.len() > width {
        let by_bound =
            |a: &Label, b: &Label| a.bound.total_cmp(&b.bound).then(b.length.total_cmp(&a.length));
        *limit = labels.select_nth_unstable_by(width, by_bound).1.bound;
        labels.truncate(width);
        sort(labels);
    }
}

fn trace(layers: &[Vec<Label>], last: &Label, ends: [usize; 2]) -> Vec<usize> {
    let parent = |it: &&Label| {
        (it.parent.0 > 0).then(|| &layers[usize::from(it.parent.0)][it.parent.1 as usize])
    };
    let mut nodes =
        Vec::from_iter(std::iter::successors(Some(last), parent).map(|it| usize::from(it.node)));
    nodes.reverse();
    nodes.extend((ends[0] != ends[1]).then_some(ends[1]));
    nodes
}
