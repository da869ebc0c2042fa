//! A mixed-integer program to be minimised, whose variables are not negative.

use std::fmt;

/// A word with up to two numbers, as in `x_3_7`.
#[derive(Clone, Copy)]
pub struct Name(pub &'static str, pub Option<usize>, pub Option<usize>);

impl Name {
    pub fn of(word: &'static str, number: usize) -> Self {
        Self(word, Some(number), None)
    }

    pub fn of_two(word: &'static str, first: usize, second: usize) -> Self {
        Self(word, Some(first), Some(second))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)?;
        [self.1, self.2].into_iter().flatten().try_for_each(|number| write!(f, "_{number}"))
    }
}

/// A number with the fewest digits that read back the same. Readers limit the length of a field.
pub struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_short = self.0 == 0.0 || (1e-4..1e15).contains(&self.0.abs());
        if is_short { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}

pub struct Variable {
    pub name: Name,
    pub cost: f64,
    pub is_binary: bool,
}

#[derive(Clone, Copy)]
pub enum Sense {
    AtMost,
    Equal,
}

/// A variable's index, and its coefficient.
pub type Term = (usize, f64);

pub struct Row {
    pub name: Name,
    pub terms: Vec<Term>,
    pub sense: Sense,
    pub right_hand_side: f64,
}

#[derive(Default)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
}

impl Program {
    pub fn binary(&mut self, name: Name, cost: f64) -> usize {
        self.variables.push(Variable { name, cost, is_binary: true });
        self.variables.len() - 1
    }

    pub fn continuous(&mut self, name: Name, cost: f64) -> usize {
        self.variables.push(Variable { name, cost, is_binary: false });
        self.variables.len() - 1
    }

    pub fn equal(&mut self, name: Name, terms: impl IntoIterator<Item = Term>, value: f64) {
        self.add(name, terms, Sense::Equal, value);
    }

    pub fn at_most_zero(&mut self, name: Name, terms: impl IntoIterator<Item = Term>) {
        self.add(name, terms, Sense::AtMost, 0.0);
    }

    /// A row with no variable would say that 0 is 0, since an instance can meet its demands.
    fn add(&mut self, name: Name, terms: impl IntoIterator<Item = Term>, sense: Sense, value: f64) {
        let terms = Vec::from_iter(terms);
        if !terms.is_empty() {
            self.rows.push(Row { name, terms, sense, right_hand_side: value });
        }
    }
}
