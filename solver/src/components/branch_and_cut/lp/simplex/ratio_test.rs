//! The dual ratio test, with Harris's tolerance and with long steps that flip bounds.

use super::nonbasic::Nonbasic;
use super::program::Variable;

/// A reduced cost may have the wrong sign by this much.
pub const DUAL_TOLERANCE: f64 = 5e-10;
/// A value may be beyond its bound by this much.
pub const PRIMAL_TOLERANCE: f64 = 1e-7;
/// An entry below this is no pivot.
const LEAST_PIVOT: f64 = 1e-7;
/// A shorter step is taken if the longest one's pivot is below this share of another's.
const SMALL_PIVOT: f64 = 0.05;
/// This many breakpoints are sorted at first. Most steps pass only a few.
const FIRST_SORTED: usize = 12;
/// This many slots are tested at once, with no branch. Few blocks hold a breakpoint.
const BLOCK: usize = 32;

/// A step length at which a variable's reduced cost changes its sign.
#[derive(Clone, Copy)]
struct Breakpoint {
    slot: usize,
    step: f64,
    pivot: f64,
    /// How much of the infeasibility its flip would repair.
    relief: f64,
}

#[derive(Clone, Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// How many of the breakpoints the chosen step passes.
    passed: usize,
}

impl RatioTest {
    /// Chooses the slot that enters in place of a variable that is `excess` above its upper bound,
    /// or below its lower one if that is negative. Returns `None` if the LP is infeasible.
    pub fn choose(
        &mut self,
        excess: f64,
        nonbasic: &Nonbasic,
        variables: &[Variable],
    ) -> Option<usize> {
        let (sign, needed) = (excess.signum(), excess.abs() - PRIMAL_TOLERANCE);
        // No step passes a variable whose flip alone would remove the infeasibility.
        let mut longest = f64::MAX;
        self.breakpoints.clear();
        let Nonbasic { pivots, reduced_costs, directions, .. } = nonbasic;
        let terms = |slots: std::ops::Range<usize>| {
            let costs = reduced_costs[slots.clone()].iter().zip(&directions[slots.clone()]);
            let terms = pivots[slots].iter().zip(costs);
            terms.map(|(entry, (reduced, way))| (sign * way * entry, way * reduced))
        };
        let is_reached = |(pivot, room): (f64, f64), longest: f64| {
            (pivot > LEAST_PIVOT) & (room <= longest * pivot)
        };
        for first in (0..pivots.len()).step_by(BLOCK) {
            let slots = first..pivots.len().min(first + BLOCK);
            if !terms(slots.clone()).fold(false, |any, term| any | is_reached(term, longest)) {
                continue;
            }
            for (slot, (pivot, room)) in slots.clone().zip(terms(slots)) {
                if is_reached((pivot, room), longest) {
                    let Variable { lower, upper, .. } = variables[nonbasic.variables[slot]];
                    let (room, relief) = (room.max(0.0), pivot * (upper - lower));
                    if relief >= needed {
                        longest = longest.min((room + DUAL_TOLERANCE) / pivot);
                    }
                    self.breakpoints.push(Breakpoint { slot, step: room / pivot, pivot, relief });
                }
            }
        }
        self.breakpoints.retain(|point| point.step <= longest);
        self.passed = self.sort_until(needed)?;

        let (passed, rest) = self.breakpoints.split_at(self.passed);
        let reach = |point: &Breakpoint| point.step + DUAL_TOLERANCE / point.pivot;
        let reach = rest.iter().map(reach).fold(f64::MAX, f64::min);
        let reached = rest.iter().filter(|point| point.step <= reach);
        let best = reached.max_by(|a, b| a.pivot.total_cmp(&b.pivot))?;
        let floor =
            SMALL_PIVOT * passed.iter().map(|point| point.pivot.min(1.0)).fold(0.0, f64::max);
        if best.pivot >= floor {
            return Some(best.slot);
        }
        self.passed = passed.iter().rposition(|point| point.pivot >= floor)?;
        Some(self.breakpoints[self.passed].slot)
    }

    /// The place of the first breakpoint that, with those before it, mends all that is `needed`.
    fn sort_until(&mut self, mut needed: f64) -> Option<usize> {
        let order = |a: &Breakpoint, b: &Breakpoint| a.step.total_cmp(&b.step);
        let mut sorted = 0;
        for place in 0..self.breakpoints.len() {
            if place == sorted {
                let rest = &mut self.breakpoints[place..];
                let count = rest.len().min(FIRST_SORTED + 3 * place);
                rest.select_nth_unstable_by(count - 1, order);
                rest[..count].sort_unstable_by(order);
                sorted += count;
            }
            needed -= self.breakpoints[place].relief;
            if needed <= 0.0 {
                return Some(place);
            }
        }
        None
    }

    /// The slots that the chosen step takes to their other bounds.
    pub fn flips(&self) -> impl Iterator<Item = usize> {
        self.breakpoints[..self.passed].iter().map(|point| point.slot)
    }
}
