//! The matrix format of Bernardino and Paias: totals, sizes, visits, then every cost.

use ftsp_model::{Costs, Family, Instance, NamedInstance, Shape};

use super::counts::check_totals;
use super::grid::{self, Layout};
use super::scan::{Block, Line};
use crate::ReadOptions;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed, require};
use crate::limits::{MAX_MATRIX_NODES, check_nodes};
use crate::numbers::{Custom, Numbers};

/// Whether a file has this format's start, even with a mistake in it: its totals fit its sizes or
/// the lengths of its lines, or its sizes fit its first row of costs. A table or a matrix has rows
/// of one length.
pub fn recognises(file: Block<'_>) -> bool {
    let counts =
        |line: Line<'_>| line.fields().map(|it| it.count().ok()).collect::<Option<Vec<_>>>();
    let lines = Vec::from_iter(file.lines().take(4));
    let widths = Vec::from_iter(lines.iter().map(|line| line.fields().count()));
    let sum = |counts: &[usize]| counts.iter().fold(0, |sum: usize, &it| sum.saturating_add(it));
    let has_totals = || {
        let [customers, families, _] = counts(*lines.first()?)?[..] else { return None };
        let (mut sizes, mut rest) = (Vec::new(), file.lines().skip(1));
        while sizes.len() < families {
            sizes.extend(counts(rest.next()?)?);
        }
        Some(
            sizes.len() == families
                && sum(&sizes) == customers
                && !sizes.contains(&0)
                && (families > 0 || widths.get(1) == Some(&1)),
        )
    };
    let has_lists = || {
        let [2..=4, sizes, visits, costs] = widths[..] else { return None };
        Some(
            sizes == visits
                && costs > sizes
                && sum(&counts(lines[1])?).checked_add(1) == Some(costs),
        )
    };
    let has_stated_lists = || {
        let [customers, families, _] = counts(*lines.first()?)?[..] else { return None };
        let [_, sizes, visits, costs] = widths[..] else { return None };
        let agree = [sizes == families, visits == families, costs - 1 == customers];
        Some(agree.into_iter().filter(|&it| it).count() > 1 && (sizes != costs || visits != costs))
    };
    widths != [3; 4] && [has_totals(), has_lists(), has_stated_lists()].contains(&Some(true))
}

/// Reads a file from its first line of numbers on.
pub fn parse(file: Block<'_>, options: &ReadOptions) -> Parsed<NamedInstance> {
    let header = file.lines().next().ok_or_else(|| Fault::whole("the file holds no numbers"))?;
    let totals: [Cell; 3] = header.exactly("the numbers of customers, families and visits")?;
    let [customers, families, visits] =
        [totals[0].count()?, totals[1].count()?, totals[2].count()?];
    check_nodes(customers.saturating_add(1), MAX_MATRIX_NODES, header.number)?;
    require!(
        families <= customers,
        header.number,
        "{customers} customers cannot fill {families} families"
    );

    let mut rest = file.after(totals[2]);
    if let Some(end) = rest.lines().last().filter(|line| line.text.eq_ignore_ascii_case("EOF")) {
        rest = rest.before(end);
    }
    let sizes = take_list(&mut rest, families, "sizes")?;
    let demands = take_list(&mut rest, families, "visits")?;
    let mut shapes = Vec::new();
    for (family, (size, demand)) in sizes.into_iter().zip(demands).enumerate() {
        let shape = (size.count()?, demand.count()?);
        let line = if shape.0 == 0 { size.line } else { demand.line };
        Family::check_size(family, shape.0, shape.1).map_err(|error| Fault::at(line, error))?;
        shapes.push(shape);
    }
    check_totals(&shapes, customers, visits, header.number)?;

    let read = |numbers: &mut _| {
        grid::read(rest, Layout::Full, customers + 1, numbers, options.no_leg.flatten())
    };
    let costs = Costs::Matrix(Numbers::settle(options.decimal, Custom::Published, read)?);
    Ok(NamedInstance::new(
        "",
        Instance::with_shape(costs, Family::consecutive(shapes), Shape::default())?,
    ))
}

/// Takes a value for each family. The list may be wrapped, but it ends where a line does.
fn take_list<'a>(rest: &mut Block<'a>, families: usize, what: &str) -> Parsed<Vec<Cell<'a>>> {
    let mut fields = rest.fields();
    let list: Vec<_> = fields.by_ref().take(families).collect();
    require!(
        list.len() == families,
        rest.last_line(),
        "the file is cut short in the families' {what}"
    );
    if let (Some(first), Some(&last)) = (list.first(), list.last()) {
        require!(
            fields.next().is_none_or(|next| next.line > last.line),
            first.line,
            "expected {families} {what}, one for each family"
        );
        *rest = rest.after(last);
    }
    Ok(list)
}
