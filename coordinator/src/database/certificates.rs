//! Certificates: checking one without holding anything up, taking them out, and bringing them in.

use std::io::Cursor;
use std::time::{Duration, Instant};

use ftsp_model::{Instance, Status};
use ftsp_proof::{Limits, Verdict, states_family_order, with_family_order};
use ftsp_shared::blob;
use tokio::sync::oneshot;

use super::Database;
use crate::Error;

/// A check may share its core with a solver, and then gets little of it.
const TIME_LIMIT: Duration = Duration::from_secs(24 * 3600);
/// The niceness of the lowest scheduling priority.
const NICENESS: i32 = 19;

pub(crate) enum Outcome {
    Verified(Verdict),
    Rejected(String),
    Unchecked(String),
}

/// Checks a certificate against a stored instance, on a thread that yields to the solvers of `ftsp run`,
/// whose times it would falsify. The thread ends if the future is dropped.
pub(crate) async fn check_in_background(instance: Vec<u8>, certificate: Vec<u8>) -> Outcome {
    let (sender, receiver) = oneshot::channel();
    let check = move || {
        // Only Linux has a priority for each thread.
        if cfg!(target_os = "linux") {
            rustix::process::setpriority_process(None, NICENESS).ok();
        }
        let (started, mut limits) = (Instant::now(), Limits::default());
        let is_over = || sender.is_closed() || started.elapsed() > TIME_LIMIT;
        limits.is_over = &is_over;
        let verify =
            |instance: Instance| ftsp_proof::verify(&instance, Cursor::new(certificate), limits);
        let outcome = match blob::decode(&instance).map(verify) {
            Ok(Ok(verdict)) => Outcome::Verified(verdict),
            Ok(Err(rejection)) if rejection.is_false => Outcome::Rejected(rejection.to_string()),
            Ok(Err(rejection)) => Outcome::Unchecked(rejection.to_string()),
            Err(error) => Outcome::Unchecked(Error::Instance(error).to_string()),
        };
        sender.send(outcome).ok();
    };
    match std::thread::Builder::new().spawn(check) {
        Ok(_) => receiver.await.unwrap_or_else(|_| Outcome::Unchecked("the checker failed".into())),
        Err(error) => Outcome::Unchecked(format!("the checker could not start: {error}")),
    }
}

impl Database {
    /// The verified certificate with the highest bound, of the instance with exactly this name. It
    /// may be of another name with the same hash, so it states the order of its families.
    pub async fn certificate(&self, instance: &str) -> Result<Option<Vec<u8>>, Error> {
        let ranked = sqlx::query_scalar(
            "SELECT certificates.id FROM certificates JOIN instances USING (hash)
             WHERE name = $1 AND state = 'verified'
             ORDER BY is_optimal DESC, lower_bound DESC, length(certificates.data)",
        );
        for id in ranked.bind(instance).fetch_all(&self.pool).await? {
            if let Some(certificate) = self.in_stated_order(id).await? {
                return Ok(Some(certificate));
            }
        }
        Ok(None)
    }

    /// A job's certificate follows the order of that job's instance. Nothing tells the order of an
    /// imported one that states none, so it is checked against each stored instance of its hash.
    async fn in_stated_order(&self, id: i64) -> Result<Option<Vec<u8>>, Error> {
        let stored = sqlx::query_as(
            "SELECT data, job IS NULL, ARRAY(
                 SELECT DISTINCT instances.data FROM instances
                 WHERE hash = certificates.hash
                     AND (job IS NULL OR instances.id = (SELECT instance FROM jobs WHERE jobs.id = job)))
             FROM certificates WHERE id = $1",
        );
        let (data, is_imported, instances): (Vec<u8>, bool, Vec<Vec<u8>>) =
            stored.bind(id).fetch_one(&self.pool).await?;
        if states_family_order(&data) {
            return Ok(Some(data));
        }
        for stored in instances {
            let instance = blob::decode(&stored).map_err(Error::Instance)?;
            if !is_imported
                || matches!(check_in_background(stored, data.clone()).await, Outcome::Verified(..))
            {
                return Ok(Some(with_family_order(data, &instance)));
            }
        }
        Ok(None)
    }

    /// Keeps a certificate of the instance with exactly this name, with the `verdict` of its check.
    pub async fn import_certificate(
        &self,
        instance: &str,
        data: &[u8],
        verdict: &Verdict,
        source: &str,
    ) -> Result<(), Error> {
        let keep = sqlx::query(
            "INSERT INTO certificates (hash, source, state, data_key, data, lower_bound, is_optimal)
             SELECT hash, $2, 'verified', $3, $4, $5, $6 FROM instances
             WHERE name = $1 AND NOT EXISTS (
                 SELECT FROM certificates WHERE hash = instances.hash AND data_key = $3 AND state = 'verified')",
        );
        let keep = keep.bind(instance).bind(source.trim()).bind(blob::key(data)).bind(data);
        keep.bind(verdict.lower_bound)
            .bind(verdict.status == Status::Optimal)
            .execute(&self.pool)
            .await?;
        Ok(())
    }
}
