//! The codes of bins or of products, numbered as they first appear.

use std::collections::HashMap;

use crate::cell::Cell;
use crate::fault::{Parsed, require};
use crate::names::code_key;

#[derive(Default)]
pub struct Codes {
    /// Each as it is first spelt.
    pub list: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Codes {
    pub fn find(&self, code: &str) -> Option<usize> {
        self.numbers.get(&code_key(code)).copied()
    }

    /// The number of a cell's code, which is added if it is new.
    pub fn add(&mut self, cell: Cell<'_>) -> Parsed<usize> {
        let is_text = !cell.known()?.text.contains(char::is_control);
        require!(is_text, cell.line, "{cell} holds a control character");
        let is_rounded = cell.text.contains("E+") && cell.is_number();
        require!(
            !is_rounded,
            cell.line,
            "a spreadsheet has rounded the code {cell}: save its column as text"
        );
        let number = *self.numbers.entry(code_key(cell.text)).or_insert(self.list.len());
        self.list.extend((number == self.list.len()).then(|| cell.text.to_owned()));
        Ok(number)
    }
}
