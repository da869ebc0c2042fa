//! A route as CSV.

use std::io;

use super::stops::Itinerary;
use crate::{for_spreadsheets, inert_value as inert};
use ftsp_model::NamedInstance;

pub fn draft(named: &NamedInstance, itinerary: &Itinerary) -> io::Result<Vec<u8>> {
    let (axes, positions): (&[&str], _) = match (named.degrees(), &named.display) {
        (Some(degrees), _) => {
            (&["latitude", "longitude"], degrees.iter().map(|&[x, y]| [y, x]).collect())
        }
        (None, Some(display)) => (&["x", "y"], display.clone()),
        (None, None) => (&[], Vec::new()),
    };
    let mut table = csv::Writer::from_writer(Vec::new());
    let Itinerary { is_in_pieces, has_prices, .. } = *itinerary;
    let own = (["stop", "name", "picks"].into_iter().chain(is_in_pieces.then_some("amounts")))
        .chain(["leg"].into_iter().chain(has_prices.then_some("purchase")).chain(["total"]))
        .chain(axes.iter().copied());
    table.write_record(own.chain(itinerary.headings.iter().map(String::as_str)).map(inert))?;
    for (number, stop) in itinerary.stops.iter().enumerate() {
        let position = positions.get(stop.node).into_iter().flatten();
        let mut row = vec![number.to_string(), inert(&stop.name), inert(&stop.listed_picks())];
        row.extend(is_in_pieces.then(|| stop.listed_amounts()));
        let costs = [Some(stop.leg), has_prices.then_some(stop.purchase), Some(stop.total)];
        row.extend(costs.iter().flatten().chain(position).map(f64::to_string));
        row.extend(stop.cells.iter().map(|cell| inert(cell)));
        table.write_record(row)?;
    }
    table.into_inner().map(for_spreadsheets).map_err(csv::IntoInnerError::into_error)
}
