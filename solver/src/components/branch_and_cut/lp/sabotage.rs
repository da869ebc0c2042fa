//! Makes the LP unreliable on the current thread, for tests.

use std::cell::RefCell;

use rand::Rng;
use rand::rngs::SmallRng;

use super::simplex::LpStatus;

thread_local! {
    /// The chance of each fault, if there are to be any.
    pub static FAULTS: RefCell<Option<(f64, SmallRng)>> = const { RefCell::new(None) };
}

fn strikes() -> bool {
    FAULTS.with_borrow_mut(|faults| {
        faults.as_mut().is_some_and(|(chance, rng)| rng.random_bool(*chance))
    })
}

pub fn lp_status(lp_status: LpStatus) -> LpStatus {
    [LpStatus::Failed, LpStatus::Infeasible].into_iter().find(|_| strikes()).unwrap_or(lp_status)
}

pub fn duals(mut duals: Vec<f64>) -> Vec<f64> {
    if strikes() {
        duals.iter_mut().filter(|_| strikes()).for_each(|dual| *dual = 1e1 - 2.0 * *dual);
    }
    duals
}

/// The first is the depot's visit, which is struck as often as any other.
pub fn values(mut values: Vec<f64>) -> Vec<f64> {
    if strikes() {
        for value in &mut values {
            *value = [0.0, 0.5, 1.0 - *value].into_iter().find(|_| strikes()).unwrap_or(*value);
        }
    }
    values
}
