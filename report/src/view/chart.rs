//! Line charts, as SVG.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, FONT, INK, to_svg, write};
use super::colour::colour;
use super::text::shortened;
use super::{Axis, ViewError};

/// Small enough that the text is still legible when a phone scales it to its width.
const WIDTH: u32 = 460;
const PLOT_HEIGHT: u32 = 310;
const MARGIN: u32 = 14;
const X_LABELS_HEIGHT: u32 = 42;
const Y_LABELS_WIDTH: u32 = 68;
const MOST_TICKS: usize = 7;

const TITLE_FONT: (&str, u32) = ("sans-serif", 19);
/// The characters of each font that fit across the chart.
const LINE_LENGTH: usize = 54;
const TITLE_LENGTH: usize = 48;
const GRID: RGBColor = RGBColor(229, 231, 235);

const LEGEND_ROW: u32 = 20;
const LEGEND_SWATCH: i32 = 22;
/// The characters' worth of room that a swatch takes.
const SWATCH_LENGTH: usize = 5;
const DOT_RADIUS: u32 = 3;
const DASH: (u32, u32) = (6, 4);

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

/// Lines with one label share an entry of the legend.
pub struct Line {
    pub label: String,
    pub colour: usize,
    pub width: u32,
    pub dashed: bool,
    /// Whether a dot marks its last point.
    pub dotted_end: bool,
    pub points: Vec<(f64, f64)>,
}

impl Line {
    pub fn new(label: impl Into<String>, colour: usize, points: Vec<(f64, f64)>) -> Self {
        Self { label: label.into(), colour, width: 2, dashed: false, dotted_end: false, points }
    }

    /// Holds each value until the next one, and the last until `end`.
    pub fn in_steps(self, end: f64) -> Self {
        let ends = self.points.iter().skip(1).map(|point| point.0).chain([end]);
        let steps =
            self.points.iter().zip(ends).flat_map(|(&(x, y), end)| [(x, y), (end.max(x), y)]);
        Self { points: steps.collect(), ..self }
    }

    fn style(&self) -> ShapeStyle {
        colour(self.colour).stroke_width(self.width)
    }
}

impl Chart {
    pub fn svg(&self) -> Result<String, ViewError> {
        let mut entries: Vec<&Line> = Vec::new();
        for line in &self.lines {
            if entries.iter().all(|entry| entry.label != line.label) {
                entries.push(line);
            }
        }
        let longest = entries.iter().map(|entry| entry.label.chars().count()).max().unwrap_or(0);
        let columns = (LINE_LENGTH / (longest + SWATCH_LENGTH)).max(1);
        let height = PLOT_HEIGHT + LEGEND_ROW * entries.len().div_ceil(columns) as u32 + MARGIN / 2;

        to_svg((WIDTH, height), |whole| {
            let (plot, legend) = whole.split_vertically(PLOT_HEIGHT);
            self.draw(&plot)?;
            draw_legend(&legend, &entries, columns)
        })
    }

    fn draw(&self, area: &Area<'_>) -> Result<(), ViewError> {
        let mut chart = ChartBuilder::on(area)
            .caption(shortened(&self.title, TITLE_LENGTH), TITLE_FONT.into_font().color(&INK))
            .margin(MARGIN / 2)
            .margin_right(2 * MARGIN)
            .x_label_area_size(X_LABELS_HEIGHT)
            .y_label_area_size(Y_LABELS_WIDTH)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .x_labels(MOST_TICKS)
            .y_labels(MOST_TICKS)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(INK.mix(0.4))
            .label_style(FONT.into_font().color(&INK))
            .x_label_formatter(&Axis::tick)
            .y_label_formatter(&Axis::tick)
            .x_desc(self.x.title)
            .y_desc(self.y.title)
            .draw()?;
        for line in &self.lines {
            let points = line.points.iter().map(|&(x, y)| (self.x.clamp(x), self.y.clamp(y)));
            let mut points = Vec::from_iter(points);
            points.dedup();
            let end = points.last().filter(|_| line.dotted_end);
            chart
                .draw_series(end.map(|&end| Circle::new(end, DOT_RADIUS, line.style().filled())))?;
            if line.dashed {
                chart.draw_series(DashedLineSeries::new(points, DASH.0, DASH.1, line.style()))?;
            } else {
                chart.draw_series(LineSeries::new(points, line.style()))?;
            }
        }
        Ok(())
    }
}

/// Below the plot, where it hides no line.
fn draw_legend(area: &Area<'_>, entries: &[&Line], columns: usize) -> Result<(), ViewError> {
    let column_width = (WIDTH - 2 * MARGIN) as usize / columns;
    for (index, entry) in entries.iter().enumerate() {
        let x = (MARGIN as usize + index % columns * column_width) as i32;
        let y = (index / columns * LEGEND_ROW as usize) as i32 + LEGEND_ROW as i32 / 2;
        let swatch = [(x, y), (x + LEGEND_SWATCH, y)];
        if entry.dashed {
            area.draw(&DashedPathElement::new(swatch, DASH.0, DASH.1, entry.style()))?;
        } else {
            area.draw(&PathElement::new(swatch, entry.style()))?;
        }
        let label = shortened(&entry.label, LINE_LENGTH);
        write(area, &label, (x + LEGEND_SWATCH + MARGIN as i32 / 2, y), HPos::Left)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_values_and_any_name_can_be_drawn() {
        let extremes =
            [f64::MIN, -5.0, 0.0, 5e-324, 1e-300, 1e-14, 5.0, 1e300, f64::MAX, f64::INFINITY];
        let pairs = extremes.iter().flat_map(|&a| extremes.map(|b| vec![a, b]));
        for values in pairs.chain([Vec::new()]) {
            let line = Line::new("<b>\u{1}", 9, values.iter().map(|&v| (v, v)).collect());
            let (x, y) = (Axis::logarithmic("x", 10.0, values.clone()), Axis::linear("y", values));
            let lines = vec![Line { dashed: true, ..line }.in_steps(x.high)];
            let svg = Chart { title: "a & b".into(), x, y, lines }.svg().unwrap();
            assert!(svg.contains("&lt;b&gt; ") && svg.contains("a &amp; b"), "{svg}");
        }
    }
}
