//! The routes of an order in pieces whose tours have under three nodes. No tree holds those.

use std::collections::BTreeMap;

use ftsp_model::{End, Instance, Tour};

use crate::budget::Budget;
use crate::fault::{Result, require};
use crate::problem::Problem;

/// Checks that none of them costs less than `bound`.
pub fn check(instance: &Instance, problem: &Problem, bound: f64, budget: &Budget) -> Result<()> {
    let shape = instance.shape();
    let end = if let End::At(place) = shape.end { Some(place) } else { None };
    let mut holdings = vec![BTreeMap::new(); problem.nodes];
    for (family, line) in problem.lines.iter().enumerate().take(instance.families().len()) {
        line.holdings(usize::MAX)
            .into_iter()
            .for_each(|(node, q)| _ = holdings[node].insert(family, q));
    }
    let wanted = problem.lines.iter().take(instance.families().len()).map(|line| line.pieces);
    let wanted = Vec::from_iter(wanted.enumerate().filter(|&(_, pieces)| pieces > 0));
    let check = |chosen: &[usize]| {
        let nodes = || (0..problem.terminals).chain(chosen.iter().copied());
        let held = |family| nodes().filter_map(|node| holdings[node].get(&family)).sum::<u64>();
        if wanted.iter().any(|&(family, pieces)| held(family) < pieces) {
            return Ok(());
        }
        budget.check_time()?;
        let places = chosen.iter().map(|&node| problem.places[node - problem.terminals]);
        let stops = shape.depot.then_some(0).into_iter().chain(places).chain(end);
        let is_cheaper = Tour::new(instance, stops.collect()).is_ok_and(|it| it.cost() < bound);
        require(!is_cheaper, "a route of few stops costs less than the bound")
    };
    check(&[])?;
    for first in (problem.terminals..problem.nodes).filter(|_| problem.terminals < 2) {
        check(&[first])?;
        let is_near =
            |&second: &usize| problem.cost(first, second) + problem.cost(second, first) < bound;
        for second in (first + 1..problem.nodes).filter(|_| problem.terminals == 0).filter(is_near)
        {
            check(&[first, second])?;
        }
        budget.check_time()?;
    }
    Ok(())
}
