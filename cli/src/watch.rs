//! Follows a campaign to its end, showing progress, and then shows its results.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use ftsp_coordinator::{CampaignId, Database, Details};
use ftsp_report::Progress;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::environment::Environment;
use crate::output::{self, Format};

/// How often the database is asked, at most.
const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// The pause after a question is this many times its length, so that watching a large campaign takes
/// little from running it.
const IDLE_FACTOR: u32 = 20;

/// The pause also grows to this share of the time watched, up to `LONGEST_USUAL_PAUSE`. The end of a
/// short campaign is seen at once, and a long one keeps the cores.
const PATIENCE: f64 = 0.25;
const LONGEST_USUAL_PAUSE: Duration = Duration::from_secs(1);

/// A question is then asked anew: a connection to a machine that has vanished may never fail.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(60);

/// How often progress is written where there is no terminal to redraw.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// The first line waits for a coordinator and workers that are only starting.
const FIRST_LOG_DELAY: Duration = Duration::from_secs(2);

/// The most running jobs that are shown.
const RUNNING_SHOWN: usize = 12;

/// Returns when nothing is left to run. It waits out a database that is down.
pub async fn until_over(
    environment: &Environment,
    database: &Database,
    campaign: CampaignId,
) -> Result<()> {
    let style = ProgressStyle::with_template("{bar:30} {msg}")?;
    let bar =
        ProgressBar::no_length().with_style(style).with_finish(indicatif::ProgressFinish::AndClear);
    let began = Instant::now();
    let mut next_log = began + FIRST_LOG_DELAY;
    loop {
        let asked = Instant::now();
        let is_shown = !bar.is_hidden() || asked >= next_log;
        let (text, pause) = match look(database, campaign, is_shown).await {
            Ok((progress, _)) if progress.is_over() => return Ok(()),
            Ok((progress, running)) => {
                bar.set_length(progress.total() as u64);
                bar.set_position((progress.total() - progress.pending - progress.running) as u64);
                (status(environment, progress) + &running, asked.elapsed() * IDLE_FACTOR)
            }
            Err(error) => {
                let cause = environment.full_disk().map(|full| format!("; {full}"));
                let text = format!("waiting for {error}{}", cause.unwrap_or_default());
                (output::escape(&text), POLL_INTERVAL)
            }
        };
        if !bar.is_hidden() {
            bar.set_message(text);
        } else if asked >= next_log {
            output::note(text);
            next_log = asked + LOG_INTERVAL;
        }
        let usual = began.elapsed().mul_f64(PATIENCE).clamp(POLL_INTERVAL, LONGEST_USUAL_PAUSE);
        tokio::time::sleep(pause.clamp(usual, LOG_INTERVAL)).await;
    }
}

/// The campaign's progress, and a table of its running jobs if that is `shown`.
async fn look(
    database: &Database,
    campaign: CampaignId,
    shown: bool,
) -> Result<(Progress, String)> {
    let answer = tokio::time::timeout(ANSWER_TIMEOUT, async {
        let progress = database.progress(campaign).await?;
        let running = if shown { running_jobs(database, campaign).await.ok() } else { None };
        Ok((progress, running.unwrap_or_default()))
    });
    answer.await.context("Postgres, which has stopped answering")?
}

async fn running_jobs(database: &Database, campaign: CampaignId) -> Result<String> {
    let mut running = database.details(campaign, Details::Running).await?;
    running.rows.truncate(RUNNING_SHOWN);
    if running.rows.is_empty() {
        return Ok(String::new());
    }
    Ok(format!("\n{}", output::render(&running, Format::Table)?))
}

/// One line on how far a campaign is, and on what holds it up.
pub fn status(environment: &Environment, progress: Progress) -> String {
    let full_disk = environment.full_disk().map(|full| full.to_string());
    summary(&Progress { blocker: full_disk.or(progress.blocker), ..progress })
}

fn summary(progress: &Progress) -> String {
    let mut parts = vec![format!("{} of {} jobs done", progress.done, progress.total())];
    for (count, state) in [
        (progress.running, "running"),
        (progress.failed, "failed"),
        (progress.cancelled, "cancelled"),
        (progress.unchecked, "with a certificate to check"),
        (progress.unfit, "too wide for any live worker"),
        (progress.unequipped, "with a program or LP solver that no live worker has"),
        (progress.out_of_service, "of the workers out of service"),
    ] {
        parts.extend((count > 0).then(|| format!("{count} {state}")));
    }
    if !progress.is_over() {
        parts.push(match progress.seconds_left.map(Duration::try_from_secs_f64) {
            _ if progress.paused => "paused".into(),
            _ if let Some(cause) = &progress.blocker => {
                format!("held up: {}", output::escape(cause))
            }
            _ if !progress.coordinated => "no coordinator is running".into(),
            _ if progress.pending + progress.running == 0 => "no job is left to run".into(),
            Some(Ok(left)) => format!("{} left if each runs to its limit", HumanDuration(left)),
            _ if progress.out_of_service > 0 => "no worker is in service".into(),
            _ => "no worker is running".into(),
        });
    }
    parts.join(", ")
}

/// Prints the results. A campaign with a failed or cancelled job is a failure.
pub async fn conclude(database: &Database, campaign: CampaignId) -> Result<()> {
    // Judged last, so that a reader that leaves early cannot turn a failure into a success.
    let printed = output::print_table(&database.details(campaign, Details::Results).await?);
    for details in [Details::Conflicts, Details::Unverified, Details::Failures] {
        if let Some(section) = section(database, campaign, details).await? {
            output::note(section);
        }
    }
    let progress = database.progress(campaign).await?;
    if progress.done < progress.total() {
        bail!("{}: `ftsp campaign retry` queues the others again", summary(&progress));
    }
    printed
}

/// One of a campaign's lists under its heading, unless it is empty.
pub async fn section(
    database: &Database,
    campaign: CampaignId,
    details: Details,
) -> Result<Option<String>> {
    let heading = match details {
        Details::Results => "Results",
        Details::Running => "Running",
        Details::Splits => "Parts of split jobs",
        Details::Failures => "Failures",
        Details::Unfit => "Jobs that no live worker can fit",
        Details::Conflicts => "Conflicts: lower bounds above a checked tour, which prove nothing",
        Details::Unverified => "Certificates that were not verified",
        Details::Workers => "Workers",
        Details::Unhealthy => "Workers in trouble",
        Details::SetAside => "Messages set aside",
    };
    let table = database.details(campaign, details).await?;
    let text = output::render(&table, Format::Table)?;
    Ok((!table.rows.is_empty()).then(|| format!("\n{heading}\n{text}")))
}
