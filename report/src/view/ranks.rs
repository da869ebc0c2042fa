//! A critical-difference diagram (Demšar, 2006).

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::ViewError;
use super::canvas::{Area, INK, LETTER_WIDTH, to_svg, write};
use super::text::shortened;

const AXIS_LENGTH: i32 = 320;
/// The heights of the bar that shows the critical difference, and of the axis.
const SCALE_Y: i32 = 30;
const AXIS_Y: i32 = 68;
const TICK: i32 = 5;
const MOST_TICKS: usize = 12;
/// The room for a group's bar, and for a solver's name.
const GROUP_ROW: i32 = 9;
const NAME_ROW: i32 = 22;
const GAP: i32 = 12;
const LONGEST_NAME: usize = 100;

pub struct RankDiagram {
    /// Two or more names with their mean ranks, in rising order.
    pub solvers: Vec<(String, f64)>,
    /// The first and the last solver of each group within which no difference is shown.
    pub groups: Vec<(usize, usize)>,
    pub critical_difference: f64,
}

impl RankDiagram {
    /// The better half of the names stands on the left, and the others on the right.
    pub fn svg(&self) -> Result<String, ViewError> {
        let label =
            |(name, rank): &(String, f64)| format!("{} ({rank:.2})", shortened(name, LONGEST_NAME));
        let labels = Vec::from_iter(self.solvers.iter().map(label));
        let (count, half) = (labels.len(), labels.len().div_ceil(2));
        let [left, right] = [&labels[..half], &labels[half..]].map(|side| {
            let longest = side.iter().map(|label| label.chars().count()).max().unwrap_or(0);
            longest as i32 * LETTER_WIDTH + 3 * GAP
        });
        let x =
            |rank: f64| left + (f64::from(AXIS_LENGTH) * (rank - 1.0) / (count - 1) as f64) as i32;
        let top = AXIS_Y + GROUP_ROW * self.groups.len() as i32 + NAME_ROW;
        let size = ((left + AXIS_LENGTH + right) as u32, (top + NAME_ROW * half as i32) as u32);
        to_svg(size, |area| {
            self.draw_axis(area, x)?;
            for (place, (label, &(_, rank))) in labels.iter().zip(&self.solvers).enumerate() {
                let (row, end, step, anchor) = match place < half {
                    true => (place, left - GAP, -GAP / 2, HPos::Right),
                    false => (count - 1 - place, left + AXIS_LENGTH + GAP, GAP / 2, HPos::Left),
                };
                let y = top + NAME_ROW * row as i32;
                area.draw(&PathElement::new([(x(rank), AXIS_Y), (x(rank), y), (end, y)], INK))?;
                write(area, label, (end + step, y), anchor)?;
            }
            for (row, &(first, last)) in (1..).zip(&self.groups) {
                let y = AXIS_Y + GROUP_ROW * row;
                let ends =
                    [(x(self.solvers[first].1) - TICK, y), (x(self.solvers[last].1) + TICK, y)];
                area.draw(&PathElement::new(ends, INK.stroke_width(4)))?;
            }
            Ok(())
        })
    }

    fn draw_axis(&self, area: &Area<'_>, x: impl Fn(f64) -> i32) -> Result<(), ViewError> {
        let count = self.solvers.len();
        let (start, end) = (x(1.0), x(count as f64));
        area.draw(&PathElement::new([(start, AXIS_Y), (end, AXIS_Y)], INK))?;
        for rank in (1..=count).step_by(count.div_ceil(MOST_TICKS)) {
            let at = x(rank as f64);
            area.draw(&PathElement::new([(at, AXIS_Y - TICK), (at, AXIS_Y)], INK))?;
            write(area, &rank.to_string(), (at, AXIS_Y - TICK - GAP), HPos::Center)?;
        }
        // With few instances it is longer than the axis, and its bar is then left open.
        let reach = x(1.0 + self.critical_difference);
        let mut scale = vec![(start, SCALE_Y + TICK), (start, SCALE_Y), (reach.min(end), SCALE_Y)];
        scale.extend((reach <= end).then_some((reach, SCALE_Y + TICK)));
        area.draw(&PathElement::new(scale, INK))?;
        write(
            area,
            &format!("CD = {:.2}", self.critical_difference),
            (start, SCALE_Y - GAP),
            HPos::Left,
        )
    }
}
