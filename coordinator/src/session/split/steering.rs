//! What a round does with each split job: its clock, its bounds, its parts and its end.

use ftsp_model::{BoundKind, Goal, Settings};
use ftsp_shared::{Queue, Step};
use sqlx::PgConnection;
use sqlx::types::Json;

use crate::Error;
use crate::database::{begin_change, splits};
use crate::session::attempts::Attempt;
use crate::session::offers::QueueKey;
use crate::session::workers;

/// A job's history gets a sample after this many seconds, or this share of its time if that is more.
const SAMPLE_SECONDS: f64 = 0.5;
const SAMPLE_SHARE: f64 = 0.01;

/// A split job, as a round finds it.
#[derive(sqlx::FromRow)]
pub struct SplitJob {
    /// The attempt that split it, under which its history is kept.
    #[sqlx(flatten)]
    pub attempt: Attempt,
    #[sqlx(flatten)]
    key: QueueKey,
    settings: Json<Settings>,
    paused: bool,
    /// Whether its clock is running.
    pub is_active: bool,
    pub seconds: f64,
    sampled_at: Option<f64>,
    pub cost: f64,
    /// The least bound of the open parts, if there are any, and that of the runs that have ended.
    bound_of_parts: Option<f64>,
    bound_of_runs: f64,
    /// The least bound of the parts that wait for a worker.
    pub bound_of_waiting: Option<f64>,
    /// Its parts in each state.
    pub running: i64,
    pending: i64,
    held: i64,
    failed: i64,
    open_nodes: i64,
    /// What other runs have found, if it shares bounds.
    shared_cost: Option<f64>,
    is_proved_elsewhere: bool,
}

pub async fn advance_all(
    db: &mut PgConnection,
    knows_all_workers: bool,
) -> Result<Vec<SplitJob>, Error> {
    let any = "SELECT EXISTS (SELECT FROM splits JOIN jobs ON id = job WHERE state = 'split')";
    if !sqlx::query_scalar(any).fetch_one(&mut *db).await? {
        return Ok(Vec::new());
    }
    let mut change = begin_change(db).await?;
    let jobs = sqlx::query_as::<_, SplitJob>(include_str!("queries/tick.sql"));
    let jobs = jobs.fetch_all(&mut *change).await?;
    for job in &jobs {
        job.advance(&mut change, knows_all_workers).await?;
    }
    change.commit().await?;
    Ok(jobs)
}

impl SplitJob {
    /// The parts that wait for a worker.
    pub fn waiting(&self) -> i64 {
        self.pending + self.held
    }

    /// The least bound over all parts, closed or not.
    fn lower_bound(&self) -> f64 {
        self.bound_of_parts.unwrap_or(f64::INFINITY).min(self.bound_of_runs).min(self.cost)
    }

    /// Whether its parts should stop. That may change back, when a part is lost with its progress.
    pub fn is_over(&self) -> bool {
        self.bound_of_parts.is_none_or(|bound| bound >= self.cost)
            || self.seconds >= self.settings.time_limit
            || Goal::of(&self.settings).is_met(self.cost, Some(self.lower_bound()))
            || self.is_proved_elsewhere
    }

    pub fn is_ready_to_merge(&self) -> bool {
        self.is_over() && self.running == 0
    }

    async fn advance(&self, db: &mut PgConnection, knows_all_workers: bool) -> Result<(), Error> {
        let job = self.attempt.job;
        if self.shared_cost.is_some_and(|cost| cost < self.cost) {
            self.take_shared_tour(db).await?;
        }
        let interval = SAMPLE_SECONDS.max(SAMPLE_SHARE * self.seconds);
        if self.is_ready_to_merge()
            || self.sampled_at.is_none_or(|at| self.seconds - at >= interval)
        {
            self.sample(db).await?;
        }
        if self.is_ready_to_merge() {
            splits::hold_parts(db, &[job]).await?;
            self.update(db, "UPDATE splits SET is_merging = true WHERE job = $1").await
        } else if self.is_over() {
            let withdraw = "UPDATE jobs SET state = 'held', ticket = DEFAULT WHERE whole = $1 AND state = 'pending'";
            self.update(db, withdraw).await
        } else if self.failed > 0 {
            splits::hold_parts(db, &[job]).await?;
            self.update(db, "UPDATE jobs SET state = 'failed' WHERE id = $1").await
        } else if knows_all_workers && self.is_unreadable(db).await? {
            tracing::warn!("a split job starts afresh, since no live worker is of its build");
            splits::start_over(db, job).await
        } else {
            self.release_parts(db).await
        }
    }

    async fn update(&self, db: &mut PgConnection, statement: &'static str) -> Result<(), Error> {
        sqlx::query(statement).bind(self.attempt.job).execute(db).await?;
        Ok(())
    }

    async fn take_shared_tour(&self, db: &mut PgConnection) -> Result<(), Error> {
        let take = "WITH taken AS (
                UPDATE splits SET cost = records.cost, tour = records.tour, seconds_to_best = seconds
                FROM named_jobs JOIN records USING (hash) WHERE id = job AND job = $1
                RETURNING splits.ticket, splits.cost, seconds)
            INSERT INTO improvements (job, ticket, kind, value, seconds)
            SELECT $1, ticket, 'upper', cost, seconds FROM taken ON CONFLICT DO NOTHING";
        self.update(db, take).await
    }

    /// Adds the present to the job's history.
    async fn sample(&self, db: &mut PgConnection) -> Result<(), Error> {
        let (seconds, value) = (self.seconds, self.lower_bound());
        self.attempt.keep_steps(db, &[Step { seconds, kind: BoundKind::Lower, value }]).await?;
        let sample = sqlx::query(
            "INSERT INTO split_samples
                 (job, seconds, parts_running, parts_waiting, parts_done, open_nodes, cost, lower_bound)
             SELECT job, seconds, $2, $3, parts_done, $4, cost, least($5, cost) FROM splits WHERE job = $1
             ON CONFLICT DO NOTHING",
        );
        let sample = sample.bind(self.attempt.job).bind(self.running).bind(self.waiting());
        sample.bind(self.open_nodes).bind(value).execute(db).await?;
        Ok(())
    }

    /// Whether the job is at a standstill, beside workers that lack only the build to read its parts.
    async fn is_unreadable(&self, db: &mut PgConnection) -> Result<bool, Error> {
        if self.is_active || self.paused {
            return Ok(false);
        }
        let (workers, of_parts) = (workers::in_service(db).await?, self.key.queue());
        let is_served = |queue: &Queue| workers.iter().any(|worker| worker.can_serve(queue));
        Ok(!is_served(&of_parts) && is_served(&Queue { build: None, ..of_parts }))
    }

    /// Lets the parts with the least bounds be offered, as far as the job may have more workers.
    async fn release_parts(&self, db: &mut PgConnection) -> Result<(), Error> {
        let room = i64::from(self.attempt.split) - self.running - self.pending;
        if room > 0 && self.held > 0 {
            let release = sqlx::query(
                "UPDATE jobs SET state = 'pending' WHERE id IN (
                     SELECT id FROM open_parts WHERE whole = $1 AND state = 'held' ORDER BY lower_bound LIMIT $2)",
            );
            release.bind(self.attempt.job).bind(room).execute(db).await?;
        }
        Ok(())
    }
}
