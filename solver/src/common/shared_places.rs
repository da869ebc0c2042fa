//! When an instance in visits is better proved as an order in pieces.
//!
//! In visits, a place becomes one node for each of its families. In pieces it is one node, but a
//! tour may also stop where it picks nothing.

use ftsp_model::Instance;

/// The least mean number of families at a place, at which one node for each place is the quicker.
const LEAST_FAMILIES_PER_PLACE: usize = 2;
/// The test of the triangle inequality takes cubic time, so it is made up to this many places.
const MOST_PLACES_TO_TEST: usize = 500;
/// Below this cost, a way round may be shorter by a rounding error. That is less than any exact
/// proof can tell.
const MOST_ROUNDED: f64 = (1u64 << 40) as f64;

/// The order to solve in the instance's place, if that is quicker and has the same optimum.
pub fn relaxation(instance: &Instance) -> Option<Instance> {
    let needed = instance.families().iter().filter(|family| family.visits > 0);
    let members: usize = needed.map(|family| family.members.len()).sum();
    let is_crowded = members >= LEAST_FAMILIES_PER_PLACE * instance.nodes();
    (is_crowded && (instance.has_a_pick_everywhere() || is_metric(instance)))
        .then(|| instance.relaxed_to_pieces())?
}

/// Whether no way through a third place is shorter than the direct leg.
fn is_metric(instance: &Instance) -> bool {
    let places = instance.nodes();
    if places > MOST_PLACES_TO_TEST {
        return false;
    }
    let row = |from| Vec::from_iter((0..places).map(|to| instance.cost(from, to)));
    let costs = Vec::from_iter((0..places).map(row));
    let is_no_longer = |direct: f64, round: f64| {
        direct <= round || direct < MOST_ROUNDED && direct <= round * (1.0 + 4.0 * f64::EPSILON)
    };
    costs.iter().all(|from| {
        from.iter().zip(&costs).all(|(first, onward)| {
            from.iter().zip(onward).all(|(&direct, second)| is_no_longer(direct, first + second))
        })
    })
}
