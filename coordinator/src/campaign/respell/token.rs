//! The pieces of a campaign file. They are TOML's, with more separators and quotation marks.

const MARKS: [char; 8] = ['[', ']', '{', '}', '=', ':', ',', ';'];
/// Word processors open and close with these in every combination, depending on the language.
const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];
const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '‚'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    LineEnd,
    /// Spaces and tabs.
    Blank,
    Comment,
    /// A bracket or a separator.
    Mark(char),
    /// Text with its quotation marks.
    Quoted,
    /// Anything else, with any spaces within it.
    Bare,
}

pub fn is_quote(character: char) -> bool {
    DOUBLE_QUOTES.contains(&character) || SINGLE_QUOTES.contains(&character)
}

/// The piece that starts `text`. There is none if that is a quotation which never ends.
pub fn first(text: &str) -> Option<(Kind, &str)> {
    let until = |ends: fn(char) -> bool| &text[..text.find(ends).unwrap_or(text.len())];
    let ends_bare = |c| MARKS.contains(&c) || is_quote(c) || matches!(c, '\n' | '\t' | '#');
    Some(match text.chars().next()? {
        '\n' => (Kind::LineEnd, "\n"),
        ' ' | '\t' => (Kind::Blank, until(|c| c != ' ' && c != '\t')),
        '#' => (Kind::Comment, until(|c| c == '\n')),
        mark if MARKS.contains(&mark) => (Kind::Mark(mark), &text[..1]),
        quote if is_quote(quote) => (Kind::Quoted, &text[..quotation_length(text, quote)?]),
        _ => (Kind::Bare, until(ends_bare).trim_end_matches(' ')),
    })
}

fn quotation_length(text: &str, quote: char) -> Option<usize> {
    let triple = ["\"\"\"", "'''"].into_iter().find(|triple| text.starts_with(triple));
    let closers: &[char] = match quote {
        '"' | '\'' => &[quote],
        _ if DOUBLE_QUOTES.contains(&quote) => &DOUBLE_QUOTES,
        _ => &SINGLE_QUOTES,
    };
    let mut characters = text.char_indices().skip(triple.map_or(1, str::len));
    while let Some((at, character)) = characters.next() {
        match (character, triple) {
            ('\n', None) => break,
            ('\\', _) if quote == '"' && !text[at + 1..].starts_with('\n') => _ = characters.next(),
            (_, None) if closers.contains(&character) => return Some(at + character.len_utf8()),
            (_, Some(triple)) if text[at..].starts_with(triple) => {
                return Some(text.len() - text[at..].trim_start_matches(quote).len());
            }
            _ => {}
        }
    }
    None
}
