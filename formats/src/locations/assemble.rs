//! From places and their families to an instance's nodes.

use super::columns::Columns;
use super::ends::Ends;
use super::families::{Families, Holding};
use super::roster::Roster;
use super::sheet::Sheet;
use crate::fault::{Fault, Parsed};
use crate::names::Names;
use crate::settings::is_word;
use crate::table::Row;
use ftsp_model::{Costs, End, Family, Instance, NamedInstance, UserColumns, UserRow};

/// Where there are families, a place in none might be a stop to make, or an empty bin.
pub(super) fn check_members(
    sheet: &Sheet,
    roster: &Roster,
    families: &Families<'_>,
    ends: &Ends,
) -> Parsed<()> {
    let mut is_member = vec![families.is_empty(); roster.names.len()];
    for (&place, &holding) in roster.place_of.iter().zip(&families.holdings) {
        is_member[place] |=
            holding != Holding::Nothing || ends.depot == Some(place) || ends.end == End::At(place);
    }
    is_member.iter().position(|is_member| !is_member).map_or(Ok(()), |place| {
        let cause = format!(
            "the `family` cell is empty for {}: to visit it, give it a family of its own, and \
             otherwise take the row out",
            roster.names.get(place)
        );
        Err(Fault::at(sheet.rows[roster.first_row[place]].line, cause))
    })
}

/// The instance, from costs between nodes and any families of places, with their names.
pub(super) fn assemble(
    costs: Costs,
    stated: Option<(Vec<Family>, Vec<String>)>,
    names: &Names,
    ends: &Ends,
    notes: &mut Vec<String>,
) -> Parsed<NamedInstance> {
    let nodes = names.len();
    let (families, family_labels) = stated.unzip();
    let to_nodes = |Family { members, visits }| Family {
        members: members.into_iter().map(|it| ends.node(it)).collect(),
        visits,
    };
    let families = match families {
        Some(families) => families.into_iter().map(to_nodes).collect(),
        None if ends.depot.is_some() => Family::visit_all(nodes),
        None => vec![Family { members: (0..nodes).collect(), visits: nodes }],
    };
    if family_labels.is_none() && nodes > 1 {
        notes.push("there are no families, so every row is visited".to_owned());
    }
    let last = names.get(nodes - 1);
    if ["total", "totals", "sum", "grand total"].iter().any(|word| is_word(last, word)) {
        notes.push(format!(
            "the last row, {last}, is read as a place: if it adds up the others, take it out"
        ));
    }
    let instance = Instance::with_shape(costs, families, ends.shape())?;
    let labels = ends.order(nodes).into_iter().map(|place| names.list()[place].clone()).collect();
    Ok(NamedInstance { labels: Some(labels), family_labels, ..NamedInstance::new("", instance) })
}

/// The matrix with its rows and columns in `order`.
pub(super) fn reorder(matrix: Vec<f64>, order: &[usize]) -> Vec<f64> {
    if order.is_sorted() {
        return matrix;
    }
    let row = |&from: &usize| order.iter().map(move |&to| from * order.len() + to);
    order.iter().flat_map(row).map(|cell| matrix[cell]).collect()
}

pub(super) fn user_columns(
    sheet: &Sheet,
    columns: &Columns,
    roster: &Roster,
    families: &Families<'_>,
    ends: &Ends,
) -> UserColumns {
    if columns.others.is_empty() {
        return UserColumns::default();
    }
    let cells = |row: &Row| columns.others.iter().map(|&it| row.cell(it).text.to_owned()).collect();
    let rows = sheet.rows.iter().zip(&roster.place_of).zip(&families.holdings).map(
        |((row, &place), holding)| {
            let family = if let Holding::Family(family) = holding { Some(*family) } else { None };
            UserRow { node: ends.node(place), family, cells: cells(row) }
        },
    );
    UserColumns { headings: cells(&sheet.header), rows: rows.collect() }
}
