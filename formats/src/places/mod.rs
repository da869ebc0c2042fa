//! A table of the user's own places, of which only the places are required.

mod alternatives;
pub mod amounts;
mod angles;
mod assemble;
pub mod columns;
mod coordinates;
mod ends;
mod faces;
mod families;
pub mod floor;
mod lists;
mod marks;
mod naming;
mod on_floor;
mod pairs;
mod pieces;
mod plane;
pub mod quantities;
mod roster;
pub mod totals;
mod unheaded;

use std::collections::HashSet;

use ftsp_model::floor::FloorPlan;
use ftsp_model::{Costs, Metric, NamedInstance, Point};
use unicode_normalization::UnicodeNormalization;

use crate::cell::Cell;
use crate::containers::{Page, Row};
use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES, PLACES, check_nodes};
use crate::matrices::{Matrix, Square};
use crate::names::Names;
use crate::options::Distance;
use crate::roles::{COSTS, Role, RoleMatch, claim};
use crate::table::Table;
use crate::{ReadError, ReadOptions};
use assemble::{assemble, check_members, reorder, user_columns};
use columns::Columns;
use coordinates::{Coordinates, GLOBE, PLANE};
use ends::{Ends, Marks};
pub use families::DEPOT;
use families::Families;
use floor::{FloorFile, Layout};
use roster::Roster;

/// The matrix that gives a table its costs.
pub enum Beside<'a> {
    /// It stands in the table, as a column for each place.
    Within(Box<Square<'a>>),
    /// It has a page of its own, unless that cannot be opened.
    Apart(Result<&'a Page, ReadError>, &'a ReadOptions),
}

impl<'a> Beside<'a> {
    /// Asks something of the matrix, and blames its own page for a fault.
    fn with<T>(&self, names: Option<&Names>, ask: impl Fn(&Matrix<'a>) -> Parsed<T>) -> Parsed<T> {
        match self {
            Self::Within(square) => ask(&Matrix::Square(Square::clone(square))),
            Self::Apart(page, options) => {
                let page = page.clone()?;
                Ok(Matrix::beside(page, options, names)
                    .and_then(|it| ask(&it))
                    .map_err(|it| page.blame(it))?)
            }
        }
    }
}

/// Whether the user has said which columns hold coordinates.
pub fn are_stated(table: &Table<'_>) -> bool {
    let mut roles = PLANE.iter().chain(&GLOBE).chain(&pairs::ROLES);
    roles.any(|role| table.options.columns.get(role).is_some_and(|said| !said.cell().is("none")))
}

fn claims<'a>(
    table: &'a Table<'_>,
    is_wanted: impl Fn(&str) -> bool + 'a,
) -> impl Iterator<Item = RoleMatch> + 'a {
    table
        .header
        .iter()
        .flat_map(Row::filled)
        .filter(move |it| is_wanted(it.text))
        .filter_map(|it| claim(it.text))
}

fn has_axes(claims: impl Iterator<Item = RoleMatch>) -> bool {
    let roles = HashSet::<_>::from_iter(claims.map(|claim| claim.role));
    [PLANE, GLOBE].iter().any(|axes| axes.iter().all(|role| roles.contains(role)))
}

/// Whether the header gives each row one place. A leg may have the coordinates of both its ends.
pub fn are_headed(table: &Table<'_>) -> bool {
    let all = Vec::from_iter(claims(table, |_| true));
    let is_alone = |claim: &&RoleMatch| {
        claim.is_plain() || all.iter().filter(|it| it.role == claim.role).nth(1).is_none()
    };
    let is_pair = |cell: Cell| angles::split_pair(cell).is_some() && !cell.is_number();
    let has_pairs = all.iter().filter(|it| it.role == Role::Position).count() == 1
        && table.sample.first().is_some_and(|row| row.cells().any(is_pair));
    has_pairs || has_axes(all.iter().take(200).filter(is_alone).copied())
}

/// Whether a sheet may be meant as the places, where others hold remarks or sums.
pub fn may_be_meant(table: &Table<'_>) -> bool {
    let has = |role| claims(table, |_| true).any(|claim| claim.role == role);
    let has_points = table.header.is_none() && table.sample.iter().all(|row| row.numbers() > 1);
    let has_costs = table
        .header
        .iter()
        .flat_map(Row::cells)
        .any(|it| Heading::new(it.text).mentions(&COSTS[..7]));
    let is_named = has_axes(claims(table, |_| true))
        || has_costs
        || [Role::Position, Role::Family, Role::Pieces].into_iter().any(has);
    is_named
        || has_points
        || table.options.matrix.is_some()
        || are_stated(table)
        || table.options.locates_by_name()
}

/// Whether a matrix has other columns that describe its places.
pub fn are_described(table: &Table<'_>, square: &Square<'_>) -> bool {
    let names = Names::new(square.side.clone().unwrap_or_default());
    let others = || claims(table, |heading| names.find(heading).is_none());
    // The corner may say what the places are, as `Product` does.
    let has_more = table.header.iter().flat_map(Row::filled).count() > names.len() + 1;
    has_more
        && (has_axes(others())
            || others().any(|it| matches!(it.role, Role::Family | Role::Depot | Role::Type)))
}

/// The table's columns, less those of a matrix within it and less any totals.
fn load<'a>(table: &Table<'a>, matrix: Option<&Beside<'_>>) -> Parsed<Columns<'a>> {
    let own_columns = match matrix {
        Some(Beside::Within(square)) => square.side.clone().unwrap_or_default(),
        _ => Vec::new(),
    };
    let own_columns = Names::new(own_columns);
    let mut columns = Columns::load(&unheaded::without_false_header(table)?, PLACES, |it| {
        it.is_empty() || own_columns.find(it).is_none()
    })?;
    columns.check_formulas()?;
    totals::take_out(&mut columns)?;
    unheaded::check_line_above(&columns)?;
    if matrix.is_some()
        && table.options.columns.is_empty()
        && columns.unknown().count() == columns.len()
    {
        let cause =
            "a `matrix` needs a table under a header such as `name`, and this line may be a place";
        return Err(Fault::at(columns.header.line, cause)
            .ask([Role::Name.reading(&columns.name(0), "if it is the header")]));
    }
    if unheaded::has_no_headings(&columns) {
        unheaded::assign_roles(&mut columns)?;
    }
    Ok(columns)
}

/// A point for each row, and the columns that hold them. Beside a matrix they are only drawn, and
/// there may be none.
fn locate(columns: &Columns<'_>, has_matrix: bool) -> Parsed<(Vec<Point>, Option<Coordinates>)> {
    match Coordinates::choose(columns).and_then(|it| Ok((it.points(columns)?, it))) {
        Ok((points, coordinates)) if has_matrix => Ok((points, Some(coordinates))),
        Err(_) if has_matrix => Ok((Vec::new(), None)),
        Ok((points, it)) => plane::check(columns, &it, &points).map(|()| (points, Some(it))),
        Err(fault) => Err(fault),
    }
}

/// Reads a table's places. Its options must already lie over those of the `floor`'s file.
pub fn read(
    table: &Table<'_>,
    matrix: Option<Beside<'_>>,
    floor: &FloorFile,
) -> Parsed<NamedInstance> {
    let (columns, options) = (&load(table, matrix.as_ref())?, &table.options);
    let layout = on_floor::is_needed(table).then(|| Layout::new(columns, floor)).transpose()?;
    let (points, coordinates) = match &layout {
        Some(layout) => (layout.points.clone(), layout.coordinates),
        None => locate(columns, matrix.is_some())?,
    };
    let axes = Vec::from_iter(coordinates.iter().flat_map(|it| it.columns.into_iter().chain(it.z)));

    let (family, demand) = alternatives::choose(columns, &points)?.unzip();
    let matrix_names = || matrix.as_ref()?.with(None, Matrix::names).ok()?.ok();
    let name = naming::choose(columns, &points, &axes, family, &matrix_names);
    let limit = if matrix.is_some() { MAX_MATRIX_NODES } else { MAX_NODES };
    let mut roster = Roster::new(columns, name, &points, family.is_some(), limit)?;
    if let Some(names) =
        name.is_none().then(matrix_names).flatten().filter(|it| it.len() == roster.names.len())
    {
        roster.names = Names::new(names);
    }
    columns.table.check_title(&roster.names)?;
    let families = Families::new(columns, &roster, name, family, demand.flatten())?;
    amounts::check_orders(columns, &roster, &families)?;
    let in_pieces = pieces::read(columns, &roster, &families, demand.flatten())?;
    let pieces_column = in_pieces.as_ref().and_then(|it| it.pieces_column);
    let mut marks = marks::find(columns, &roster, &families, name);
    layout.iter().for_each(|it| on_floor::add_ends(it, columns, &mut roster, &mut marks));
    let ends = Ends::new(options, &roster.names, marks)?;
    check_members(columns, &roster, &families, &ends)?;
    let stated = (!families.is_empty()).then(|| families.finish(columns)).transpose()?;

    let measures = match &layout {
        Some(layout) => {
            let floor = on_floor::lay_out(layout, columns, &roster, &families, &ends)?;
            let (display, unit) = (on_floor::display(&floor), layout.unit());
            let costs = on_floor::costs(&floor, &ends)?;
            Measures { costs, display, unit, on_globe: false, floor: floor.plan().cloned() }
        }
        None => Measures::new(columns, coordinates, &points, matrix.as_ref(), &roster, &ends)?,
    };
    let Measures { costs, display, unit, on_globe, floor } = measures;
    let named = assemble(costs, stated, in_pieces.map(|it| it.order), &roster.names, &ends)?;
    options.check_rate(&named.instance)?;
    let used = Vec::from_iter(
        axes.into_iter().chain(
            [name, family, demand.flatten(), families.depot_column, pieces_column]
                .into_iter()
                .flatten(),
        ),
    );
    let columns = user_columns(columns, &used, &roster, &families, &ends);
    Ok(NamedInstance {
        display,
        unit,
        on_globe: on_globe || named.on_globe,
        columns,
        floor,
        ..named
    })
}

/// The costs between an instance's nodes, and how they are shown.
struct Measures {
    costs: Costs,
    display: Option<Vec<[f64; 2]>>,
    unit: Option<String>,
    on_globe: bool,
    floor: Option<FloorPlan>,
}

impl Measures {
    /// Those of a table that has coordinates, a matrix or both.
    fn new(
        columns: &Columns<'_>,
        coordinates: Option<Coordinates>,
        points: &[Point],
        matrix: Option<&Beside<'_>>,
        roster: &Roster,
        ends: &Ends,
    ) -> Parsed<Self> {
        let order = ends.order(roster.names.len());
        let in_order = || order.iter().map(|&place| points[roster.first_row[place]]).collect();
        let measured =
            coordinates.as_ref().map(|it| measure(columns, it, in_order())).transpose()?;
        let display = measured.as_ref().and_then(Costs::positions);
        let on_globe = matches!(measured, Some(Costs::Points(Metric::GreatCircle, _)));
        let (costs, unit) = match (matrix, measured) {
            (Some(matrix), _) => {
                let (costs, unit) = matrix.with(Some(&roster.names), |it| {
                    let places = Vec::from_iter(
                        roster.first_row.iter().filter(|_| on_globe).map(|&row| points[row]),
                    );
                    it.check_order(&places, &roster.names).and_then(|()| it.costs(&roster.names))
                })?;
                (Costs::Matrix(reorder(costs, &order)), unit)
            }
            (None, costs) => (
                costs.unwrap_or(Costs::Matrix(Vec::new())),
                coordinates.and_then(|it| it.unit(columns)),
            ),
        };
        Ok(Self { costs, display, unit, on_globe, floor: None })
    }
}

fn measure(columns: &Columns<'_>, coordinates: &Coordinates, points: Vec<Point>) -> Parsed<Costs> {
    let (table, options) = (&columns.table, &columns.table.options);
    match (&options.cross_aisles, options.distance) {
        (Some(list), _) => {
            let (ys, convert) = (lists::coordinates(list, table)?, coordinates.conversion(columns));
            Ok(Costs::Aisles(ys.into_iter().map(|y| convert(1, y)).collect(), points))
        }
        (None, Some(Distance::Aisles)) => Err(Fault::whole(
            "aisles need `cross-aisles`, such as `0 20`, with each y at which a walker can change aisles",
        )),
        _ => Ok(Costs::Points(coordinates.metric(columns), points)),
    }
}

/// Reads a file that is only a matrix as a table of its names.
pub fn of_matrix(matrix: &Matrix<'_>) -> Parsed<NamedInstance> {
    let (options, line) = (matrix.options(), matrix.line());
    let has_other_costs = options.distance.is_some_and(|it| it != Distance::Matrix)
        || options.matrix.is_some()
        || !options.floor.is_empty();
    require!(
        !has_other_costs,
        line,
        "this file is a matrix, so no `distance` or `matrix` can set other costs"
    );
    let names = matrix.names()?;
    check_nodes(names.as_ref().map_or_else(|&count| count, Vec::len), MAX_MATRIX_NODES, line)?;
    let names = names.map_or_else(Names::numbered, |all| {
        Names::new(all.iter().map(|it| it.nfc().collect()).collect())
    });
    require!(names.len() > 0, line, "the matrix has no rows");
    let is_printable = |name: &String| !name.is_empty() && !name.contains(char::is_control);
    require!(
        names.list().iter().all(is_printable),
        line,
        "a name is empty or holds a control character"
    );
    let (costs, unit) = matrix.costs(&names)?;
    let ends = Ends::new(options, &names, Marks { start: names.find(DEPOT), ..Marks::default() })?;
    let costs = Costs::Matrix(reorder(costs, &ends.order(names.len())));
    let named = assemble(costs, None, None, &names, &ends)?;
    options.check_rate(&named.instance)?;
    Ok(NamedInstance { unit, ..named })
}
