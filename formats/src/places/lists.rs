//! The values of the options that describe a floor.

use crate::cell::{Cell, Decimal};
use crate::fault::Parsed;
use crate::limits::MAX_NODES;
use crate::options::Said;
use crate::table::Table;
use crate::title;

/// The value of `aisles` by which each coordinate that a place has is an aisle of its own.
pub const EACH: &str = "each";

/// How the file that has a value writes numbers. `table` has those that are not in the floor's file.
fn custom(said: &Said, table: &Table<'_>) -> (Option<Decimal>, char) {
    let own = (table.options.decimal, table.delimiter());
    said.origin.as_ref().map_or(own, |origin| (origin.decimal, origin.delimiter))
}

/// Coordinates, one by one or as `0 to 57 by 3`.
pub fn coordinates(said: &Said, table: &Table<'_>) -> Parsed<Vec<f64>> {
    let (decimal, delimiter) = custom(said, table);
    let read = |text: &str| {
        let list = title::coordinates(Cell { text, ..said.cell() }, decimal, delimiter);
        list.map_err(|fault| said.blame(fault))
    };
    let text = said.cell().text.to_ascii_lowercase();
    let [first, "to", last, "by", pitch] = Vec::from_iter(text.split_whitespace())[..] else {
        return read(&text);
    };
    match read(&format!("{first} {last} {pitch}"))?[..] {
        [first, last, pitch] if (0.0..=MAX_NODES as f64).contains(&((last - first) / pitch)) => {
            let steps = ((last - first) / pitch + 1e-9) as u32;
            Ok((0..=steps).map(|step| tidy(first + f64::from(step) * pitch)).collect())
        }
        _ => Err(said.fault(format!("{} must make 1 to {MAX_NODES} steps", said.cell()))),
    }
}

/// A product of decimals without its rounding error, so that 3 × 1.2 is 3.6.
pub fn tidy(value: f64) -> f64 {
    if value.abs() < 1e6 { (value * 1e9).round() / 1e9 + 0.0 } else { value }
}

/// One number, 0 or more, which is `text` or else the whole value.
pub fn amount(said: &Said, text: Option<&str>, table: &Table<'_>) -> Parsed<f64> {
    let cell = Cell::of(text.unwrap_or(said.cell().text));
    let value = custom(said, table).0.map_or(cell.real(), |mark| cell.real_with(mark));
    let value = value.filter(|value| (0.0..=1e9).contains(value));
    value.ok_or_else(|| said.fault(format!("expected a number from 0 to 10⁹, found {cell}")))
}

/// The items of a list that may hold words. A comma parts them, unless it marks decimals.
pub fn words<'s>(said: &'s Said, table: &Table<'_>) -> Parsed<Vec<&'s str>> {
    let (decimal, delimiter) = custom(said, table);
    let commas_part = decimal.map_or(delimiter != ';', |mark| mark == Decimal::Point);
    let may_be_decimal = |rest: &str| {
        let fraction = rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(',');
        fraction.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()))
    };
    if decimal.is_none() && commas_part && said.cell().text.split('@').skip(1).any(may_be_decimal) {
        return Err(said.fault(
            "a comma after `@` may mark decimals: write a point for that, or else a space after it",
        ));
    }
    let is_gap = |c: char| c.is_whitespace() || ";|\"[]".contains(c) || (commas_part && c == ',');
    let words = said.cell().text.split(is_gap).map(|word| word.trim_matches(','));
    Ok(words.filter(|word| !word.is_empty()).collect())
}
