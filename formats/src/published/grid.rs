//! A matrix of costs as a stream of numbers, whose rows may be wrapped anywhere.

use std::ops::Range;

use super::scan::Block;
use crate::fault::{Fault, Parsed, require};
use crate::numbers::{Numbers, check_cost};

/// The cells that a file lists, row by row. A triangle stands for a symmetric matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Full,
    Upper { diagonal: bool },
    Lower { diagonal: bool },
}

impl Layout {
    fn columns(self, row: usize, nodes: usize) -> Range<usize> {
        match self {
            Self::Full => 0..nodes,
            Self::Upper { diagonal } => row + usize::from(!diagonal)..nodes,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
        }
    }

    fn cells(self, nodes: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..nodes).flat_map(move |row| self.columns(row, nodes).map(move |column| (row, column)))
    }
}

/// Reads a block that holds the costs between `nodes` nodes and nothing else.
pub fn read(
    block: Block<'_>,
    layout: Layout,
    nodes: usize,
    numbers: &mut Numbers,
    no_leg: Option<f64>,
) -> Parsed<Vec<f64>> {
    if layout == Layout::Full {
        check_row_lengths(block, nodes)?;
    }
    let expected: usize = (0..nodes).map(|row| layout.columns(row, nodes).len()).sum();
    let mut fields = block.fields();
    // This grows with the numbers that are really there, whatever the header claims.
    let mut listed = Vec::new();
    for ((row, column), field) in layout.cells(nodes).zip(&mut fields) {
        listed.push(match numbers.any(field)? {
            cost if row == column => cost,
            cost if Some(cost) == no_leg => f64::INFINITY,
            cost => check_cost(cost, field, nodes)?,
        });
    }
    require!(
        listed.len() == expected,
        block.last_line(),
        "the matrix is cut short: {nodes} nodes need {expected} costs, and it ends after {}",
        listed.len()
    );
    if let Some(extra) = fields.next() {
        let cause = format!("{extra} follows the {expected} costs that {nodes} nodes need");
        return Err(Fault::at(extra.line, cause));
    }
    Ok(if layout == Layout::Full { listed } else { mirror(&listed, layout, nodes) })
}

/// Where a matrix plainly has a line for each row, a line of another length is a mistake, even if
/// a second mistake makes the total right.
fn check_row_lengths(block: Block<'_>, nodes: usize) -> Parsed<()> {
    let lengths: Vec<_> =
        block.lines().take(nodes + 1).map(|line| (line.number, line.fields().count())).collect();
    let whole_rows = lengths.iter().filter(|&&(_, length)| length == nodes).count();
    if lengths.len() == nodes && 2 * whole_rows > nodes {
        for (line, length) in lengths {
            require!(
                length == nodes,
                line,
                "this row has {length} costs, but there are {nodes} nodes"
            );
        }
    }
    Ok(())
}

fn mirror(triangle: &[f64], layout: Layout, nodes: usize) -> Vec<f64> {
    let mut matrix = vec![0.0; nodes * nodes];
    for ((row, column), &cost) in layout.cells(nodes).zip(triangle) {
        matrix[row * nodes + column] = cost;
        matrix[column * nodes + row] = cost;
    }
    matrix
}
