//! From a campaign file's text to its keys: TOML, with keys in any letter case.

use ftsp_formats::ReadError;
use toml_parser::parser::{Event, EventKind, RecursionGuard, parse_document};

use super::Source;
use super::file::File;

/// The characters of the parser's message that are shown. It may quote a value of any length.
const MAX_CAUSE_CHARS: usize = 300;

/// The deepest brackets that are followed. Each takes a frame of the stack.
const MAX_DEPTH: u32 = 80;

/// The parser's words, and a user's.
const PLAIN_WORDS: [(&str, &str); 16] = [
    ("unknown field `", "unknown key `"),
    ("missing field `", "missing key `"),
    ("unknown variant `", "unknown value `"),
    ("key with no value", "this line is not TOML's `key = value`, nor a comment after #"),
    ("missing escaped value", "a backslash in double quotes starts an escape: write / in a path"),
    ("map, expected a sequence", "one table, expected a list, as in double brackets: [[solver]]"),
    ("expected a sequence", "expected a list in brackets"),
    ("expected a map", "expected a table, as in { key = value }"),
    ("invalid float, expected `nan`", "a word needs quotes, as in \"none\" or \"nodes\""),
    (
        "map, expected a string",
        "table, expected a word. A parameter is set as parameters.NAME = VALUE",
    ),
    ("expected f64", "expected a number"),
    ("expected i32", "expected a whole number of up to nine digits"),
    ("expected i64", "expected a whole number"),
    ("expected u32", "expected a whole number, 0 or more"),
    ("expected u64", "expected a whole number, 0 or more"),
    ("expected usize", "expected a whole number, 0 or more"),
];

pub fn parse(source: &Source) -> Result<File, ReadError> {
    toml::from_str(&with_lower_case_keys(&source.content))
        .map_err(|error| source.fault(error.span().unwrap_or_default(), cause(&error)))
}

/// The tables whose keys may be an external program's, and so keep their letter case.
const OF_PARAMETERS: [&str; 2] = ["parameters", "grid"];

/// The text with our own keys in lower case. Values stay as they are, and no byte moves, so a place
/// in the result is the same place in the user's file.
fn with_lower_case_keys(text: &str) -> String {
    let mut lowered = text.to_owned();
    // Whether the next key lies within one of those tables, and the same for each open table.
    let (mut is_kept, mut tables) = (false, Vec::new());
    let mut lower = |event: Event| match event.kind() {
        EventKind::SimpleKey if !is_kept => {
            if let Some(key) = lowered.get_mut(event.span().start()..event.span().end()) {
                key.make_ascii_lowercase();
                is_kept = OF_PARAMETERS.contains(&key.trim_matches(['"', '\'']));
            }
        }
        EventKind::StdTableOpen | EventKind::ArrayTableOpen => is_kept = false,
        EventKind::StdTableClose | EventKind::ArrayTableClose => tables = vec![is_kept],
        EventKind::InlineTableOpen => tables.push(is_kept),
        EventKind::InlineTableClose => is_kept = tables.pop().unwrap_or(false),
        EventKind::ValueSep | EventKind::Newline => is_kept = tables.last() == Some(&true),
        _ => {}
    };
    let tokens = toml_parser::Source::new(text).lex().into_vec();
    // Faults are dropped here, since `toml::from_str` finds them again.
    parse_document(&tokens, &mut RecursionGuard::new(&mut lower, MAX_DEPTH), &mut ());
    lowered
}

fn cause(error: &toml::de::Error) -> String {
    let message: String = error.message().chars().take(MAX_CAUSE_CHARS).collect();
    PLAIN_WORDS.iter().fold(message, |message, (theirs, ours)| message.replace(theirs, ours))
}

#[cfg(test)]
mod tests {
    #[test]
    fn keys_at_any_depth_are_lowered_and_values_and_comments_are_not() {
        let text = "[A.B]\nC = 'D = E' # F = G\n'H'.I = { J = ['K', { L = 'M' }] }";
        let lowered = "[a.b]\nc = 'D = E' # F = G\n'h'.i = { j = ['K', { l = 'M' }] }";
        assert_eq!(super::with_lower_case_keys(text), lowered);
    }

    #[test]
    fn the_names_of_parameters_keep_their_case() {
        let text = "[[S]]\nGRID.T = 1\nParameters = { T = 1, U.V = 2 }\nX = 1\n[S.Grid]\nT = 1\n[R]\nX = 1";
        let kept = "[[s]]\ngrid.T = 1\nparameters = { T = 1, U.V = 2 }\nx = 1\n[s.grid]\nT = 1\n[r]\nx = 1";
        assert_eq!(super::with_lower_case_keys(text), kept);
    }
}
