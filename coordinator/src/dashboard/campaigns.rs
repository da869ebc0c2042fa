//! The routes about campaigns: all at a glance, and one in full.

use axum::extract::{Query, State};
use axum::response::Html;
use ftsp_report::pages::{self, Card, Overview};

use super::page::{Named, Page};
use crate::{CampaignId, Column, ColumnKind, Database, Details, Error, Table};

/// Every campaign, the newest first.
pub async fn cards(database: &Database) -> Result<Vec<(CampaignId, Card)>, Error> {
    let mut cards = Vec::new();
    for (id, name) in database.campaign_names().await? {
        cards.push((id, Card { name, progress: database.progress(id).await? }));
    }
    Ok(cards)
}

pub async fn overview(State(database): State<Database>) -> Page {
    let cards = cards(&database).await?;
    let busy = cards.iter().filter(|(_, card)| card.progress.running > 0);
    let unfinished = cards.iter().filter(|(_, card)| card.progress.done < card.progress.total());
    let (busy, unfinished) = (Vec::from_iter(busy), Vec::from_iter(unfinished));
    let overview = Overview {
        running: gather(&database, busy, Details::Running).await?,
        failures: gather(&database, unfinished, Details::Failures).await?,
        unhealthy: database.unhealthy_workers().await?,
        workers: database.workers().await?,
        cards: cards.into_iter().map(|(_, card)| card).collect(),
    };
    Ok(Html(overview.render()?))
}

/// The same list of several campaigns, with each row's campaign after its instance.
async fn gather(
    database: &Database,
    cards: Vec<&(CampaignId, Card)>,
    details: Details,
) -> Result<Table, Error> {
    let mut all = Table::default();
    for (id, card) in cards {
        let Table { mut columns, mut rows } = database.details(*id, details).await?;
        columns.insert(1, Column { name: "campaign".into(), kind: ColumnKind::Text });
        rows.iter_mut().for_each(|row| row.insert(1, Some(card.name.clone())));
        all.columns = columns;
        all.rows.append(&mut rows);
    }
    Ok(all)
}

pub async fn campaign(
    State(database): State<Database>,
    Query(Named { name }): Query<Named>,
) -> Page {
    let (id, mut lists) = (database.campaign(&name).await?, Vec::new());
    for (details, name, title) in [
        (Details::Unhealthy, "unhealthy", "Workers in trouble"),
        (Details::Running, "running", "Running jobs"),
        (Details::Splits, "splits", "Parts of split jobs"),
        (Details::Failures, "failures", "Failures"),
        (Details::Unfit, "unfit", "Jobs that no live worker can fit"),
        (Details::Conflicts, "conflicts", "Lower bounds that a checked tour refutes"),
        (Details::Unverified, "unverified", "Certificates that were not verified"),
    ] {
        lists.push((name, title, database.details(id, details).await?));
    }
    let results = database.details(id, Details::Results).await?;
    let card = Card { name, progress: database.progress(id).await? };
    Ok(Html(pages::campaign(card, lists, &database.split_histories(id).await?, results)?))
}
