//! Rows that add up the others, as reports and pivot tables print them.

use super::columns::Columns;
use crate::cell::Cell;
use crate::containers::Row;
use crate::fault::{Parsed, require};
use crate::heading::says_total;

const MAY_BE_A_TOTAL: &str = "this row may be a total, or a place. Call a total `Total` and let it \
                              add up, or give a place another name and move it up";

/// What some rows hold in one column.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f64,
    count: usize,
    not_zero: usize,
    largest: f64,
}

fn add(tallies: &mut [Tally], row: &Row) {
    for (at, value) in numbers(row) {
        let Tally { sum, count, not_zero, largest } = tallies[at];
        let (not_zero, largest) = (not_zero + usize::from(value != 0.0), largest.max(value.abs()));
        tallies[at] = Tally { sum: sum + value, count: count + 1, not_zero, largest };
    }
}

fn numbers(row: &Row) -> impl Iterator<Item = (usize, f64)> + Clone {
    row.cells()
        .enumerate()
        .filter_map(|(at, cell)| Some((at, cell.real().filter(|it| it.is_finite())?)))
}

/// Whether a cell shows a value, to the decimals that it has.
fn shows(cell: Cell<'_>, exact: f64) -> bool {
    let decimals = cell.text.rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len().min(9));
    cell.real().is_some_and(|value| (value - exact).abs() < 0.51 * 0.1f64.powi(decimals as i32))
}

/// Takes out each row that is labelled as a total and shows itself to be one. A filling station may
/// be called `Total` too.
pub fn take_out(columns: &mut Columns<'_>) -> Parsed<()> {
    let word =
        |row: &Row| row.filled().find(|cell| !cell.is_cost()).map(|it| it.text.to_lowercase());
    let is_labelled = |row: &Row| word(row).is_some_and(|word| says_total(&word));
    let last_line = columns.rows.last().map_or(0, |row| row.line);
    let mut all = vec![Tally::default(); columns.len()];
    let mut group = all.clone();
    columns.rows.iter().filter(|row| !is_labelled(row)).for_each(|row| add(&mut all, row));
    let mut places = Vec::<Row>::new();
    for row in std::mem::take(&mut columns.rows) {
        let label = word(&row).unwrap_or_default();
        let is_bare =
            says_total(&label) && label.trim_start_matches("grand ").chars().all(|c| c != ' ');
        let adds_up = |tallies: &[Tally], least: usize| {
            let is_mean = ["average", "avg", "mean"].contains(&&*label);
            let exact = |it: Tally| it.sum / if is_mean { it.count as f64 } else { 1.0 };
            let mut pairs = numbers(&row).map(|(at, _)| (row.cell(at), tallies[at])).peekable();
            pairs.peek().is_some()
                && pairs.all(|(cell, it)| it.count >= least && shows(cell, exact(it)))
        };
        let is_alone = is_bare && columns.len() > 1 && row.filled().count() == 1;
        let is_total = match is_labelled(&row) {
            true => {
                is_alone
                    || adds_up(&all, 2)
                    || adds_up(&group, if label.contains("sub") { 1 } else { 2 })
            }
            false => {
                row.line == last_line
                    && row.start() > places.first().map_or(0, Row::start)
                    && adds_up(&group, 3)
            }
        };
        // The fourth corner of a rectangle is the sum of the other three, of which few are not 0.
        let may_be_a_corner = !is_bare
            && !label.contains("sub")
            && group.iter().all(|it| it.not_zero < 2)
            && numbers(&row).filter(|&(at, _)| group[at].count > 2).count() > 1;
        require!(!(is_total && may_be_a_corner), row.line, "{MAY_BE_A_TOTAL}");
        if is_total {
            group.fill(Tally::default());
            continue;
        }
        let is_sum = !label.is_empty()
            && adds_up(&group, 3)
            && numbers(&row).filter(|&(at, _)| group[at].not_zero > 2).count() > 1;
        let is_stale = is_bare
            && numbers(&row)
                .any(|(at, value)| value.abs() > 1.5 * all[at].largest && all[at].count > 1);
        require!(row.line != last_line || !(is_sum || is_stale), row.line, "{MAY_BE_A_TOTAL}");
        add(&mut group, &row);
        places.push(row);
    }
    require!(!places.is_empty(), last_line, "there are no rows but totals");
    columns.rows = places;
    Ok(())
}
