//! Text with a delimiter between its cells: CSV and its kin.

use std::collections::HashSet;
use std::io::Read;
use std::ops::ControlFlow;

use csv::{ReaderBuilder, StringRecord};

use super::{Row, Sheet};
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::roles::claim;

/// What may part the cells, besides spaces. The earlier ones are rarer within a cell.
const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];
/// The delimiter that stands for any run of spaces and tabs.
pub const SPACE: char = ' ';
/// A row's cells are held at once. A row of the largest matrix takes an eighth of this.
const MAX_ROW_BYTES: usize = 1 << 20;
/// The cells of a row in which headings are looked for.
const SEARCHED_CELLS: usize = 100;

/// The text under the delimiter that suits its first rows best.
pub fn sheet(text: String) -> Sheet {
    let cut = |text: String, delimiter| {
        let has_tabs = delimiter == SPACE && text.contains('\t');
        Sheet::Delimited(if has_tabs { text.replace('\t', " ") } else { text }, delimiter)
    };
    let start = &text[..text.floor_char_boundary(MAX_ROW_BYTES)];
    let fit = |&delimiter: &char| fit(&cut(start.to_owned(), delimiter).head().0, delimiter);
    // Of equals, the last wins.
    let delimiter = DELIMITERS.into_iter().chain([SPACE]).rev().max_by_key(fit);
    cut(text, delimiter.unwrap_or(','))
}

/// How well a delimiter cuts these rows: into a header with known headings, else into numbers, else
/// into several cells at all. Any sentence has spaces, so those must give more than that.
fn fit(rows: &[Row], delimiter: char) -> ([bool; 2], usize, usize, bool) {
    let is_header = |pair: &[Row]| {
        let cells = pair[0].filled().take(SEARCHED_CELLS);
        let roles = Vec::from_iter(cells.filter_map(|cell| Some(claim(cell.text)?.role)));
        let is_plausible = match delimiter {
            SPACE => roles.len() == pair[0].len() && !pair[0].texts.as_slice().contains(DELIMITERS),
            _ => pair[0].numbers() == 0,
        };
        is_plausible && pair[1].len() > 1 && HashSet::<_>::from_iter(roles).len() > 1
    };
    let has_header = rows.windows(2).any(is_header);
    // A title is at the top, so the last rows are data.
    let data = || rows.iter().rev().filter(|row| !row.is_comment).take(10);
    let may_be_legs = rows.iter().all(|row| row.len() == 3);
    let least = if delimiter == SPACE && !has_header && !may_be_legs { 2 } else { 1 };
    let numbers = |row: &Row| {
        // The comma in `3,5 4,5` leaves two numbers as well, and `5 4` between them.
        let is_torn = |cell: &Cell| {
            cell.text.contains(SPACE)
                && !cell.is_number()
                && cell.text.split(SPACE).all(|part| Cell::of(part).is_number())
        };
        let is_cut = row.len() > 1 && row.numbers() >= least;
        if is_cut { row.numbers().saturating_sub(row.filled().filter(is_torn).count()) } else { 0 }
    };
    let cut_rows = data().filter(|row| row.len() > 1 && delimiter != SPACE).count();
    (
        [has_header && delimiter != SPACE, has_header],
        data().map(numbers).sum(),
        cut_rows,
        cut_rows == 0 && delimiter == ',',
    )
}

/// Visits each row that holds anything, until told to stop.
pub fn scan(
    text: &str,
    delimiter: char,
    mut visit: impl FnMut(&Row) -> Parsed<ControlFlow<()>>,
) -> Parsed<()> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter as u8).has_headers(false).flexible(true);
    let (mut reader, mut row) = (builder.from_reader(text.as_bytes().take(0)), Row::default());
    loop {
        let (start, line) = (reader.position().byte() as usize, reader.position().line() as usize);
        let empty_lines = text.as_bytes()[start..].iter().take_while(|&&it| it == b'\n').count();
        row.line = line + empty_lines;
        reader.get_mut().set_limit((empty_lines + MAX_ROW_BYTES) as u64);
        let read = reader.read_record(&mut row.texts);
        let is_short = reader.get_ref().limit() > 0;
        require!(is_short, row.line, "the row is longer than the limit of 1 MiB");
        if !read.map_err(|error| Fault::at(row.line, error))? {
            return Ok(());
        }
        if row.texts.as_slice().contains('\n') {
            let source = &text.as_bytes()[start..reader.position().byte() as usize];
            let is_closed = source.iter().filter(|&&byte| byte == b'"').count() % 2 == 0;
            let cause = "a quotation mark opens a cell and is never closed";
            require!(is_closed && !swallows_a_row(&row, delimiter), row.line, "{cause}");
            row.texts = row.texts.iter().map(|cell| cell.replace('\n', " ")).collect();
        }
        if delimiter == SPACE {
            row.texts = row.texts.iter().filter(|cell| !cell.is_empty()).collect();
        }
        take_off_comment_mark(&mut row, delimiter);
        if !is_idle(&row) && visit(&row)?.is_break() {
            return Ok(());
        }
    }
}

/// Two stray quotation marks close each other, and make one cell of the rows between them. Its
/// first line is then the rest of a row, with that row's numbers.
fn swallows_a_row(row: &Row, delimiter: char) -> bool {
    row.texts.iter().enumerate().any(|(column, cell)| {
        cell.split_once('\n').is_some_and(|(first, _)| {
            let pieces = first.split(delimiter).map(|piece| Cell::of(piece.trim()));
            column + pieces.clone().count() >= row.len()
                && pieces.skip(1).filter(|piece| piece.is_finite()).count() >= 2
        })
    })
}

/// A name may start with `#` too, so a comment is alone in its row, or has a space after the mark
/// and no numbers in the other cells.
fn take_off_comment_mark(row: &mut Row, delimiter: char) {
    let first = row.cell(0);
    let is_spaced = |rest: &&str| rest.starts_with(' ') && row.numbers() == 0;
    let is_word = delimiter == SPACE && first.text == "#";
    let rest = first.text.strip_prefix('#').filter(|it| is_word || row.end() == 1 || is_spaced(it));
    let texts = rest.map(|rest| {
        let cells = [rest].into_iter().chain(row.texts.iter().skip(1));
        StringRecord::from_iter(cells.skip(usize::from(is_word)))
    });
    row.is_comment = texts.is_some();
    if let Some(texts) = texts {
        row.texts = texts;
    }
}

/// Whether a row is blank, Markdown's rule or fence, or TSPLIB's `EOF`.
fn is_idle(row: &Row) -> bool {
    let first = row.cell(0).text;
    let is_rule = |cell: Cell| cell.text.len() > 2 && cell.text.chars().all(|c| "-:+=".contains(c));
    ((first.starts_with("```") || first == "EOF") && row.end() == 1) || row.filled().all(is_rule)
}
