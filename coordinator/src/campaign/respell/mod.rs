//! Turns a campaign file as people type it into TOML, line for line.
//!
//! A piece that TOML allows is kept as it is. One with a single other meaning is respelt, one with
//! two is refused, and the rest is left for the TOML parser to blame.

mod title;
mod token;

use ftsp_formats::ReadError;
use toml::de::DeValue;

use super::Source;
use super::file::{ENUMERATED_KEYS, REAL_KEYS};
use token::{Kind, is_quote};

const UNCLOSED: &str = "a quotation mark is never closed: end it on its line with one of the same \
                        kind, and with no backslash before that";
const STRAY_SEPARATOR: &str = "a comma or semicolon is out of place: write one key on a line, a \
                               list in brackets, a comment after #, and no thousands separators";
const MIXED_LIST: &str = "this list has both commas and semicolons between its items: use one kind";
const THOUSANDS: &str = "the comma may mark decimals or thousands: use a decimal point, and no \
                         thousands separators";

/// The source's text as TOML. A title is dropped, with a note.
pub fn as_toml(source: &Source, notes: &mut Vec<String>) -> Result<String, ReadError> {
    let title = title::find(&source.content);
    notes.extend(title::note(title));
    let mut speller = Speller {
        rest: &source.content[title.len()..],
        toml: title.matches('\n').collect(),
        ..Speller::default()
    };
    while !speller.rest.is_empty() {
        let start = source.content.len() - speller.rest.len();
        speller.step().map_err(|cause| source.fault(start..start + 1, cause))?;
    }
    Ok(speller.toml)
}

/// What a spreadsheet leaves at the end of a row.
fn is_padding(character: char) -> bool {
    matches!(character, ' ' | '\t' | ',' | ';')
}

enum Bracket {
    /// Round a table's name.
    Header,
    /// Round a list, with the mark between its items.
    List(Option<char>),
    InlineTable,
}

#[derive(Default)]
struct Speller<'a> {
    rest: &'a str,
    toml: String,
    open: Vec<Bracket>,
    /// The key being read, in lower case, or nothing before it.
    key: String,
    /// Whether the key's `=` has passed.
    in_value: bool,
}

impl<'a> Speller<'a> {
    /// Respells one piece.
    fn step(&mut self) -> Result<(), &'static str> {
        let (kind, text) = self.take()?;
        match kind {
            Kind::Mark(mark @ (',' | ';')) => return self.separator(mark),
            Kind::Bare if self.in_value => return self.bare_value(text),
            Kind::Mark('=' | ':') if !self.in_value => self.assign(),
            Kind::Blank if self.parts_key_from_value(text) => self.assign(),
            Kind::Quoted => self.toml += &quotation(text),
            _ => self.toml += text,
        }
        self.follow(kind, text);
        Ok(())
    }

    fn take(&mut self) -> Result<(Kind, &'a str), &'static str> {
        let (kind, text) = token::first(self.rest).ok_or(UNCLOSED)?;
        self.rest = &self.rest[text.len()..];
        Ok((kind, text))
    }

    /// Keeps track of brackets and keys.
    fn follow(&mut self, kind: Kind, text: &str) {
        match kind {
            Kind::LineEnd if self.open.is_empty() => self.expect_key(),
            Kind::Bare | Kind::Quoted if !self.in_value => {
                self.key = text.trim_matches(is_quote).to_ascii_lowercase();
            }
            Kind::Mark('[') if self.in_value => self.open.push(Bracket::List(None)),
            Kind::Mark('[') => self.open.push(Bracket::Header),
            Kind::Mark('{') => {
                self.open.push(Bracket::InlineTable);
                self.expect_key();
            }
            Kind::Mark(']' | '}') => {
                self.key.clear();
                self.in_value = !matches!(self.open.pop(), Some(Bracket::Header));
            }
            _ => {}
        }
    }

    fn expect_key(&mut self) {
        self.key.clear();
        self.in_value = false;
    }

    fn assign(&mut self) {
        self.toml.push('=');
        self.in_value = true;
    }

    fn follows_key(&self) -> bool {
        self.open.is_empty() && !self.key.is_empty() && !self.in_value
    }

    fn parts_key_from_value(&self, blank: &str) -> bool {
        self.follows_key() && blank.contains('\t') && !self.rest.starts_with(['=', ':', ';'])
    }

    fn separator(&mut self, mark: char) -> Result<(), &'static str> {
        match self.open.last_mut() {
            Some(Bracket::List(used)) => {
                if *used.get_or_insert(mark) != mark {
                    return Err(MIXED_LIST);
                }
                self.toml.push(',');
            }
            Some(Bracket::InlineTable) => {
                self.toml.push(',');
                self.expect_key();
            }
            _ => {
                let beyond = self.rest.trim_start_matches(is_padding);
                if beyond.is_empty() || beyond.starts_with(['\n', '#']) {
                    self.rest = beyond;
                } else if mark == ';' && self.follows_key() {
                    self.assign();
                } else {
                    // What follows a semicolon may be a second key, or a comment as in INI files.
                    return Err(STRAY_SEPARATOR);
                }
            }
        }
        Ok(())
    }

    fn bare_value(&mut self, text: &str) -> Result<(), &'static str> {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        if let Some(rest) = self.rest.strip_prefix(',').filter(|rest| starts_with_digit(rest))
            && REAL_KEYS.contains(&&*self.key)
            && is_digits(text)
        {
            self.rest = rest;
            let (_, fraction) = self.take()?;
            if text.len() <= 3 && !text.starts_with('0') && fraction.len() == 3 {
                return Err(THOUSANDS);
            }
            self.toml.extend([text, ".", fraction]);
        } else if self.key == "share_bounds" || self.key == "proof" {
            self.toml += &text.to_ascii_lowercase();
        } else if self.is_plainly_text(text) {
            self.toml += &string(text);
        } else {
            self.toml += text;
        }
        Ok(())
    }

    /// A `#` after an unquoted name may be part of it, so that name needs its quotation marks.
    fn is_plainly_text(&self, text: &str) -> bool {
        let commented = self.rest.trim_start_matches([' ', '\t']).starts_with('#');
        (text.starts_with(char::is_alphabetic) || text.contains(['/', '\\']))
            && DeValue::parse(text).is_err()
            && (!commented || ENUMERATED_KEYS.contains(&&*self.key))
    }
}

/// Between typographic quotation marks, or where an escape is not TOML's, a backslash is itself.
fn quotation(quoted: &str) -> String {
    if quoted.starts_with("\"\"\"") || quoted.starts_with('\'') || DeValue::parse(quoted).is_ok() {
        return quoted.to_owned();
    }
    let mut characters = quoted.chars();
    characters.next();
    characters.next_back();
    string(characters.as_str())
}

fn string(text: &str) -> String {
    toml::Value::from(text).to_string()
}
