//! From places and their families to an instance's nodes.

use super::columns::Columns;
use super::ends::Ends;
use super::families::{Families, Holding};
use super::roster::Roster;
use crate::containers::Row;
use crate::fault::{Fault, Parsed};
use crate::names::Names;
use crate::roles::Role;
use ftsp_model::{Costs, End, Family, Instance, NamedInstance, Order, UserColumns, UserRow};

/// Where there are families, a place in none might be a stop to make, or an empty bin.
pub fn check_members(
    columns: &Columns<'_>,
    roster: &Roster,
    families: &Families<'_>,
    ends: &Ends,
) -> Parsed<()> {
    let mut is_member = vec![families.is_empty(); roster.names.len()];
    for (&place, &holding) in roster.place_of.iter().zip(&families.holdings) {
        is_member[place] |= holding != Holding::Nothing;
    }
    let is_end = |place| ends.depot == Some(place) || ends.end == End::At(place);
    (0..roster.first_row.len()).find(|&place| !is_member[place] && !is_end(place)).map_or(
        Ok(()),
        |place| {
            let cause = format!(
                "the `family` cell is empty for {}: to visit it, give it a family of its own, and \
             otherwise take the row out",
                roster.names.get(place)
            );
            let all = Role::Family.reading("none", "to visit every row");
            Err(Fault::at(columns.rows[roster.first_row[place]].line, cause).ask([all]))
        },
    )
}

/// The instance, from costs between nodes and any families of places, with their names. An `order`
/// on those places replaces the families' visits.
pub fn assemble(
    costs: Costs,
    stated: Option<(Vec<Family>, Vec<String>)>,
    order: Option<Order>,
    names: &Names,
    ends: &Ends,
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
    let instance = match order {
        Some(mut order) => {
            let offers = order.lines.iter_mut().flat_map(|line| &mut line.offers);
            offers.for_each(|offer| offer.node = ends.node(offer.node));
            Instance::in_pieces(costs, order, ends.shape())?
        }
        None => Instance::with_shape(costs, families, ends.shape())?,
    };
    let labels = ends.order(nodes).into_iter().map(|place| names.list()[place].clone()).collect();
    Ok(NamedInstance { labels: Some(labels), family_labels, ..NamedInstance::new("", instance) })
}

/// The matrix with its rows and columns in `order`.
pub fn reorder(matrix: Vec<f64>, order: &[usize]) -> Vec<f64> {
    if order.is_sorted() {
        return matrix;
    }
    let row = |&from: &usize| order.iter().map(move |&to| from * order.len() + to);
    order.iter().flat_map(row).map(|cell| matrix[cell]).collect()
}

/// The columns that are not `used`, which are carried into the route's file.
pub fn user_columns(
    columns: &Columns<'_>,
    used: &[usize],
    roster: &Roster,
    families: &Families<'_>,
    ends: &Ends,
) -> UserColumns {
    let is_other =
        |column: &usize| !used.contains(column) && !columns.heading(*column).text.is_empty();
    let others = Vec::from_iter((0..columns.len()).filter(is_other));
    if others.is_empty() {
        return UserColumns::default();
    }
    let cells = |row: &Row| others.iter().map(|&it| row.cell(it).text.to_owned()).collect();
    let rows = columns.rows.iter().zip(&roster.place_of).zip(&families.holdings).map(
        |((row, &place), holding)| {
            let family = if let Holding::Family(family) = holding { Some(*family) } else { None };
            UserRow { node: ends.node(place), family, cells: cells(row) }
        },
    );
    UserColumns { headings: cells(&columns.header), rows: rows.collect() }
}
