//! Lines that cross the 180th meridian, which RFC 7946 (section 3.1.9) asks to have cut there.

/// A longitude from −180 to 180, and a latitude.
type Position = [f64; 2];

/// The line through these positions, in parts of which none crosses the meridian. Each leg goes the
/// shorter way round, and is straight in degrees, as GeoJSON's lines are.
pub fn cut(positions: &[Position]) -> Vec<Vec<Position>> {
    let mut parts: Vec<Vec<Position>> = Vec::new();
    for [from, to] in positions.windows(2).flat_map(|leg| pieces(leg[0], leg[1])) {
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}

/// A leg as one piece, or as one on each side of the meridian.
fn pieces(from: Position, to: Position) -> Vec<[Position; 2]> {
    if (to[0] - from[0]).abs() <= 180.0 {
        return vec![[from, to]];
    }
    let edge = 180f64.copysign(from[0]);
    let (before, after) = ((edge - from[0]).abs(), (edge + to[0]).abs());
    // A position on the meridian belongs to both sides, so a leg from it or to it needs no cut.
    if after == 0.0 {
        vec![[from, [edge, to[1]]]]
    } else if before == 0.0 {
        vec![[[-edge, from[1]], to]]
    } else {
        let latitude = from[1] + (to[1] - from[1]) * before / (before + after);
        vec![[from, [edge, latitude]], [[-edge, latitude], to]]
    }
}

#[cfg(test)]
mod tests {
    use super::cut;

    #[test]
    fn a_line_is_cut_where_it_crosses_in_either_direction() {
        let parts = [
            vec![[170.0, 0.0], [180.0, 10.0]],
            vec![[-180.0, 10.0], [-150.0, 40.0], [-180.0, 10.0]],
            vec![[180.0, 10.0], [170.0, 0.0]],
        ];
        assert_eq!(cut(&[[170.0, 0.0], [-150.0, 40.0], [170.0, 0.0]]), parts);
    }

    #[test]
    fn a_line_that_crosses_only_the_prime_meridian_is_whole() {
        let line = [[-80.0, 0.0], [90.0, 1.0], [90.0, 1.0], [-90.0, 2.0]];
        assert_eq!(cut(&line), [line]);
    }

    #[test]
    fn a_stop_on_the_meridian_is_on_the_side_of_each_of_its_legs() {
        for east in [180.0, -180.0] {
            let touching = cut(&[[170.0, 0.0], [east, 1.0], [175.0, 2.0]]);
            assert_eq!(touching, [[[170.0, 0.0], [180.0, 1.0], [175.0, 2.0]]]);
            let crossing = cut(&[[170.0, 0.0], [east, 1.0], [-175.0, 2.0]]);
            assert_eq!(crossing, [[[170.0, 0.0], [180.0, 1.0]], [[-180.0, 1.0], [-175.0, 2.0]]]);
        }
        assert_eq!(cut(&[[180.0, 0.0], [-180.0, 5.0]]), [[[180.0, 0.0], [180.0, 5.0]]]);
    }
}
