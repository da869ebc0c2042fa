//! The names of places, and how another file's spelling of them is matched.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::cell::Cell;
use crate::inert::FORMULA_STARTS;

/// Names are the same if they differ only in letter case, or in how their accents are encoded.
pub fn name_key(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// The same for the code of a bin or a product. A column with gaps makes pandas write `17` as `17.0`,
/// and we write `-A` as `'-A`, so that no spreadsheet runs it.
pub fn code_key(code: &str) -> String {
    let code = code.strip_prefix('\'').filter(|it| it.starts_with(FORMULA_STARTS)).unwrap_or(code);
    let whole = code.strip_suffix(".0").filter(|it| it.bytes().all(|byte| byte.is_ascii_digit()));
    name_key(whole.unwrap_or(code))
}

/// What is left of a name that has been through a numerical tool, where `007` becomes `7.0`, or
/// through R, which heads columns `X101` and `Rack.A1`.
fn loose_key(name: &str) -> String {
    let key = name_key(name);
    let digits = key.strip_prefix('x').filter(|rest| rest.bytes().all(|b| b.is_ascii_digit()));
    match Cell::of(digits.unwrap_or(&key)).count() {
        Ok(number) => number.to_string(),
        Err(_) => key.replace(|character: char| !character.is_alphanumeric(), "."),
    }
}

pub struct Names {
    list: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where several names have the key.
    loose: HashMap<String, Option<usize>>,
}

impl Names {
    pub fn new(list: Vec<String>) -> Self {
        let (mut exact, mut loose) = (HashMap::new(), HashMap::new());
        for (place, name) in list.iter().enumerate() {
            exact.entry(name_key(name)).or_insert(place);
            loose.entry(loose_key(name)).and_modify(|it| *it = None).or_insert(Some(place));
        }
        Self { list, exact, loose }
    }

    /// The names 1, 2 and so on.
    pub fn numbered(count: usize) -> Self {
        Self::new((1..=count).map(|number| number.to_string()).collect())
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn list(&self) -> &[String] {
        &self.list
    }

    pub fn get(&self, place: usize) -> Cell<'_> {
        Cell::of(&self.list[place])
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(&name_key(name)).copied().or_else(|| *self.loose.get(&loose_key(name))?)
    }

    /// The place of each label. A place that one label names exactly is matched by no other loosely.
    pub fn find_all(&self, labels: &[String]) -> Vec<Option<usize>> {
        let exact = Vec::from_iter(labels.iter().map(|it| self.exact.get(&name_key(it)).copied()));
        let taken: HashSet<_> = exact.iter().flatten().collect();
        let loosely = |label: &str| self.find(label).filter(|place| !taken.contains(place));
        labels.iter().zip(&exact).map(|(label, place)| place.or_else(|| loosely(label))).collect()
    }

    /// How many of the places these texts name.
    pub fn hits<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> usize {
        HashSet::<usize>::from_iter(texts.into_iter().filter_map(|text| self.find(text))).len()
    }
}

/// The first number, if labels count up by one, as `0 1 2`, `V1 V2` and `[,1] [,2]` do.
pub fn counts_from<'a>(labels: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    const PREFIXES: [&str; 7] = ["", "v", "x", "var", "col", "column", "row"];
    let number = |label: &str| {
        let label = label.trim_matches(['[', ']', ',']);
        let (prefix, digits) = label.split_at(label.find(|c: char| c.is_ascii_digit())?);
        let prefix = prefix.trim_end_matches([' ', '_', '.']).to_ascii_lowercase();
        Cell::of(digits).count().ok().filter(|_| PREFIXES.contains(&&*prefix))
    };
    let mut numbers = labels.into_iter().map(number);
    let first = numbers.next()??;
    numbers.zip(1..).all(|(number, step)| number == first.checked_add(step)).then_some(first)
}

/// Whether labels are only what a program gives rows or columns that have no names.
pub fn are_defaults(labels: &[String]) -> bool {
    counts_from(labels.iter().map(String::as_str)).is_some_and(|first| first <= 1)
}

pub fn are_distinct<'a>(texts: impl IntoIterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    texts.into_iter().all(|text| seen.insert(name_key(text)))
}
