//! Where a route starts and ends.

use serde::{Deserialize, Serialize};

use crate::InstanceError;

/// Where a route ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum End {
    /// Where it started.
    #[default]
    Start,
    /// At this node.
    At(usize),
    /// At whichever stop suits it best.
    Anywhere,
}

/// Where a route starts and ends. The default is a round trip from the depot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// Whether the route starts at node 0. If not, that node is a customer like any other.
    pub depot: bool,
    /// Where it ends.
    pub end: End,
}

impl Default for Shape {
    fn default() -> Self {
        Self { depot: true, end: End::Start }
    }
}

impl Shape {
    /// A route that starts at node 0 if it has a `depot`, and ends as `end` says.
    pub fn new(depot: bool, end: End) -> Self {
        Self { depot, end }
    }

    /// Whether the route has a last leg back to its first stop.
    pub fn returns(self) -> bool {
        self.end == End::Start
    }

    /// Checks the end against so many nodes. To end at the depot is to return.
    pub(crate) fn validated(self, nodes: usize) -> Result<Self, InstanceError> {
        match self.end {
            End::At(node) if node >= nodes => Err(InstanceError::UnknownEnd(node)),
            End::At(0) if self.depot => Ok(Self { end: End::Start, ..self }),
            _ => Ok(self),
        }
    }

    /// The depot, if there is one.
    pub(crate) fn first(self) -> Option<usize> {
        self.depot.then_some(0)
    }

    /// The named end, if there is one.
    pub(crate) fn last(self) -> Option<usize> {
        if let End::At(node) = self.end { Some(node) } else { None }
    }

    /// Whether every route stops at `node`, whatever it holds.
    pub fn fixes(self, node: usize) -> bool {
        [self.first(), self.last()].contains(&Some(node))
    }
}
