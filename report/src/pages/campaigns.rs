//! The pages about campaigns: all at a glance, and one in full.

use askama::Template;

use super::splits::SplitHistory;
use crate::progress::Progress;
use crate::table::Table;
use crate::view::{Sheet, ViewError};

/// The overview lists no more failures than this. Each campaign's page has all of its own.
const MOST_FAILURES: usize = 20;

/// A campaign and how far it is.
pub struct Card {
    /// Its name.
    pub name: String,
    /// Its jobs.
    pub progress: Progress,
}

impl Card {
    /// Its jobs in each state.
    pub fn counts(&self) -> [(&'static str, i64); 5] {
        let Progress { done, running, failed, cancelled, pending, .. } = self.progress;
        [
            ("done", done),
            ("running", running),
            ("failed", failed),
            ("cancelled", cancelled),
            ("pending", pending),
        ]
    }

    fn outlook(&self) -> String {
        let progress = &self.progress;
        match progress.seconds_left {
            _ if progress.unchecked > 0 && progress.pending + progress.running == 0 => {
                format!("Certificates left to check: {}", progress.unchecked)
            }
            _ if progress.done == progress.total() => "Finished".into(),
            _ if progress.is_over() => "Ended without all its results".into(),
            _ if progress.paused => "Paused".into(),
            _ if let Some(cause) = &progress.blocker => format!("Held up: {cause}"),
            _ if !progress.coordinated => "Waiting for a coordinator".into(),
            None if progress.out_of_service > 0 => "Every worker is out of service".into(),
            None => "Waiting for a worker".into(),
            _ if progress.running == 0 && progress.unfit == progress.pending => {
                "Waiting for a worker with more cores".into()
            }
            _ if progress.running == 0 && progress.unequipped == progress.pending => {
                "Waiting for a worker that has the program".into()
            }
            Some(seconds) => format!("{} left if each job runs to its limit", duration(seconds)),
        }
    }
}

fn duration(seconds: f64) -> String {
    let seconds = seconds.ceil() as u64;
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match (days, hours, minutes) {
        (0, 0, 0) => format!("{seconds} s"),
        (0, 0, _) => format!("{minutes} min {} s", seconds % 60),
        (0, ..) => format!("{hours} h {} min", minutes % 60),
        _ => format!("{days} d {} h", hours % 24),
    }
}

/// All campaigns at a glance.
#[expect(missing_docs, reason = "each is the list of its name")]
pub struct Overview {
    pub cards: Vec<Card>,
    pub running: Table,
    pub unhealthy: Table,
    pub workers: Table,
    pub failures: Table,
}

#[derive(Template)]
#[template(path = "overview.html")]
struct OverviewPage {
    cards: Vec<Card>,
    running: Sheet,
    unhealthy: Sheet,
    workers: Sheet,
    failures: Sheet,
}

impl Overview {
    /// Its page.
    pub fn render(mut self) -> Result<String, ViewError> {
        let title = match self.failures.rows.len() {
            ..=MOST_FAILURES => "Failures".into(),
            count => format!("Failures: the first {MOST_FAILURES} of {count}"),
        };
        self.failures.rows.truncate(MOST_FAILURES);
        let page = OverviewPage {
            running: jobs("running", "Running jobs", self.running).stacking(),
            unhealthy: Sheet::new("unhealthy", "Workers in trouble", self.unhealthy).stacking(),
            workers: Sheet::new("workers", "Workers", self.workers).stacking(),
            failures: jobs("failures", &title, self.failures).stacking(),
            cards: self.cards,
        };
        Ok(page.render()?)
    }
}

/// A list whose instances lead to their pages.
pub(super) fn jobs(name: &str, title: &str, table: Table) -> Sheet {
    Sheet::new(name, title, table).linking("instance", "instance?name=")
}

/// A short list on a campaign's page: its element's id, its title and its rows.
pub type List = (&'static str, &'static str, Table);

#[derive(Template)]
#[template(path = "campaign.html")]
struct CampaignPage {
    card: Card,
    sheets: Vec<Sheet>,
    /// The name of each split job, and its charts.
    splits: Vec<(String, Vec<String>)>,
    results: Sheet,
}

/// One campaign's page. Empty lists are left out.
pub fn campaign(
    card: Card,
    lists: Vec<List>,
    splits: &[SplitHistory],
    results: Table,
) -> Result<String, ViewError> {
    let lists = lists.into_iter().map(|(name, title, table)| jobs(name, title, table).stacking());
    let sheets = lists.filter(|sheet| !sheet.is_empty()).collect();
    let splits = splits.iter().map(|job| Ok((job.name.clone(), job.charts()?)));
    let splits = splits.collect::<Result<_, ViewError>>()?;
    Ok(CampaignPage { card, sheets, splits, results: jobs("results", "Results", results) }
        .render()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_left_is_told_in_its_two_largest_units() {
        let told = [0.2, 61.0, 7_380.0, 180_000.0].map(duration);
        assert_eq!(told, ["1 s", "1 min 1 s", "2 h 3 min", "2 d 2 h"]);
    }
}
