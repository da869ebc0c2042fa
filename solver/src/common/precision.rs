//! When a lower bound rules out a better tour.

/// Where sums are not exact, a tour counts as better only if it saves more than this share.
pub const RELATIVE_TOLERANCE: f64 = 0.98 * ftsp_model::TOLERANCE;
/// Where sums are not exact, a bound is also reported lower by this share, which is more than a
/// tour's cost can lose by rounding. With the tolerance it stays below the 10⁻⁹ of
/// [`Optimal`](ftsp_model::Status::Optimal).
const ROUNDING: f64 = 1e-11;
/// Multiples of a power of two add up exactly in floating point, up to this many times that power.
pub const EXACT_SUMS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Fractional costs count as exact up to this many times their common power of two. Every `f64` is
/// a multiple of some such power, but no bound could tell tours apart by so little.
const EXACT_FRACTIONS: f64 = (1u64 << 36) as f64;

/// What the costs of an instance allow a bound to conclude.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// Every tour that costs less than `exact_below` costs a multiple of this, exactly.
    step: f64,
    exact_below: f64,
}

impl Precision {
    /// The precision of tours whose legs have these costs, when no tour above `most` is of
    /// interest.
    pub fn of(costs: impl IntoIterator<Item = f64>, most: f64) -> Self {
        let (mut odd, mut power) = (0, f64::MAX_EXP - 1);
        for cost in costs.into_iter().filter(|&cost| cost > 0.0) {
            let (factor, exponent) = odd_times_power(cost);
            if odd != 1 {
                odd = greatest_common_divisor(odd, factor);
            }
            if exponent < power {
                power = exponent;
                if power < f64::MIN_EXP || EXACT_SUMS * EXACT_SUMS * power_of_two(power) < most {
                    return Self { step: 1.0, exact_below: 0.0 };
                }
            }
        }
        match odd {
            0 => Self { step: 1.0, exact_below: EXACT_SUMS },
            _ => Self::in_steps(odd, power_of_two(power)),
        }
    }

    /// The precision of tours that cost multiples of `count` times `unit`, which is a power of two.
    pub fn in_steps(count: u64, unit: f64) -> Self {
        let power = unit * (1u64 << count.trailing_zeros()) as f64;
        let exact_below = power * if power < 1.0 { EXACT_FRACTIONS } else { EXACT_SUMS };
        Self { step: count as f64 * unit, exact_below }
    }

    /// The least difference between the costs of tours near `cost`, if proofs there are exact.
    pub fn step(self, cost: f64) -> Option<f64> {
        (cost < self.exact_below).then_some(self.step)
    }

    /// The most that a tour can cost and still count as better than `cost`.
    pub fn cutoff(self, cost: f64) -> f64 {
        if cost < self.exact_below {
            self.tighten(cost) - self.step
        } else {
            (cost * (1.0 - RELATIVE_TOLERANCE)).next_down()
        }
    }

    /// A lower bound, raised to the next cost that a tour could have.
    pub fn tighten(self, bound: f64) -> f64 {
        if bound < self.exact_below { (bound / self.step).ceil() * self.step } else { bound }
    }

    /// The lower bound to report, if the incumbent costs `cost` and the open nodes have this
    /// `bound`.
    pub fn lower_bound(self, bound: f64, cost: f64) -> f64 {
        if cost < self.exact_below {
            bound.min(cost)
        } else {
            (bound.min(self.cutoff(cost)) * (1.0 - ROUNDING)).max(0.0)
        }
    }
}

/// Factors a positive number into an odd number and a power of two, of which it returns the
/// exponent.
fn odd_times_power(value: f64) -> (u64, i32) {
    let fraction_bits = f64::MANTISSA_DIGITS - 1;
    let (bits, one) = (value.to_bits(), 1 << fraction_bits);
    let (mantissa, biased) = (bits & (one - 1) | one, (bits >> fraction_bits) as i32);
    let zeros = mantissa.trailing_zeros();
    (mantissa >> zeros, biased - (f64::MAX_EXP - 1) - fraction_bits as i32 + zeros as i32)
}

pub fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if a == 0 { b } else { greatest_common_divisor(b % a, a) }
}

/// The exponent must be that of a normal number. `powi` would not promise an exact result.
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1))
}

/// The least power of two that divides `size` into at most 2^`bits` units. Dividing by it is exact.
pub fn grid_unit(size: f64, bits: i32) -> f64 {
    power_of_two((size.log2().ceil() as i32).max(f64::MIN_EXP + bits) - bits)
}

/// A sum and its rounding error (Knuth's TwoSum). Two such pairs compare as the true sums do.
#[inline]
pub fn exact_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let share = sum - a;
    [sum, (a - (sum - share)) + (b - share)]
}

/// A number of grid units as a cost, rounded down.
pub fn at_most(total: i128, unit: f64) -> f64 {
    let nearest = total as f64;
    (if nearest as i128 > total { nearest.next_down() } else { nearest }) * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_with_a_common_step_give_exact_proofs() {
        for (costs, cost, cutoff) in [
            (&[3.0, 4.0, 0.0][..], 10.0, 9.0),
            (&[30.0, 45.0], 150.0, 135.0),
            (&[1000000001.5, 1000000002.0], 6000000006.5, 6000000006.0),
            (&[0.0], 0.0, -1.0),
        ] {
            let precision = Precision::of(costs.iter().copied(), cost);
            assert_eq!(precision.cutoff(cost), cutoff);
            assert_eq!(precision.tighten(cutoff + 0.01), cost);
            assert_eq!(precision.lower_bound(f64::INFINITY, cost), cost);
        }
    }

    #[test]
    fn other_costs_are_proved_to_within_the_tolerance_and_the_bound_says_so() {
        for (costs, cost) in [
            ([0.1, 0.7], 1.5),
            ([4.81 - 4.44, 4.44 - 3.33], 2.96),
            ([1.0, 1e17], 3e17),
            ([5e-324, 1.0], 2.0),
        ] {
            let precision = Precision::of(costs, cost);
            let bound = precision.lower_bound(f64::INFINITY, cost);
            assert!(cost * (1.0 - 1e-9) < bound && bound < precision.cutoff(cost));
        }
    }
}
