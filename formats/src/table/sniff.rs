//! Where a table starts and what parts its cells, when no heading is known.

use super::{Row, SPACE, Table, lines};
use crate::scan::Field;

/// The rows from which a table's form is judged.
const SAMPLED_ROWS: usize = 10;

impl<'a> Table<'a> {
    /// The rows of numbers in a file, without a header, and the same with the line above them for
    /// its header. Lines that are `titles` are neither.
    pub fn sniff(content: &'a str, titles: impl Fn(&str) -> bool) -> Option<(Self, Option<Self>)> {
        let lines: Vec<_> = lines(content).filter(|(_, _, text)| !titles(text)).collect();
        let is_comment = |text: &str| text.trim_start().starts_with("# ");
        let data = lines.iter().rev().map(|&(_, _, text)| text).filter(|text| !is_comment(text));
        let delimiter = delimiter(&Vec::from_iter(data.take(SAMPLED_ROWS)));
        let mut above = None;
        for (start, line, text) in lines {
            let Some(table) = Self::at(content, start, line, delimiter) else { continue };
            let headless = table.headless();
            // A comment may be NumPy's header, but any comment has spaces.
            if table.header.is_idle()
                || (is_comment(text) && (delimiter == SPACE || table.header.len() < 2))
            {
                continue;
            } else if !is_comment(text) && starts_numbers(&headless.sample(3)) {
                return Some((headless, above));
            }
            above = Some(table);
        }
        None
    }
}

/// Tabs, semicolons and bars are in no number and few names. Commas and spaces are in both, so
/// between those, the one that leaves more numbers and less else wins.
fn delimiter(lines: &[&str]) -> char {
    let score = |delimiter: char| {
        let cells = lines.iter().flat_map(|line| line.split(delimiter));
        let cells = cells.map(|cell| cell.trim().trim_matches('"')).filter(|cell| !cell.is_empty());
        let is_number = |cell: &str| Field::of(cell).is_number() && !cell.ends_with(',');
        cells.map(|cell| if is_number(cell) { 1 } else { -1 }).sum::<i64>()
    };
    let is_common = |&delimiter: &char| {
        2 * lines.iter().filter(|line| line.contains(delimiter)).count() >= lines.len()
    };
    let is_mixed = |line: &&str| {
        let has_numbers =
            |cell: &str| cell.split(SPACE).filter(|w| Field::of(w).is_finite()).count();
        line.trim().split('\t').skip(1).any(|cell| has_numbers(cell) > 1)
    };
    match [';', '|', '\t'].into_iter().find(is_common) {
        Some('\t') if lines.iter().any(is_mixed) => SPACE,
        Some(delimiter) => delimiter,
        None if is_common(&',') && score(',') >= score(SPACE) => ',',
        None => SPACE,
    }
}

/// Whether the first of these rows is data, where a title may hold a number too.
fn starts_numbers(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let words = first.cells().skip(first.start() + 1).filter(|c| !c.is_number() && !c.is_blank());
    let pattern = |row: &Row| Vec::from_iter(row.cells().take(row.end()).map(Field::is_finite));
    let has_pair = |row: &Row| pattern(row).windows(2).any(|pair| pair == [true; 2]);
    let like_next = rest
        .first()
        .is_some_and(|next| pattern(next) == pattern(first) || (has_pair(next) && has_pair(first)));
    match (first.numbers(), words.count()) {
        (0 | 1, 0) if first.end() <= 2 && is_tip(first, rest) => true,
        (0, _) => false,
        (1, 0) => first.cells().any(Field::is_blank) && like_width(first, rest),
        (_, 0) => true,
        _ => like_next,
    }
}

/// Whether a row of one cost is as wide as the full row below it: its other legs are missing.
fn like_width(first: &Row, rest: &[Row]) -> bool {
    let is_count = first.end() == 1 && first.cell(0).real() != Some(0.0);
    !is_count && rest.first().is_some_and(|next| next.len() == first.len())
}

/// Whether a row of a name, a number or both starts a triangle, in which each row is one longer.
fn is_tip(first: &Row, rest: &[Row]) -> bool {
    let is_named = |row: &Row| !row.cell(0).is_number();
    let ends_in_zero = |row: &Row| row.cell(row.end() - 1).real() == Some(0.0);
    let follows = |(row, more): (&Row, usize)| {
        row.end() == first.end() + more && is_named(row) == is_named(first) && row.numbers() > 0
    };
    rest.len() > 1
        && rest.iter().zip(1..).all(follows)
        && (first.numbers() > 0 || !ends_in_zero(&rest[0]))
}
