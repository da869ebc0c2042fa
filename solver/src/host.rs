//! How a running solver talks to its caller.

use ftsp_model::{Improvement, Tour};

use crate::checkpoint::Checkpoint;

/// The caller's side of a run: a stop signal, a source of tours and a listener for bounds.
///
/// Any of the solver's threads may call these, and often, so they must return quickly. `()` is a host
/// that does nothing.
pub trait Host: Sync {
    /// Whether the run should end now, with the best that it has.
    fn should_stop(&self) -> bool {
        false
    }

    /// A tour found elsewhere, each to be handed over once. The first call comes before the search
    /// starts, which makes it a warm start.
    fn outside_tour(&self) -> Option<Tour> {
        None
    }

    /// A bound improved, `seconds` into the run. Calls never overlap, and come in order.
    fn improved(&self, seconds: f64, improvement: Improvement<'_>) {
        let _ = (seconds, improvement);
    }

    /// The state from which P-B&C is to go on. It asks once, at the start.
    fn resume(&self) -> Option<Checkpoint> {
        None
    }

    /// Whether P-B&C should [`save`](Self::save) now. It also asks when it stops without a proof.
    fn checkpoint_due(&self) -> bool {
        false
    }

    /// Takes the checkpoint that was due.
    fn save(&self, checkpoint: Checkpoint) {
        let _ = checkpoint;
    }
}

impl Host for () {}
