//! What Python passes to the readers, and their refusals in Python's words.

use ftsp_formats::{ReadError, ReadOptions, Reading, Value};
use pyo3::prelude::*;

use crate::errors::bad;

/// Keys and values as the command line spells them, and `header_metric`.
#[derive(FromPyObject)]
pub struct Options(Vec<(String, String)>, bool);

impl Options {
    pub fn parse(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.header_metric = self.1;
        self.0.iter().try_for_each(|(key, value)| options.set(key, value)).map_err(bad)?;
        Ok(options)
    }
}

#[derive(FromPyObject)]
pub enum Cell {
    Number(f64),
    Text(String),
}

pub fn values(rows: Vec<Vec<Cell>>) -> Vec<Vec<Value>> {
    let value = |cell| match cell {
        Cell::Number(number) => Value::Number(number),
        Cell::Text(text) => Value::Text(text),
    };
    rows.into_iter().map(|row| row.into_iter().map(value).collect()).collect()
}

/// The fault, with the options that would settle it spelt as keywords.
pub fn refusal(mut error: ReadError) -> PyErr {
    let spell = |reading: &Reading| {
        let (columns, others): (Vec<_>, Vec<_>) =
            reading.options.iter().partition(|(key, _)| *key == "column");
        let columns = columns.iter().filter_map(|(_, value)| value.split_once('='));
        let columns =
            Vec::from_iter(columns.map(|(role, heading)| format!("{role:?}: {heading:?}")));
        let column = (!columns.is_empty()).then(|| format!("column={{{}}}", columns.join(", ")));
        let others =
            others.iter().map(|(key, value)| format!("{}={value:?}", key.replace('-', "_")));
        Vec::from_iter(others.chain(column)).join(", ")
    };
    error.cause = error.explanation(spell);
    error.readings.clear();
    bad(error)
}
