//! What all drawings share: a white sheet, the ink and the font.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::ViewError;

pub const FONT: (&str, u32) = ("sans-serif", 16);
/// The mean width of that font's characters, with some to spare.
pub const LETTER_WIDTH: i32 = 8;
pub const INK: RGBColor = RGBColor(31, 41, 55);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The SVG of what `draw` puts on a sheet of this width and height.
pub fn to_svg(
    size: (u32, u32),
    draw: impl FnOnce(&Area<'_>) -> Result<(), ViewError>,
) -> Result<String, ViewError> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        area.fill(&WHITE)?;
        draw(&area)?;
        area.present()?;
    }
    Ok(svg)
}

/// Writes one line, whose middle is at the height of `at`.
pub fn write(area: &Area<'_>, text: &str, at: (i32, i32), anchor: HPos) -> Result<(), ViewError> {
    Ok(area.draw_text(
        text,
        &FONT.into_font().color(&INK).pos(Pos::new(anchor, VPos::Center)),
        at,
    )?)
}
