//! What a tour file lists, before it is checked.

use crate::fault::Fault;
use ftsp_model::{End, Instance, NamedInstance, TourError};

/// A node, numbered from 0, and its line where that is known.
pub(super) type Stop = (usize, Option<usize>);

/// The nodes that a file lists.
pub(super) struct Listing {
    pub stops: Vec<Stop>,
    /// The number that the file gives node 0.
    pub first_number: usize,
}

impl Listing {
    /// A route that returns may be written from any of its nodes, and may repeat that node at its end.
    pub fn new(mut stops: Vec<Stop>, first_number: usize, instance: &Instance) -> Self {
        let shape = instance.shape();
        if shape.end == End::Start {
            if let [(first, _), .., (last, _)] = stops[..]
                && first == last
            {
                stops.pop();
            }
            let depot = stops.iter().position(|&(node, _)| shape.depot && node == 0);
            stops.rotate_left(depot.unwrap_or(0));
        }
        Self { stops, first_number }
    }

    /// Numbers that count from 1, unless one of them is 0.
    pub fn of_numbers(mut stops: Vec<Stop>, instance: &Instance) -> Self {
        let first_number = usize::from(stops.iter().all(|&(number, _)| number > 0));
        stops.iter_mut().for_each(|(number, _)| *number -= first_number);
        Self::new(stops, first_number, instance)
    }

    /// The checker's verdict in the file's numbers and the user's names.
    pub fn explain(&self, error: &TourError, named: &NamedInstance) -> Fault {
        let number = |node: usize| node.saturating_add(self.first_number);
        let name = |node| match &named.labels {
            Some(_) => format!("`{}`", named.label(node)),
            None => format!("node {}", number(node)),
        };
        let blame = |culprit: usize, cause: String| {
            let lines =
                self.stops.iter().filter(|stop| stop.0 == culprit).filter_map(|stop| stop.1);
            lines.max().map_or_else(|| Fault::whole(&cause), |line| Fault::at(line, &cause))
        };
        match *error {
            TourError::DepotNotFirst => {
                Fault::whole(format!("the tour does not start at the depot, {}", name(0)))
            }
            TourError::UnknownNode { node, last } => {
                let [unknown, first, last] = [node, 0, last].map(number);
                blame(
                    node,
                    format!("node {unknown} does not exist: the nodes are {first} to {last}"),
                )
            }
            TourError::RepeatedNode(node) => {
                blame(node, format!("{} is visited twice", name(node)))
            }
            TourError::EndNotLast(end) => {
                Fault::whole(format!("the route does not end at {}", name(end)))
            }
            TourError::MissingLeg { from, to } => {
                blame(to, format!("there is no leg from {} to {}", name(from), name(to)))
            }
            TourError::NothingToPick(node) => {
                blame(node, format!("no family needs the stop at {}", name(node)))
            }
            TourError::WrongVisits { family, needed, found } => {
                let family = named.family_label(family);
                Fault::whole(format!("family {family} needs {needed} visits but gets {found}"))
            }
            TourError::TooFewPieces { family, pieces, lacking } => {
                let family = named.family_label(family);
                Fault::whole(format!("family {family} lacks {lacking} of its {pieces} pieces"))
            }
            _ => Fault::whole(error),
        }
    }
}
