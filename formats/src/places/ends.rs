//! Where a route starts and ends: by the options, by marks in the rows, or at the first row.

use ftsp_model::{End, Shape};

use super::families::DEPOT;
use crate::cell::Cell;
use crate::fault::{Fault, Parsed};
use crate::names::Names;
use crate::{ReadOptions, Reading};

/// What the rows say of the route's ends.
#[derive(Default)]
pub struct Marks {
    /// The places marked as the depot, each with the line of its mark.
    pub depots: Vec<(usize, usize)>,
    /// The place that something else shows to be the depot.
    pub start: Option<usize>,
    pub end: Option<usize>,
    /// Whether the first row holds a family, and whether every route then has to stop there.
    pub first_row: Option<bool>,
}

/// Places, not yet nodes.
pub struct Ends {
    pub depot: Option<usize>,
    pub end: End,
}

impl Ends {
    pub fn new(options: &ReadOptions, names: &Names, mut marks: Marks) -> Parsed<Self> {
        let end = match &options.end {
            Some(said) => stated_end(said.cell(), names).map_err(|fault| said.blame(fault))?,
            None => marks.end.map_or(End::Start, End::At),
        };
        // A route between two depots has both marked.
        if marks.depots.iter().any(|&(place, _)| place != marks.depots[0].0) {
            marks.depots.retain(|&(place, _)| end != End::At(place));
        }
        let marked = marks.depots.first().copied();
        if let Some((first, line)) = marked
            && let Some(&(second, at)) = marks.depots.iter().find(|&&(place, _)| place != first)
        {
            let between = starting_at(names, first, "to go from one to the other")
                .and("end", names.get(second).text);
            return Err(Fault::at(
                at,
                format!("{} is a second depot, after line {line}", names.get(second)),
            )
            .ask([between]));
        }
        let depot = match (&options.depot, marked) {
            (Some(said), _) => {
                stated_depot(said.cell(), marked, names).map_err(|it| said.blame(it))?
            }
            (None, Some((place, _))) => Some(place),
            (None, None) => Some(unmarked_depot(&marks, end, names)?),
        };
        let named_end = ["end", "finish"]
            .iter()
            .find_map(|name| names.find(name))
            .filter(|&it| Some(it) != depot);
        if let (Some(place), None, End::Start) = (named_end, &options.end, end) {
            return Err(Fault::whole(format!("a place is called {}", names.get(place))).ask([
                Reading::new("end", names.get(place).text, "to end there"),
                Reading::new("end", DEPOT, "for a round trip"),
            ]));
        }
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
        let end = if let End::At(place) = self.end { End::At(self.node(place)) } else { self.end };
        Shape::new(self.depot.is_some(), end)
    }
}

fn starting_at(names: &Names, place: usize, meaning: &str) -> Reading {
    Reading::new("depot", names.get(place).text, meaning)
}

fn unknown(said: Cell<'_>, or_else: &str) -> Fault {
    Fault::at(
        said.line,
        format!(
            "no place is named {said}: write a name, or `{or_else}`, or put `#` before a remark"
        ),
    )
}

fn stated_end(said: Cell<'_>, names: &Names) -> Parsed<End> {
    match names.find(said.text) {
        _ if said.is("anywhere") => Ok(End::Anywhere),
        Some(place) => Ok(End::At(place)),
        None if said.is_among(&[DEPOT, "start"]) => Ok(End::Start),
        None => Err(unknown(said, "anywhere")),
    }
}

fn stated_depot(
    said: Cell<'_>,
    marked: Option<(usize, usize)>,
    names: &Names,
) -> Parsed<Option<usize>> {
    let stated = if said.is("none") { Some(None) } else { names.find(said.text).map(Some) };
    match (stated, marked) {
        (Some(stated), Some((place, line))) if stated != Some(place) => Err(Fault::at(
            said.line,
            format!("the depot is {said} here but {} on line {line}", names.get(place)),
        )),
        (Some(stated), _) => Ok(stated),
        // A report's line `Depot: Hamburg` says whose it is.
        (None, Some((place, _))) if said.line > 0 => Ok(Some(place)),
        _ => Err(unknown(said, "none")),
    }
}

/// A round trip through a place that it must visit costs the same from wherever it starts.
fn unmarked_depot(marks: &Marks, end: End, names: &Names) -> Parsed<usize> {
    let is_open = end != End::Start;
    let start = marks.start.or(names.find("start").filter(|_| is_open));
    if let Some(place) = start.filter(|&place| end != End::At(place)) {
        return Ok(place);
    }
    let cause = match marks.first_row {
        _ if marks.end == Some(0) => "is marked as the end",
        Some(is_required) if is_open || !is_required => "is in a family like the others",
        _ => return Ok(0),
    };
    Err(Fault::whole(format!(
        "no row is marked as the depot, and the first, {}, {cause}",
        names.get(0)
    ))
    .ask([
        starting_at(names, 0, "to start there, as at any other name"),
        Reading::new("depot", "none", "to start at any stop"),
    ]))
}
