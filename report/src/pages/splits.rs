//! The charts of a split job over time.

use crate::view::{Axis, Chart, Line, ViewError};

/// A split job's rows of the view `split_history`, column by column.
#[cfg_attr(feature = "rows", derive(sqlx::FromRow))]
#[expect(missing_docs, reason = "docs/sql.md describes the columns")]
pub struct SplitHistory {
    /// Its instance, solver and seed.
    pub name: String,
    pub seconds: Vec<f64>,
    pub parts_running: Vec<f64>,
    pub parts_waiting: Vec<f64>,
    pub open_nodes: Vec<f64>,
    pub gap_percent: Vec<Option<f64>>,
}

impl SplitHistory {
    /// The gap, the open nodes and the parts, each as SVG.
    pub(super) fn charts(&self) -> Result<Vec<String>, ViewError> {
        let times = || self.seconds.iter().copied();
        let line = |label, colour, values: &[f64]| {
            Line::new(label, colour, times().zip(values.iter().copied()).collect())
        };
        let gaps = times().zip(&self.gap_percent).filter_map(|(time, &gap)| Some((time, gap?)));
        let parts = [("running", 2, &self.parts_running), ("waiting", 3, &self.parts_waiting)];
        let chart = |(title, unit, lines): (&str, &'static str, Vec<Line>)| {
            let values = lines.iter().flat_map(|line| &line.points).map(|point| point.1);
            let (x, y) =
                (Axis::linear("seconds", times()), Axis::linear(unit, values.chain([0.0])));
            Chart { title: title.into(), x, y, lines }.svg()
        };
        [
            ("Gap", "%", vec![Line::new("gap", 0, gaps.collect())]),
            ("Open nodes", "nodes", vec![line("open nodes", 1, &self.open_nodes)]),
            ("Parts", "parts", parts.map(|(label, colour, all)| line(label, colour, all)).into()),
        ]
        .into_iter()
        .map(chart)
        .collect()
    }
}
