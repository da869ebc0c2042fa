//! Which columns hold the names, the families and the demands, and what is said of the others.

use super::naming::{self, Evidence};
use super::roles::Role;
use super::sheet::Sheet;

use crate::read_error::quoted_list;
use crate::scan::Field;

pub(super) struct Columns {
    pub name: Option<usize>,
    pub family: Option<usize>,
    pub demand: Option<usize>,
    /// The column headed `depot`.
    pub depot: Option<usize>,
    /// The user's own columns.
    pub others: Vec<usize>,
}

impl Columns {
    pub fn choose(sheet: &Sheet, evidence: &Evidence<'_>, notes: &mut Vec<String>) -> Self {
        let (family, demand) = families(sheet, notes);
        let name = naming::choose(sheet, evidence, family, notes);
        let depot = sheet.with_role(Role::Depot).into_iter().find(|&column| sheet.is_plain(column));
        let is_other = |column: &usize| {
            ![name, family, demand, depot].contains(&Some(*column))
                && !evidence.axes.contains(column)
                && !sheet.heading(*column).text.is_empty()
        };
        let others = Vec::from_iter((0..sheet.header.len()).filter(is_other));
        let quantity = sheet.with_role(Role::Quantity).first().copied();
        notes.extend(quantity.map(|column| {
            format!(
                "{} counts pieces, so it is never read as visits, and any one place is taken to \
                 have enough: a number of visits is headed `demand`",
                sheet.heading(column)
            )
        }));
        let unused = Vec::from_iter(others.iter().filter(|&&column| Some(column) != quantity));
        if !unused.is_empty() {
            let headings = quoted_list(unused.iter().map(|&&column| sheet.heading(column).text));
            notes.push(format!("these columns are not used: {headings}"));
        }
        Self { name, family, demand, depot, others }
    }
}

/// The columns of the families and of their demands. Without families, a demand is for goods.
fn families(sheet: &Sheet, notes: &mut Vec<String>) -> (Option<usize>, Option<usize>) {
    let is_filled = |&column: &usize| {
        let names_family =
            |cell: Field| !cell.text.is_empty() && !cell.text.eq_ignore_ascii_case("depot");
        sheet.column(column).any(names_family) || sheet.is_plain(column)
    };
    let all = Vec::from_iter(sheet.with_role(Role::Family).into_iter().filter(is_filled));
    let demands = sheet.with_role(Role::Demand);
    let Some(&family) = all.first() else {
        notes.extend(demands.first().map(|&demand| {
            format!(
                "{} counts a family's visits, and is passed over without a `family` column",
                sheet.heading(demand)
            )
        }));
        notes.extend(sheet.with_role(Role::Kind).first().map(|&kind| {
            format!("to visit one place of each {}, head that column `family`", sheet.heading(kind))
        }));
        return (None, None);
    };
    let heading = sheet.heading(family);
    let demand = demands.first().copied();
    if !sheet.is_plain(family) {
        notes.push(format!(
            "{heading} is taken for the families: to visit every row, give it another heading"
        ));
        let is_several = |cell: Field| cell.count().is_ok_and(|count| count > 1);
        notes.extend(demand.filter(|&column| sheet.column(column).any(is_several)).map(|column| {
            format!(
                "{} is how many places of each {heading} to visit: if it counts pieces, head it \
                 `quantity`",
                sheet.heading(column)
            )
        }));
    }
    notes.extend(sheet.note_choice(Role::Family, family, &all));
    notes.extend(demand.and_then(|demand| sheet.note_choice(Role::Demand, demand, &demands)));
    (Some(family), demand)
}
