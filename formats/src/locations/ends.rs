//! Where a route starts and ends: by the lines above the header, by marks in the rows, or assumed.

use crate::fault::{Fault, Parsed, require};
use crate::names::Names;
use crate::scan::Field;
use crate::settings::{Settings, is_word};
use ftsp_model::{End, Shape};

/// What the rows say of the depot.
#[derive(Default)]
pub(super) struct Marks {
    /// The places marked as the depot, each with the line of its mark.
    pub sure: Vec<(usize, usize)>,
    /// The places that something else suggests, the likeliest first, each with the reason.
    pub likely: Vec<(usize, String)>,
}

/// Places, not yet nodes.
pub(super) struct Ends {
    pub depot: Option<usize>,
    pub end: End,
}

impl Ends {
    pub fn new(
        settings: &Settings<'_>,
        names: &Names,
        marks: Marks,
        notes: &mut Vec<String>,
    ) -> Parsed<Self> {
        let end = settings.end.map_or(Ok(End::Start), |value| end(value, names))?;
        let mut sure = marks.sure;
        // A route between two depots has both marked.
        if sure.iter().any(|&(place, _)| place != sure[0].0) {
            sure.retain(|&(place, _)| end != End::At(place));
        }
        let marked = sure.first().copied();
        if let Some((first, line)) = marked
            && let Some(&(second, at)) = sure.iter().find(|&&(place, _)| place != first)
        {
            return Err(Fault::at(
                at,
                format!("{} is a second depot, after line {line}", names.get(second)),
            ));
        }
        let Some(value) = settings.depot else {
            let depot =
                marked.map_or_else(|| assume(marks.likely, end, names, notes), |(place, _)| place);
            return Ok(Self { depot: Some(depot), end });
        };
        let stated =
            if is_word(value, "none") { Some(None) } else { names.find(value.text).map(Some) };
        let depot = match (stated, marked) {
            (Some(stated), Some((place, line))) => {
                let name = names.get(place);
                require!(
                    stated == Some(place),
                    value.line,
                    "the depot is {value} here but {name} on line {line}"
                );
                stated
            }
            (Some(stated), None) => stated,
            (None, Some((place, _))) => {
                notes.push(format!(
                    "no place is named {value}, so the depot is the marked {}",
                    names.get(place)
                ));
                Some(place)
            }
            (None, None) => return Err(unknown(value).advise("write a name, or `none`")),
        };
        Ok(Self { depot, end })
    }

    /// Each node's place: the depot's, and then the others in order.
    pub fn order(&self, places: usize) -> Vec<usize> {
        self.depot
            .into_iter()
            .chain((0..places).filter(|&place| Some(place) != self.depot))
            .collect()
    }

    pub fn node(&self, place: usize) -> usize {
        if Some(place) == self.depot { 0 } else { place + usize::from(Some(place) < self.depot) }
    }

    pub fn shape(&self) -> Shape {
        let end = match self.end {
            End::At(place) => End::At(self.node(place)),
            other => other,
        };
        Shape::new(self.depot.is_some(), end)
    }
}

fn unknown(value: Field<'_>) -> Fault {
    Fault::at(value.line, format!("no place is named {value}"))
}

fn end(value: Field<'_>, names: &Names) -> Parsed<End> {
    match names.find(value.text) {
        _ if is_word(value, "anywhere") => Ok(End::Anywhere),
        Some(place) => Ok(End::At(place)),
        None if is_word(value, "depot") || is_word(value, "start") => Ok(End::Start),
        None => Err(unknown(value).advise("write a name, or `anywhere`")),
    }
}

fn assume(likely: Vec<(usize, String)>, end: End, names: &Names, notes: &mut Vec<String>) -> usize {
    let mut likely = likely.into_iter().filter(|&(place, _)| end != End::At(place));
    let (depot, reason) = likely.next().unwrap_or((0, "the first row".to_owned()));
    notes.push(format!(
        "no row is marked as the depot, so it is {}, {reason}: to choose, write `depot: NAME` or \
         `depot: none` above the header",
        names.get(depot)
    ));
    depot
}
