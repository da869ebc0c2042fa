//! Saving the tree in a checkpoint, and going on from one.

use super::saved::Saved;
use super::state::Tree;
use crate::common::certificate::Record;
use crate::common::checkpoint::Checkpoint;
use crate::common::error::SolveError;
use crate::common::open_nodes::{Saver, restore};

/// Names these nodes in a checkpoint.
pub const KIND: &str = "cuts";

pub fn save_if_due(tree: &Tree, saver: &Saver) {
    saver.save_if_due(
        tree.run,
        KIND,
        || tree.open_nodes.nodes(),
        |nodes| Saved::of(tree, &nodes, 1),
    );
}

/// Replaces a new tree's root by the nodes of a checkpoint, if they fit, and begins the tree in the
/// certificate. The nodes of a part must fit.
pub fn begin(tree: &mut Tree, checkpoint: Option<&Checkpoint>) -> Result<(), SolveError> {
    let saved = checkpoint.and_then(|checkpoint| {
        restore(tree.run, KIND, checkpoint, |saved: &Saved| saved.fits(tree.problem))
    });
    if saved.is_none() && checkpoint.is_some_and(|checkpoint| checkpoint.is_part) {
        return Err(SolveError::UnfitPart);
    }
    if let Some(mut writer) = tree.run.writer() {
        match saved {
            Some(_) => writer.record(Record::Forget),
            None => {
                writer.begin(Record::Tours);
                writer.numbers([usize::from(!tree.problem.symmetric)]);
            }
        }
    }
    saved.into_iter().for_each(|saved| saved.restore(tree));
    Ok(())
}
