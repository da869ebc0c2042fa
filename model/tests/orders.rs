//! Orders in pieces: what makes one valid, what a tour takes and costs, and its identity.

use ftsp_model::{
    Costs, End, Instance, InstanceError, Metric, Offer, Order, OrderLine, Reduction, Shape, Tour,
    TourError,
};

fn line(pieces: u64, offers: &[(usize, u64, f64)]) -> OrderLine {
    let offers = offers.iter().map(|&(node, stock, price)| Offer { node, stock, price });
    OrderLine { pieces, offers: offers.collect() }
}

/// Places at x = 0, 10, 20 and 30.
fn build(lines: &[OrderLine], rate: f64, shape: Shape) -> Result<Instance, InstanceError> {
    let points = (0..4).map(|node| [f64::from(10 * node), 0.0, 0.0]).collect();
    Instance::in_pieces(
        Costs::Points(Metric::Euclidean, points),
        Order { lines: lines.into(), rate },
        shape,
    )
}

fn round_trip(lines: &[OrderLine]) -> Instance {
    build(lines, 1.0, Shape::default()).unwrap()
}

fn shop() -> [OrderLine; 2] {
    [
        line(10, &[(1, 4, 2.0), (2, 9, 3.0), (3, 5, 2.0), (2, 1, 1.0)]),
        line(5, &[(0, 2, 0.0), (3, Offer::PLENTY, 0.5), (2, 3, 0.5)]),
    ]
}

#[test]
fn a_tour_takes_the_cheapest_pieces_and_among_those_the_first_on_its_way() {
    let instance = build(&shop(), 0.5, Shape::default()).unwrap();
    let tour = Tour::new(&instance, vec![0, 3, 2]).unwrap();
    assert_eq!((tour.travel(), tour.purchase(), tour.cost()), (30.0, 23.0 + 1.5, 54.5));
    let amounts = tour.amounts(&instance).unwrap();
    let taken = amounts
        .iter()
        .map(|stop| Vec::from_iter(stop.iter().map(|it| (it.family, it.pieces, it.purchase))));
    assert_eq!(
        Vec::from_iter(taken),
        [vec![(1, 2, 0.0)], vec![(0, 5, 10.0), (1, 3, 1.5)], vec![(0, 5, 13.0)]]
    );
    assert_eq!(tour.picks(&instance), [vec![1], vec![0, 1], vec![0]]);
}

#[test]
fn a_tour_may_take_nothing_at_a_stop_but_may_lack_no_piece() {
    let instance = round_trip(&[line(1_000_000_000, &[(1, 999_999_999, 0.0), (3, 1, 0.0)])]);
    assert_eq!(Tour::new(&instance, vec![0, 1, 2, 3]).unwrap().cost(), 60.0);
    let short = TourError::TooFewPieces { family: 0, pieces: 1_000_000_000, lacking: 1 };
    assert_eq!(Tour::new(&instance, vec![0, 1, 2]), Err(short));
}

#[test]
fn an_order_that_cannot_be_is_refused_with_its_cause() {
    let cause =
        |lines: &[OrderLine], rate| build(lines, rate, Shape::default()).unwrap_err().to_string();
    for (line, expected) in [
        (line(9, &[(1, 4, 0.0), (2, 0, 0.0), (3, 2, 0.0)]), "family 1 lacks 3 of its 9 pieces"),
        (line(1_000_000_001, &[(1, Offer::PLENTY, 0.0)]), "more than the limit"),
        (line(1, &[(4, 1, 0.0)]), "node 4, which does not exist"),
        (line(1, &[(1, 1, -1.0)]), "a price must be"),
        (line(1, &[(1, 1, f64::NAN)]), "a price must be"),
    ] {
        assert!(cause(&[line], 1.0).contains(expected), "{expected}");
    }
    assert!([0.0, -1.0, f64::NAN].iter().all(|&rate| cause(&shop(), rate).contains("the rate is")));
    assert!(cause(&[], 1.0).contains("at least one family"));
    assert!(cause(&vec![line(0, &[]); 20_001], 1.0).contains("at most 20000 families"));
    let nothing = build(&[line(0, &[(1, 1, 0.0)])], 1.0, Shape::new(false, End::Start));
    assert_eq!(nothing, Err(InstanceError::NoStops));
}

#[test]
fn the_hash_depends_on_what_can_change_a_route_and_on_nothing_else() {
    let hash = |lines: &[OrderLine]| round_trip(lines).content_hash();
    let [bolts, nuts] = shop();
    let same_nuts = line(5, &[(2, 1, 0.5), (3, 5, 0.5), (1, 0, 9.0), (0, 2, -0.0), (2, 2, 0.5)]);
    assert_eq!(hash(&shop()), hash(&[same_nuts, bolts.clone()]));
    let changes: [fn(&mut OrderLine); 4] = [
        |line| line.pieces -= 1,
        |line| line.offers[0].stock += 1,
        |line| line.offers[0].price += 1.0,
        |line| line.offers[0].node = 0,
    ];
    for change in changes {
        let mut changed = bolts.clone();
        change(&mut changed);
        assert_ne!(hash(&shop()), hash(&[changed, nuts.clone()]));
    }
    assert_ne!(hash(&shop()), build(&shop(), 2.0, Shape::default()).unwrap().content_hash());
}

#[test]
fn an_order_is_stored_whole() {
    let instance = build(&shop(), 0.25, Shape::new(true, End::At(2))).unwrap();
    let json = serde_json::to_string(&instance).unwrap();
    assert_eq!(serde_json::from_str::<Instance>(&json).unwrap(), instance);
    assert!(
        serde_json::from_str::<Instance>(&json.replace(r#""pieces":10"#, r#""pieces":99"#))
            .is_err()
    );
}

#[test]
fn a_reduction_keeps_one_node_for_each_place_and_the_direct_route_apart() {
    let lines =
        [line(10, &[(0, 4, 1.0), (3, 6, 1.0), (1, 10, 0.0)]), line(1, &[(3, 1, 0.0), (1, 1, 0.0)])];
    let instance = build(&lines, 1.0, Shape::new(true, End::At(3))).unwrap();
    let reduction = Reduction::new(&instance);
    assert_eq!(reduction.problem().nodes(), 4);
    let direct = reduction.direct_route().unwrap();
    assert_eq!((direct.cost(), reduction.lower(&direct)), (40.0, None));
    let best = Tour::new(&instance, vec![0, 1, 3]).unwrap();
    let lowered = reduction.lower(&best).unwrap();
    assert_eq!((lowered.cost(), reduction.lift(&lowered)), (30.0, Some(best)));
}

#[test]
fn distances_that_the_rate_rounds_to_one_cost_are_symmetric() {
    let instance = |there: f64, back: f64, rate| {
        let order = Order { lines: vec![line(1, &[(1, 1, 0.0)])], rate };
        Instance::in_pieces(Costs::Matrix(vec![0.0, there, back, 0.0]), order, Shape::default())
            .unwrap()
    };
    let (there, back) = (0.1, 0.1_f64.next_up());
    assert!(!instance(there, back, 1.0).is_symmetric());
    assert!(instance(there, back, 0.1).is_symmetric());
    let multiplied = instance(0.1 * there, 0.1 * back, 1.0);
    assert_eq!(instance(there, back, 0.1).content_hash(), multiplied.content_hash());
}
