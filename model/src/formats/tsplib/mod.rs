//! TSPLIB's format (Reinelt, 1991), with the `FAMILY_SECTION` of Morán-Mirabal and others (2014).

mod document;
mod keywords;
mod sections;

pub(super) use document::Document;
pub(super) use keywords::closest_weight_type;

use super::counts::check_nodes;
use super::fault::{Fault, Parsed, require};
use super::numbers::Reals;
use super::scan::{Block, Field};
use super::{ReadOptions, grid};
use crate::generate::with_metric;
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES};
use crate::{Costs, Family, Instance, Metric, NamedInstance, catalogue};
use keywords::{LAYOUTS, PROBLEM_TYPES, WEIGHT_TYPES, look_up};

pub(super) fn recognises(file: Block<'_>) -> bool {
    file.lines().any(|line| document::is_distinctive(document::split_keyword(line)[0]))
}

pub(super) fn parse(file: Block<'_>, options: &ReadOptions) -> Parsed<NamedInstance> {
    let document = Document::parse(file)?;
    let nodes = dimension(&document)?;
    let weight_type = document.required("EDGE_WEIGHT_TYPE")?;
    let mut reals = Reals::default();
    let costs = header_costs(&document, file, nodes, &mut reals)?;
    let picture = picture(&document, &costs, nodes, &mut reals)?;
    reals.finish()?;
    let family_section = document.section("FAMILY_SECTION");
    let families = match family_section {
        Some(block) => sections::families(block, nodes)?,
        None => Family::visit_all(nodes),
    };

    let mut named = NamedInstance::new("", Instance::new(costs, families)?);
    named.display = picture.or(named.display);
    if family_section.is_none() {
        named.notes.push("there is no FAMILY_SECTION, so a tour visits every node".to_owned());
    }
    if options.header_metric {
        return Ok(named);
    }
    if let Some(stated) = document.value("METRIC") {
        let metric = stated.text.parse().map_err(|error| Fault::at(stated.line, error))?;
        return with_metric(&named, metric).map_err(|error| Fault::at(stated.line, error));
    }
    Ok(family_section.and_then(|_| as_in_the_literature(&named, weight_type)).unwrap_or(named))
}

/// The number of nodes, once the file is known to describe a problem of our kind.
fn dimension(document: &Document<'_>) -> Parsed<usize> {
    if let Some(tour) = document.section("TOUR_SECTION") {
        return Err(Fault::at(tour.first_line, "this is a tour, not an instance"));
    }
    if let Some(kind) = document.value("TYPE") {
        look_up(&PROBLEM_TYPES, kind)?;
    }
    let dimension = document.required("DIMENSION")?;
    let nodes = dimension.count()?;
    require!(nodes > 0, dimension.line, "DIMENSION is 0, but the depot is a node");
    let explicit = look_up(&WEIGHT_TYPES, document.required("EDGE_WEIGHT_TYPE")?)?.is_none();
    check_nodes(nodes, if explicit { MAX_MATRIX_NODES } else { MAX_NODES }, dimension.line)?;
    Ok(nodes)
}

/// The costs as TSPLIB defines them.
fn header_costs(
    document: &Document<'_>,
    file: Block<'_>,
    nodes: usize,
    reals: &mut Reals,
) -> Parsed<Costs> {
    let weight_type = document.required("EDGE_WEIGHT_TYPE")?;
    let section = |name: &str| {
        let missing = || Fault::at(file.last_line(), format!("the file ends without a {name}"));
        document.section(name).ok_or_else(missing)
    };
    let Some((metric, axes)) = look_up(&WEIGHT_TYPES, weight_type)? else {
        let layout = look_up(&LAYOUTS, document.required("EDGE_WEIGHT_FORMAT")?)?;
        return grid::read(section("EDGE_WEIGHT_SECTION")?, layout, nodes, reals)
            .map(Costs::Matrix);
    };
    require!(
        document.section("EDGE_WEIGHT_SECTION").is_none(),
        weight_type.line,
        "EDGE_WEIGHT_TYPE is {weight_type}, but there is an EDGE_WEIGHT_SECTION: use EXPLICIT"
    );
    Ok(Costs::Points(metric, sections::points(section("NODE_COORD_SECTION")?, nodes, axes, reals)?))
}

/// Coordinates that the header's costs do not use.
fn picture(
    document: &Document<'_>,
    costs: &Costs,
    nodes: usize,
    reals: &mut Reals,
) -> Parsed<Option<Vec<[f64; 2]>>> {
    let unused =
        document.section("NODE_COORD_SECTION").filter(|_| matches!(costs, Costs::Matrix(_)));
    let block = document.section("DISPLAY_DATA_SECTION").or(unused);
    let points = block.map(|block| sections::points(block, nodes, 2, reals)).transpose()?;
    Ok(points.map(|points| points.iter().map(|&[x, y, _]| [x, y]).collect()))
}

/// The published files keep their TSPLIB headers, but their optima are for unrounded Euclidean
/// distances. bayg29 goes so far as to use its picture in place of its matrix. Nobody else means
/// that, so a matrix is overruled only where the result is a benchmark instance.
fn as_in_the_literature(named: &NamedInstance, weight_type: Field<'_>) -> Option<NamedInstance> {
    let mut euclidean = with_metric(named, Metric::Euclidean).ok()?;
    let header = weight_type.text.to_ascii_uppercase();
    euclidean.notes.push(format!(
        "costs are unrounded Euclidean distances, as in the literature, though the header says {header}"
    ));
    let published = match header.as_str() {
        "EUC_2D" | "GEO" | "ATT" => true,
        "EXPLICIT" => catalogue::recognise(&euclidean.instance).is_some(),
        _ => false,
    };
    published.then_some(euclidean)
}
