//! The lines above a table: options such as `distance: aisles`, and remarks. A spreadsheet may hold
//! one line in several cells.

use ftsp_model::Metric;

use crate::cell::{Cell, Decimal};
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::MAX_NODES;
use crate::names::Names;
use crate::numbers::{Custom, Numbers};
use crate::options::Key;
use crate::{ReadOptions, Reading};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// Words of a key that would bear on the route, if we knew it.
#[rustfmt::skip]
const OF_THE_ROUTE: [&str; 52] = [
    "distance", "distances", "metric", "matrix", "cost", "costs", "objective", "minimise", "minimize",
    "mode", "profile", "depot", "depots", "start", "starts", "origin", "from", "begin", "end", "ends",
    "finish", "destination", "to", "return", "returns", "round", "roundtrip", "open", "way", "oneway",
    "direction", "aisle", "aisles", "blocked", "closed", "avoid", "skip", "exclude", "forbidden",
    "capacity", "vehicles", "pickers", "max", "maximum", "limit", "speed", "visits", "demand",
    "column", "leg", "decimal", "encoding",
];
/// Words of a key that only describes its file.
#[rustfmt::skip]
const OF_THE_FILE: [&str; 54] = [
    "title", "name", "description", "comment", "comments", "note", "notes", "remark", "remarks",
    "source", "author", "by", "user", "contact", "date", "time", "day", "week", "month", "year",
    "period", "shift", "created", "exported", "export", "generated", "printed", "updated", "version",
    "revision", "page", "report", "list", "table", "plan", "file", "project", "company", "customer",
    "warehouse", "site", "hall", "zone", "region", "order", "wave", "route", "unit", "units", "count",
    "rows", "sum", "total", "sep",
];

#[derive(Clone, Default)]
pub struct Title {
    pub options: ReadOptions,
    /// The lines that are no options, by their numbers.
    pub remarks: Vec<(usize, String)>,
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || character == '"' || DELIMITERS.contains(&character)
}

/// The two sides of a line's first colon or delimiter, and whether it has a colon there.
fn split(text: &str) -> Option<(&str, &str, bool)> {
    let (text, is_colon) = (text.trim_matches(is_padding), |c| c == ':' || c == '=');
    let (key, value) = text.split_at(text.find(|c| is_colon(c) || DELIMITERS.contains(&c))?);
    let has_colon = value.starts_with(is_colon);
    Some((
        key.trim_matches(is_padding),
        value.trim_matches(|c| is_padding(c) || is_colon(c)),
        has_colon,
    ))
}

/// The option that a line sets. `Depot,0,12` is a row of a matrix, and `Start: 8:00` a remark.
pub fn option_in(text: &str) -> Option<(Key, &str)> {
    let (key, value, has_colon) = split(text)?;
    let (key, cell) = (Key::find(key)?, Cell::of(value));
    let is_one_word = !value.contains(DELIMITERS) && !cell.is_number() && !cell.is_blank();

    let is_option = match key {
        Key::CrossAisles | Key::NoLeg => true,
        Key::Column => value.contains('='),
        Key::Depot | Key::End if is_moment(value) => false,
        Key::Distance if Heading::new(value).unit.is_some() => false,
        _ => !value.is_empty() && (has_colon || is_one_word || cell.is("none")),
    };
    is_option.then_some((key, value))
}

/// Whether a value is a time of day or a date.
fn is_moment(value: &str) -> bool {
    let mut parts = value.split(|c: char| !c.is_ascii_digit());
    value.starts_with(|c: char| c.is_ascii_digit())
        && (value.contains(':') || (parts.clone().count() > 2 && parts.any(|part| part.len() == 4)))
}

impl Title {
    pub fn new(lines: impl IntoIterator<Item = (usize, String)>) -> Parsed<Self> {
        let (mut title, mut seen) = (Self::default(), Vec::new());
        for (line, text) in lines {
            let Some((key, value)) = option_in(&text) else {
                title.remarks.push((line, text));
                continue;
            };
            require!(!seen.contains(&key), line, "give one `{key}` line, not two");
            seen.extend((key != Key::Column).then_some(key));
            title.options.assign(key, Cell::at(line, value)).map_err(|it| Fault::at(line, it))?;
        }
        Ok(title)
    }

    /// Refuses a remark that reads like an option, since the route would not heed it.
    pub fn check_remarks(&self, names: &Names) -> Parsed<()> {
        let Some((line, text)) = self.remarks.iter().find(|(_, text)| is_like_option(text, names))
        else {
            return Ok(());
        };
        Err(Fault::at(
            *line,
            format!(
                "{} is not an option, so no route would heed it. An option is a colon and a value \
                 after one of {}. If this is a remark, put `#` before it",
                Cell::of(text.trim_matches(is_padding)),
                ReadOptions::keys()
            ),
        ))
    }
}

fn is_like_option(text: &str, names: &Names) -> bool {
    let in_words =
        || text.trim_matches(is_padding).split_once(' ').map(|(key, it)| (key, it, false));
    let Some((key, value, has_colon)) = split(text).or_else(in_words) else { return false };
    let (heading, words) =
        (Heading::new(key), || value.split(is_padding).filter(|it| !it.is_empty()));
    let is_choice = |word: &str| {
        word.parse::<Metric>().is_ok() || Cell::of(word).is_among(&["aisles", "anywhere"])
    };
    let is_value = |word: &str| {
        let cell = Cell::of(word);
        cell.is_finite()
            || cell.is_among(&["yes", "no", "true", "false", "none"])
            || names.find(word).is_some()
    };
    let has_value = is_choice(value) || is_value(value) || words().all(is_value);
    let is_of_the_route = heading.mentions(&OF_THE_ROUTE);
    let names_costs =
        is_of_the_route && [".csv", ".json", ".xlsx"].iter().any(|it| value.ends_with(it));
    let is_typed = key.bytes().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(&byte));
    match has_colon {
        _ if value.is_empty()
            || is_moment(value)
            || Heading::new(value).unit.is_some_and(|it| it == value)
            || !(1..=4).contains(&heading.words.len()) =>
        {
            false
        }
        _ if names_costs || (is_choice(value) && (has_colon || split(text).is_some())) => true,
        _ if heading.mentions(&OF_THE_FILE) => false,
        true => has_value || ((is_of_the_route || is_typed) && words().count() <= 2),
        false => has_value && is_of_the_route,
    }
}

/// The values of a list of cross-aisles. A comma parts them, unless something else does.
pub fn cross_aisles(list: Cell<'_>, decimal: Option<Decimal>, delimiter: char) -> Parsed<Vec<f64>> {
    let is_gap = |c: char| c != ',' && (is_padding(c) || "[]()".contains(c));
    let words = list.text.split(is_gap).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words.take(MAX_NODES + 1));
    let may_be_decimal =
        |word: &str| word.matches(',').count() == 1 && word.trim_matches(',') == word;
    // Nobody means one cross-aisle at 0.2 by `0,20`.
    let is_doubtful =
        matches!(words[..], [word] if may_be_decimal(word) && !word.starts_with("0,"));
    if is_doubtful && decimal.is_none() && delimiter != ',' {
        return Err(Fault::at(list.line, format!("the cross-aisles {list} may be one or two"))
            .ask([
                Reading::new("decimal", Decimal::Comma, "for one"),
                Reading::new("decimal", Decimal::Point, "for two"),
            ]));
    }
    let has_decimals = decimal.map_or(words.len() > 1, |mark| mark == Decimal::Comma);
    let texts = words
        .iter()
        .flat_map(|word| word.split(move |c| c == ',' && !(has_decimals && may_be_decimal(word))));
    let cells = texts.filter(|text| !text.is_empty()).map(|text| Cell { text, ..list });
    Numbers::settle(decimal, Custom::Published, |numbers| {
        cells.clone().map(|cell| numbers.coordinate(cell)).collect()
    })
}
