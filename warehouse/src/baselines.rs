//! The two rules that warehouses walk by, each through the same bins as a planned route.

use std::cmp::Ordering;

use ftsp_model::floor::{AislePlan, Floor, Spot, Traffic};

/// The order of names as people sort them, in which `A-2` comes before `A-10`.
pub fn by_name(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> impl Iterator<Item = (bool, usize, Vec<u8>)> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            match run[0].is_ascii_digit() {
                true => (false, digits.len(), digits.to_vec()),
                false => (true, 0, run.to_ascii_lowercase()),
            }
        })
    }
    key(a).cmp(key(b))
}

/// The cost of the S-shape through some places, if the floor has aisles and the walk exists.
///
/// It clears the blocks from the farthest to the nearest. In a block it takes the aisles with a stop
/// from the nearer side to the other, and walks each to its far end, except the block's last.
/// `end` is where it finishes, and with no `start` a route that `returns` does so to its first stop.
pub fn s_shape(
    floor: &Floor,
    [start, end]: [Option<usize>; 2],
    returns: bool,
    stops: &[usize],
) -> Option<f64> {
    let plan = floor.aisle_plan()?;
    let spots = stops.iter().map(|&place| floor.spot(place)).collect::<Option<Vec<_>>>()?;
    let mut spots = Vec::from_iter(spots.into_iter().map(|spot| (block(plan, spot[1]), spot)));
    spots.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    let mut walk = Vec::from_iter(start.and_then(|place| floor.spot(place)));
    let origin = walk.first().copied().or(spots.first().map(|it| it.1))?;
    let mut blocks = Vec::from_iter(spots.chunk_by(|a, b| a.0 == b.0));
    if block(plan, origin[1]).abs_diff(blocks.first()?[0].0)
        < block(plan, origin[1]).abs_diff(blocks.last()?[0].0)
    {
        blocks.reverse();
    }
    for spots in blocks {
        let sides = [spots[0].0, (spots[0].0 + 1).min(plan.cross_aisles.len() - 1)];
        let spots = Vec::from_iter(spots.iter().map(|it| it.1));
        clear_block(plan, sides.map(|side| plan.cross_aisles[side]), &spots, origin, &mut walk);
    }
    walk.extend(end.and_then(|place| floor.spot(place)).or(returns.then(|| walk[0])));
    let cost = floor.walk(&walk)? + stops.iter().map(|&place| floor.stop_cost(place)).sum::<f64>();
    cost.is_finite().then_some(cost)
}

/// The index of the cross-aisle in front of a coordinate's block. Dead ends go with the next block.
fn block(plan: &AislePlan, along: f64) -> usize {
    let passed = plan.cross_aisles.partition_point(|&cross| cross <= along);
    passed.clamp(1, plan.cross_aisles.len().max(2) - 1) - 1
}

/// Adds to the `walk` the sorted `spots` of the block between two cross-aisles.
fn clear_block(
    plan: &AislePlan,
    [front, back]: [f64; 2],
    spots: &[Spot],
    origin: Spot,
    walk: &mut Vec<Spot>,
) {
    let here = |walk: &[Spot]| walk.last().copied().unwrap_or(origin);
    let mut aisles = Vec::from_iter(spots.chunk_by(|a, b| a[0] == b[0]));
    let [left, right] =
        [spots[0], spots[spots.len() - 1]].map(|spot| (spot[0] - here(walk)[0]).abs());
    if right < left {
        aisles.reverse();
    }
    for (index, stops) in aisles.iter().enumerate() {
        let (middle, along) = (stops[0][0], here(walk)[1]);
        let aisle = plan.aisle_at(middle);
        let goes_up = match aisle.map(|aisle| aisle.traffic) {
            Some(Traffic::Up) => true,
            Some(Traffic::Down) => false,
            _ => (along - front).abs() <= (along - back).abs(),
        };
        let first = walk.len();
        walk.extend(*stops);
        if !goes_up {
            walk[first..].reverse();
        }
        let is_through =
            aisle.is_some_and(|it| !it.barriers.iter().any(|at| (front..=back).contains(at)));
        walk.extend(
            (is_through && index + 1 < aisles.len())
                .then_some([middle, if goes_up { back } else { front }]),
        );
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_are_sorted_by_the_values_of_their_numbers_and_in_any_case() {
        let mut names = ["B-1", "a-10", "A-2", "A-02-1", "A", "7", "A-0"];
        names.sort_by(|a, b| super::by_name(a, b));
        assert_eq!(names, ["7", "A", "A-0", "A-2", "A-02-1", "a-10", "B-1"]);
    }
}
