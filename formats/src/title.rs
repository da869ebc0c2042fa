//! The lines above a table: options such as `distance: aisles`, and remarks. A spreadsheet may hold
//! one line in several cells.

use ftsp_model::Metric;

use crate::cell::{Cell, Decimal};
use crate::fault::{Fault, Parsed, require};
use crate::heading::{Heading, length};
use crate::limits::MAX_NODES;
use crate::names::Names;
use crate::numbers::{Custom, Numbers};
use crate::options::Key;
use crate::roles::{Role, claim};
use crate::{ReadOptions, Reading};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// Words of a key that would bear on the route, if we knew it.
#[rustfmt::skip]
const OF_THE_ROUTE: [&str; 50] = [
    "distance", "distances", "metric", "matrix", "cost", "costs", "objective", "minimise", "minimize",
    "mode", "profile", "depot", "depots", "start", "starts", "origin", "begin", "end", "ends",
    "finish", "destination", "return", "returns", "round", "roundtrip", "open", "way", "oneway",
    "direction", "aisle", "aisles", "blocked", "closed", "avoid", "skip", "exclude", "forbidden",
    "capacity", "vehicles", "pickers", "max", "maximum", "limit", "speed", "visits", "demand",
    "column", "leg", "decimal", "encoding",
];
/// Words with which such a key only describes its file, as in `End date` or `Distance table`.
const OF_THE_FILE: [&str; 9] =
    ["date", "report", "table", "matrix", "list", "sum", "plan", "centre", "center"];
/// Other keys that people give a number in a title, in any letter case.
#[rustfmt::skip]
const LABELS: [&str; 19] = [
    "n", "rows", "count", "total", "seed", "version", "revision", "page", "week", "month", "year",
    "shift", "batch", "warehouse", "hall", "zone", "note", "notes", "epsg",
];

#[derive(Clone, Default)]
pub struct Title {
    pub options: ReadOptions,
    /// The lines that are no options, by their numbers.
    pub remarks: Vec<(usize, String)>,
    /// The options as they were written.
    pub settings: Vec<(Key, String)>,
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
    let (is_depot, is_typed) = (Cell::of(key).is("depot"), !key.contains(char::is_uppercase));
    let (key, cell) = (Key::find(key)?, Cell::of(value));
    let is_one_word = !value.contains(DELIMITERS) && !cell.is_number() && !cell.is_blank();

    let is_option = match key {
        Key::CrossAisles | Key::NoLeg => true,
        Key::Rate => has_colon || cell.is_number(),
        // `Floor: 2` says where a table is from, and `Aisles,12,3` may be a row.
        Key::Floor => has_colon && ((is_typed && is_one_word) || is_file(value)),
        Key::Aisles | Key::Blocked => has_colon && !value.is_empty(),
        _ if key.is_of_aisles() || key == Key::LevelCost => true,
        Key::Column => value.contains('='),
        Key::Depot | Key::End if is_moment(value) && !is_depot => false,
        Key::Distance if is_unit(value) => false,
        _ => !value.is_empty() && (has_colon || is_one_word || cell.is("none")),
    };
    is_option.then_some((key, value))
}

fn is_file(value: &str) -> bool {
    let endings = ["csv", "tsv", "txt", "json", "xlsx", "gz"];
    value.rsplit_once('.').is_some_and(|(_, ending)| Cell::of(ending).is_among(&endings))
}

/// Whether a value only says what the numbers measure, as `km` and `in metres` do.
fn is_unit(value: &str) -> bool {
    let value = value.to_lowercase();
    length(value.strip_prefix("in ").unwrap_or(&value)).is_some()
}

/// Whether a value is a time of day or a date.
fn is_moment(value: &str) -> bool {
    let mut parts = value.split(|c: char| !c.is_ascii_digit());
    let is_year = |part: &str| part.len() == 4 && part.starts_with("20");
    let is_time = value.contains(':') || value.ends_with("am") || value.ends_with("pm");
    value.starts_with(|c: char| c.is_ascii_digit())
        && (is_time || (parts.clone().count() > 2 && parts.any(is_year)))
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
            title.settings.push((key, value.to_owned()));
            seen.extend((key != Key::Column).then_some(key));
            title.options.assign(key, Cell::at(line, value)).map_err(|it| Fault::at(line, it))?;
        }
        Ok(title)
    }

    /// Refuses a remark that reads like an option, since the route would not heed it.
    pub fn check_remarks(&self, names: &Names) -> Parsed<()> {
        self.refuse_remark(|text| is_like_option(text, names))
    }

    /// Also refuses a remark that starts with one of these words.
    pub fn check_remarks_with(&self, words: &[&str]) -> Parsed<()> {
        let starts_so =
            |text: &str| Heading::new(text).words.first().is_some_and(|it| words.contains(&&**it));
        self.check_remarks(&Names::new(Vec::new())).and(self.refuse_remark(starts_so))
    }

    fn refuse_remark(&self, is_option: impl Fn(&str) -> bool) -> Parsed<()> {
        let Some((line, text)) =
            self.remarks.iter().find(|(_, text)| !text.starts_with('#') && is_option(text))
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
    let value = value.strip_prefix("at ").unwrap_or(value);
    let (heading, cell) = (Heading::new(key), Cell::of(value));
    let all = |holds: &dyn Fn(Cell) -> bool| {
        holds(cell)
            || value.split(is_padding).filter(|it| !it.is_empty()).all(|it| holds(Cell::of(it)))
    };
    let is_choice = value.parse::<Metric>().is_ok()
        || cell.is_among(&["aisles", "anywhere", "one-way", "round trip"]);
    let is_answer = all(&|it| {
        it.is_among(&["yes", "no", "true", "false"])
            || (!it.is_number() && names.find(it.text).is_some())
    });
    let is_value = is_answer || cell.is("none") || all(&|it| it.is_finite());
    // These words are common in titles, and bear on the route only in such company.
    let is_phrase = (heading.mentions(&["route", "tour", "trip", "path"])
        && cell.is_among(&["open", "closed", "one way"]))
        || (heading.mentions(&["first", "last", "final"]) && is_answer)
        || (heading.mentions(&["vehicle", "truck", "van"]) && heading.mentions(&["count"]))
        || (heading.mentions(&["trucks", "vans", "drivers"]) && cell.is_finite());
    let is_of_the_route = is_phrase
        || (heading.mentions(&OF_THE_ROUTE) && (is_file(value) || !heading.mentions(&OF_THE_FILE)));
    let is_label = heading.mentions(&LABELS)
        || claim(key).is_some_and(|it| matches!(it.role, Role::Name | Role::Order));
    let is_typed = !key.contains(char::is_uppercase);
    match has_colon {
        _ if value.is_empty() || !(1..=4).contains(&heading.words.len()) => false,
        // A place may have the name of a unit, as `Yard` and `M` do.
        _ if is_unit(value) && !is_answer => false,
        _ if is_moment(value) => is_of_the_route && names.find(value).is_some(),
        true => {
            is_of_the_route || is_choice || (!is_label && (is_answer || (is_typed && is_value)))
        }
        false => is_of_the_route && (is_value || is_choice),
    }
}

/// The values of a list of coordinates. A comma parts them, unless something else does.
pub fn coordinates(list: Cell<'_>, decimal: Option<Decimal>, delimiter: char) -> Parsed<Vec<f64>> {
    let is_gap = |c: char| c != ',' && (is_padding(c) || "[]()".contains(c));
    let words = list.text.split(is_gap).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words.take(MAX_NODES + 1));
    let may_be_decimal =
        |word: &str| word.matches(',').count() == 1 && word.trim_matches(',') == word;
    // Nobody means one cross-aisle at 0.2 by `0,20`.
    let is_doubtful =
        matches!(words[..], [word] if may_be_decimal(word) && !word.starts_with("0,"));
    if is_doubtful && decimal.is_none() && delimiter != ',' {
        return Err(Fault::at(list.line, format!("the coordinates {list} may be one or two")).ask(
            [
                Reading::new("decimal", Decimal::Comma, "for one"),
                Reading::new("decimal", Decimal::Point, "for two"),
            ],
        ));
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
