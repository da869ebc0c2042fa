//! Rows of text, with the kind of each column.

/// Rows of values, each as Postgres writes it. `None` is NULL.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The columns.
    pub columns: Vec<Column>,
    /// The rows, with a value for each column.
    pub rows: Vec<Vec<Option<String>>>,
}

/// A column of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    /// Its heading.
    pub name: String,
    /// How to read its values.
    pub kind: ColumnKind,
}

/// The types that are shown or exported differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnKind {
    /// A number, which may be `NaN` or `Infinity`.
    Number,
    /// An array of numbers, in braces.
    Numbers,
    /// `t` or `f`.
    Boolean,
    /// A JSON value.
    Json,
    /// Anything else.
    Text,
}
