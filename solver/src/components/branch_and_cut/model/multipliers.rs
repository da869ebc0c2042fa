//! Lagrange multipliers, which come from the LP's duals and which pricing turns into a bound.

use super::cut::Cut;

/// Multipliers for the rows of the model, in units of cost.
pub struct Multipliers<'a> {
    /// The multipliers of the degree rows. A directed model has all out-degrees and then all
    /// in-degrees.
    pub degrees: Vec<f64>,
    pub families: Vec<f64>,
    /// The multiplier of a stock cut is for that cut divided by its weight, which may be 10⁹.
    pub cuts: Vec<(&'a Cut, f64)>,
}

/// Multipliers in whole numbers of a unit. Only the cuts with a positive multiplier are kept.
pub struct WholeMultipliers<'a> {
    /// A power of two, so that dividing by it is exact.
    pub unit: f64,
    pub degrees: Vec<i64>,
    pub families: Vec<i64>,
    pub cuts: Vec<(&'a Cut, i64)>,
}

/// A multiplier that lacks only this much of a whole number of units is taken to be that.
const NEARLY: f64 = 1e-3;
/// Divided by its weight, a stock cut has no coefficient of an edge or a visit as large as this.
const REACH_OF_A_STOCK_CUT: f64 = 4.0;

impl<'a> Multipliers<'a> {
    /// Converts to whole units, rounding down so that hardly any edge's reduced cost falls.
    pub fn in_units(&self, unit: f64) -> WholeMultipliers<'a> {
        let whole = |value: &f64| (value / unit + NEARLY).floor() as i64;
        // A shortfall has a wide range, so its reduced cost must not fall at all.
        let cuts = self.cuts.iter().map(|(cut, value)| match cut.derivation {
            Some(_) => (*cut, (value / unit) as i64),
            None => (*cut, whole(value)),
        });
        let [degrees, families] =
            [&self.degrees, &self.families].map(|all| all.iter().map(whole).collect());
        WholeMultipliers {
            unit,
            degrees,
            families,
            cuts: cuts.filter(|&(_, value)| value > 0).collect(),
        }
    }

    /// The sum of the absolute values, each counted as often as it can occur in one reduced cost.
    pub fn magnitude(&self) -> f64 {
        let reach = |cut: &Cut| {
            if cut.derivation.is_some() {
                return REACH_OF_A_STOCK_CUT;
            }
            let visits: i32 = cut.visits.iter().map(|(_, factor)| factor.abs()).sum();
            f64::from(cut.weight.abs()) * cut.sets.len() as f64 + f64::from(visits)
        };
        let equations = self.degrees.iter().chain(&self.families).map(|value| value.abs());
        equations.chain(self.cuts.iter().map(|&(cut, value)| value.abs() * reach(cut))).sum()
    }
}
