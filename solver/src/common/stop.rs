//! The signal that ends a run, for loops that know nothing else of it.

/// The clock is read once in this many steps of linear time, which take a fraction of a second at
/// any size.
const STEPS_PER_LOOK: usize = 256;

/// Whether the run has ended.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Counts from 0 until `stop`, which it asks only now and then.
pub fn steps_until(stop: Stop) -> impl Iterator<Item = usize> {
    (0usize..).take_while(move |step| !((step + 1).is_multiple_of(STEPS_PER_LOOK) && stop()))
}
