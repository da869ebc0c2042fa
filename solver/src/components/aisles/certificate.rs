//! The records of a tree of walks, for the certificate.

use super::grid::Grid;
use super::node::{Disjunction, Node};
use crate::common::certificate::{CertificateWriter, Record};
use crate::common::run::Run;

pub fn floor_plan(writer: &mut CertificateWriter, grid: &Grid) {
    let spots = grid
        .sites
        .iter()
        .flat_map(|site| site.nodes.iter().map(|&node| (node, grid.aisles[site.aisle], site.y)));
    let mut spots = Vec::from_iter(spots);
    spots.sort_unstable();
    writer.begin(Record::Walks);
    writer.unit(grid.unit);
    writer.numbers([grid.cross_aisles.len() - 1]);
    let (xs, ys) = (spots.iter().map(|spot| &spot.1), spots.iter().map(|spot| &spot.2));
    grid.cross_aisles.iter().chain(xs).chain(ys).for_each(|&at| writer.number(at as u64));
}

/// Writes a split, and returns the case number of its down branch.
pub fn split(
    writer: &mut CertificateWriter,
    grid: &Grid,
    node: &Node,
    disjunction: Disjunction,
) -> u64 {
    let first = writer.split(node.case);
    writer.numbers([disjunction.number(grid)]);
    first
}

pub fn bound(run: &Run, node: &Node, prizes: &[i64]) {
    if let Some(mut writer) = run.writer() {
        writer.record(Record::Bound);
        writer.number(node.case);
        prizes.iter().for_each(|&prize| writer.number(prize as u64));
    }
}
