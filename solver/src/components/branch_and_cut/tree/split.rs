//! Splitting the tree into parts, which other runs search.

use super::checkpoint::KIND;
use super::saved::Saved;
use super::state::Tree;
use super::subproblem::Subproblem;
use crate::common::checkpoint::{Checkpoint, Handover, Part, PartialCertificate};

/// Drains the open nodes if the host wants them split.
pub fn split_if_wanted(Tree { run, open_nodes, .. }: &Tree) {
    if run.host.parts_wanted(open_nodes.len()) > 0 {
        open_nodes.drain();
    }
}

/// Gives the host the nodes that are left, once the threads have stopped. `own` is the run's own
/// part, if it has one. If the host wants many more parts than there are nodes, it also gets up to
/// `most_scouts` without any.
pub fn hand_over(tree: &mut Tree, own: Option<&Checkpoint>, most_scouts: usize) {
    let (run, mut nodes) = (tree.run, tree.open_nodes.take_all());
    let piece = run.writer().and_then(|mut writer| writer.end_piece());
    let instance = own.map_or_else(|| run.instance.content_hash(), |own| own.instance.clone());
    let tour = run.incumbent();

    // The nodes are dealt out from the least bound up, so each part gets large and small subtrees.
    nodes.sort_by(|a, b| a.bound.total_cmp(&b.bound));
    let wanted = run.host.parts_wanted(nodes.len());
    let mut hands = vec![Vec::new(); wanted.max(1).min(nodes.len())];
    let turns = (0..hands.len()).chain((0..hands.len()).rev()).cycle();
    nodes.into_iter().zip(turns).for_each(|(node, hand)| hands[hand].push(node));
    let parts = hands.len();
    // Scouts leave half of the workers to the tree's next levels.
    hands.resize(parts.max(wanted / 2).min(parts + most_scouts), Vec::new());

    let part = |hand: Vec<Subproblem>| {
        let saved = if hand.is_empty() { Saved::default() } else { Saved::of(tree, &hand, parts) };
        let bound = |it: &Subproblem| tree.open_nodes.precision.lower_bound(it.bound, tour.cost());
        Part {
            checkpoint: Checkpoint {
                instance: instance.clone(),
                tour: tour.nodes().to_vec(),
                kind: KIND.into(),
                search: postcard::to_stdvec(&saved).expect("lists of numbers encode"),
                certificate: piece
                    .as_ref()
                    .map(|piece| PartialCertificate { bytes: Vec::new(), cases: piece.cases }),
                is_part: true,
            },
            lower_bound: hand.first().map_or(tour.cost(), bound),
            open_nodes: hand.len(),
        }
    };
    run.host.hand_over(Handover {
        parts: hands.into_iter().map(part).collect(),
        lower_bound: tree.open_nodes.lower_bound(),
        is_closed: tree.open_nodes.is_proved(),
        certificate: piece.map(|piece| piece.bytes),
    });
}
