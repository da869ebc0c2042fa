//! The nonbasic variables that are not fixed, packed together. An iteration looks at no others.

use std::sync::Arc;

use super::packed_columns::PackedColumns;
use super::program::{Matrix, Variable};

/// Each variable has a slot. One that enters the basis leaves its slot unused, and one that leaves
/// the basis gets a new slot.
#[derive(Clone, Default)]
pub struct Nonbasic {
    pub variables: Vec<usize>,
    /// The [direction](Variable::direction) of each slot's variable.
    pub directions: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    /// The entry of each slot's variable in the pivot row.
    pub pivots: Vec<f64>,
    /// The first slots' columns, which copies share.
    packed: Arc<PackedColumns>,
}

impl Nonbasic {
    pub fn load(&mut self, matrix: &Matrix, variables: &[Variable], reduced_costs: &[f64]) {
        let nonbasic = (0..variables.len()).filter(|&at| variables[at].direction() != 0.0);
        let mut keys =
            Vec::from_iter(nonbasic.map(|at| (matrix.length(at) as u64) << 32 | at as u64));
        keys.sort_unstable();
        self.variables.clear();
        self.variables.extend(keys.into_iter().map(|key| key as u32 as usize));
        self.reduced_costs.clear();
        self.reduced_costs.extend(self.variables.iter().map(|&at| reduced_costs[at]));
        self.turn(variables);
        self.packed = PackedColumns::new(matrix, &self.variables).into();
    }

    /// Reads the directions again. No variable may have entered or left since the load.
    pub fn turn(&mut self, variables: &[Variable]) {
        self.directions.clear();
        self.directions.extend(self.variables.iter().map(|&at| variables[at].direction()));
    }

    /// Adds a variable that has left the basis, unless it is fixed.
    pub fn push(&mut self, index: usize, variable: &Variable, reduced_cost: f64) {
        if variable.direction() != 0.0 {
            self.variables.push(index);
            self.directions.push(variable.direction());
            self.reduced_costs.push(reduced_cost);
        }
    }

    /// Finds the pivots, from a `row` of the inverse.
    pub fn multiply(&mut self, matrix: &Matrix, row: &[f64]) {
        self.packed.multiply(row, &mut self.pivots);
        for &variable in &self.variables[self.pivots.len()..] {
            let mut sum = 0.0;
            matrix.for_column(variable, |index, value| sum += value * row[index]);
            self.pivots.push(sum);
        }
    }
}
