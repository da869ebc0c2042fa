//! The sections of a TSPLIB file that hold coordinates, families and sets.

use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::numbers::Numbers;
use crate::published::counts::check_totals;
use crate::published::scan::Block;
use ftsp_model::{Family, Point};

/// The number of the first node: 1, as TSPLIB has it, unless there is a node 0.
pub(super) fn first_number<'a>(mut numbers: impl Iterator<Item = Cell<'a>>) -> usize {
    usize::from(!numbers.any(|number| number.real() == Some(0.0)))
}

pub(super) fn node(number: Cell<'_>, first: usize, nodes: usize) -> Parsed<usize> {
    let (line, number, last) = (number.line, number.count()?, first + nodes - 1);
    require!(
        (first..=last).contains(&number),
        line,
        "there is no node {number}: DIMENSION gives nodes {first} to {last}"
    );
    Ok(number - first)
}

/// Reads a line for each node, in any order: its number, and `axes` coordinates.
pub(super) fn points(
    block: Block<'_>,
    nodes: usize,
    axes: usize,
    numbers: &mut Numbers,
) -> Parsed<Vec<Point>> {
    let first = first_number(block.lines().filter_map(|line| line.fields().next()));
    let mut points = vec![None; nodes];
    for line in block.lines() {
        let fields = match axes {
            2 => line.exactly::<3>("a node's number and 2 coordinates")?.to_vec(),
            _ => line.exactly::<4>("a node's number and 3 coordinates")?.to_vec(),
        };
        let node = node(fields[0], first, nodes)?;
        let mut point = [0.0; 3];
        for (coordinate, &field) in point.iter_mut().zip(&fields[1..]) {
            *coordinate = numbers.coordinate(field)?;
        }
        let earlier = points[node].replace(point);
        require!(earlier.is_none(), line.number, "node {} is listed twice", node + first);
    }
    if let Some(missing) = points.iter().position(Option::is_none) {
        let cause = format!(
            "the section is cut short: DIMENSION is {nodes}, but node {} has no coordinates",
            missing + first
        );
        return Err(Fault::at(block.last_line(), cause));
    }
    Ok(points.into_iter().flatten().collect())
}

/// Reads `L V`, then a line `n_l v_l` for each family.
pub(super) fn families(block: Block<'_>, nodes: usize) -> Parsed<Vec<Family>> {
    let mut lines = block.lines();
    let header = lines.next().ok_or_else(|| {
        Fault::at(block.first_line, "the file is cut short: FAMILY_SECTION is empty")
    })?;
    let [families, visits] = header.exactly("the numbers of families and visits")?;
    let (families, visits, customers) = (families.count()?, visits.count()?, nodes - 1);
    require!(
        families <= customers,
        header.number,
        "{customers} customers cannot fill {families} families"
    );
    let mut shapes = Vec::new();
    for (family, line) in lines.enumerate() {
        let [size, demand] = line.exactly("a family's size and visits")?;
        require!(
            family < families,
            line.number,
            "line {} announces only {families} families",
            header.number
        );
        let (size, demand) = (size.count()?, demand.count()?);
        Family::check_size(family, size, demand).map_err(|error| Fault::at(line.number, error))?;
        shapes.push((size, demand));
    }
    require!(
        shapes.len() == families,
        block.last_line(),
        "the section is cut short: it ends after {} of {families} families",
        shapes.len()
    );
    check_totals(&shapes, customers, visits, header.number)?;
    Ok(Family::consecutive(shapes))
}

/// Reads GTSPLIB's sets, each its own number, its nodes and -1. A tour visits one node of each.
pub(super) fn sets(
    block: Block<'_>,
    stated: Option<Cell<'_>>,
    nodes: usize,
) -> Parsed<Vec<Family>> {
    let is_end = |field: &Cell| field.text == "-1";
    let before = [None].into_iter().chain(block.fields().map(Some));
    let members =
        block.fields().zip(before).filter(|(_, before)| before.is_some_and(|it| !is_end(&it)));
    let first = first_number(members.map(|(field, _)| field));
    let (mut sets, mut set_of) = (Vec::new(), vec![None; nodes]);
    let mut fields = block.fields();
    while let Some(number) = fields.find(|field| !is_end(field)) {
        let mut members = Vec::new();
        number.count()?;
        loop {
            let cut = || {
                Fault::at(
                    block.last_line(),
                    format!("set {number} is cut short: it does not end with -1"),
                )
            };
            let field = fields.next().ok_or_else(cut)?;
            if is_end(&field) {
                break;
            }
            let node = node(field, first, nodes)?;
            if let Some(earlier) = set_of[node].replace(number) {
                return Err(Fault::at(
                    field.line,
                    format!("node {field} is already in set {earlier}"),
                ));
            }
            members.push(node);
        }
        require!(!members.is_empty(), number.line, "set {number} has no nodes");
        sets.push(Family { members, visits: 1 });
    }
    if let Some(stated) = stated {
        let found = sets.len();
        require!(
            stated.count()? == found,
            stated.line,
            "GTSP_SETS is {stated}, but the section has {found}"
        );
    }
    match set_of.iter().position(Option::is_none) {
        Some(node) => {
            Err(Fault::at(block.last_line(), format!("node {} is in no set", node + first)))
        }
        None => Ok(sets),
    }
}
