//! Users' text in CSV.

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// Where commas are decimal marks, a spreadsheet splits at these, and misses a comma's quotes.
const OTHER_SEPARATORS: [char; 4] = [';', '\t', '\r', '\n'];

/// Text that no spreadsheet runs, even one that starts a new cell within it.
pub fn inert_cell(text: &str) -> String {
    let guarded = |cell: &str| {
        let is_formula = cell.trim_start_matches([' ', '"']).starts_with(FORMULA_STARTS);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    };
    text.split_inclusive(OTHER_SEPARATORS).map(guarded).collect()
}

/// The same, unless the text is a number with either decimal mark.
pub fn inert_value(text: &str) -> String {
    let is_number =
        !text.starts_with('+') && text.replacen(',', ".", 1).parse().is_ok_and(f64::is_finite);
    if is_number { text.to_owned() } else { inert_cell(text) }
}

/// CSV with a byte-order mark, unless it is all ASCII. Without one, Excel takes a file for one in
/// the local code page.
pub fn for_spreadsheets(csv: Vec<u8>) -> Vec<u8> {
    if csv.is_ascii() { csv } else { ["\u{feff}".as_bytes(), &csv].concat() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_formula_is_disarmed_wherever_a_cell_could_start() {
        let texts = ["=1", " @a", "\t+1", "a;=1+1", "a\n\"-1", "a-1; b=2"];
        let expected = ["'=1", "' @a", "\t'+1", "a;'=1+1", "a\n'\"-1", "a-1; b=2"];
        assert_eq!(texts.map(super::inert_cell), expected);
    }
}
