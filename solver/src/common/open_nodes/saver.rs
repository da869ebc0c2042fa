//! Saving a tree in a checkpoint, and restoring it.

use ftsp_model::{ContentHash, Front, Tour};
use parking_lot::Mutex;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::certificate::CertificateWriter;
use crate::common::checkpoint::Checkpoint;
use crate::common::run::Run;

/// Hands checkpoints to the host. It keeps the instance's hash, which is slow to compute.
#[derive(Default)]
pub struct Saver(Mutex<Option<ContentHash>>);

impl Saver {
    /// Saves a `kind` of search if the host wants that, unless another thread is doing so. Only
    /// `copy` runs under the certificate's lock, and `arrange` then makes what is saved of its nodes.
    pub fn save_if_due<Nodes, Saved: Serialize>(
        &self,
        run: &Run,
        kind: &str,
        copy: impl FnOnce() -> Nodes,
        arrange: impl FnOnce(Nodes) -> Saved,
    ) {
        if let Some(mut hash) = self.0.try_lock()
            && run.host.checkpoint_due()
        {
            let instance = hash.get_or_insert_with(|| run.instance.content_hash()).clone();
            let mut writer = run.writer();
            let (nodes, certificate) =
                (copy(), writer.as_mut().and_then(CertificateWriter::partial));
            drop(writer);
            let search = postcard::to_stdvec(&arrange(nodes)).expect("lists of numbers encode");
            // The incumbent is read after the nodes, so that it is no worse than any tour that
            // pruned one.
            let tour = run.incumbent().nodes().to_vec();
            let (kind, is_part) = (kind.into(), false);
            run.host.save(Checkpoint { instance, tour, kind, search, certificate, is_part });
        }
    }
}

/// Offers the run the tour of a checkpoint of its instance. Returns the search if it is of this
/// `kind` and `fits`, and the run's certificate then goes on from the checkpoint's.
pub fn restore<Saved: DeserializeOwned>(
    run: &Run,
    kind: &str,
    checkpoint: &Checkpoint,
    fits: impl FnOnce(&Saved) -> bool,
) -> Option<Saved> {
    let Checkpoint { instance, tour, search, certificate, .. } = checkpoint;
    if *instance != run.instance.content_hash() || Tour::new(run.instance, tour.clone()).is_err() {
        return None;
    }
    run.offer_nodes(tour.clone(), Front::Outside);
    let saved =
        (checkpoint.kind == kind).then(|| postcard::from_bytes(search).ok())?.filter(fits)?;
    if let Some(mut writer) = run.writer() {
        writer.resume(certificate.as_ref()?);
        checkpoint.is_part.then(|| writer.begin_piece());
    }
    Some(saved)
}
