//! Choosing by a real-valued key.

/// The first item with the least key.
#[inline]
pub fn least<T: Copy>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(T) -> f64,
) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(item), item));
    keyed.reduce(|best, other| if other.0 < best.0 { other } else { best }).map(|(_, item)| item)
}

/// Keeps the `count` items with the least keys, in rising order.
pub fn keep_least<T>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> f64) {
    let order = |a: &T, b: &T| key(a).total_cmp(&key(b));
    if count < items.len() {
        items.select_nth_unstable_by(count, order);
        items.truncate(count);
    }
    items.sort_by(order);
}

/// A number that seems random, but is the same for the same `number`.
#[inline]
pub fn scramble(number: u64) -> u64 {
    (0..3).fold(number + 1, |bits, _| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
