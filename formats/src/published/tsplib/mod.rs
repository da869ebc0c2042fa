//! TSPLIB's format (Reinelt, 1991), with the `FAMILY_SECTION` of Morán-Mirabal and others (2014)
//! or the sets of GTSPLIB, or an order in pieces.

mod document;
mod keywords;
mod order;
mod sections;

pub use document::Document;
pub use keywords::closest_weight_type;

use ftsp_model::{Costs, Family, Instance, Metric, NamedInstance, Order, Shape};

use super::grid;
use super::scan::Block;
use crate::ReadOptions;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::limits::{MAX_MATRIX_NODES, MAX_NODES, check_nodes};
use crate::numbers::{Custom, Numbers};
use keywords::{LAYOUTS, PROBLEM_TYPES, WEIGHT_TYPES, look_up};

/// The hashes of the three published instances that are measured at their display coordinates.
const BAYG29: [&str; 3] = [
    "72ddcd9ccfeec0203d19622a93c3c638c9bd3a033125f7236b58175abc89df7e",
    "248029a0bcb9dcd432b45fddf198724973ff04e4ca0998c2a8ddb45192039168",
    "f12035f4023909391b154948ff4aff716639943b515faa6755f7186b7245e767",
];

pub fn recognises(file: Block<'_>) -> bool {
    file.lines().any(|line| document::is_distinctive(document::split_keyword(line)[0]))
}

pub fn parse(
    document: &Document<'_>,
    file: Block<'_>,
    options: &ReadOptions,
) -> Parsed<NamedInstance> {
    let nodes = dimension(document)?;
    let weight_type = document.required("EDGE_WEIGHT_TYPE")?;
    let (costs, picture, order) = Numbers::settle(options.decimal, Custom::Published, |numbers| {
        let costs = header_costs(document, file, nodes, numbers, options.no_leg.flatten())?;
        let picture = picture(document, &costs, nodes, numbers)?;
        Ok((costs, picture, order::read(document, file, nodes, numbers)?))
    })?;
    let display = picture.or(costs.positions());
    let instance = match order {
        Some(order) => {
            let order = Order { rate: options.rate.unwrap_or(1.0), ..order };
            Instance::in_pieces(costs, order, Shape::default())?
        }
        None => {
            let (families, shape) = families(document, file, nodes)?;
            Instance::with_shape(costs, families, shape)?
        }
    };
    let mut named = NamedInstance { display, ..NamedInstance::new("", instance) };
    let stated = document.value("METRIC").filter(|_| !options.header_metric);
    let line = stated.map_or(0, |it| it.line);
    let stated =
        stated.map(|it| it.text.parse::<Metric>()).transpose().map_err(|it| Fault::at(line, it))?;
    if let Some(metric) = options.metric().or(stated) {
        let instance = named.with_metric(metric).map_err(|error| Fault::at(line, error))?.instance;
        named = NamedInstance { display: named.display, ..NamedInstance::new("", instance) };
    }
    // The picture is in degrees only if it is of the coordinates that are measured.
    named.on_globe &= named.display == named.instance.costs().positions();
    let is_stated = stated.is_some() || options.distance.is_some() || options.header_metric;
    let has_families = document.section("FAMILY_SECTION").is_some();
    Ok((has_families && !is_stated)
        .then(|| as_in_the_literature(&named, weight_type))
        .flatten()
        .unwrap_or(named))
}

/// The file's families, or GTSPLIB's sets, or else one family of all the nodes.
fn families(
    document: &Document<'_>,
    file: Block<'_>,
    nodes: usize,
) -> Parsed<(Vec<Family>, Shape)> {
    let has_sets = document.value("TYPE").map(|kind| look_up(&PROBLEM_TYPES, kind)).transpose()?;
    match (document.section("FAMILY_SECTION"), document.section("GTSP_SET_SECTION")) {
        (Some(_), Some(sets)) => Err(Fault::at(sets.first_line, "give families or sets, not both")),
        (Some(block), None) => Ok((sections::families(block, nodes)?, Shape::default())),
        (None, Some(block)) => {
            let sets = sections::sets(block, document.value("GTSP_SETS"), nodes)?;
            Ok((sets, Shape::new(false, ftsp_model::End::Start)))
        }
        (None, None) if has_sets == Some(true) => {
            Err(Fault::at(file.last_line(), "the file ends without a GTSP_SET_SECTION"))
        }
        (None, None) if document.value("TYPE").is_some_and(|kind| kind.is("FTSP")) => {
            Err(Fault::at(file.last_line(), "the file ends without a FAMILY_SECTION"))
        }
        (None, None) => Ok((Family::visit_all(nodes), Shape::default())),
    }
}

/// The number of nodes, once the file is known to describe a problem of our kind.
fn dimension(document: &Document<'_>) -> Parsed<usize> {
    if let Some(tour) = document.section("TOUR_SECTION") {
        return Err(Fault::at(tour.first_line, "this is a tour, not an instance"));
    }
    if let Some(kind) = document.value("TYPE").filter(|_| !order::is_prize_collecting(document)) {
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
    numbers: &mut Numbers,
    no_leg: Option<f64>,
) -> Parsed<Costs> {
    let weight_type = document.required("EDGE_WEIGHT_TYPE")?;
    let section = |name: &str| document.required_section(name, file);
    let Some((metric, axes)) = look_up(&WEIGHT_TYPES, weight_type)? else {
        let layout = look_up(&LAYOUTS, document.required("EDGE_WEIGHT_FORMAT")?)?;
        return grid::read(section("EDGE_WEIGHT_SECTION")?, layout, nodes, numbers, no_leg)
            .map(Costs::Matrix);
    };
    require!(
        document.section("EDGE_WEIGHT_SECTION").is_none(),
        weight_type.line,
        "EDGE_WEIGHT_TYPE is {weight_type}, but there is an EDGE_WEIGHT_SECTION: use EXPLICIT"
    );
    let is_truncated = weight_type.is("EUC_2D") && order::is_purchase(document);
    Ok(Costs::Points(
        if is_truncated { Metric::Truncated } else { metric },
        sections::points(section("NODE_COORD_SECTION")?, nodes, axes, numbers)?,
    ))
}

/// Coordinates that the header's costs do not use.
fn picture(
    document: &Document<'_>,
    costs: &Costs,
    nodes: usize,
    numbers: &mut Numbers,
) -> Parsed<Option<Vec<[f64; 2]>>> {
    let unused =
        document.section("NODE_COORD_SECTION").filter(|_| matches!(costs, Costs::Matrix(_)));
    let block = document.section("DISPLAY_DATA_SECTION").or(unused);
    let points = block.map(|block| sections::points(block, nodes, 2, numbers)).transpose()?;
    Ok(points.map(|points| points.iter().map(|&[x, y, _]| [x, y]).collect()))
}

/// The published files keep their TSPLIB headers, but their optima are for unrounded Euclidean
/// distances. bayg29 goes so far as to use its picture in place of its matrix. Nobody else means
/// that, so a matrix is overruled only where the result is a benchmark instance.
fn as_in_the_literature(named: &NamedInstance, weight_type: Cell<'_>) -> Option<NamedInstance> {
    let mut euclidean = named.with_metric(Metric::Euclidean).ok()?;
    let header = weight_type.text.to_ascii_uppercase();
    euclidean.notes.push(format!(
        "costs are unrounded Euclidean distances, as in the literature, though the header says {header}"
    ));
    let published = match header.as_str() {
        "EUC_2D" | "GEO" | "ATT" => true,
        "EXPLICIT" => {
            euclidean.instance.nodes() == 29
                && BAYG29.contains(&euclidean.instance.content_hash().as_str())
        }
        _ => false,
    };
    published.then_some(euclidean)
}
