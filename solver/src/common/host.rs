//! How a running solver talks to its caller.

use ftsp_model::{Improvement, Tour};

use crate::common::checkpoint::{Checkpoint, Handover};

/// The caller's side of a run: a stop signal, a source of tours and a listener for bounds.
///
/// Any of the solver's threads may call these, and often, so they must return quickly. `()` is a
/// host that does nothing.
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

    /// The state from which P-B&C is to go on. It asks once, at the start. If that is a
    /// [`Part`](crate::Part), the run's lower bounds and its status speak of that part alone.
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

    /// How many other runs could start now, if this one had parts for them. Branch-and-cut then leaves
    /// its root sooner.
    fn waiting_runs(&self) -> usize {
        0
    }

    /// Into how many parts branch-and-cut should split so many open nodes, or 0 if it is to go on.
    /// It asks after each node. To split, it finishes the nodes in progress, asks again, and ends.
    fn parts_wanted(&self, open_nodes: usize) -> usize {
        let _ = open_nodes;
        0
    }

    /// Whether the run of a part should [`teach`](Self::teach) now. It asks after each node.
    fn lesson_due(&self) -> bool {
        false
    }

    /// Takes what this run has learned about branching and cuts, for the runs of the tree's other parts.
    fn teach(&self, lesson: Vec<u8>) {
        let _ = lesson;
    }

    /// What those runs have taught since the last call. A lesson may be lost, and no bound rests on one.
    fn lessons(&self) -> Vec<Vec<u8>> {
        Vec::new()
    }

    /// Takes what is left when a run splits, or when the run of a part ends for any reason.
    fn hand_over(&self, handover: Handover) {
        let _ = handover;
    }

    /// Whether P-B&C is to write a certificate of its final lower bound. It asks once, at the
    /// start. Of a checkpoint that holds no certificate it then takes only the tour.
    fn wants_certificate(&self) -> bool {
        false
    }

    /// Takes the certificate's next bytes. It is whole once `solve` has returned a tour.
    fn write_certificate(&self, bytes: &[u8]) {
        let _ = bytes;
    }

    /// All of those bytes so far, for a checkpoint to hold.
    fn certificate_so_far(&self) -> Option<Vec<u8>> {
        None
    }
}

impl Host for () {}
