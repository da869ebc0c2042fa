//! Coordinates as maps print them: two in one cell, or with degrees, minutes and a hemisphere.

use crate::cell::Cell;

const DEGREE_MARKS: [char; 9] = ['°', 'º', '\'', '′', '’', '"', '″', '”', ' '];

/// The two coordinates in a cell such as `48.85, 2.35`, `(3 4)` or `POINT (2.35 48.85)`.
pub fn split_pair(cell: Cell<'_>) -> Option<[Cell<'_>; 2]> {
    let inside = if is_point(cell) { cell.text.split_once('(')?.1 } else { cell.text };
    let inside = inside.trim_matches(|c: char| c.is_whitespace() || "()[]".contains(c));
    let halves = |(first, second)| {
        let trim = |text| Cell { text: str::trim_matches(text, [' ', ',']), ..cell };
        Some([first, second].map(trim))
            .filter(|pair| pair.iter().all(|&half| degrees(half).is_some()))
    };
    let after_hemisphere =
        inside.find(['N', 'S']).filter(|&at| at > 0).map(|at| inside.split_at(at + 1));
    let splits =
        [";", ", ", "/", "|", " ", ","].into_iter().filter(|&it| inside.matches(it).count() == 1);
    after_hemisphere
        .into_iter()
        .chain(splits.filter_map(|it| inside.split_once(it)))
        .find_map(halves)
}

/// Whether a cell is a point in well-known text, which has x, and so the longitude, first.
pub fn is_point(cell: Cell<'_>) -> bool {
    cell.text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("point"))
}

/// The letter that starts or ends an angle.
pub fn hemisphere(cell: Cell<'_>) -> Option<char> {
    let ends = [cell.text.chars().next(), cell.text.chars().next_back()];
    ends.into_iter().flatten().find(|letter| "NSEW".contains(*letter))
}

/// A plain number, or an angle such as `2.35° W` or `48°51'24"N`.
pub fn degrees(cell: Cell<'_>) -> Option<f64> {
    if cell.is_number() {
        return cell.real().filter(|number| number.is_finite());
    }
    let letter = hemisphere(cell);
    let text = cell.text.trim_matches(|character| Some(character) == letter).trim();
    let unsigned = text.strip_prefix(['-', '−']);
    let parts = unsigned.unwrap_or(text).split(DEGREE_MARKS).filter(|part| !part.is_empty());
    let parts = parts.take(4).map(|part| Cell::of(part).real()).collect::<Option<Vec<_>>>()?;
    let is_marked = letter.is_some() || text.contains(['°', 'º']);
    let is_sound = (1..=3).contains(&parts.len())
        && (0.0..=360.0).contains(&parts[0])
        && parts[1..].iter().all(|part| (0.0..60.0).contains(part))
        && !(unsigned.is_some() && letter.is_some());
    let size: f64 = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, share)| part / share).sum();
    let is_negative = unsigned.is_some() || matches!(letter, Some('S' | 'W'));
    (is_marked && is_sound).then_some(if is_negative { -size } else { size })
}
