//! One value of a file, with its type and its line.

use std::fmt;

use crate::fault::{Fault, Parsed, require};
use crate::read_error::excerpt;

/// No value, as people, R, pandas, databases and spreadsheets in several languages write it.
#[rustfmt::skip]
const BLANKS: [&str; 18] = [
    "", "-", "--", "–", "—", "NA", "N/A", "n.a.", "<NA>", "NaN", "null", "None", "\\N", "#N/A", "#NV",
    "#N/D", "#N/B", "#Н/Д",
];
/// What marks a row, and what does not.
pub const YES: [&str; 9] = ["yes", "y", "true", "t", "1", "1.0", "x", "wahr", "ja"];
pub const NO: [&str; 8] = ["no", "n", "false", "f", "0", "0.0", "falsch", "nein"];
/// No number needs more characters, even with all the zeros of its exponent written out.
const MAX_NUMBER_BYTES: usize = 1000;

/// What a cell's container says that it holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Type {
    /// Text, which may spell a number.
    #[default]
    Text,
    /// A number. The cell's text is its exact decimal form, whatever the user's locale.
    Number,
    /// A formula whose value was not saved.
    Uncalculated,
}

/// The mark before a number's fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::Display)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Decimal {
    Point,
    Comma,
}

/// It is displayed as a quotation.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub line: usize,
    pub text: &'a str,
    pub kind: Type,
}

impl<'a> Cell<'a> {
    pub fn at(line: usize, text: &'a str) -> Self {
        Self { line, text, kind: Type::Text }
    }

    /// Text that is on no particular line.
    pub fn of(text: &'a str) -> Self {
        Self::at(0, text)
    }

    /// The number that this spells if `mark` is the decimal mark.
    pub fn real_with(self, mark: Decimal) -> Option<f64> {
        let [decimal, other] = if mark == Decimal::Point { ['.', ','] } else { [',', '.'] };
        let digits = self.text.strip_prefix(['-', '−', '+']).unwrap_or(self.text);
        if digits.len() > MAX_NUMBER_BYTES || !digits.ends_with(|c: char| c.is_ascii_digit()) {
            return self.text.parse().ok();
        }
        let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
        let groups = Vec::from_iter(whole.split([other, ' ', '\'', '’']));
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
            && groups[1..].iter().all(|group| group.len() == 3);
        let sign = if self.text.starts_with(['-', '−']) { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        (groups.len() == 1 || is_grouped)
            .then(|| format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok())?
    }

    /// The number that this spells, where a lone mark is taken for a decimal one. That tells a
    /// number from a word, and [`Numbers`](crate::numbers::Numbers) gives its true value.
    pub fn real(self) -> Option<f64> {
        let respelt = || self.real_with(Decimal::Comma).or_else(|| self.real_with(Decimal::Point));
        let may_be_number =
            || self.text.starts_with(|c: char| c.is_numeric() || "-−+,".contains(c));
        self.text.parse().ok().or_else(|| may_be_number().then(respelt)?)
    }

    pub fn is_number(self) -> bool {
        self.real().is_some()
    }

    /// Whether this is a number in digits, as `inf` and `NaN` are not.
    pub fn is_finite(self) -> bool {
        self.real().is_some_and(f64::is_finite)
    }

    /// Whether a cell is empty, or holds what a program writes for an empty one.
    pub fn is_blank(self) -> bool {
        self.is_among(&BLANKS)
    }

    /// Whether a cell could stand in a matrix: it is a cost, or says that there is none.
    pub fn is_cost(self) -> bool {
        self.is_number() || self.is_blank() || self.text == "∞" || self.kind == Type::Uncalculated
    }

    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_among(self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    /// Whether it says yes. A blank cell says no.
    pub fn says_yes(self) -> Parsed<bool> {
        let is_answer = self.known()?.is_among(&YES) || self.is_among(&NO) || self.is_blank();
        require!(is_answer, self.line, "expected `yes` or `no`, found {self}");
        Ok(self.is_among(&YES))
    }

    /// Refuses a formula that has no value.
    pub fn known(self) -> Parsed<Self> {
        let cause =
            "a formula was never calculated: open the workbook in a spreadsheet, and save it";
        if self.kind == Type::Uncalculated { Err(Fault::at(self.line, cause)) } else { Ok(self) }
    }

    /// A whole number, not negative. Programs also write one as `3.0` or `3.00e+00`, but `3.000`
    /// may be three thousand.
    pub fn count(self) -> Parsed<usize> {
        let may_group = self.text.split_once(['.', ',']).is_some_and(|(_, rest)| rest == "000");
        let whole = self.real().filter(|real| !may_group && real.fract() == 0.0);
        if let Some(whole) = whole.filter(|whole| (0.0..=f64::from(u32::MAX)).contains(whole)) {
            return Ok(whole as usize);
        }
        self.text.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
            std::num::IntErrorKind::PosOverflow => {
                Fault::at(self.line, format!("{self} is too large"))
            }
            _ => Fault::at(self.line, format!("expected a whole number, 0 or more, found {self}")),
        })
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", excerpt(self.text))
    }
}
