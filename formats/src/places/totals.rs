//! Rows that add up the others, as reports and pivot tables print them.

use super::columns::Columns;
use crate::containers::Row;
use crate::fault::{Parsed, require};
use crate::heading::says_total;

/// By how much of its size a total may be off, once rounded for display.
const ROUNDING: f64 = 0.005;

/// What some rows hold in one column.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f64,
    count: f64,
    largest: f64,
    /// The least and the greatest.
    range: Option<[f64; 2]>,
}

impl Tally {
    fn add(&mut self, value: f64) {
        let [low, high] = self.range.unwrap_or([value; 2]);
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
        (self.largest, self.range) =
            (self.largest.max(value.abs()), Some([low.min(value), high.max(value)]));
    }

    /// Whether a value is the sum or the mean, where it could not be just another of the values.
    fn is_shown_by(self, value: f64, label: &str) -> bool {
        let is_near = |exact: f64| (value - exact).abs() <= ROUNDING * exact.abs();
        let is_mean = ["average", "mean"].iter().any(|word| label.to_lowercase().contains(word));
        self.range.is_some_and(|[low, high]| match is_mean {
            true => is_near(self.sum / self.count),
            false => {
                is_near(self.sum) && (label.is_empty() <= (self.sum != low && self.sum != high))
            }
        })
    }
}

/// Takes out each row that is labelled as a total and shows itself to be one. A filling station may
/// be called `Total` too.
pub fn take_out(columns: &mut Columns<'_>) -> Parsed<()> {
    let (width, last_line) = (columns.len(), columns.rows.last().map_or(0, |row| row.line));
    let has_names = columns.rows.len() > 3
        && columns.cells(0).filter(|cell| !cell.is_cost()).count() + 1 == columns.rows.len();
    let label = |row: &Row| {
        let word = row.filled().find(|cell| !cell.is_cost());
        let is_unnamed = has_names && word.is_none() && row.line == last_line;
        word.filter(|word| says_total(word.text))
            .map(|word| word.text.to_owned())
            .or(is_unnamed.then(String::new))
    };
    let labels = Vec::from_iter(columns.rows.iter().map(label));
    if labels.iter().all(Option::is_none) || labels.iter().all(Option::is_some) {
        return Ok(());
    }
    let numbers = |row: &Row| {
        Vec::from_iter(
            (0..width)
                .filter_map(|at| Some((at, row.cell(at).real().filter(|it| it.is_finite())?))),
        )
    };
    let (mut all, mut group) = (vec![Tally::default(); width], vec![Tally::default(); width]);
    for (row, _) in columns.rows.iter().zip(&labels).filter(|(_, label)| label.is_none()) {
        numbers(row).into_iter().for_each(|(at, value)| all[at].add(value));
    }
    let mut places = Vec::new();
    for (row, label) in std::mem::take(&mut columns.rows).into_iter().zip(labels) {
        let numbers = numbers(&row);
        if let Some(label) = label {
            let shows = |tallies: &[Tally]| {
                numbers.iter().all(|&(at, value)| tallies[at].is_shown_by(value, &label))
            };
            let is_bare = ["total", "totals", "sum", "grand total"]
                .contains(&&*label.to_lowercase().replace(':', ""));
            if (shows(&all) || shows(&group))
                && (!numbers.is_empty() || (is_bare && width > 1 && row.filled().count() == 1))
            {
                group.fill(Tally::default());
                continue;
            }
            let is_like_one = |&(at, value): &(usize, f64)| {
                value.abs() > 2.0 * all[at].largest || all[at].is_shown_by(value, &label)
            };
            let cause = "this row looks like a total, but does not add up the others: take it out, or rename it";
            require!(
                !(is_bare && row.line == last_line && numbers.iter().any(is_like_one)),
                row.line,
                "{cause}"
            );
        }
        numbers.into_iter().for_each(|(at, value)| group[at].add(value));
        places.push(row);
    }
    columns.rows = places;
    Ok(())
}
