//! A colour for each solver or family.

use plotters::style::{Color, HSLColor, RGBColor};

/// From the palettes of Okabe and Ito and of Paul Tol, which colour-blind readers can tell apart.
const FIRST: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(136, 34, 85),
];

/// The golden angle, in turns: each hue falls in the widest gap that the earlier ones left.
const HUE_STEP: f64 = 0.381_966;
const SATURATION: f64 = 0.65;
/// Taken in turn, to set similar hues apart. All stand out on white.
const LIGHTNESS: [f64; 3] = [0.32, 0.45, 0.58];

pub fn colour(index: usize) -> RGBColor {
    FIRST.get(index).copied().unwrap_or_else(|| {
        let hue = (index as f64 * HUE_STEP).fract();
        let (red, green, blue) =
            HSLColor(hue, SATURATION, LIGHTNESS[index % LIGHTNESS.len()]).rgb();
        RGBColor(red, green, blue)
    })
}

pub fn hex(index: usize) -> String {
    let RGBColor(red, green, blue) = colour(index);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
