//! The two-sided Wilcoxon signed-rank test, and Holm's correction for making several.

/// Up to this many differences the p-value is exact, as in SciPy. Beyond it the normal
/// approximation is close.
pub const MOST_EXACT: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct SignedRank {
    /// The smaller of the rank sums of the positive and the negative differences (W).
    pub statistic: f64,
    pub p_value: f64,
    pub exact: bool,
    /// Whether the positive differences have the larger rank sum.
    pub leans_positive: bool,
}

/// Zeros are dropped, as Wilcoxon did, and tied differences share the mean of their ranks.
pub fn signed_rank(differences: &[f64]) -> SignedRank {
    let mut sorted = Vec::from_iter(differences.iter().copied().filter(|&d| d != 0.0));
    sorted.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Twice a mean rank is a whole number.
    let mut doubled_ranks = Vec::new();
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * doubled_ranks.len() + tied.len() + 1;
        doubled_ranks.extend(tied.iter().map(|_| rank));
    }
    let ranked = sorted.iter().zip(&doubled_ranks);
    let positive: usize = ranked.filter(|(d, _)| **d > 0.0).map(|(_, rank)| rank).sum();
    let smaller = positive.min(doubled_ranks.iter().sum::<usize>() - positive);
    let exact = sorted.len() <= MOST_EXACT;
    let tail = if exact { exact_tail } else { normal_tail };
    let p_value = (2.0 * tail(&doubled_ranks, smaller)).min(1.0);
    SignedRank {
        statistic: smaller as f64 / 2.0,
        p_value,
        exact,
        leans_positive: positive > smaller,
    }
}

/// The chance that ranks taken by the toss of a coin sum to at most `limit`.
fn exact_tail(ranks: &[usize], limit: usize) -> f64 {
    let mut chances = vec![0.0; limit + 1];
    chances[0] = 1.0;
    for &rank in ranks {
        for sum in (0..=limit).rev() {
            let with_rank = sum.checked_sub(rank).map_or(0.0, |rest| chances[rest]);
            chances[sum] = (chances[sum] + with_rank) / 2.0;
        }
    }
    chances.iter().sum()
}

/// The same from the sum's mean and variance. Taking them from the ranks corrects for ties.
fn normal_tail(ranks: &[usize], limit: usize) -> f64 {
    let mean = ranks.iter().sum::<usize>() as f64 / 2.0;
    let variance = ranks.iter().map(|&rank| (rank as f64).powi(2)).sum::<f64>() / 4.0;
    libm::erfc((mean - limit as f64) / (2.0 * variance).sqrt()) / 2.0
}

/// The p-values, raised so that the chance of any false finding among them keeps to the level.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p_values.len());
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (p_values.to_vec(), 0.0_f64);
    for (place, &test) in order.iter().enumerate() {
        highest = highest.max((order.len() - place) as f64 * p_values[test]);
        adjusted[test] = highest.min(1.0);
    }
    adjusted
}

/// Four decimals, or an exponent where they would show too little.
pub fn format_p(p_value: f64) -> String {
    if p_value >= 1e-3 { format!("{p_value:.4}") } else { format!("{p_value:.2e}") }
}

/// The expected values are those of `scipy.stats.wilcoxon` in SciPy 1.17.1.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_test(
        differences: impl IntoIterator<Item = i32>,
        exact: bool,
        statistic: f64,
        p_value: f64,
    ) {
        let test = signed_rank(&Vec::from_iter(differences.into_iter().map(f64::from)));
        assert_eq!((test.exact, test.statistic), (exact, statistic));
        assert!((test.p_value / p_value - 1.0).abs() < 1e-10, "{} for {p_value}", test.p_value);
    }

    /// `wilcoxon(d, method="exact")`
    #[test]
    fn small_samples_have_scipys_exact_values() {
        let darwin = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75];
        assert_test(darwin, true, 24.0, 0.041259765625);
        assert_test([1, 2, 3, 4, 5], true, 0.0, 0.0625);
        assert_test([1, -2, -3, 4], true, 5.0, 1.0);
        let fifty = (0..50).map(|i| if i % 3 == 0 { -i - 1 } else { i + 1 });
        assert_test(fifty, true, 425.0, 0.03996834652842374);
    }

    /// `wilcoxon([x for x in d if x], method=PermutationMethod(n_resamples=inf))`
    #[test]
    fn ties_and_zeros_have_scipys_permutation_values() {
        assert_test([0, 1, 1, -1, 2, 2, 0, 3, -4, 5, 5, 5], true, 9.0, 0.06640625);
        assert_test([2, 2, 2, 2, 2, 2, -2], true, 4.0, 0.125);
    }

    /// `wilcoxon(d, method="asymptotic")`
    #[test]
    fn large_samples_have_scipys_asymptotic_values() {
        assert_test((0..80).map(|i| i * 7 % 11 - 4), false, 896.5, 0.01219151004275353);
        assert_test(1..=185, false, 0.0, 4.137911583731519e-32);
    }

    #[test]
    fn equal_samples_show_no_difference() {
        assert_eq!(signed_rank(&[0.0; 60]).p_value, 1.0);
    }

    #[test]
    fn holm_raises_the_smallest_p_value_most_and_keeps_their_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.75, 0.3125]), [0.75, 0.25, 0.75, 0.75]);
    }
}
