//! What an LP suggests, and pricing turns into a bound.

use super::cut::Cut;

/// Multipliers for the rows of the model, in units of cost.
pub struct Multipliers<'a> {
    /// For the degree rows: one for each node, or all out-degrees and then all in-degrees.
    pub degrees: Vec<f64>,
    pub families: Vec<f64>,
    pub cuts: Vec<(&'a Cut, f64)>,
}

impl Multipliers<'_> {
    /// The sum of their sizes, each as often as a reduced cost can hold it.
    pub fn magnitude(&self) -> f64 {
        let reach = |cut: &Cut| {
            let visits: i32 = cut.visits.iter().map(|(_, factor)| factor.abs()).sum();
            f64::from(cut.weight.abs()) * cut.sets.len() as f64 + f64::from(visits)
        };
        let equations = self.degrees.iter().chain(&self.families).map(|value| value.abs());
        equations.chain(self.cuts.iter().map(|&(cut, value)| value.abs() * reach(cut))).sum()
    }
}
