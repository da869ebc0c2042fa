//! Puts a day's bins on its floor, and finds where its routes start and end.

use ftsp_model::End;
use ftsp_model::floor::Floor;

use super::contents::Bin;
use super::stock::Stock;
use crate::Reading;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::options::Said;
use crate::places::DEPOT;
use crate::places::columns::Columns;
use crate::places::floor::{Layout, Site};

/// The bins at which routes start and end. One that only the floor has is added to the stock's.
pub fn ends(
    columns: &Columns<'_>,
    layout: &Layout<'_, '_>,
    stock: &mut Stock,
) -> Parsed<(Option<usize>, End)> {
    let (options, marked) = (&columns.table.options, stock.depot);
    let mut bin = |name: &str| {
        let is_known = stock.bins.find(name).is_some() || layout.has_end(name);
        is_known.then(|| stock.bins.add(Cell::of(name))).transpose()
    };
    let unknown = |said: &Said, or_else: &str| {
        said.fault(format!(
            "no place is named {}: write a name, coordinates such as `0 0`, or `{or_else}`",
            said.cell()
        ))
    };
    let start = match (&options.depot, marked) {
        (Some(said), _) if said.cell().is("none") => None,
        (Some(said), _) => Some(bin(said.cell().text)?.ok_or_else(|| unknown(said, "none"))?),
        (None, Some(marked)) => Some(marked),
        (None, None) => Some(bin(DEPOT)?.ok_or_else(|| {
            Fault::whole("nothing says where the routes start").ask([
                Reading::new(
                    "depot",
                    "NAME",
                    "for a bin, a junction, or coordinates such as '0 0'",
                ),
                Reading::new("depot", "none", "to start at any stop"),
            ])
        })?),
    };
    let end = match &options.end {
        None => End::Start,
        Some(said) if said.cell().is("anywhere") => End::Anywhere,
        Some(said) => match bin(said.cell().text)? {
            Some(end) if Some(end) != start => End::At(end),
            None if !said.cell().is_among(&[DEPOT, "start"]) => {
                return Err(unknown(said, "anywhere"));
            }
            _ => End::Start,
        },
    };
    Ok((start, end))
}

/// The floor, and each bin with its place on it.
pub fn lay_out(
    columns: &Columns<'_>,
    layout: &Layout<'_, '_>,
    stock: &Stock,
    (start, end): (Option<usize>, End),
) -> Parsed<(Floor, Vec<Bin>)> {
    let mut is_rack = vec![false; stock.bins.list.len()];
    stock.lots.iter().flatten().for_each(|lot| is_rack[lot.bin] = true);
    let sites = Vec::from_iter(stock.bins.list.iter().enumerate().map(|(bin, name)| Site {
        name,
        row: stock.first_rows.get(bin).copied(),
        is_end: start == Some(bin) || end == End::At(bin),
        is_rack: is_rack[bin],
    }));
    let laid = layout.lay_out(&sites)?;
    let line = |site: &Site<'_>| site.row.map(|row| columns.rows[row].line);
    let has_no_bins =
        laid.strays.len() + sites.iter().filter(|it| it.is_end).count() == sites.len();
    if let Some((bin, cause)) =
        laid.strays.iter().find(|(bin, _)| sites[*bin].is_end || has_no_bins)
    {
        let (site, others) =
            (&sites[*bin], if has_no_bins { ", and nor is any other bin" } else { "" });
        let cause = format!("{} is not on the floor{others}: {cause}", Cell::of(site.name));
        return Err(Fault::at(line(site).unwrap_or(0), cause));
    }
    let (mut strays, mut places) = (laid.strays.into_iter().peekable(), 0..);
    let bins = sites.iter().enumerate().map(|(bin, site)| Bin {
        name: site.name.to_owned(),
        line: line(site),
        place: strays
            .next_if(|it| it.0 == bin)
            .map_or_else(|| Ok(places.next().unwrap_or_default()), |it| Err(it.1)),
    });
    Ok((laid.floor, bins.collect()))
}
