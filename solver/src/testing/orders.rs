//! Orders in pieces for the tests.

use ftsp_model::{Costs, Instance, Offer, Order, OrderLine, Shape};
use proptest::prelude::*;
use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::{Flavour, open_warehouse, random_costs, random_shaped, random_warehouse, rng};

/// Kinds of stock and demand.
#[derive(Clone, Copy)]
enum Quantities {
    One,
    Few,
    Plenty,
    /// Up to 10⁹.
    Huge,
    /// Near simple shares of 10⁹, so that a single piece decides.
    HugeAndClose,
}

#[derive(Clone, Copy)]
enum Prices {
    None,
    OneForEachFamily,
    Ties,
    Whole,
    Cents,
    MostlyFree,
}

fn random_line(
    places: usize,
    quantities: Quantities,
    prices: Prices,
    rng: &mut SmallRng,
) -> OrderLine {
    let own_price = f64::from(rng.random_range(0..400)) / *[1.0, 100.0].choose(rng).unwrap();
    let offer = |_| Offer {
        node: rng.random_range(0..places),
        stock: match quantities {
            Quantities::One => rng.random_range(0..4).min(1),
            Quantities::Few => rng.random_range(0..10),
            Quantities::Plenty => *[2, 5, Offer::PLENTY].choose(rng).unwrap(),
            Quantities::Huge => rng.random_range(0..500_000_000),
            Quantities::HugeAndClose => {
                (rng.random_range(0..3) * 250_000_000u64 + rng.random_range(0..4)).saturating_sub(1)
            }
        },
        price: match prices {
            Prices::None => 0.0,
            Prices::OneForEachFamily => own_price,
            Prices::Ties => rng.random_range(0..3).into(),
            Prices::Whole => rng.random_range(0..60).into(),
            Prices::Cents => f64::from(rng.random_range(1..2000)) / 100.0,
            Prices::MostlyFree => *[0.0, 0.0, 0.0, 3.0, 7.0].choose(rng).unwrap(),
        },
    };
    let offers = Vec::from_iter((0..places).map(offer));
    let offers = offers[..rng.random_range(1..=places)].to_vec();
    let total = offers.iter().map(|offer| offer.stock.min(1 << 40)).sum::<u64>();
    let some = offers.iter().filter(|_| rng.random()).map(|it| it.stock.min(1 << 40)).sum::<u64>();
    let pieces = match (quantities, rng.random_range(0..8)) {
        (Quantities::One, 0..6) => 1,
        (Quantities::Plenty, _) => rng.random_range(0..12),
        (_, 0) => total,
        (_, 1 | 2) => some,
        (_, 3 | 4) => some + 1,
        _ => rng.random_range(0..=total / 2),
    };
    OrderLine { pieces: pieces.min(total).min(1_000_000_000), offers }
}

/// An order on the places of `base`, with empty offers, several at one place, and some at its ends.
fn order_on(base: &Instance, kinds_of_prices: &[Prices], rng: &mut SmallRng) -> Instance {
    use Quantities::*;
    let quantities = *[One, Few, Few, Plenty, Huge, HugeAndClose].choose(rng).unwrap();
    let (prices, places) = (*kinds_of_prices.choose(rng).unwrap(), base.nodes());
    let count = rng.random_range(1..=2 + places / 2);
    let mut lines =
        Vec::from_iter((0..count).map(|_| random_line(places, quantities, prices, rng)));
    if !base.shape().depot {
        let offers = (0..places).map(|node| Offer { node, stock: 1, price: 0.0 }).collect();
        lines.push(OrderLine { pieces: 1, offers });
    }
    let rate = *[1.0, 1.0, 1.0, 3.0, 0.37].choose(rng).unwrap();
    Instance::in_pieces(base.costs().clone(), Order { lines, rate }, base.shape()).unwrap()
}

/// Any shape of route, on any kind of costs.
pub fn random_order(places: usize, seed: u64) -> Instance {
    use Prices::*;
    let prices = [None, OneForEachFamily, Ties, Whole, Whole, Cents, MostlyFree];
    order_on(&random_shaped(places, seed), &prices, &mut rng(!seed))
}

/// An order that a sweep takes.
pub fn random_order_in_aisles(places: usize, seed: u64) -> Instance {
    let prices = [Prices::None, Prices::None, Prices::OneForEachFamily];
    order_on(&random_warehouse(places, seed), &prices, &mut rng(!seed))
}

/// The same for a route that does not return.
pub fn open_order_in_aisles(places: usize, seed: u64) -> Instance {
    order_on(&open_warehouse(places, seed), &[Prices::None], &mut rng(!seed))
}

/// A round trip in which travel, stock and prices all matter, so that its tree needs every kind of cut.
pub fn balanced_order(places: usize, seed: u64) -> Instance {
    let rng = &mut rng(seed);
    let Costs::Matrix(plane) = random_costs(places, Flavour::Plane, !seed.is_multiple_of(4), rng)
    else {
        unreachable!()
    };
    let costs = Costs::Matrix(plane.iter().map(|cost| (200.0 * cost).floor()).collect());
    let (most_stock, shape) =
        ([1, 9][seed as usize % 2], Shape::new(!seed.is_multiple_of(3), Default::default()));
    let line = |_| {
        let offer = |_| Offer {
            node: rng.random_range(0..places),
            stock: rng.random_range(1..=most_stock),
            price: rng.random_range(0..10).into(),
        };
        let offers = Vec::from_iter((0..places / 2).map(offer));
        OrderLine { pieces: 1 + offers.iter().map(|offer| offer.stock).sum::<u64>() / 8, offers }
    };
    Instance::in_pieces(costs, Order::new((0..12).map(line).collect()), shape).unwrap()
}

pub fn order_of(places: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    (places, any::<u64>()).prop_map(|(places, seed)| match seed % 4 {
        0 => random_order_in_aisles(places, seed / 4),
        _ => random_order(places, seed),
    })
}
