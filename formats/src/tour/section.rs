//! A tour in TSPLIB's `TOUR_SECTION`.

use super::{Listing, MAX_STOPS, TOO_LONG};
use crate::fault::{Fault, Parsed, require};
use crate::published::scan::Block;
use crate::published::tsplib::Document;
use ftsp_model::Instance;

pub(super) fn parse(file: Block<'_>, instance: &Instance) -> Parsed<Listing> {
    let section = Document::parse(file)?.section("TOUR_SECTION");
    let section =
        section.ok_or_else(|| Fault::whole("this is not a tour: it has no TOUR_SECTION"))?;
    let mut fields = section.fields();
    let mut stops = Vec::new();
    loop {
        let field = fields.next().ok_or_else(|| {
            Fault::at(section.last_line(), "the tour is cut short: it does not end with -1")
        })?;
        if field.text == "-1" {
            break;
        }
        require!(stops.len() < MAX_STOPS, field.line, "{TOO_LONG}");
        stops.push((field.count()?, Some(field.line)));
    }
    if let Some(extra) = fields.find(|field| field.text != "-1") {
        return Err(Fault::at(extra.line, format!("{extra} follows the -1 that ends the tour")));
    }
    Ok(Listing::of_numbers(stops, instance))
}
