//! A chart's axis, linear or logarithmic.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

/// The room at each end of a linear axis, as a share of it, so that no line lies on the frame.
const PADDING: f64 = 0.04;

/// A linear axis spans at least this share of its values, or its ticks would all read the same.
const LEAST_SPAN: f64 = 1e-3;

/// From here on a tick is written with an exponent, to fit beside the axis.
const LARGE_TICK: f64 = 1e7;

#[derive(Clone)]
pub struct Axis {
    pub title: &'static str,
    pub low: f64,
    pub high: f64,
    /// The base of a logarithmic axis, whose powers are its ticks.
    base: Option<f64>,
}

impl Axis {
    /// An axis that shows these values, with a little room.
    pub fn linear(title: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values).unwrap_or((0.0, 1.0));
        let span = if high > 0.0 { (high - low).max(high * LEAST_SPAN / PADDING) } else { 1.0 };
        Self { title, low: low - PADDING * span, high: high + PADDING * span, base: None }
    }

    /// An axis from one power of `base` to another, which shows the positive ones of these values.
    pub fn logarithmic(
        title: &'static str,
        base: f64,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        let (low, high) =
            extent(values.into_iter().filter(|&value| value > 0.0)).unwrap_or((1.0, 1.0));
        // The nudge keeps a power whose logarithm is rounded down from adding a step below it.
        let first = (low.log(base) + 1e-9).floor();
        let last = high.log(base).ceil().max(first + 1.0);
        Self { title, low: base.powf(first), high: base.powf(last), base: Some(base) }
    }

    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    pub(super) fn tick(value: &f64) -> String {
        if value.abs() >= LARGE_TICK {
            return format!("{value:.3e}");
        }
        let text = format!("{:.6}", value.abs());
        text.trim_end_matches('0').trim_end_matches('.').into()
    }

    fn position(&self, value: f64) -> f64 {
        if self.base.is_some() { value.ln() } else { value }
    }
}

fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let [low, high, value] = [self.low, self.high, *value].map(|value| self.position(value));
        start + (f64::from(end - start) * (value - low) / (high - low)).round() as i32
    }

    /// Nothing that is plotted can be negative, so no tick is.
    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let most = hint.max_num_points();
        if most == 0 || !self.high.is_finite() {
            return Vec::new();
        }
        let Some(base) = self.base else {
            return RangedCoordf64::from(self.low.max(0.0)..self.high).key_points(hint);
        };
        let [first, last] = [self.low, self.high].map(|end| end.log(base).round() as i32);
        let stride = (first..=last).count().div_ceil(most).max(1);
        (first..=last).step_by(stride).map(|power| base.powi(power)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}
