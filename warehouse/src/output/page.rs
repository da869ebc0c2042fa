//! A plan as one page that needs no network, and prints a route to a sheet.

use askama::Template;
use ftsp_model::{End, Status, gap_percent};
use ftsp_report::{ViewError, counted, printable};
use rayon::prelude::*;

use super::answer::{Answer, PickAnswer, RouteAnswer};
use super::map::{Map, Sketch};
use crate::Plan;
use crate::route::Route;

/// The picks that fit on a sheet beneath the picture: in one column, and in each of two or three.
const PICKS_IN_A_COLUMN: [usize; 3] = [20, 24, 50];
/// The page lists this many lines that are not filled, and as many bins that are not on the floor.
const MOST_LISTED: usize = 500;
/// The sheets that are laid out at once, before they join the page.
const SHEETS_AT_ONCE: usize = 512;

#[derive(Template)]
#[template(path = "day.html")]
struct Head<'p, 'a> {
    answer: &'p Answer<'a>,
    map: Option<&'p Map<'a>>,
    pieces: u64,
    ends: String,
}

#[derive(Template)]
#[template(path = "route.html")]
struct Sheet<'p, 'a> {
    number: usize,
    answer: &'p Answer<'a>,
    route: &'p RouteAnswer<'a>,
    picture: Option<(&'p Map<'a>, Sketch)>,
    columns: Vec<&'p [PickAnswer<'a>]>,
    has_orders: bool,
    /// How many of its batch's lines are not filled.
    unfilled: usize,
}

impl Sheet<'_, '_> {
    fn verdict(&self) -> String {
        match (
            self.route.status,
            self.route.lower_bound.and_then(|it| gap_percent(self.route.cost, it)),
        ) {
            (Status::Optimal, _) => "proved shortest on the stock that was left".into(),
            (_, Some(gap)) => format!(
                "not proved: at most {:.1} % above the shortest",
                (10.0 * gap).ceil() / 10.0
            ),
            _ => "not proved".into(),
        }
    }
}

pub fn render(plan: &Plan<'_>, answer: &Answer<'_>) -> Result<String, ViewError> {
    let (day, map) = (plan.day, Map::new(plan.day));
    let name = |bin: usize| printable(&day.bins[bin].name);
    let start = day.start.map_or("any of its stops".into(), name);
    let end = match day.end {
        End::At(bin) => format!("ends at {}", name(bin)),
        End::Start => "returns there".into(),
        _ => "ends at its last pick".into(),
    };
    let (pieces, ends) =
        (answer.picks().map(|it| it.pieces).sum(), format!("starts at {start}, and {end}"));
    let mut page = Head { answer, map: map.as_ref(), pieces, ends }.render()?;
    let sheet = |index: usize| {
        let (own, route): (&Route, _) = (&plan.routes[index], &answer.routes[index]);
        let picks = route.picks.len();
        let columns = (1..)
            .zip(PICKS_IN_A_COLUMN)
            .find(|(count, most)| picks <= count * most)
            .map_or(3, |it| it.0);
        let [first, after] =
            [0, 1].map(|by| plan.shortfalls.partition_point(|it| it.0 < own.batch + by));
        Sheet {
            number: index + 1,
            answer,
            route,
            picture: map.as_ref().map(|map| (map, map.sketch(own))),
            columns: route.picks.chunks(picks.div_ceil(columns)).collect(),
            has_orders: route.picks.iter().any(|pick| pick.order != route.order),
            unfilled: after - first,
        }
        .render()
    };
    for first in (0..plan.routes.len()).step_by(SHEETS_AT_ONCE) {
        let indices = first..plan.routes.len().min(first + SHEETS_AT_ONCE);
        let sheets =
            plan.pool.install(|| indices.into_par_iter().map(sheet).collect::<Result<Vec<_>, _>>());
        page.extend(sheets?);
    }
    Ok(page + "\n</body>\n</html>\n")
}
