//! The best known tours: their table, and a page for each.

use askama::Template;
use ftsp_model::{NamedInstance, Tour};

use super::campaigns::jobs;
use crate::table::Table;
use crate::view::{Sheet, ViewError, brief, draw_tour, measure, stop_names};

#[derive(Template)]
#[template(path = "best.html")]
struct Best {
    sheet: Sheet,
}

/// The page of all instances.
pub fn best(table: Table) -> Result<String, ViewError> {
    let title = "Click a heading to sort, or an instance to see its tour";
    Ok(Best { sheet: jobs("best", title, table) }.render()?)
}

/// An instance's row of `best_known`.
#[expect(missing_docs, reason = "docs/sql.md describes the columns")]
pub struct Known {
    pub tour: Tour,
    pub lower_bound: Option<f64>,
    pub gap_percent: Option<f64>,
    pub proven_optimal: bool,
    pub verified: bool,
    pub published_cost: Option<f64>,
    pub provenance: Option<String>,
    pub found_by: String,
}

#[derive(Template)]
#[template(path = "instance.html")]
struct Instance<'a> {
    named: &'a NamedInstance,
    record: Option<Known>,
    picture: Option<String>,
}

impl Instance<'_> {
    fn stops(&self) -> String {
        let Some(Known { tour, .. }) = &self.record else { return String::new() };
        let back = tour.nodes().first().filter(|_| self.named.instance.shape().returns());
        let mut names = stop_names(self.named, tour);
        names.extend(back.map(|&node| self.named.label(node)));
        names.join(" → ")
    }
}

/// The page of one instance.
pub fn instance(named: &NamedInstance, record: Option<Known>) -> Result<String, ViewError> {
    let picture =
        record.as_ref().map(|record| draw_tour(named, &record.tour)).transpose()?.flatten();
    Ok(Instance { named, record, picture }.render()?)
}
