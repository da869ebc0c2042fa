//! Writers. Numbers get the fewest digits that read back to the same bits.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::published::tsplib::closest_weight_type;
use serde_json::json;

use crate::limits::{MAX_FILE_BYTES, MAX_MATRIX_NODES};
use crate::mip::MAX_MODEL_NODES;
use ftsp_model::{Costs, End, Family, Instance, NamedInstance, Order, OrderLine, Tour};

/// Why an instance or a route was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format describes a family by its size alone.
    #[error("this format needs each family's nodes to be consecutive")]
    ScatteredFamilies,
    /// The format holds only a round trip from a depot, over separate families in visits, with every leg.
    #[error(
        "this format holds only round trips from a depot, in visits, with no shared place or missing leg"
    )]
    Shape,
    /// A matrix of this many nodes could not be read back.
    #[error("a matrix holds at most {MAX_MATRIX_NODES} nodes, not {0}: use the TSPLIB format")]
    TooLargeForMatrix(usize),
    /// No MIP solver could take a compact model of this many nodes.
    #[error("a model is written for at most {MAX_MODEL_NODES} nodes, not {0}")]
    TooLargeForModel(usize),
    /// A file this large could not be read back.
    #[error("the file would be above the limit of {} MiB: give coordinates, or round the costs", MAX_FILE_BYTES >> 20)]
    TooLargeForFile,
    /// The format is a map's, and the places are not on the globe.
    #[error("a map needs latitudes and longitudes, which this instance lacks")]
    NotOnGlobe,
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes the matrix format, with costs at full precision. What could not be read back is refused
/// before anything is written.
pub fn write_matrix(out: impl Write, instance: &Instance) -> Result<(), WriteError> {
    require_consecutive(instance)?;
    if instance.nodes() > MAX_MATRIX_NODES {
        return Err(WriteError::TooLargeForMatrix(instance.nodes()));
    }
    write_within_limit(out, |draft| draft_matrix(draft, instance))
}

/// Writes one line of JSON, for programs that read no other format: `costs` as a full matrix with
/// null for a missing leg, `families` with their `members` and `visits`, whether node 0 is a `depot`,
/// and the `end`: `"start"`, `"anywhere"` or a node. In an order in pieces, a family has its `pieces` and
/// its `offers` in place of `visits`.
pub fn write_json(mut out: impl Write, instance: &Instance) -> Result<(), WriteError> {
    let (nodes, shape) = (0..instance.nodes(), instance.shape());
    if nodes.len() > MAX_MATRIX_NODES {
        return Err(WriteError::TooLargeForMatrix(nodes.len()));
    }
    let end = match shape.end {
        End::At(node) => json!(node),
        word => json!(word),
    };
    let line = |(line, family): (&OrderLine, &Family)| json!({ "members": family.members, "pieces": line.pieces, "offers": line.offers });
    let lines = |order: &Order| order.lines.iter().zip(instance.families()).map(line).collect();
    let (depot, families) =
        (shape.depot, instance.order().map_or(json!(instance.families()), lines));
    write!(out, r#"{{"depot":{depot},"end":{end},"families":{families},"costs":["#)?;
    for from in nodes.clone() {
        let row = json!(Vec::from_iter(nodes.clone().map(|to| instance.cost(from, to))));
        write!(out, "{}{row}", if from > 0 { "," } else { "" })?;
    }
    Ok(writeln!(out, "]}}")?)
}

fn draft_matrix(mut out: impl Write, instance: &Instance) -> io::Result<()> {
    let families = instance.families();
    write_row(&mut out, [instance.nodes() - 1, families.len(), instance.visits()])?;
    write_row(&mut out, families.iter().map(|family| family.members.len()))?;
    write_row(&mut out, families.iter().map(|family| family.visits))?;
    write_costs(&mut out, instance)
}

/// Writes TSPLIB's format with a `FAMILY_SECTION`. Coordinates stay coordinates, and a `METRIC`
/// line says exactly how they are measured. Aisles become a matrix. What could not be read back is
/// refused before anything is written.
pub fn write_tsplib(out: impl Write, named: &NamedInstance) -> Result<(), WriteError> {
    let instance = &named.instance;
    require_consecutive(instance)?;
    if matches!(instance.costs(), Costs::Aisles(..)) && instance.nodes() > MAX_MATRIX_NODES {
        return Err(WriteError::TooLargeForFile);
    }
    write_within_limit(out, |draft| draft_tsplib(draft, named))
}

fn draft_tsplib(mut out: impl Write, named: &NamedInstance) -> io::Result<()> {
    let instance = &named.instance;
    let kind = if instance.is_symmetric() { "TSP" } else { "ATSP" };
    write_header(&mut out, &named.name, kind, instance.nodes())?;
    match instance.costs() {
        Costs::Points(metric, points) => {
            let flat = points.iter().all(|point| point[2] == 0.0);
            let (weight_type, axes) = closest_weight_type(*metric, if flat { 2 } else { 3 });
            writeln!(out, "EDGE_WEIGHT_TYPE: {weight_type}\nMETRIC: {metric}")?;
            write_points(
                &mut out,
                "NODE_COORD_SECTION",
                points.iter().map(|point| &point[..axes]),
            )?;
        }
        _ => {
            writeln!(out, "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX")?;
            writeln!(out, "EDGE_WEIGHT_SECTION")?;
            write_costs(&mut out, instance)?;
            if let Some(display) = &named.display {
                write_points(&mut out, "DISPLAY_DATA_SECTION", display.iter().map(|at| &at[..]))?;
            }
        }
    }
    writeln!(out, "FAMILY_SECTION\n{} {}", instance.families().len(), instance.visits())?;
    for family in instance.families() {
        write_row(&mut out, [family.members.len(), family.visits])?;
    }
    writeln!(out, "EOF")
}

/// Writes a tour of the instance called `name` as a TSPLIB `.tour`, which counts nodes from 1.
pub fn write_tour(out: impl Write, name: &str, tour: &Tour) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write_header(&mut out, name, "TOUR", tour.nodes().len())?;
    writeln!(out, "COMMENT: Length {}\nTOUR_SECTION", tour.cost())?;
    tour.nodes().iter().try_for_each(|node| writeln!(out, "{}", node + 1))?;
    writeln!(out, "-1\nEOF")?;
    out.flush()
}

/// A file's bytes in memory. Its only error is to outgrow what the readers take.
struct Draft(Vec<u8>);

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.0.len() + bytes.len()) as u64 > MAX_FILE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_within_limit(
    mut out: impl Write,
    fill: impl FnOnce(&mut Draft) -> io::Result<()>,
) -> Result<(), WriteError> {
    let mut draft = Draft(Vec::new());
    fill(&mut draft).map_err(|_| WriteError::TooLargeForFile)?;
    out.write_all(&draft.0)?;
    Ok(out.flush()?)
}

fn require_consecutive(instance: &Instance) -> Result<(), WriteError> {
    if !instance.is_plain() {
        return Err(WriteError::Shape);
    }
    let in_order = (1..instance.nodes()).map(|node| instance.family_of(node)).is_sorted();
    if in_order { Ok(()) } else { Err(WriteError::ScatteredFamilies) }
}

fn write_header(out: &mut impl Write, name: &str, kind: &str, dimension: usize) -> io::Result<()> {
    let name = name.replace(char::is_control, " ");
    writeln!(out, "NAME: {name}\nTYPE: {kind}\nDIMENSION: {dimension}")
}

fn write_costs(out: &mut impl Write, instance: &Instance) -> io::Result<()> {
    let nodes = 0..instance.nodes();
    nodes
        .clone()
        .try_for_each(|from| write_row(out, nodes.clone().map(|to| instance.cost(from, to))))
}

fn write_points<'a>(
    out: &mut impl Write,
    section: &str,
    points: impl Iterator<Item = &'a [f64]>,
) -> io::Result<()> {
    writeln!(out, "{section}")?;
    for (number, point) in (1..).zip(points) {
        write!(out, "{number} ")?;
        write_row(out, point)?;
    }
    Ok(())
}

fn write_row(out: &mut impl Write, values: impl IntoIterator<Item: Display>) -> io::Result<()> {
    for (index, value) in values.into_iter().enumerate() {
        write!(out, "{}{value}", if index == 0 { "" } else { " " })?;
    }
    writeln!(out)
}
