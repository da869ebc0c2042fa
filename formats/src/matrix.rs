//! The matrix format of Bernardino and Paias: totals, sizes, visits, then every cost.

use super::counts::{check_nodes, check_totals};
use super::doubts;
use super::fault::{Fault, Parsed, require};
use super::grid::{self, Layout};
use super::numbers::Reals;
use super::scan::{Block, Field, Line};
use crate::limits::MAX_MATRIX_NODES;
use ftsp_model::{Costs, Family, Instance, NamedInstance};

/// Whether a file starts with the totals and then sizes that add up to them, so that any fault in
/// it is a fault in this format.
pub(super) fn recognises(file: Block<'_>) -> bool {
    let counts =
        |line: Line<'_>| line.fields().map(|it| it.count().ok()).collect::<Option<Vec<_>>>();
    let mut lines = file.lines();
    let (Some(totals), Some(sizes)) =
        (lines.next().and_then(counts), lines.next().and_then(counts))
    else {
        return false;
    };
    matches!(totals[..], [customers, families, _] if families == sizes.len()
        && sizes.iter().all(|&size| size > 0)
        && sizes.iter().try_fold(0, |sum: usize, &size| sum.checked_add(size)) == Some(customers))
}

/// Reads a file from its first line of numbers on.
pub(super) fn parse(file: Block<'_>) -> Parsed<NamedInstance> {
    let header = file.lines().next().ok_or_else(|| Fault::whole("the file holds no numbers"))?;
    let totals: [Field; 3] = header.exactly("the numbers of customers, families and visits")?;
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

    let mut reals = Reals::default();
    let matrix = grid::read(rest, Layout::Full, customers + 1, &mut reals)?;
    reals.finish()?;
    let notes = reals.warn_of_points(false).into_iter().chain(doubts::half_zero(&matrix)).collect();
    let instance = Instance::new(Costs::Matrix(matrix), Family::consecutive(shapes))?;
    Ok(NamedInstance { notes, ..NamedInstance::new("", instance) })
}

/// Takes a value for each family. The list may be wrapped, but it ends where a line does.
fn take_list<'a>(rest: &mut Block<'a>, families: usize, what: &str) -> Parsed<Vec<Field<'a>>> {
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
