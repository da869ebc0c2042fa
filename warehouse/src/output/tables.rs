//! A plan as CSV.

use std::collections::{HashMap, HashSet};

use ftsp_formats::day::Rows;
use ftsp_formats::{for_spreadsheets, inert_cell, inert_value};

use super::answer::{Answer, RouteAnswer};
use crate::Plan;

/// A table in which the user's text stays text.
struct Table(csv::Writer<Vec<u8>>);

impl Table {
    fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Self {
        let mut table =
            Self(csv::WriterBuilder::new().buffer_capacity(1 << 10).from_writer(Vec::new()));
        table.row(headings);
        table
    }

    fn row(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) {
        let cells = cells.into_iter().map(|cell| inert_value(cell.as_ref()));
        self.0.write_record(cells).expect("each row is as wide as the header");
    }

    fn text(self) -> String {
        let bytes = self.0.into_inner().expect("memory takes every write");
        String::from_utf8(for_spreadsheets(bytes)).expect("all cells are text")
    }
}

fn optional(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The headings of [`picks`]. One of the user's that is taken already gets a number.
fn headings_of_picks(others: &Rows) -> Vec<String> {
    let mut headings =
        ["route", "stop", "bin", "sku", "pieces", "order", "line"].map(String::from).to_vec();
    let mut taken = HashSet::<_>::from_iter(headings.clone());
    for heading in &others.headings {
        let numbered = (2..).map(|copy| format!("{heading} {copy}"));
        headings.extend(
            [heading.clone()]
                .into_iter()
                .chain(numbered)
                .find(|it| taken.insert(it.to_lowercase())),
        );
    }
    headings
}

/// The picks of some routes in walking order, with the other columns of their lines.
pub fn picks(routes: &[RouteAnswer<'_>], others: &Rows) -> String {
    let mut table = Table::new(headings_of_picks(others).iter().map(String::as_str));
    for (route, pick) in
        routes.iter().flat_map(|route| route.picks.iter().map(move |it| (route, it)))
    {
        let [stop, pieces, line] =
            [pick.stop as u64, pick.pieces, pick.line as u64].map(|it| it.to_string());
        let own = [route.order, &stop, pick.bin, pick.sku, &pieces, pick.order, &line];
        table.row(own.into_iter().chain(others.row(pick.row)));
    }
    table.text()
}

pub fn routes(answer: &Answer<'_>, lists: &[String]) -> String {
    let mut table = Table::new([
        "route",
        "status",
        "cost",
        "lower_bound",
        "s_shape",
        "by_name",
        "stops",
        "pieces",
        "pick_list",
    ]);
    for (route, list) in answer.routes.iter().zip(lists) {
        let costs =
            [Some(route.cost), route.lower_bound, route.s_shape, route.by_name].map(optional);
        let pieces: u64 = route.picks.iter().map(|pick| pick.pieces).sum();
        let counts = [route.stops().count().to_string(), pieces.to_string()];
        table.row(
            [route.order, route.status_word()]
                .into_iter()
                .chain(costs.iter().chain(&counts).chain([list]).map(String::as_str)),
        );
    }
    table.text()
}

pub fn unfilled(answer: &Answer<'_>) -> String {
    let mut table = Table::new(["order", "sku", "bin", "wanted", "missing", "reason", "line"]);
    for it in &answer.unfilled {
        let [wanted, missing, line] =
            [it.wanted, it.missing, it.line as u64].map(|it| it.to_string());
        table.row([
            it.order,
            it.sku,
            it.bin.unwrap_or_default(),
            &wanted,
            &missing,
            &it.reason,
            &line,
        ]);
    }
    table.text()
}

/// The stock's own table with the pieces that are left, so that the next day can start from it.
pub fn stock_left(plan: &Plan<'_>) -> String {
    let rows = &plan.day.stock_rows;
    let drawn = HashMap::<_, _>::from_iter(plan.drawn_lots().map(|(lot, left)| (lot.row, left)));
    let title = String::from_iter(plan.day.stock_title.iter().map(|line| inert_cell(line) + "\n"));
    let mut builder = csv::WriterBuilder::new();
    builder.delimiter(if rows.has_semicolons { b';' } else { b',' });
    let mut table = Table(builder.from_writer(title.into_bytes()));
    table.row(&rows.headings);
    for row in 0..rows.count() {
        let left = drawn.get(&row).map(u64::to_string);
        let cell = |(column, text)| {
            left.as_deref().filter(|_| Some(column) == plan.day.stock_column).unwrap_or(text)
        };
        table.row(rows.row(row).enumerate().map(cell));
    }
    table.text()
}
