//! The sections of a TSPLIB file that hold coordinates and families.

use crate::family::check_shape;
use crate::formats::counts::check_totals;
use crate::formats::fault::{Fault, Parsed, require};
use crate::formats::numbers::Reals;
use crate::formats::scan::Block;
use crate::{Family, Point};

/// Reads a line for each node, in any order: its number, from 1, and `axes` coordinates.
pub(super) fn points(
    block: Block<'_>,
    nodes: usize,
    axes: usize,
    reals: &mut Reals,
) -> Parsed<Vec<Point>> {
    let mut points = vec![None; nodes];
    for line in block.lines() {
        let fields = match axes {
            2 => line.exactly::<3>("a node's number and 2 coordinates")?.to_vec(),
            _ => line.exactly::<4>("a node's number and 3 coordinates")?.to_vec(),
        };
        let number = fields[0].count()?;
        require!(
            (1..=nodes).contains(&number),
            line.number,
            "there is no node {number}: DIMENSION gives nodes 1 to {nodes}"
        );
        let mut point = [0.0; 3];
        for (coordinate, &field) in point.iter_mut().zip(&fields[1..]) {
            *coordinate = reals.coordinate(field)?;
        }
        let earlier = points[number - 1].replace(point);
        require!(earlier.is_none(), line.number, "node {number} is listed twice");
    }
    if let Some(missing) = points.iter().position(Option::is_none) {
        let cause = format!(
            "the section is cut short: DIMENSION is {nodes}, but node {} has no coordinates",
            missing + 1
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
        check_shape(family, size, demand).map_err(|error| Fault::at(line.number, error))?;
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
