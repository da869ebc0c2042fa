//! A floor as a row for each walkway: from, to, its length, and perhaps whether it is one-way.

use std::collections::{HashMap, HashSet};

use ftsp_model::floor::{Walkway, Walkways};
use ftsp_model::limits::MAX_FLOOR_LENGTH;

use crate::fault::{Fault, Parsed, require};
use crate::heading::Heading;
use crate::limits::{WAREHOUSE, check_rows};
use crate::matrices::{Legs, ways};
use crate::names::code_key;
use crate::numbers::Numbers;
use crate::options::Ways;
use crate::roles::{DESTINATIONS, Role, claim};

/// Words of a heading that would bear on the ways, if we knew what its cells mean.
const OF_THE_WAYS: [&str; 12] = [
    "direction",
    "dir",
    "directed",
    "unidirectional",
    "oneway",
    "bidirectional",
    "twoway",
    "way",
    "ways",
    "blocked",
    "closed",
    "open",
];

#[derive(Clone, Default)]
pub struct NamedWalkways {
    pub walkways: Walkways,
    /// Each point, under the key of its name.
    pub points: HashMap<String, usize>,
    pub unit: Option<String>,
}

pub fn read(legs: &Legs<'_>) -> Parsed<NamedWalkways> {
    let (length, options) = (legs.cost_column()?, &legs.table.options);
    let one_way = legs.one_way_column().filter(|_| options.legs.is_none());
    let is_unheeded = |&column: &usize| {
        ![length, legs.ends[0], legs.ends[1]].contains(&column)
            && Some(column) != legs.one_way_column()
            && Heading::new(legs.heading(column)).mentions(&OF_THE_WAYS)
    };
    if let Some(column) = (0..legs.width()).find(is_unheeded) {
        let cause = format!(
            "no route would heed the column `{}`: leave out each closed walkway, mark each one-way one \
             with `yes` under `one-way`, and take that column out",
            legs.table.column_name(column)
        );
        return Err(Fault::at(legs.table.line(), cause));
    }
    let mut floor = legs.table.numbers(|numbers| rows(legs, length, one_way, numbers))?;
    floor.unit = Heading::new(legs.heading(length)).unit;
    require!(!floor.points.is_empty(), legs.table.line(), "there are no rows below the header");
    let total: f64 = floor.walkways.walkways.iter().map(|walkway| walkway.length).sum();
    require!(
        total <= MAX_FLOOR_LENGTH,
        legs.table.line(),
        "the lengths add up to more than the limit of {MAX_FLOOR_LENGTH:e}: leave out a closed \
         walkway, or use a larger unit"
    );
    if one_way.is_none() {
        let is_one_way = options
            .legs
            .map_or_else(|| are_directed(&floor.walkways, legs), |it| Ok(it == Ways::OneWay))?;
        floor.walkways.walkways.iter_mut().for_each(|walkway| walkway.is_one_way = is_one_way);
    }
    Ok(floor)
}

fn rows(
    legs: &Legs<'_>,
    length: usize,
    one_way: Option<usize>,
    numbers: &mut Numbers,
) -> Parsed<NamedWalkways> {
    let (mut floor, axes) = (NamedWalkways::default(), axes(legs));
    legs.for_each_row(|row| {
        let Walkways { positions, walkways } = &mut floor.walkways;
        check_rows(walkways.len(), WAREHOUSE.rows, row.line)?;
        let mut ends = [0; 2];
        for (end, point) in ends.iter_mut().enumerate() {
            let key = code_key(row.cell(legs.ends[end]).text);
            *point = *floor.points.entry(key).or_insert(positions.len());
            positions.extend((*point == positions.len()).then_some(None));
            let cells = axes[end].map(|column| row.cell(column.unwrap_or(usize::MAX)));
            if !cells.iter().any(|cell| cell.is_blank()) {
                let position = [numbers.coordinate(cells[0])?, numbers.coordinate(cells[1])?];
                positions[*point].get_or_insert(position);
            }
        }
        let cell = row.cell(length);
        let length = numbers.any(cell)?;
        if legs.table.options.no_leg != Some(Some(length)) {
            require!(
                (0.0..f64::INFINITY).contains(&length),
                row.line,
                "the length {cell} must be finite, and 0 or more"
            );
            let is_one_way = one_way.map_or(Ok(false), |column| row.cell(column).says_yes())?;
            walkways.push(Walkway { ends, length, is_one_way });
        }
        Ok(())
    })?;
    Ok(floor)
}

/// The columns of each end's x and y, which are headed like `from x` and `to x`, or `x1` and `x2`.
fn axes(legs: &Legs<'_>) -> [[Option<usize>; 2]; 2] {
    let mut axes = [[None; 2]; 2];
    for column in 0..legs.width() {
        let heading = Heading::new(legs.heading(column));
        let numbered =
            |axis: &str| [1, 2].map(|end| format!("{axis}{end}")).contains(&heading.words.concat());
        let has = |role, axis| {
            numbered(axis) || claim(legs.heading(column)).is_some_and(|it| it.role == role)
        };
        let is_second = heading.mentions(&DESTINATIONS) || heading.words.concat().ends_with('2');
        for (axis, _) in [(Role::X, "x"), (Role::Y, "y")]
            .into_iter()
            .enumerate()
            .filter(|(_, it)| has(it.0, it.1))
        {
            axes[usize::from(is_second)][axis].get_or_insert(column);
        }
    }
    axes
}

/// Whether a table that does not say so lists each direction apart. One that lists only some
/// walkways both ways may mean the others to be one-way.
fn are_directed(floor: &Walkways, legs: &Legs<'_>) -> Parsed<bool> {
    let listed =
        floor.walkways.iter().map(|walkway| walkway.ends).filter(|ends| ends[0] != ends[1]);
    let listed = HashSet::<_>::from_iter(listed);
    let mirrored = listed.iter().filter(|&&[from, to]| listed.contains(&[to, from])).count();
    if mirrored == 0 || mirrored == listed.len() {
        return Ok(mirrored > 0);
    }
    let cause = "some walkways are listed in both directions, and others in one";
    Err(Fault::at(legs.table.line(), cause).ask(ways()))
}
