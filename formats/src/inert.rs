//! Users' text in CSV.

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_formula_is_disarmed_wherever_a_cell_could_start() {
        let texts = ["=1", " @a", "\t+1", "a;=1+1", "a\n\"-1", "a-1; b=2"];
        let expected = ["'=1", "' @a", "\t'+1", "a;'=1+1", "a\n'\"-1", "a-1; b=2"];
        assert_eq!(texts.map(super::inert_cell), expected);
    }
}
