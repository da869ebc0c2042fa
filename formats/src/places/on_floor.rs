//! The ends and the costs of a table whose places lie on a floor.

use ftsp_model::floor::{Floor, Position};
use ftsp_model::{Costs, End};

use super::columns::Columns;
use super::ends::{Ends, Marks};
use super::families::{Families, Holding};
use super::floor::{Layout, Site};
use super::lists;
use super::roster::Roster;
use crate::fault::{Fault, Parsed};
use crate::limits::{MAX_MATRIX_NODES, check_nodes};
use crate::names::{Names, name_key};
use crate::table::Table;

/// Whether a table needs a floor. Cross-aisles alone need none, unless an end is given by coordinates.
pub fn is_needed(table: &Table<'_>) -> bool {
    let options = &table.options;
    let is_spelt = |said| lists::coordinates(said, table).is_ok_and(|all| all.len() == 2);
    !options.floor.is_empty()
        || (options.cross_aisles.is_some()
            && [&options.depot, &options.end].into_iter().flatten().any(is_spelt))
}

/// Adds to the places a depot or an end that the floor has, and the table lacks.
pub fn add_ends(
    layout: &Layout<'_, '_>,
    columns: &Columns<'_>,
    roster: &mut Roster,
    marks: &mut Marks,
) {
    let options = &columns.table.options;
    let is_marked = !marks.depots.is_empty() || marks.start.is_some() || options.depot.is_some();
    let own_depot = layout.own_depot().filter(|_| !is_marked);
    // A table's own mark outranks the depot of a floor's file, which serves many tables.
    let depot =
        options.depot.iter().filter(|said| marks.depots.is_empty() || said.cell().line == 0);
    let stated = depot.chain(&options.end).map(|said| said.cell().text);
    for name in own_depot.into_iter().chain(stated) {
        if !roster.names.list().iter().any(|it| name_key(it) == name_key(name))
            && layout.has_end(name)
        {
            roster.names = Names::new([roster.names.list(), &[name.to_owned()]].concat());
        }
    }
    marks.start = own_depot.and_then(|name| roster.names.find(name)).or(marks.start);
}

/// The floor with the instance's nodes as its places.
pub fn lay_out(
    layout: &Layout<'_, '_>,
    columns: &Columns<'_>,
    roster: &Roster,
    families: &Families<'_>,
    ends: &Ends,
) -> Parsed<Floor> {
    let mut is_rack = vec![false; roster.names.len()];
    for (&place, holding) in roster.place_of.iter().zip(&families.holdings) {
        is_rack[place] |= matches!(holding, Holding::Family(_));
    }
    let site = |place: usize| Site {
        name: &roster.names.list()[place],
        row: roster.first_row.get(place).copied(),
        is_end: ends.depot == Some(place) || ends.end == End::At(place),
        is_rack: is_rack[place],
    };
    let order = ends.order(roster.names.len());
    let sites = Vec::from_iter(order.iter().copied().map(site));
    let laid = layout.lay_out(&sites)?;
    let Some((node, cause)) = laid.strays.first() else { return Ok(laid.floor) };
    let line = sites[*node].row.map_or(0, |row| columns.rows[row].line);
    Err(Fault::at(line, format!("{} is not on the floor: {cause}", roster.names.get(order[*node]))))
}

/// The costs between all of a floor's places.
pub fn costs(floor: &Floor, ends: &Ends) -> Parsed<Costs> {
    let places = Vec::from_iter(0..floor.positions().len());
    floor.formula(&places).map(Ok).unwrap_or_else(|| {
        check_nodes(places.len(), MAX_MATRIX_NODES, 0)?;
        let row = |&from: &usize| {
            let cost = floor.costs_from(from, ends.shape());
            Vec::from_iter(places.iter().map(|&to| cost(to)))
        };
        Ok(Costs::Matrix(places.iter().flat_map(row).collect()))
    })
}

/// Where to draw each node, if all have a position.
pub fn display(floor: &Floor) -> Option<Vec<Position>> {
    floor.positions().iter().copied().collect()
}
