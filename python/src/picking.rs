//! Planning a warehouse's day.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use ftsp_formats::day::{DayOptions, Source, read_day};
use ftsp_warehouse::{Answer, Folder, Observer, PlanSettings};
use pyo3::prelude::*;

use crate::errors::bad;
use crate::link::Link;
use crate::reading::{Cell, refusal, values};

#[derive(FromPyObject)]
pub enum Table {
    File(PathBuf),
    Rows(Vec<Vec<Cell>>),
}

impl From<Table> for Source {
    fn from(table: Table) -> Self {
        match table {
            Table::File(path) => Self::File(path),
            Table::Rows(rows) => Self::Table(values(rows)),
        }
    }
}

impl Observer for Link {
    fn should_stop(&self) -> bool {
        self.stop.load(Relaxed)
    }
}

#[pyclass(frozen, get_all, module = "ftsp._native")]
pub struct NativePlan {
    /// As JSON.
    answer: String,
    /// The stock's header and rows, as they were read.
    stock: Vec<Vec<String>>,
    stock_column: Option<usize>,
    /// The line and the row of each lot from which pieces were taken, and the pieces that are left.
    drawn: Vec<(usize, usize, u64)>,
}

#[pyfunction]
pub fn pick(
    py: Python,
    tables: (Table, Table, Option<Table>),
    reading: Vec<(String, String)>,
    threads: Option<usize>,
    effort: f64,
    out: Option<PathBuf>,
) -> PyResult<NativePlan> {
    let (mut options, mut settings) = (DayOptions::default(), PlanSettings::default());
    reading.iter().try_for_each(|(key, value)| options.set(key, value)).map_err(bad)?;
    (settings.threads, settings.effort) = (threads.unwrap_or(settings.threads), effort);
    let link = Link::default();
    let work = || {
        let (stock, orders, floor) = tables;
        let day = read_day(stock.into(), orders.into(), floor.map(Into::into), &options)
            .map_err(refusal)?;
        let folder = out.map(|path| Folder::claim(&path, &day)).transpose().map_err(bad)?;
        let plan = ftsp_warehouse::plan(&day, settings, &link).map_err(bad)?;
        let (answer, table) = (Answer::new(&plan), &day.stock_rows);
        folder.map(|folder| folder.save(&plan, &answer)).transpose().map_err(bad)?;
        let rows = (0..table.count()).map(|row| table.row(row).map(String::from).collect());
        Ok(NativePlan {
            answer: serde_json::to_string(&answer).map_err(bad)?,
            stock: [table.headings.clone()].into_iter().chain(rows).collect(),
            stock_column: day.stock_column,
            drawn: plan.drawn_lots().map(|(lot, left)| (lot.line, lot.row, left)).collect(),
        })
    };
    let (plan, exception) = link.attend(py, work, |_| Ok(false))?;
    exception.map_or(plan, Err)
}
