//! Which column, if any, makes places alternatives to each other. A wrong choice drops stops.

use std::collections::HashMap;

use ftsp_model::Point;

use super::columns::Columns;
use super::families::{DEPOT, separators};
use crate::fault::{Fault, Parsed};
use crate::heading::Heading;
use crate::names::name_key;
use crate::options::Distance;
use crate::roles::{PRODUCTS, Role};

/// The columns of the families and of their demands. Without families, a demand is for goods.
pub fn choose(columns: &Columns<'_>, points: &[Point]) -> Parsed<Option<(usize, Option<usize>)>> {
    let is_filled = |&column: &usize| {
        columns.cells(column).any(|cell| !cell.text.is_empty() && !cell.is(DEPOT))
    };
    let has_depot = |&column: &usize| columns.cells(column).any(|cell| cell.is(DEPOT));
    let is_product = |&column: &usize| {
        Heading::new(columns.heading(column).text).mentions(&PRODUCTS)
            || Heading::new(columns.heading(column).text).rank(&PRODUCTS).is_some()
    };
    let is_plain = |&column: &usize| columns.is_plain(column);
    let mut all = Vec::from_iter(columns.with_role(Role::Family).into_iter().filter(is_filled));
    let marks_depot = all.iter().any(has_depot);
    // A product outranks a group of them, but the manual's `family` may be either.
    if all.iter().any(is_plain) {
        all.retain(|column| is_plain(column) || is_product(column));
    } else {
        for is_better in [&is_product as &dyn Fn(&usize) -> bool, &has_depot] {
            if all.iter().any(is_better) {
                all.retain(is_better);
            }
        }
    }
    let Some(&family) = all.first() else { return Ok(None) };
    let demands = columns.with_role(Role::Demand).into_iter();
    let demand = columns.only(
        Role::Demand,
        demands.filter(|&it| columns.cells(it).any(|cell| !cell.is_blank())).collect(),
    )?;
    let options = &columns.table.options;
    let is_shown = columns.is_stated(Role::Family)
        || is_plain(&family)
        || marks_depot
        || demand.is_some()
        || [Role::Stock, Role::Pieces].iter().all(|&role| !columns.with_role(role).is_empty())
        || options.distance == Some(Distance::Aisles)
        || options.locates_by_name()
        || options.depot.as_ref().is_some_and(|depot| {
            // A picker's start among bins of products, or the generalized TSP's cycle over its sets.
            let mentions =
                |column, words| Heading::new(columns.heading(column).text).mentions(words);
            let has_bins =
                columns.with_role(Role::Name).into_iter().any(|it| mentions(it, &["bin", "slot"]));
            (has_bins && is_product(&family))
                || (depot.cell().is("none") && mentions(family, &["cluster", "set"]))
        });
    if !is_shown {
        return match all.iter().find(|&&column| has_alternatives(columns, column, points)) {
            Some(&column) => Err(ask(columns, column)),
            None => {
                // A place with an empty cell is then visited like the others, unless it is the depot.
                let empty = columns.cells(family).filter(|cell| cell.is_blank()).count();
                let most = usize::from(columns.table.options.depot.is_none());
                Ok((empty <= most).then_some((family, None)))
            }
        };
    }
    let groups = grouping(columns, family);
    all.retain(|&column| column == family || grouping(columns, column) != groups);
    if all.len() > 1 { Err(columns.which(Role::Family, &all)) } else { Ok(Some((family, demand))) }
}

/// Asks whether the places that share a value in a column are alternatives.
fn ask(columns: &Columns<'_>, column: usize) -> Fault {
    let heading = columns.heading(column);
    Fault::at(
        heading.line,
        format!("places with the same {heading} may be alternatives, or may all be stops"),
    )
    .ask([
        Role::Family.reading(&columns.name(column), "to visit one of each"),
        Role::Family.reading("none", "to visit every row"),
    ])
}

/// For each row, the first row that has the same in a column.
fn grouping(columns: &Columns<'_>, column: usize) -> Vec<Option<usize>> {
    let mut first = HashMap::new();
    let cells = columns.cells(column).enumerate();
    cells
        .map(|(row, cell)| {
            (!cell.is_blank() && !cell.is(DEPOT))
                .then(|| *first.entry(name_key(cell.text)).or_insert(row))
        })
        .collect()
}

/// Whether some value of a column stands at two places.
fn has_alternatives(columns: &Columns<'_>, column: usize, points: &[Point]) -> bool {
    let (mut first, separators) = (HashMap::new(), separators(columns, column, None));
    let mut cells = columns.cells(column).enumerate().filter(|(_, cell)| !cell.is_blank());
    cells.any(|(row, cell)| {
        cell.text.split(separators).any(|name| {
            let earlier = *first.entry(name_key(name.trim())).or_insert(row);
            earlier != row && (points.is_empty() || points[earlier] != points[row])
        })
    })
}
