//! The records of a tree of walks, for the certificate.

use super::grid::Grid;
use super::node::{Node, Question};
use crate::common::certificate::{Pen, Record};
use crate::common::run::Run;

pub fn floor(pen: &mut Pen, grid: &Grid) {
    let spots = grid
        .sites
        .iter()
        .flat_map(|site| site.nodes.iter().map(|&node| (node, grid.aisles[site.aisle], site.y)));
    let mut spots = Vec::from_iter(spots);
    spots.sort_unstable();
    pen.begin(Record::Walks);
    pen.unit(grid.unit);
    pen.numbers([grid.cross_aisles.len() - 1]);
    let (xs, ys) = (spots.iter().map(|spot| &spot.1), spots.iter().map(|spot| &spot.2));
    grid.cross_aisles.iter().chain(xs).chain(ys).for_each(|&at| pen.number(at as u64));
}

/// Returns the case of the answer "no".
pub fn split(pen: &mut Pen, grid: &Grid, node: &Node, question: Question) -> u64 {
    let first = pen.split(node.case);
    pen.numbers([match question {
        Question::Pass(site) => site,
        Question::Begin(aisle) => grid.sites.len() + aisle,
        Question::Exceed(aisle) => grid.sites.len() + grid.aisles.len() + aisle,
    }]);
    first
}

pub fn bound(run: &Run, node: &Node, prizes: &[i64]) {
    if let Some(mut pen) = run.pen() {
        pen.record(Record::Bound);
        pen.number(node.case);
        prizes.iter().for_each(|&prize| pen.number(prize as u64));
    }
}
