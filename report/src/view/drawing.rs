//! Anything that a figure can show.

use super::{Chart, NetworkDiagram, RankDiagram, ViewError};

pub enum Drawing {
    Chart(Chart),
    Ranks(RankDiagram),
    Network(NetworkDiagram),
}

impl Drawing {
    pub fn title(&self) -> &str {
        match self {
            Self::Chart(chart) => &chart.title,
            Self::Ranks(_) => "Critical-difference diagram",
            Self::Network(_) => "Dependences between the parameters",
        }
    }

    pub fn svg(&self) -> Result<String, ViewError> {
        match self {
            Self::Chart(chart) => chart.svg(),
            Self::Ranks(diagram) => diagram.svg(),
            Self::Network(diagram) => diagram.svg(),
        }
    }
}
