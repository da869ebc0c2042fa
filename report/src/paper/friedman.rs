//! Friedman's test on the ranks of several solvers, and Nemenyi's critical difference (Demšar, 2006).

use std::f64::consts::{SQRT_2, TAU};

use ftsp_model::TOLERANCE;
use libm::{erfc, lgamma};

pub struct Friedman {
    /// For each solver. The cheapest on an instance has rank 1.
    pub mean_ranks: Vec<f64>,
    pub chi_square: f64,
    pub p_value: f64,
}

/// `costs` has a row for each of one or more instances, with a cost for each of two or more solvers.
/// The statistic is corrected for ties.
pub fn friedman(costs: &[Vec<f64>]) -> Friedman {
    let ranks = Vec::from_iter(costs.iter().map(|row| ranks(row)));
    let (instances, solvers) = (ranks.len() as f64, ranks[0].len());
    let mean_of = |solver| ranks.iter().map(|row| row[solver]).sum::<f64>() / instances;
    let mean_ranks = Vec::from_iter((0..solvers).map(mean_of));
    let deviation = |rank: &f64| (rank - (solvers + 1) as f64 / 2.0).powi(2);
    let between = instances.powi(2) * mean_ranks.iter().map(deviation).sum::<f64>();
    let total: f64 = ranks.iter().flatten().map(deviation).sum();
    let chi_square = if total > 0.0 { (solvers - 1) as f64 * between / total } else { 0.0 };
    Friedman { mean_ranks, chi_square, p_value: chi_square_tail(chi_square, solvers - 1) }
}

/// Costs that differ only by rounding share the mean of their ranks.
fn ranks(costs: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..costs.len());
    order.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let (mut ranks, mut passed) = (vec![0.0; costs.len()], 0);
    for tied in order.chunk_by(|&a, &b| costs[b] <= costs[a] * (1.0 + TOLERANCE)) {
        tied.iter().for_each(|&it| ranks[it] = passed as f64 + (tied.len() + 1) as f64 / 2.0);
        passed += tied.len();
    }
    ranks
}

/// The chance of a larger value. With whole degrees of freedom it is a finite sum.
fn chi_square_tail(value: f64, degrees: usize) -> f64 {
    if value == 0.0 {
        return 1.0;
    }
    let (half, is_odd) = (value / 2.0, degrees % 2 == 1);
    let powers = (0..degrees / 2).map(|step| step as f64 + if is_odd { 0.5 } else { 0.0 });
    let terms = powers.map(|power| (power * half.ln() - half - lgamma(power + 1.0)).exp());
    (terms.sum::<f64>() + if is_odd { erfc(half.sqrt()) } else { 0.0 }).min(1.0)
}

/// Two mean ranks that are further apart than this differ at the `level`, all pairs allowed for.
pub fn critical_difference(solvers: usize, instances: usize, level: f64) -> f64 {
    let (mut low, mut high) = (0.0, 20.0);
    while high - low > 1e-10 {
        let middle = f64::midpoint(low, high);
        *(if range_below(middle, solvers) < 1.0 - level { &mut low } else { &mut high }) = middle;
    }
    high * ((solvers * (solvers + 1)) as f64 / (12 * instances) as f64).sqrt()
}

/// The chance that so many standard normal values all lie within `width` of each other.
fn range_below(width: f64, count: usize) -> f64 {
    const STEP: f64 = 0.02;
    let below = |z: f64| erfc(-z / SQRT_2) / 2.0;
    let with_least = |z: f64| {
        (-z * z / 2.0).exp() / TAU.sqrt() * (below(z + width) - below(z)).powi(count as i32 - 1)
    };
    count as f64 * STEP * (-450..=450).map(|step| with_least(f64::from(step) * STEP)).sum::<f64>()
}

/// The expected values are those of SciPy 1.17.1.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-8, "{found} for {expected}");
    }

    /// `friedmanchisquare(*zip(*rows))`, where `rows[i][j] = (i * (j + 3) + j * j) % modulus + j // 2`
    #[test]
    fn the_statistic_and_p_are_scipys_with_and_without_ties() {
        for (instances, solvers, modulus, chi_square, p_value) in [
            (4, 3, 101, 8.0, 0.018315638888734182),
            (12, 4, 7, 1.4181818181818306, 0.7012784011337716),
            (30, 7, 5, 92.35955056179775, 9.79614541829019e-18),
            (185, 12, 11, 773.0905800589113, 1.1327412633447662e-158),
        ] {
            let cost = |i: u32, j: u32| f64::from((i * (j + 3) + j * j) % modulus + j / 2);
            let row = |i| Vec::from_iter((0..solvers).map(|j| cost(i, j)));
            let test = friedman(&Vec::from_iter((0..instances).map(row)));
            assert_close(test.chi_square, chi_square);
            assert_close(test.p_value, p_value);
        }
    }

    /// `studentized_range.ppf(0.95, k, inf) * sqrt(k * (k + 1) / (12 * n))`
    #[test]
    fn the_critical_difference_is_scipys() {
        for (solvers, instances, expected) in [
            (2, 5, 0.8765225405765814),
            (4, 14, 1.253559147117606),
            (10, 185, 0.9959278870240342),
            (200, 30, 68.64390689010109),
        ] {
            assert_close(critical_difference(solvers, instances, 0.05), expected);
        }
    }

    #[test]
    fn solvers_that_always_tie_show_no_difference() {
        let test = friedman(&[vec![0.1 + 0.2, 0.3], vec![5.0, 5.0]]);
        assert_eq!((test.mean_ranks, test.p_value), (vec![1.5, 1.5], 1.0));
    }
}
