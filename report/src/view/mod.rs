//! What reports and the dashboard are made of: tables, charts and pictures of tours.

mod axis;
mod canvas;
mod chart;
mod colour;
mod drawing;
mod floor;
mod headings;
mod latex;
mod markdown;
mod network;
mod picture;
mod ranks;
mod sheet;
mod text;

pub(crate) use axis::Axis;
pub(crate) use chart::{Chart, Line};
pub(crate) use drawing::Drawing;
pub(crate) use network::NetworkDiagram;
pub use picture::draw_tour;
pub(crate) use ranks::RankDiagram;
pub(crate) use sheet::{Filling, Sheet, Tone};
pub use text::{
    brief, counted, escape, escape_as_json, file_stems, measure, printable, stop_names,
};

/// A page or a plot could not be drawn.
#[derive(Debug, thiserror::Error)]
pub enum ViewError {
    /// A template failed.
    #[error("a page cannot be written: {0}")]
    Template(#[from] askama::Error),
    /// The plotting library failed.
    #[error("a plot cannot be drawn: {0}")]
    Plot(#[from] plotters::drawing::DrawingAreaErrorKind<std::io::Error>),
}
