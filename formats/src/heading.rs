//! A column's heading, however it is spelt.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The characters of a cell that can be a heading's. More make a sentence.
const HEADING_CHARS: usize = 60;
/// Endings that leave a heading's meaning as it is, as in `bin_id`, `Part No.` or `items`.
#[rustfmt::skip]
const SUFFIXES: [&str; 14] = [
    "id", "code", "no", "nr", "nbr", "num", "number", "nummer", "ref", "name", "index", "label",
    "letter", "s",
];
/// Units of length, each with its size in tenths of a millimetre, in which all are whole.
#[rustfmt::skip]
const LENGTHS: [(f64, &[&str]); 9] = [
    (10.0, &["mm", "millimetre", "millimeter"]), (100.0, &["cm", "centimetre", "centimeter"]),
    (1e3, &["dm"]), (1e4, &["m", "metre", "meter"]), (1e7, &["km", "kilometre", "kilometer"]),
    (254.0, &["in", "inch", "inche"]), (3048.0, &["ft", "feet", "foot"]), (9144.0, &["yd", "yard"]),
    (16_093_440.0, &["mi", "mile"]),
];
/// The other units that a heading may end in.
#[rustfmt::skip]
const UNITS: [&str; 10] = ["s", "sec", "seconds", "min", "mins", "minutes", "h", "hours", "eur", "usd"];
/// Labels of a row or a column that sums up the others.
#[rustfmt::skip]
const TOTALS: [&str; 20] = [
    "total", "totals", "subtotal", "sum", "summe", "gesamt", "gesamtsumme", "gesamtergebnis", "totale",
    "totaal", "somme", "suma", "razem", "итого", "合计", "合計", "σ", "average", "avg", "mean",
];

/// The size of a unit of length.
pub fn length(unit: &str) -> Option<f64> {
    let singular = unit.strip_suffix('s').filter(|it| it.len() > 3).unwrap_or(unit);
    LENGTHS.iter().find(|(_, names)| names.contains(&singular)).map(|&(size, _)| size)
}

/// Whether a label is like `Total` or `Grand total`. A place may be called so too.
pub fn says_total(label: &str) -> bool {
    let heading = Heading::new(label);
    heading.mentions(&TOTALS) || heading.words == ["all"]
}

pub struct Heading {
    /// In lower case, with no accents, and without what stands in brackets.
    pub words: Vec<String>,
    pub unit: Option<String>,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (name, bracketed) = match text.split_once(['(', '[']) {
            Some((name, rest)) if !name.trim().is_empty() => (name, rest),
            _ => (text, ""),
        };
        let mut words = vec![String::new()];
        let mut previous = ' ';
        for character in name.nfd().filter(|&c| !is_combining_mark(c)).take(HEADING_CHARS) {
            if !character.is_alphanumeric() || (previous.is_lowercase() && character.is_uppercase())
            {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
                word.extend(character.to_lowercase());
            }
            previous = character;
        }
        words.retain(|word| !word.is_empty());
        let bracketed = bracketed.chars().take(HEADING_CHARS).take_while(|c| !")]".contains(*c));
        let bracketed = String::from_iter(bracketed).trim().to_lowercase();

        let is_unit = |word: &&String| UNITS.contains(&word.as_str()) || length(word).is_some();
        let unit = words.last().into_iter().chain([&bracketed]).rfind(is_unit);
        Self { unit: unit.cloned(), words }
    }

    /// Where the whole heading stands in a list of words, the best first. With a suffix it comes
    /// just after the plain word.
    pub fn rank(&self, known: &[&str]) -> Option<usize> {
        let whole = self.words.concat();
        let stems = SUFFIXES.iter().filter_map(|suffix| Some((whole.strip_suffix(suffix)?, 1)));
        let rank = |(stem, penalty)| Some(2 * known.iter().position(|&it| it == stem)? + penalty);
        [(&*whole, 0)].into_iter().chain(stems).find_map(rank)
    }

    /// Whether any of its words is among these.
    pub fn mentions(&self, known: &[&str]) -> bool {
        self.words.iter().any(|word| known.contains(&&**word))
    }

    /// Its last word that is no suffix: `bin` in `Storage bin no.`.
    pub fn noun(&self) -> Option<&str> {
        self.words.iter().map(String::as_str).rfind(|word| !SUFFIXES.contains(word))
    }
}
