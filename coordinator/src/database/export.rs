//! A campaign as it stands at one moment, as an archive.

use futures::TryStreamExt;
use sqlx::Connection;
use sqlx::types::Json;

use super::{CampaignId, Database};
use crate::Error;
use crate::archive::Writer;
use crate::archive::manifest::{FORMAT, JobEntry, Manifest, SolverEntry};

impl Database {
    /// The bytes of an [`Archive`](crate::Archive) of a campaign, finished or not.
    pub async fn export(&self, campaign: CampaignId) -> Result<Vec<u8>, Error> {
        let mut connection = self.pool.acquire().await?;
        let mut moment =
            connection.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
        let head = sqlx::query_scalar(
            "SELECT to_jsonb(campaigns) || jsonb_build_object('format', $2, 'solvers', '[]'::jsonb, 'instances', ARRAY(
                 SELECT jsonb_build_object('name', name, 'data', data_key, 'presentation', presentation)
                 FROM instances WHERE id IN (SELECT instance_id FROM named_jobs WHERE campaign_id = $1)
                 ORDER BY id))
             FROM campaigns WHERE id = $1",
        );
        let Json::<Manifest>(mut manifest) =
            head.bind(campaign).bind(i64::from(FORMAT)).fetch_one(&mut *moment).await?;
        let solvers = sqlx::query_as(
            r#"SELECT id, to_jsonb(solvers) || '{"jobs": []}' FROM solvers WHERE campaign = $1 ORDER BY id"#,
        );
        let solvers: Vec<(i32, Json<SolverEntry>)> =
            solvers.bind(campaign).fetch_all(&mut *moment).await?;
        for (id, Json(solver)) in solvers {
            let jobs = sqlx::query_scalar(include_str!("queries/export_jobs.sql")).bind(id);
            let jobs: Vec<Json<JobEntry>> = jobs.fetch_all(&mut *moment).await?;
            manifest
                .solvers
                .push(SolverEntry { jobs: jobs.into_iter().map(|job| job.0).collect(), ..solver });
        }

        let blobs = sqlx::query_scalar::<_, Vec<u8>>(
            "SELECT data FROM instances WHERE id IN (SELECT instance_id FROM named_jobs WHERE campaign_id = $1)
             UNION ALL
             SELECT data FROM certificates JOIN named_jobs ON named_jobs.id = job
             WHERE campaign_id = $1 AND certificates.state IN ('waiting', 'verified')",
        );
        let unwritable =
            |error| Error::Request(format!("the campaign cannot be exported: {error}"));
        let (mut blobs, mut writer) = (blobs.bind(campaign).fetch(&mut *moment), Writer::new());
        while let Some(blob) = blobs.try_next().await? {
            writer.add(&blob).map_err(unwritable)?;
        }
        writer.finish(&manifest).map_err(unwritable)
    }
}
