//! Makes HiGHS unreliable on the current thread, for tests.

use std::cell::RefCell;

use rand::Rng;
use rand::rngs::SmallRng;

use super::highs::Ending;

thread_local! {
    /// The chance of each fault, if there are to be any.
    pub static FAULTS: RefCell<Option<(f64, SmallRng)>> = const { RefCell::new(None) };
}

fn strikes() -> bool {
    FAULTS.with_borrow_mut(|faults| {
        faults.as_mut().is_some_and(|(chance, rng)| rng.random_bool(*chance))
    })
}

pub fn ending(ending: Ending) -> Ending {
    [Ending::Failed, Ending::Infeasible].into_iter().find(|_| strikes()).unwrap_or(ending)
}

pub fn duals(duals: &mut [f64]) {
    if strikes() {
        duals.iter_mut().filter(|_| strikes()).for_each(|dual| *dual = 1e3 - 2.0 * *dual);
    }
}
