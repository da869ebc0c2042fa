//! The folder of a plan's files.

use std::path::{Path, PathBuf};

use ftsp_formats::day::Day;
use ftsp_report::file_stems;
use ftsp_report::save::{SaveError, check_report, replace_report};

use super::{Answer, page, tables};
use crate::Plan;

const TABLES: [&str; 4] = ["picks.csv", "routes.csv", "unfilled.csv", "stock-left.csv"];

/// A folder in which a plan replaces the earlier one, and nothing else.
pub struct Folder {
    path: PathBuf,
    /// The name of each batch's pick list.
    lists: Vec<String>,
}

impl Folder {
    /// The name of the page.
    pub const PAGE: &str = "index.html";

    /// Finds out whether the day's plan may and can be saved there, before it is made.
    pub fn claim(path: &Path, day: &Day) -> Result<Self, SaveError> {
        let stems = file_stems(day.batches.iter().map(|batch| &*batch.name));
        let lists = Vec::from_iter(stems.iter().map(|stem| format!("routes/{stem}.csv")));
        let names = [Self::PAGE].into_iter().chain(TABLES).chain(lists.iter().map(String::as_str));
        check_report(path, names, &day.files)?;
        Ok(Self { path: path.into(), lists })
    }

    /// Saves the plan. Returns the files of an earlier one that stay because they were edited.
    pub fn save(&self, plan: &Plan<'_>, answer: &Answer<'_>) -> Result<Vec<String>, SaveError> {
        let others = &plan.day.order_rows;
        let lists = Vec::from_iter(plan.routes.iter().map(|route| self.lists[route.batch].clone()));
        let page = page::render(plan, answer)
            .map_err(std::io::Error::other)
            .map_err(SaveError::at(&self.path))?;
        let tables = [
            tables::picks(&answer.routes, others),
            tables::routes(answer, &lists),
            tables::unfilled(answer),
            tables::stock_left(plan),
        ];
        let mut files = Vec::from_iter(TABLES.map(String::from).into_iter().zip(tables));
        files.extend(
            lists
                .into_iter()
                .zip(answer.routes.chunks(1).map(|route| tables::picks(route, others))),
        );
        files.push((Self::PAGE.into(), page));
        replace_report(&self.path, &files)
    }
}
