//! The pages about campaigns: all at a glance, and one in full.

use askama::Template;
use axum::extract::{Query, State};

use super::page::{Named, Page, render};
use crate::view::Sheet;
use crate::{CampaignId, Column, ColumnKind, Database, Details, Error, Progress, Table};

/// The overview lists no more failures than this. Each campaign's page has all of its own.
const MOST_FAILURES: usize = 20;

const AILING: &str = "Workers in trouble";

/// A campaign and how far it is.
pub struct Card {
    id: CampaignId,
    pub name: String,
    pub progress: Progress,
}

impl Card {
    /// Every campaign, the newest first.
    pub async fn all(database: &Database) -> Result<Vec<Self>, Error> {
        let mut cards = Vec::new();
        for (id, name) in database.campaign_names().await? {
            cards.push(Self { id, name, progress: database.progress(id).await? });
        }
        Ok(cards)
    }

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
            _ if let Some(cause) = &progress.hindrance => format!("Held up: {cause}"),
            _ if !progress.coordinated => "Waiting for a coordinator".into(),
            None if progress.out_of_service > 0 => "Every worker is out of service".into(),
            None => "Waiting for a worker".into(),
            _ if progress.running == 0 && progress.unfit == progress.pending => {
                "Waiting for a worker with more cores".into()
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

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview {
    cards: Vec<Card>,
    running: Sheet,
    ailing: Sheet,
    workers: Sheet,
    failures: Sheet,
}

pub async fn overview(State(database): State<Database>) -> Page {
    let cards = Card::all(&database).await?;
    let busy = cards.iter().filter(|card| card.progress.running > 0);
    let running = gather(&database, busy.collect(), Details::Running).await?;
    let unfinished = cards.iter().filter(|card| card.progress.done < card.progress.total());
    let mut failures = gather(&database, unfinished.collect(), Details::Failures).await?;
    let title = match failures.rows.len() {
        ..=MOST_FAILURES => "Failures".into(),
        count => format!("Failures: the first {MOST_FAILURES} of {count}"),
    };
    failures.rows.truncate(MOST_FAILURES);
    render(&Overview {
        running: jobs("running", "Running jobs", running).stacking(),
        ailing: Sheet::new("ailing", AILING, database.ailing_workers().await?).stacking(),
        workers: Sheet::new("workers", "Workers", database.workers().await?).stacking(),
        failures: jobs("failures", &title, failures).stacking(),
        cards,
    })
}

/// The same list of several campaigns, with each row's campaign after its instance.
async fn gather(database: &Database, cards: Vec<&Card>, details: Details) -> Result<Table, Error> {
    let mut all = Table::default();
    for card in cards {
        let Table { mut columns, mut rows } = database.details(card.id, details).await?;
        columns.insert(1, Column { name: "campaign".into(), kind: ColumnKind::Text });
        rows.iter_mut().for_each(|row| row.insert(1, Some(card.name.clone())));
        all.columns = columns;
        all.rows.append(&mut rows);
    }
    Ok(all)
}

/// A list whose instances lead to their pages.
pub fn jobs(name: &str, title: &str, table: Table) -> Sheet {
    Sheet::new(name, title, table).linking("instance", "instance?name=")
}

#[derive(Template)]
#[template(path = "campaign.html")]
struct Campaign {
    card: Card,
    sheets: Vec<Sheet>,
}

pub async fn campaign(
    State(database): State<Database>,
    Query(Named { name }): Query<Named>,
) -> Page {
    let id = database.campaign(&name).await?;
    let mut sheets = Vec::new();
    for (details, name, title) in [
        (Details::Ailing, "ailing", AILING),
        (Details::Running, "running", "Running jobs"),
        (Details::Failures, "failures", "Failures"),
        (Details::Unfit, "unfit", "Jobs that no live worker can fit"),
        (Details::Conflicts, "conflicts", "Lower bounds that a checked tour refutes"),
        (Details::Unverified, "unverified", "Certificates that were not verified"),
        (Details::Results, "results", "Results"),
    ] {
        let sheet = jobs(name, title, database.details(id, details).await?);
        sheets.push(if details == Details::Results { sheet } else { sheet.stacking() });
    }
    sheets.retain(|sheet| !sheet.is_empty());
    render(&Campaign { card: Card { id, name, progress: database.progress(id).await? }, sheets })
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
