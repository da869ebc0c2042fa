//! A Bayesian network: boxes on a ring, and arrows between them (thesis, figure 4.4).

use std::f64::consts::TAU;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::ViewError;
use super::canvas::{INK, LETTER_WIDTH, to_svg, write};
use super::colour::colour;
use super::text::shortened;

const LINE_HEIGHT: i32 = 18;
const PADDING: i32 = 8;
const LONGEST_LINE: usize = 40;
/// The least distance between the centres of two neighbours, in boxes.
const SPACING: f64 = 2.0;
/// The length of an arrow's head, and half its width.
const HEAD: (f64, f64) = (11.0, 4.5);

pub struct NetworkDiagram {
    /// Each node's two lines of text.
    pub nodes: Vec<[String; 2]>,
    pub arcs: Vec<(usize, usize)>,
}

type Point = (f64, f64);

impl NetworkDiagram {
    pub fn svg(&self) -> Result<String, ViewError> {
        let lines = Vec::from_iter(
            self.nodes.iter().map(|it| it.each_ref().map(|line| shortened(line, LONGEST_LINE))),
        );
        let longest = lines.iter().flatten().map(|line| line.chars().count()).max().unwrap_or(0);
        // Half the width and half the height of a box.
        let half = (
            f64::from(longest as i32 * LETTER_WIDTH / 2 + PADDING),
            f64::from(LINE_HEIGHT + PADDING),
        );
        let count = lines.len() as f64;
        let radius = if count > 1.0 { SPACING / (TAU / 2.0 / count).sin() } else { 0.0 };
        let middle = (half.0 * (radius + 1.1), half.1 * (radius + 1.3));
        let centre = |node: usize| {
            let (sine, cosine) = (TAU * node as f64 / count).sin_cos();
            (middle.0 + half.0 * radius * sine, middle.1 - half.1 * radius * cosine)
        };
        to_svg(((2.0 * middle.0) as u32, (2.0 * middle.1) as u32), |area| {
            for (node, lines) in lines.iter().enumerate() {
                let (x, y) = centre(node);
                let corners = [pixel((x - half.0, y - half.1)), pixel((x + half.0, y + half.1))];
                area.draw(&Rectangle::new(corners, colour(0).stroke_width(2)))?;
                for (line, side) in lines.iter().zip([-1, 1]) {
                    write(area, line, (x as i32, y as i32 + side * LINE_HEIGHT / 2), HPos::Center)?;
                }
            }
            for &(from, to) in &self.arcs {
                let [tail, tip, left, right] = arrow(centre(from), centre(to), half).map(pixel);
                area.draw(&PathElement::new([tail, tip], INK))?;
                area.draw(&Polygon::new([tip, left, right], INK.filled()))?;
            }
            Ok(())
        })
    }
}

fn pixel((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

/// The tail, the tip and the two barbs of an arrow from the edge of one box to that of another.
fn arrow(from: Point, to: Point, half: Point) -> [Point; 4] {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    let (dx, dy) = ((to.0 - from.0) / length, (to.1 - from.1) / length);
    let inside = (half.0 / dx.abs()).min(half.1 / dy.abs());
    let at = |along: f64, across: f64| {
        (from.0 + dx * along - dy * across, from.1 + dy * along + dx * across)
    };
    let (tip, base) = (length - inside, length - inside - HEAD.0);
    [at(inside, 0.0), at(tip, 0.0), at(base, HEAD.1), at(base, -HEAD.1)]
}
