//! A table with a title, which can be written as HTML, Markdown or LaTeX.

use askama::Template;

use super::headings::heading;
use super::{brief, printable};
use crate::table::{Column, ColumnKind, Table};

/// A column with a longer text than this is wrapped, where others keep to one line.
const LONGEST_LINE: usize = 32;

/// Why a row stands out. Its text says so too, for those who do not see the colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Good,
    Bad,
}

#[derive(Template)]
#[template(path = "sheet.html")]
pub struct Sheet {
    /// Its element's id, and the stem of its files.
    pub name: String,
    pub title: String,
    pub table: Table,
    tones: Vec<Tone>,
    /// The column whose cells are links, and the address that each one's text is appended to.
    link: Option<(&'static str, &'static str)>,
    /// Whether each row becomes a paragraph on a phone.
    stacks: bool,
    /// How each column is shown. Those of a query have none.
    styles: Vec<Style>,
    /// The rows at the end that sum the others up.
    footer_rows: usize,
}

#[derive(Clone, Default)]
struct Style {
    /// The heading that it shares with its neighbours.
    group: Option<String>,
    /// What people read above it, if not the usual words for its name.
    heading: Option<&'static str>,
    /// For each row, whether its cell is bold.
    bold: Vec<bool>,
    is_only_in_csv: bool,
}

/// A column that has something to show.
pub struct Shown {
    index: usize,
    pub heading: String,
    pub group: Option<String>,
    pub is_number: bool,
    pub is_prose: bool,
}

/// A sheet that is being filled, column by column, with a row for each item.
pub struct Filling<'a, T> {
    sheet: Sheet,
    items: &'a [T],
    group: Option<String>,
}

impl Sheet {
    pub fn new(name: impl Into<String>, title: impl Into<String>, table: Table) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            table,
            tones: Vec::new(),
            link: None,
            stacks: false,
            styles: Vec::new(),
            footer_rows: 0,
        }
    }

    pub fn of<T>(name: impl Into<String>, title: impl Into<String>, items: &[T]) -> Filling<'_, T> {
        let table = Table { columns: Vec::new(), rows: vec![Vec::new(); items.len()] };
        Filling { sheet: Self::new(name, title, table), items, group: None }
    }

    /// Makes each cell of a column a link to `address` followed by its text.
    pub fn linking(self, column: &'static str, address: &'static str) -> Self {
        Self { link: Some((column, address)), ..self }
    }

    /// For a short list whose last columns matter too much to be scrolled to.
    pub fn stacking(self) -> Self {
        Self { stacks: true, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.table.rows.is_empty()
    }

    pub(super) fn shown(&self) -> Vec<Shown> {
        let describe = |(index, column): (usize, &Column)| {
            let values = self.table.rows.iter().filter_map(|row| row[index].as_ref());
            let longest = values.map(|value| value.chars().count()).max()?;
            let is_number = column.kind == ColumnKind::Number;
            let is_prose = !is_number && longest > LONGEST_LINE;
            let Style { group, heading: own, is_only_in_csv, .. } =
                self.styles.get(index).cloned().unwrap_or_default();
            let name = &column.name[group.as_ref().map_or(0, |group| group.len() + 1)..];
            let heading = own.map_or_else(|| heading(name), String::from);
            (!is_only_in_csv).then_some(Shown { index, heading, group, is_number, is_prose })
        };
        self.table.columns.iter().enumerate().filter_map(describe).collect()
    }

    /// The headings above those of these columns, each with its width. Empty if no column has one.
    pub(super) fn groups(columns: &[Shown]) -> Vec<(String, usize)> {
        let runs = columns.chunk_by(|a, b| a.group.is_some() && a.group == b.group);
        let heading =
            |run: &[Shown]| (printable(run[0].group.as_deref().unwrap_or_default()), run.len());
        runs.filter(|_| columns.iter().any(|column| column.group.is_some())).map(heading).collect()
    }

    pub(super) fn body_rows(&self) -> usize {
        self.table.rows.len() - self.footer_rows
    }

    pub(super) fn is_bold(&self, row: usize, column: &Shown) -> bool {
        self.styles.get(column.index).is_some_and(|style| style.bold.get(row) == Some(&true))
    }

    pub(super) fn tone(&self, row: usize) -> Tone {
        self.tones.get(row).copied().unwrap_or_default()
    }

    pub(super) fn cell(&self, row: usize, column: &Shown) -> String {
        printable(self.table.rows[row][column.index].as_deref().unwrap_or_default())
    }

    fn address(&self, row: usize, column: &Shown) -> Option<String> {
        let name = &self.table.columns[column.index].name;
        let (_, address) = self.link.filter(|(linked, _)| linked == name)?;
        let text = self.table.rows[row][column.index].as_ref()?;
        let text = percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC);
        Some(format!("{address}{text}"))
    }
}

impl Shown {
    fn class(&self) -> &'static str {
        match (self.is_number, self.is_prose) {
            (true, _) => "number",
            (_, true) => "prose",
            _ => "text",
        }
    }
}

impl<T> Filling<'_, T> {
    /// A column of text, in which empty text is no value.
    pub fn text<S: ToString>(self, name: &str, value: impl Fn(&T) -> S) -> Self {
        let text = |item: &T| Some(value(item).to_string()).filter(|text| !text.is_empty());
        self.column(name, ColumnKind::Text, text)
    }

    pub fn count(self, name: &str, value: impl Fn(&T) -> usize) -> Self {
        self.number(name, |item| Some(value(item).to_string()))
    }

    /// A column of costs, all with as many decimals as any needs, so that they line up.
    pub fn cost(self, name: &str, value: impl Fn(&T) -> Option<f64>) -> Self {
        let needed = |cost| brief(cost).split_once('.').map(|(_, decimals)| decimals.len().max(2));
        let decimals = self.items.iter().filter_map(&value).filter_map(needed).max().unwrap_or(0);
        self.number(name, |item| value(item).map(|cost| format!("{cost:.decimals$}")))
    }

    /// A column of percentages or seconds, to two decimals.
    pub fn decimal(self, name: &str, value: impl Fn(&T) -> Option<f64>) -> Self {
        let rounded = |number: f64| format!("{number:.2}").replace("-0.00", "0.00");
        self.number(name, |item| value(item).map(rounded))
    }

    pub fn number(self, name: &str, value: impl Fn(&T) -> Option<String>) -> Self {
        self.column(name, ColumnKind::Number, value)
    }

    pub fn tones(mut self, tone: impl Fn(&T) -> Tone) -> Self {
        self.sheet.tones = self.items.iter().map(tone).collect();
        self
    }

    /// Puts the next columns under a common heading, with which their names then begin.
    pub fn under(self, group: Option<&str>) -> Self {
        Self { group: group.map(String::from), ..self }
    }

    /// Gives the last column a heading of its own.
    pub fn headed(mut self, heading: &'static str) -> Self {
        self.sheet.styles.last_mut().expect("there is a column").heading = Some(heading);
        self
    }

    /// Makes some cells of the last column bold.
    pub fn bold(mut self, is_bold: impl Fn(&T) -> bool) -> Self {
        let bold = self.items.iter().map(is_bold).collect();
        self.sheet.styles.last_mut().expect("there is a column").bold = bold;
        self
    }

    /// Keeps the last column for programs.
    pub fn only_in_csv(mut self) -> Self {
        self.sheet.styles.last_mut().expect("there is a column").is_only_in_csv = true;
        self
    }

    /// Sets the last row apart.
    pub fn with_footer(mut self) -> Self {
        self.sheet.footer_rows = 1;
        self
    }

    pub fn done(self) -> Sheet {
        self.sheet
    }

    fn column(
        mut self,
        name: &str,
        kind: ColumnKind,
        value: impl Fn(&T) -> Option<String>,
    ) -> Self {
        let Table { columns, rows } = &mut self.sheet.table;
        let name = self.group.as_ref().map_or(name.into(), |group| format!("{group} {name}"));
        columns.push(Column { name, kind });
        self.sheet.styles.push(Style { group: self.group.clone(), ..Style::default() });
        rows.iter_mut().zip(self.items).for_each(|(row, item)| row.push(value(item)));
        self
    }
}
