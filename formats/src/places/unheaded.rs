//! The columns of a table whose header names no coordinates, or that has no header.

use std::collections::HashSet;

use super::columns::Columns;
use super::families::DEPOT;
use crate::Reading;
use crate::cell::Cell;
use crate::containers::{Row, SPACE};
use crate::fault::{Fault, Parsed, require};
use crate::names::{are_defaults, are_distinct, counts_from};
use crate::read_error::quoted_list;
use crate::roles::{Role, claim};
use crate::table::Table;

/// The table without a header that is none: a title with spaces, or the `V1 V2` of R and pandas.
/// Then there are no headings to go by.
pub fn without_false_header<'a>(table: &Table<'a>) -> Parsed<Table<'a>> {
    let is_title = |header: &Row| {
        table.delimiter() == SPACE
            && !header
                .cells()
                .any(|it| it.is_number() || claim(it.text).is_some_and(|it| it.is_plain()))
    };
    let mut table = match &table.header {
        Some(header) if table.options.columns.is_empty() && is_title(header) => {
            table.without_header()
        }
        _ => table.clone(),
    };
    if let (None, None, [first, rest @ ..]) =
        (&table.header, table.options.header, &table.sample[..])
        && rest.len() > 1
        && counts_from(first.filled().map(|cell| cell.text)) == Some(0)
        && first.filled().all(|cell| cell.text.len() == 1)
    {
        if first.start() > rest[0].start() {
            table = table.with_first_row_as_header();
        } else if rest.iter().flat_map(Row::filled).all(|cell| cell.text.contains('.')) {
            return Err(Fault::at(first.line, "this row may number the columns, or be a place")
                .ask([
                    Reading::new("header", first.line, "if it numbers them"),
                    Reading::new("header", "none", "if it is a place"),
                ]));
        }
    }
    Ok(table)
}

/// Whether a table has no headings, or only those that a program makes up.
pub fn has_no_headings(columns: &Columns<'_>) -> bool {
    columns.table.header.as_ref().is_none_or(|header| {
        are_defaults(&Vec::from_iter(header.filled().map(|it| it.text.to_owned())))
    })
}

fn numeric(columns: &Columns<'_>) -> Vec<usize> {
    (0..columns.len()).filter(|&column| columns.mostly(column, |cell| cell.is_finite())).collect()
}

/// Gives the columns of a table with no headings their roles: a name or a number, two coordinates,
/// and perhaps a family and its demand.
pub fn assign_roles(columns: &mut Columns<'_>) -> Parsed<()> {
    require!(
        columns.rows.len() > 1,
        columns.header.line,
        "one row of numbers with no header is not an instance"
    );
    let mut numbers = numeric(columns);
    let is_filled = |column| columns.cells(column).any(|cell| !cell.text.is_empty());
    let words =
        Vec::from_iter((0..columns.len()).filter(|&it| !numbers.contains(&it) && is_filled(it)));
    let is_whole =
        |column| columns.cells(column).all(|cell| cell.is_blank() || cell.count().is_ok());
    let is_distinct = |column| are_distinct(columns.cells(column).map(|cell| cell.text));
    let family = words
        .iter()
        .copied()
        .rfind(|&it| it > 0 && columns.cells(it).any(|cell| cell.is(DEPOT)) && !is_distinct(it));
    let demand = family.map(|it| it + 1).filter(|&it| {
        it + 1 == columns.len() && is_whole(it) && numbers.len() > 1 && numbers[1] < it
    });
    numbers.retain(|&column| Some(column) != demand);
    let is_number_of_row = |&column: &usize| {
        let values = || columns.cells(column).filter_map(Cell::real);
        let span = values().fold(0.0, f64::max) - values().fold(f64::INFINITY, f64::min);
        let steps =
            HashSet::<_>::from_iter(values().zip(values().skip(1)).map(|(a, b)| (b - a).to_bits()));
        let counts = span < 2.0 * columns.rows.len() as f64
            || (steps.len() == 1 && values().all(|it| it > 0.0));
        let is_apart = numbers.get(1).is_some_and(|&next| next > column + 1 || !is_whole(next));
        is_whole(column) && is_distinct(column) && numbers.len() > 2 && (counts || is_apart)
    };
    let number = numbers.first().copied().filter(is_number_of_row);
    numbers.retain(|&column| Some(column) != number);
    let is_name =
        |&it: &usize| Some(it) != family && (numbers.first() > Some(&it) || is_distinct(it));
    let name = words.first().copied().filter(is_name).or(number);
    let mut roles = vec![(name, Role::Name), (family, Role::Family), (demand, Role::Demand)];
    if let (&[first, second], false) = (&numbers[..], super::are_stated(&columns.table)) {
        check_edges(columns, [first, second])?;
        let is_on_globe = columns.table.options.metric().is_some_and(|it| it.is_on_globe());
        let axes = if is_on_globe { [Role::Latitude, Role::Longitude] } else { [Role::X, Role::Y] };
        roles.extend([Some(first), Some(second)].into_iter().zip(axes));
    }
    roles
        .into_iter()
        .for_each(|(column, role)| column.into_iter().for_each(|it| columns.assign(it, role)));
    Ok(())
}

/// The line above the rows may count them. If it is like them, it is a row with a mistake.
pub fn check_line_above(columns: &Columns<'_>) -> Parsed<()> {
    let Some((line, text)) = columns.table.title.remarks.last() else { return Ok(()) };
    let cells = Vec::from_iter(
        text.split(columns.table.delimiter()).filter(|it| !it.is_empty()).map(Cell::of),
    );
    let found = columns.rows.len();
    if let [only] = cells[..]
        && has_no_headings(columns)
        && let Ok(stated) = only.count()
    {
        require!(
            stated == found,
            *line,
            "this line counts {stated} places, but {found} rows follow"
        );
    }
    let has_digits = |cell: &Cell| cell.text.starts_with(|c: char| c.is_ascii_digit());
    let is_like_a_row =
        cells.iter().map(has_digits).eq(columns.rows[0].filled().map(|it| has_digits(&it)))
            && cells.iter().filter(|it| has_digits(it)).count() > 1;
    require!(
        !is_like_a_row,
        *line,
        "this line is like a row, but stands above the header or has a mistake in its numbers"
    );
    Ok(())
}

/// Pairs of different numbers that use up 1, 2, 3 and so on, several times over, may join places.
fn check_edges(columns: &Columns<'_>, pair: [usize; 2]) -> Parsed<()> {
    let ends =
        pair.into_iter().flat_map(|column| columns.cells(column)).map(|cell| cell.count().ok());
    let Some(ends) = ends.collect::<Option<HashSet<_>>>() else { return Ok(()) };
    let rows = &columns.rows;
    let are_edges = rows
        .iter()
        .all(|row| row.filled().count() <= 3 && row.cell(pair[0]).text != row.cell(pair[1]).text)
        && (4..=rows.len() + 1).contains(&ends.len())
        && ends.iter().all(|&end| end <= ends.len());
    let cause = "these pairs may be legs, which need a column of costs, or coordinates";
    if are_edges {
        Err(Fault::at(rows[0].line, cause).ask([as_axes(columns, [Role::X, Role::Y], pair)]))
    } else {
        Ok(())
    }
}

/// The reading in which two columns have these roles, as the first row shows it.
pub fn as_axes(columns: &Columns<'_>, roles: [Role; 2], axes: [usize; 2]) -> Reading {
    let [first, second] = axes.map(|column| columns.rows[0].cell(column));
    let meaning = format!("if the first row is at {} {first} and {} {second}", roles[0], roles[1]);
    let reading = roles[0].reading(&columns.name(axes[0]), meaning);
    reading.and("column", roles[1].given_to(&columns.name(axes[1])))
}

/// The readings of two columns as degrees, in each order that stays on the globe.
pub fn on_globe(columns: &Columns<'_>, [a, b]: [usize; 2]) -> impl Iterator<Item = Reading> {
    let within = |column, most: f64| {
        columns.cells(column).all(|it| it.real().is_none_or(|it| it.abs() <= most))
    };
    let orders = [[a, b], [b, a]]
        .into_iter()
        .filter(move |&[north, east]| within(north, 90.0) && within(east, 360.0));
    orders.map(|axes| as_axes(columns, [Role::Latitude, Role::Longitude], axes))
}

/// Says what a table with no known coordinates lacks, and which columns could be them.
pub fn lack(columns: &Columns<'_>) -> Fault {
    let has = |role| !columns.with_role(role).is_empty();
    let halves = [
        [Role::X, Role::Y],
        [Role::Y, Role::X],
        [Role::Latitude, Role::Longitude],
        [Role::Longitude, Role::Latitude],
    ];
    let cause = match halves.into_iter().find(|&[present, _]| has(present)) {
        Some([first, second]) if has(second) => {
            format!("the `{first}` and `{second}` columns do not hold numbers")
        }
        Some([present, missing]) => {
            format!("the header has no `{missing}` column to go with `{present}`")
        }
        None if has(Role::Position) => "the positions are not pairs of numbers".to_owned(),
        None if has_no_headings(columns) => {
            "with no header, nothing says what the numbers are".to_owned()
        }
        None => format!(
            "none of {} is a heading of coordinates, such as `x` or `latitude`, and no `matrix` names a file of costs",
            quoted_list(columns.header.filled().map(|cell| cell.text))
        ),
    };
    let numbers = numeric(columns);
    let is_degrees = has(Role::Latitude) || has(Role::Longitude);
    let pairs = Vec::from_iter(numbers.windows(2).map(|pair| [pair[0], pair[1]]).take(4));
    let agrees = |reading: &Reading| {
        let says = |role: Role, column| {
            reading.options.iter().any(|it| it.1 == role.given_to(&columns.name(column)))
        };
        [Role::Latitude, Role::Longitude]
            .into_iter()
            .all(|role| columns.with_role(role).first().is_none_or(|&it| says(role, it)))
    };
    let planes = pairs
        .iter()
        .filter(|_| !is_degrees)
        .map(|&pair| as_axes(columns, [Role::X, Role::Y], pair));
    let has_fractions =
        |pair: &&[usize; 2]| columns.cells(pair[0]).any(|cell| cell.count().is_err());
    let globes =
        pairs.iter().filter(has_fractions).flat_map(|&pair| on_globe(columns, pair)).filter(agrees);
    let is_headless = |shape: bool| shape && has_no_headings(columns);
    let legs = is_headless(columns.len() == 3).then(|| {
        Role::From.reading("1", "for legs and their costs").and("column", Role::To.given_to("2"))
    });
    let space = is_headless(numbers.len() == 3).then(|| {
        let plane = as_axes(columns, [Role::X, Role::Y], [numbers[0], numbers[1]]);
        Reading {
            meaning: "for points in space".into(),
            ..plane.and("column", Role::Z.given_to(&columns.name(numbers[2])))
        }
    });
    let matrix = is_headless(numbers.len() == columns.rows.len())
        .then(|| Reading::new("distance", "matrix", "for a matrix of costs"));
    Fault::at(columns.header.line, cause)
        .ask(matrix.into_iter().chain(legs).chain(planes).chain(space).chain(globes))
}
