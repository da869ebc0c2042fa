//! The LU factorisation on its own. Each solve is checked by multiplying its result back.

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use super::elimination::Elimination;
use super::factorisation::Factorisation;
use super::sparse::Entry;
use crate::testing::rng;

type Vector = Vec<f64>;

/// A basis as dense columns, each in its place, beside its factors.
struct Factored {
    columns: Vec<Vector>,
    factors: Factorisation,
    /// The given columns that got a pivot.
    rank: usize,
}

fn unit(size: usize, place: usize) -> Vector {
    (0..size).map(|row| f64::from(row == place)).collect()
}

fn random_vector(size: usize, density: f64, rng: &mut SmallRng) -> Vector {
    let entry = |_| if rng.random_bool(density) { rng.random_range(-3..=3).into() } else { 0.0 };
    (0..size).map(entry).collect()
}

/// Each column has one entry that outweighs its others, in a row of its own. So they are independent.
fn independent_columns(size: usize, density: f64, rng: &mut SmallRng) -> Vec<Vector> {
    let mut rows = Vec::from_iter(0..size);
    rows.shuffle(rng);
    let column = |row: usize| {
        let mut column = random_vector(size, density, rng);
        column[row] = 1.0 + column.iter().map(|value| value.abs()).sum::<f64>();
        column
    };
    rows.into_iter().map(column).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Compares a product with what it should be. The error may grow with the `solution`'s size.
fn assert_near(product: impl Iterator<Item = f64>, wanted: &[f64], solution: &[f64]) {
    let tolerance = 1e-8 * solution.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
    for (found, wanted) in product.zip(wanted) {
        assert!((found - wanted).abs() < tolerance, "{found} is not {wanted}");
    }
}

impl Factored {
    /// Factorises `given` beside the unit columns of the rows that `has_slack` marks.
    fn new(given: &[Vector], has_slack: &[bool]) -> Self {
        let sparse = |column: &Vector| {
            let nonzero = column.iter().enumerate().filter(|&(_, &value)| value != 0.0);
            Vec::from_iter(nonzero.map(|(row, &value)| Entry::new(row, value)))
        };
        let (entries, size) = (Vec::from_iter(given.iter().map(sparse)), has_slack.len());
        let (mut elimination, mut factors) = (Elimination::default(), Factorisation::default());
        let slices = Vec::from_iter(entries.iter().map(Vec::as_slice));
        elimination.run(&slices, has_slack.iter().copied());
        factors.load(&mut elimination);
        let mut columns = Vec::from_iter((0..size).map(|place| unit(size, place)));
        for pivot in &elimination.pivots {
            assert!(!has_slack[pivot.row]);
            columns[pivot.row].clone_from(&given[pivot.column]);
        }
        Self { columns, factors, rank: elimination.pivots.len() }
    }

    /// Checks FTRAN of two vectors at once, BTRAN, and one row of the inverse.
    fn assert_inverts(&mut self, rng: &mut SmallRng) {
        let size = self.columns.len();
        let given = [0.1, 0.9].map(|density| random_vector(size, density, rng));
        let mut pairs = Vec::from_iter((0..size).map(|row| [given[0][row], given[1][row]]));
        self.factors.solve(&mut pairs);
        for (lane, wanted) in given.iter().enumerate() {
            let solution = Vec::from_iter(pairs.iter().map(|pair| pair[lane]));
            let terms = || self.columns.iter().zip(&solution);
            let product = (0..size).map(|row| terms().map(|(column, x)| column[row] * x).sum());
            assert_near(product, wanted, &solution);
        }

        let (mut left, mut row, place) =
            (given[1].clone(), vec![7.0; size], rng.random_range(0..size));
        self.factors.solve_transposed(&mut left);
        self.factors.row(place, &mut row);
        for (solution, wanted) in [(&left, &given[1]), (&row, &unit(size, place))] {
            assert_near(self.columns.iter().map(|column| dot(solution, column)), wanted, solution);
        }
    }

    /// Brings a random column into the place where its pivot is largest.
    fn update(&mut self, rng: &mut SmallRng) {
        let size = self.columns.len();
        let mut column = random_vector(size, 0.15, rng);
        column[rng.random_range(0..size)] = 4.0;
        let mut solved = column.clone();
        self.factors.solve(solved.as_chunks_mut::<1>().0);
        let place = (0..size).max_by(|&a, &b| solved[a].abs().total_cmp(&solved[b].abs())).unwrap();

        self.factors.row(place, &mut vec![0.0; size]);
        self.factors.solve(column.clone().as_chunks_mut::<1>().0);
        self.factors.update(place, solved[place]);
        self.columns[place] = column;
    }
}

#[test]
fn a_regular_matrix_is_inverted_at_any_size_and_density() {
    for (seed, size) in (0..).zip([1, 2, 3, 10, 40, 150]) {
        for density in [0.0, 0.02, 0.2, 1.0] {
            let rng = &mut rng(seed);
            let mut basis =
                Factored::new(&independent_columns(size, density, rng), &vec![false; size]);
            assert_eq!(basis.rank, size);
            (0..5).for_each(|_| basis.assert_inverts(rng));
        }
    }
}

#[test]
fn dependent_columns_give_way_to_slacks() {
    for seed in 0..200 {
        let rng = &mut rng(seed);
        let (size, rank) = (30, rng.random_range(2..30));
        let mut columns = independent_columns(size, 0.1, rng);
        columns.truncate(rank);
        let sum = columns[0].iter().zip(&columns[1]).map(|(a, b)| a - 2.0 * b).collect();
        columns.extend([columns[1].clone(), sum, vec![0.0; size]]);
        columns.shuffle(rng);
        let mut basis = Factored::new(&columns, &vec![false; size]);
        assert_eq!(basis.rank, rank, "seed {seed}");
        basis.assert_inverts(rng);
    }
}

#[test]
fn any_columns_beside_any_slacks_give_a_basis() {
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let (size, count) = (rng.random_range(1..40), rng.random_range(0..50));
        let columns = Vec::from_iter((0..count).map(|_| random_vector(size, 0.15, rng)));
        let has_slack = Vec::from_iter((0..size).map(|_| rng.random_bool(0.3)));
        Factored::new(&columns, &has_slack).assert_inverts(rng);
    }
}

#[test]
fn a_tiny_entry_is_no_pivot_though_it_would_fill_in_least() {
    let columns = [vec![1e-7, 1.0, 1.0], vec![1.0, 1.0, 2.0], vec![0.0, 3.0, 1.0]];
    let mut basis = Factored::new(&columns, &[false; 3]);
    let mut solution = vec![1.0 + 1e-7, 5.0, 4.0];
    basis.factors.solve(solution.as_chunks_mut::<1>().0);
    assert!(solution.iter().all(|value| (value - 1.0).abs() < 1e-13), "{solution:?}");
}

#[test]
fn updates_keep_the_inverse_until_a_new_factorisation_is_due() {
    let mut most_updates = 0;
    for (seed, size) in (0..).zip([1, 2, 5, 5, 20, 20, 60, 60, 120]) {
        let rng = &mut rng(seed);
        let mut basis = Factored::new(&independent_columns(size, 0.3, rng), &vec![false; size]);
        assert!(basis.factors.is_fresh());
        let mut updates = 0;
        while !basis.factors.needs_refactorisation() {
            basis.update(rng);
            basis.assert_inverts(rng);
            updates += 1;
        }
        assert!(updates <= 200 && !basis.factors.is_fresh());
        most_updates = most_updates.max(updates);
    }
    assert!(most_updates > 60, "{most_updates}");
}
