//! Each kind of floor against shortest paths on a grid, and each route against enumeration.

use std::collections::HashMap;

use ftsp_formats::{ReadOptions, read_instance_with};
use ftsp_warehouse::{PlanError, PlanSettings};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use tempfile::TempDir;

use crate::grid::{Grid, KINDS, Kind};
use crate::support::*;

const DOCK: usize = 0;
const PACKING: usize = 1;

#[test]
fn the_costs_of_each_kind_of_floor_are_the_shortest_paths_on_its_grid() {
    let folder = TempDir::new().unwrap();
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| (0..60).map(move |seed| (kind, seed))) {
        let grid = Grid::random(kind, 12, &mut SmallRng::seed_from_u64(seed));
        let rows = grid.places[2..].iter().map(|it| format!("{},p{}\n", it.name, it.cells));
        let table = format!("floor: f.txt\nbin,sku{}\n{}", grid.headings, String::from_iter(rows));
        std::fs::write(folder.path().join("t.csv"), table).unwrap();
        std::fs::write(folder.path().join("f.txt"), &grid.text).unwrap();
        let mut options = ReadOptions::default();
        [("depot", "Dock"), ("end", "Packing")]
            .iter()
            .for_each(|it| options.set(it.0, it.1).unwrap());
        let named = read_instance_with(folder.path().join("t.csv"), &options);
        let named = named.unwrap_or_else(|error| panic!("{error}\n{}", grid.text));
        let places = named
            .labels
            .unwrap()
            .into_iter()
            .map(|name| grid.places.iter().position(|it| it.name == name));
        let (places, distances) = (Vec::from_iter(places.flatten().enumerate()), grid.distances());
        assert_eq!(places.len(), grid.places.len());
        for (&(a, from), &(b, to)) in places.iter().flat_map(|a| places.iter().map(move |b| (a, b)))
        {
            let stops = (grid.places[from].stop_cost + grid.places[to].stop_cost) / 2.0;
            let expected = if a == b { 0.0 } else { distances[from][to] + stops };
            let [from, to] = [from, to].map(|place| &grid.places[place].name);
            assert_eq!(
                named.instance.cost(a, b),
                expected,
                "{kind:?} {seed}: {from} to {to}\n{}",
                grid.text
            );
        }
    }
}

/// A route's start and end. One that has neither but returns is a cycle.
#[derive(Clone, Copy, Debug)]
struct Ends(Option<usize>, Option<usize>, bool);

struct Oracle<'a> {
    grid: &'a Grid,
    distances: Vec<Vec<f64>>,
    ends: Ends,
    /// The pieces of each product at each place.
    stock: HashMap<(usize, String), u64>,
}

impl Oracle<'_> {
    fn cost(&self, stops: &[usize]) -> f64 {
        let Ends(start, end, returns) = self.ends;
        let mut walk = Vec::from_iter(start.iter().chain(stops).chain(&end).copied());
        walk.extend(returns.then_some(walk[0]));
        let travel: f64 = walk.windows(2).map(|pair| self.distances[pair[0]][pair[1]]).sum();
        travel + stops.iter().map(|&stop| self.grid.places[stop].stop_cost).sum::<f64>()
    }

    fn bins(&self) -> Vec<usize> {
        let is_open =
            |&bin: &usize| self.grid.places[bin].cell[0] > -9 && self.cost(&[bin]).is_finite();
        (2..self.grid.places.len()).filter(is_open).collect()
    }

    fn held(&self, bins: &[usize], sku: &str) -> u64 {
        bins.iter().filter_map(|&bin| self.stock.get(&(bin, sku.into()))).sum()
    }

    /// The least cost of any sequence of bins that begins with `stops` and holds what is wanted.
    fn optimum(
        &self,
        stops: &mut Vec<usize>,
        bins: &[usize],
        wanted: &HashMap<String, u64>,
    ) -> f64 {
        if wanted.iter().all(|(sku, &pieces)| self.held(stops, sku) >= pieces) {
            return self.cost(stops);
        }
        let mut least = f64::INFINITY;
        for &bin in bins {
            let helps = |(sku, &pieces): (&String, &u64)| {
                self.held(stops, sku) < pieces && self.held(&[bin], sku) > 0
            };
            if !stops.contains(&bin) && wanted.iter().any(helps) {
                stops.push(bin);
                least = least.min(self.optimum(stops, bins, wanted));
                stops.pop();
            }
        }
        least
    }
}

#[test]
fn each_route_is_the_best_of_all_on_the_stock_that_was_left() {
    let mut routes = 0;
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| (0..40).map(move |seed| (kind, seed))) {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let grid = Grid::random(kind, 7, rng);
        let (ends, depot, end) = *[
            (Ends(Some(DOCK), None, true), "Dock", "start"),
            (Ends(Some(DOCK), Some(PACKING), false), "Dock", "Packing"),
            (Ends(Some(DOCK), None, false), "Dock", "anywhere"),
            (Ends(None, Some(PACKING), false), "none", "Packing"),
            (Ends(None, None, false), "none", "anywhere"),
            (Ends(None, None, true), "none", "start"),
        ][..if kind == Kind::Levels { 4 } else { 6 }]
            .choose(rng)
            .unwrap();
        let mut oracle =
            Oracle { grid: &grid, distances: grid.distances(), ends, stock: HashMap::new() };
        let (mut stock, most) =
            (format!("bin,sku,stock{}\n", grid.headings), [4, 40][seed as usize % 2]);
        for bin in (2..grid.places.len()).flat_map(|bin| [bin; 2]) {
            let (sku, pieces) = (format!("p{}", rng.random_range(0..5)), rng.random_range(0..most));
            stock +=
                &format!("{},{sku},{pieces}{}\n", grid.places[bin].name, grid.places[bin].cells);
            *oracle.stock.entry((bin, sku)).or_default() += pieces;
        }
        let mut line =
            |order| (order, format!("p{}", rng.random_range(0..5)), rng.random_range(1..=3u64));
        let lines = [0, 0, 0, 1, 1, 1, 1, 2, 3, 3].map(&mut line);
        let orders = String::from_iter(
            lines.iter().map(|(order, sku, pieces)| format!("o{order},{sku},{pieces}\n")),
        );
        let (orders, context) = (
            format!("order,sku,pieces\n{orders}"),
            format!("{kind:?} {seed} {ends:?}\n{}", grid.text),
        );
        let day = read([&stock, &orders, &grid.text], &[("depot", depot), ("end", end)]);
        let (day, bins) =
            (day.unwrap_or_else(|error| panic!("{error} in {context}")), oracle.bins());
        if bins.is_empty() {
            let refusal = ftsp_warehouse::plan(&day, PlanSettings::default(), &()).err();
            assert!(matches!(refusal, Some(PlanError::NothingWithinReach)), "{context}");
            continue;
        }
        let answer = answer_on(1, &day);
        assert_eq!(answer, answer_on(3, &day), "{context}");

        for order in 0..4 {
            let (name, mut wanted) = (format!("o{order}"), HashMap::<_, u64>::new());
            lines
                .iter()
                .filter(|line| line.0 == order)
                .for_each(|it| *wanted.entry(it.1.clone()).or_default() += it.2);
            let asked: u64 = wanted.values().sum();
            wanted
                .iter_mut()
                .for_each(|(sku, pieces)| *pieces = oracle.held(&bins, sku).min(*pieces));
            let has_picks = wanted.values().any(|&pieces| pieces > 0);
            let optimum = if has_picks {
                oracle.optimum(&mut Vec::new(), &bins, &wanted)
            } else {
                f64::INFINITY
            };
            let unfilled = list(&answer["unfilled"]).iter().filter(|it| it["order"] == name);
            let missing: u64 = unfilled.map(|it| it["missing"].as_u64().unwrap()).sum();
            let Some(route) = list(&answer["routes"]).iter().find(|it| it["order"] == name) else {
                assert_eq!((optimum, missing), (f64::INFINITY, asked), "{context}");
                continue;
            };
            assert_eq!(missing, asked - wanted.values().sum::<u64>(), "{context}");
            let mut stops = Vec::new();
            for pick in list(&route["picks"]) {
                let bin = grid.places.iter().position(|it| pick["bin"] == it.name).unwrap();
                let (sku, pieces) =
                    (pick["sku"].as_str().unwrap(), pick["pieces"].as_u64().unwrap());
                for count in [
                    oracle.stock.get_mut(&(bin, sku.into())).unwrap(),
                    wanted.get_mut(sku).unwrap(),
                ] {
                    *count = count
                        .checked_sub(pieces)
                        .expect("no bin is overdrawn, and no line overfilled");
                }
                stops.extend((stops.last() != Some(&bin)).then_some(bin));
            }
            assert!(wanted.values().all(|&pieces| pieces == 0), "{context}");
            assert_eq!(
                [route["cost"].as_f64().unwrap(), oracle.cost(&stops)],
                [optimum; 2],
                "{name} in {context}"
            );
            assert_eq!(route["status"], "optimal", "{context}");
            assert!(
                ["s_shape", "by_name"]
                    .iter()
                    .all(|&it| route[it].as_f64().is_none_or(|it| it >= optimum)),
                "{context}"
            );
            routes += 1;
        }
    }
    assert!(routes > 900, "{routes}");
}

#[test]
fn a_long_day_on_scarce_stock_comes_out_the_same_on_any_number_of_threads() {
    for kind in [Kind::Plain, Kind::OneWay] {
        let rng = &mut SmallRng::seed_from_u64(4);
        let grid = Grid::random(kind, 80, rng);
        let lot = |it: &crate::grid::Place| {
            format!(
                "{},p{},{}{}\n",
                it.name,
                rng.random_range(0..20),
                rng.random_range(1..40),
                it.cells
            )
        };
        let stock = format!(
            "bin,sku,stock{}\n{}",
            grid.headings,
            String::from_iter(grid.places[2..].iter().map(lot))
        );
        let line = |line| {
            format!("{},p{},{}\n", line / 8, rng.random_range(0..20), rng.random_range(1..4))
        };
        let orders = format!("order,sku,pieces\n{}", String::from_iter((0..800).map(line)));
        let day = read([&stock, &orders, &grid.text], &[("depot", "Dock")]).unwrap();
        let answer = answer_on(1, &day);
        assert!(list(&answer["routes"]).len() > 80 && !list(&answer["unfilled"]).is_empty());
        [2, 7].into_iter().for_each(|threads| assert_eq!(answer, answer_on(threads, &day)));
    }
}
