//! Whether the first row of a matrix's numbers is costs, or names that are numbers.

use crate::Reading;
use crate::cell::Cell;
use crate::containers::Row;
use crate::fault::{Fault, Parsed};
use crate::names::{Names, are_distinct, counts_from};
use crate::table::Table;

/// Whether the first of a table's `height` rows names its columns.
pub fn is_header(table: &Table<'_>, height: usize, names: Option<&Names>) -> Parsed<bool> {
    let [first, rest @ ..] = &table.sample[..] else { return Ok(false) };
    let corner = first.cells().take_while(|cell| !cell.is_finite()).count().min(2);
    let top = Vec::from_iter(first.cells().take(first.end()).skip(corner.max(1)).map(|it| it.text));
    let are_whole =
        2 * top.iter().filter(|text| Cell::of(text).count().is_ok()).count() > top.len();
    if rest.is_empty()
        || 2 * top.iter().filter(|text| Cell::of(text).is_finite()).count() <= top.len()
    {
        return Ok(false);
    }
    let labels = Names::new(top.iter().map(|&text| text.to_owned()).collect());
    let in_column = |at| rest.iter().filter(|row| labels.find(row.cell(at).text).is_some()).count();
    let is_repeated = (0..corner.max(1)).any(|at| 2 * in_column(at) > rest.len());
    let counts = counts_from(top.iter().copied()).is_some();
    let is_unlike_diagonal = rest[0].cell(1).text != first.cell(0).text;
    let has_words = rest.iter().all(|row| !row.cell(0).is_cost());
    if corner == 0
        && are_whole
        && height == first.end() + 1
        && are_distinct(first.filled().map(|it| it.text))
    {
        return Ok(rest.iter().all(|row| row.end() <= first.end()) || is_repeated);
    } else if corner > 0
        && (first.cell(0).is_blank() && has_words || is_repeated && (counts || is_unlike_diagonal))
    {
        return Ok(true);
    } else if !is_repeated || !are_whole || !are_distinct(top.iter().copied()) {
        return Ok(false);
    }
    // A symmetric matrix also repeats its first row in its first column.
    let hits = names.map_or(0, |names| names.hits(top.iter().copied()));
    let are_names = 2 * hits > top.len().min(names.map_or(0, Names::len));
    if are_names && names.is_some_and(|names| names.len() != height) {
        return Ok(true);
    }
    let legs = Inner::new(first, rest);
    let is_odd = legs.stand_below_border || legs.are_asymmetric;
    let is_sorted = first.cells().skip(1).filter_map(Cell::real).is_sorted();
    let is_doubtful = !legs.some_fit
        || (is_odd && (is_sorted || are_names))
        || (!legs.all_fit && (counts || are_names))
        || (counts && names.is_none());
    if top.len() > 2 && top.iter().all(|it| Cell::of(it).count().is_ok()) && is_doubtful {
        return Err(Fault::at(first.line, "the first row and column may be names or costs").ask([
            Reading::new("header", first.line, "for names"),
            Reading::new("header", "none", "for costs"),
        ]));
    }
    Ok(false)
}

/// How the costs off the border compare with it.
struct Inner {
    /// Whether some legs, and all, keep the triangle inequality with the border.
    some_fit: bool,
    all_fit: bool,
    stand_below_border: bool,
    are_asymmetric: bool,
}

impl Inner {
    fn new(first: &Row, rest: &[Row]) -> Self {
        let least = first.cells().skip(1).filter_map(Cell::real).fold(f64::INFINITY, f64::min);
        let stand_below_border = least > first.end() as f64;
        let mut legs =
            Self { some_fit: false, all_fit: true, stand_below_border, are_asymmetric: false };
        for (from, row) in (1..).zip(rest) {
            for to in (1..=rest.len()).filter(|&to| to != from) {
                let cells = [row.cell(to), first.cell(to), row.cell(0), rest[to - 1].cell(from)];
                let [Some(cost), Some(out), Some(back), reverse] = cells.map(Cell::real) else {
                    continue;
                };
                let fits = ((out - back).abs()..=out + back).contains(&cost);
                legs.some_fit |= fits;
                legs.all_fit &= fits;
                legs.stand_below_border &= cost < least;
                legs.are_asymmetric |= reverse.is_some_and(|it| it != cost);
            }
        }
        legs
    }
}
