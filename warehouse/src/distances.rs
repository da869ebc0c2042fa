//! The costs between the places that each route may stop at, on a floor that needs a matrix.

use ftsp_model::floor::Floor;
use ftsp_model::{Costs, Shape};
use rayon::prelude::*;

/// The costs between some places of a floor.
#[derive(Default)]
pub struct Distances {
    /// In rising order.
    places: Vec<usize>,
    rows: Vec<Vec<f64>>,
}

impl Distances {
    /// Those of many routes at once, so that the floor is searched once from each place, however many
    /// routes share it. Each list must be in rising order.
    pub fn of_all(floor: &Floor, shape: Shape, lists: Vec<Vec<usize>>) -> Vec<Self> {
        let mut all = Vec::from_iter(lists.iter().map(|list| vec![Vec::new(); list.len()]));
        let rows = lists.iter().zip(&mut all).flat_map(|(list, rows)| {
            list.iter().zip(rows).map(move |(&from, row)| (from, list, row))
        });
        let mut rows = Vec::from_iter(rows);
        rows.sort_unstable_by_key(|&(from, ..)| from);
        rows.par_chunk_by_mut(|a, b| a.0 == b.0).for_each(|rows| {
            let cost = floor.costs_from(rows[0].0, shape);
            rows.iter_mut().for_each(|(_, list, row)| row.extend(list.iter().map(|&to| cost(to))));
        });
        lists.into_iter().zip(all).map(|(places, rows)| Self { places, rows }).collect()
    }

    /// The costs between some of its places, in their order.
    pub fn matrix(&self, places: &[usize]) -> Costs {
        let index = |place| self.places.binary_search(place).expect("the place is a candidate");
        let indices = Vec::from_iter(places.iter().map(index));
        let row = |&from: &usize| indices.iter().map(move |&to| self.rows[from][to]);
        Costs::Matrix(indices.iter().flat_map(row).collect())
    }
}
