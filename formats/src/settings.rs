//! The lines above a table's header, such as `distance: aisles`. A spreadsheet may hold one in
//! several cells.

use super::fault::{Fault, Parsed, require};
use super::numbers::Reals;
use super::scan::{Field, is_padding};
use super::table::{DELIMITERS, TITLE_LINES};
use ftsp_model::Metric;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Distance,
    Matrix,
    CrossAisles,
    Depot,
    End,
}

/// Each key's spellings, in their letters alone.
const KEYS: [(Key, &[&str]); 5] = [
    (Key::Distance, &["distance", "distances", "metric"]),
    (Key::Matrix, &["matrix"]),
    (Key::CrossAisles, &["crossaisles", "crossaisle"]),
    (Key::Depot, &["depot", "start"]),
    (Key::End, &["end"]),
];

/// What a file says of its costs.
#[derive(Clone, Default)]
pub(super) enum Measure<'a> {
    #[default]
    Unstated,
    Metric(Metric),
    /// Along aisles, between cross-aisles at these values of y.
    Aisles(Vec<f64>),
    /// By the matrix in this file or sheet.
    Matrix(&'a str),
}

#[derive(Default)]
pub(super) struct Settings<'a> {
    pub measure: Measure<'a>,
    pub depot: Option<Field<'a>>,
    pub end: Option<Field<'a>>,
    /// Whether any other line stands above the header.
    pub has_title: bool,
}

fn is_break(character: char) -> bool {
    DELIMITERS.contains(&character) || character == ':' || character == '='
}

/// The two sides of a line's first colon or delimiter.
fn split(line: usize, text: &str) -> Option<[Field<'_>; 2]> {
    let (key, value) = text.trim_start_matches(is_padding).split_once(is_break)?;
    let trim = |text| str::trim_matches(text, |c| is_padding(c) || is_break(c));
    Some([key, value].map(|text| Field { line, text: trim(text) }))
}

fn key_of(word: &str) -> Option<Key> {
    let letters = word.replace([' ', '-', '_', '–'], "").to_ascii_lowercase();
    KEYS.iter().find(|(_, spellings)| spellings.contains(&&*letters)).map(|&(key, _)| key)
}

/// Whether a line is a setting, where it could be data: `Depot,0,12` is a row of a matrix.
pub(super) fn is_setting(text: &str) -> bool {
    let Some([word, value]) = split(0, text) else { return false };
    let has_colon = text.split(DELIMITERS).next().is_some_and(|first| first.contains([':', '=']));
    let one_word = !value.text.contains(DELIMITERS) && !value.is_number() && !value.is_blank();
    match key_of(word.text) {
        Some(Key::CrossAisles) => true,
        Some(_) => has_colon || one_word || value.text.eq_ignore_ascii_case("none"),
        None => false,
    }
}

/// Whether a line among these names a matrix.
pub(super) fn names_a_matrix(title: &str) -> bool {
    let mut settings = title.lines().take(TITLE_LINES).filter_map(|text| split(0, text));
    settings.any(|[key, _]| key_of(key.text) == Some(Key::Matrix))
}

/// Notes a line that would shape the route, in a file whose format has no such lines.
pub(super) fn warn_of_shapes(content: &str) -> Option<String> {
    let shapes = |text: &&str| {
        let key = split(0, text).and_then(|[word, _]| key_of(word.text));
        matches!(key, Some(Key::Depot | Key::End | Key::CrossAisles))
            && text.contains(':')
            && is_setting(text)
    };
    let line = Field::of(content.lines().take(TITLE_LINES).find(shapes)?);
    Some(format!(
        "{line} is passed over: such a line belongs above the header of a table of places"
    ))
}

impl<'a> Settings<'a> {
    pub fn parse(title: &'a str, notes: &mut Vec<String>) -> Parsed<Self> {
        let mut values: [Option<Field>; KEYS.len()] = Default::default();
        let mut has_title = false;
        for (line, text) in (1..).zip(title.lines()) {
            let setting = split(line, text);
            let Some((key, [word, value])) = setting.and_then(|it| Some((key_of(it[0].text)?, it)))
            else {
                let text = Field { line, text: text.trim_matches(is_padding) };
                has_title |= !text.text.is_empty();
                notes.extend(check_title(text, setting)?);
                continue;
            };
            let earlier = values[key as usize].replace(value);
            require!(earlier.is_none(), line, "give one {word} line, not two");
        }
        let [distance, matrix, cross_aisles, depot, end] = values;
        let measure = measure(distance, matrix, cross_aisles, notes)?;
        Ok(Self { measure, depot, end, has_title })
    }
}

/// Refuses a line that is surely a mistyped setting, and notes one that may be.
fn check_title(line: Field<'_>, setting: Option<[Field<'_>; 2]>) -> Parsed<Option<String>> {
    let first_word = line.text.trim_start_matches(['#', ' ']).split([' ', ':', '=']).next();
    let starts_with_key = first_word.and_then(key_of).is_some();
    let is_comment = line.text.starts_with('#');
    if let Some([key, value]) = setting.filter(|_| !is_comment) {
        let is_measure = value.text.parse::<Metric>().is_ok() || is_word(value, "aisles");
        require!(!is_measure, line.line, "{key} is not a setting: write `distance`");
        require!(!is_word(value, "anywhere"), line.line, "{key} is not a setting: write `end`");
    }
    Ok((starts_with_key || (!is_comment && line.text.contains(':'))).then(|| {
        format!(
            "{line} is passed over: a setting is `distance`, `cross-aisles`, `matrix`, `depot` or \
             `end`, then a colon and its value"
        )
    }))
}

pub(super) fn is_word(value: Field<'_>, word: &str) -> bool {
    value.text.eq_ignore_ascii_case(word)
}

fn measure<'a>(
    distance: Option<Field<'a>>,
    matrix: Option<Field<'a>>,
    cross_aisles: Option<Field<'a>>,
    notes: &mut Vec<String>,
) -> Parsed<Measure<'a>> {
    let aisles = distance.filter(|&value| is_word(value, "aisles") || is_word(value, "aisle"));
    if let (Some(distance), Some(matrix)) = (distance, matrix) {
        let line = distance.line.max(matrix.line);
        return Err(Fault::at(line, "give one `distance` or `matrix` line, not two"));
    }
    if let Some(list) = cross_aisles {
        let other = matrix.or(distance).filter(|_| aisles.is_none());
        require!(other.is_none(), list.line, "`cross-aisles` needs `distance: aisles`");
        return numbers(list, notes).map(Measure::Aisles);
    }
    if let Some(aisles) = aisles {
        let cause = "aisles need a line such as `cross-aisles: 0 20`, with each y at which a \
                     walker can change aisles";
        return Err(Fault::at(aisles.line, cause));
    }
    Ok(match (distance, matrix) {
        (Some(name), _) => Measure::Metric(
            name.text
                .parse()
                .map_err(|error| Fault::at(name.line, format!("{error}, or `aisles`")))?,
        ),
        (_, Some(file)) => Measure::Matrix(file.text),
        _ => Measure::Unstated,
    })
}

/// The numbers of a list. A comma parts them, unless something else does: `0 10,5` are two. The
/// other reading is noted, except for `0,20`, since nobody means one cross-aisle at 0.2.
fn numbers(list: Field<'_>, notes: &mut Vec<String>) -> Parsed<Vec<f64>> {
    let is_gap = |c: char| c != ',' && (is_padding(c) || "|[]()".contains(c));
    let words = Vec::from_iter(list.text.split(is_gap).filter(|word| !word.is_empty()));
    let (mut reals, mut values, mut doubtful) = (Reals::default(), Vec::new(), false);
    for word in &words {
        let decimal = word.matches(',').count() == 1 && word.trim_matches(',') == *word;
        doubtful |= decimal && (words.len() > 1 || !word.starts_with("0,"));
        let is_comma = |c| c == ',' && !(decimal && words.len() > 1);
        for text in word.split(is_comma).filter(|text| !text.is_empty()) {
            values.push(reals.coordinate(Field { text, ..list })?);
        }
    }
    require!(!values.is_empty(), list.line, "`cross-aisles` needs at least one value of y");
    reals.finish()?;
    if doubtful {
        let read = Vec::from_iter(values.iter().take(12).map(f64::to_string)).join(" ");
        notes.push(format!(
            "the cross-aisles {list} are read as `{read}`: if the comma means otherwise, write \
             them with spaces and decimal points"
        ));
    }
    Ok(values)
}
