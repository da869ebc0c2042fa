//! Checks of the counts that a file states.

use super::fault::{Parsed, require};
use ftsp_model::InstanceError;

/// Refuses the number of nodes that a line claims, before anything is allocated for them.
pub(super) fn check_nodes(nodes: usize, limit: usize, line: usize) -> Parsed<()> {
    require!(nodes <= limit, line, "{}", InstanceError::TooManyNodes { nodes, limit });
    Ok(())
}

/// Refuses families whose sizes and visits do not add up to the totals that a line states.
pub(super) fn check_totals(
    shapes: &[(usize, usize)],
    customers: usize,
    visits: usize,
    line: usize,
) -> Parsed<()> {
    let members: u128 = shapes.iter().map(|&(size, _)| size as u128).sum();
    let demanded: u128 = shapes.iter().map(|&(_, visits)| visits as u128).sum();
    require!(
        members == customers as u128,
        line,
        "the families' sizes add up to {members}, but there are {customers} nodes besides the depot"
    );
    require!(
        demanded == visits as u128,
        line,
        "the families' visits add up to {demanded}, but the total is given as {visits}"
    );
    Ok(())
}
