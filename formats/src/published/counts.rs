//! Checks of the counts that a file states.

use crate::fault::{Parsed, require};

/// Refuses families whose sizes and visits do not add up to the totals that a line states.
pub fn check_totals(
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
