//! Certificates made by hand: true ones, and for each check one that fails there.

use std::collections::BTreeSet;
use std::io::{Cursor, Write};
use std::path::Path;

use flate2::write::DeflateEncoder;
use ftsp_model::{Costs, Family, Instance, Metric, Offer, Order, OrderLine, Shape, Status};
use ftsp_proof::{Limits, Rejection, Verdict, verify, with_family_order};

/// Nodes 0 to 5 on a line, 10 apart. Nodes 1 and 2 are needed, and one of 3, 4 and 5: the optimum is 60.
fn line() -> Instance {
    let points = (0..6).map(|node| [0.0, f64::from(10 * node), 0.0]).collect();
    Instance::new(Costs::Points(Metric::Euclidean, points), Family::consecutive([(2, 2), (3, 1)]))
        .unwrap()
}

/// Nodes 0 to 3 on a line, 10 apart. They hold 0, 4, 6 and 10 `lots` of the 10 that are wanted, at
/// rising prices.
fn shop(lots: u64) -> Instance {
    let points = (0..4).map(|node| [0.0, f64::from(10 * node), 0.0]).collect();
    let offers = [(1, 4, 1.0), (2, 6, 2.0), (3, 10, 3.0)];
    let offers =
        offers.map(|(node, stock, price)| Offer { node, stock: stock * lots, price }).into();
    let order = Order::new(vec![OrderLine { pieces: 10 * lots, offers }]);
    Instance::in_pieces(Costs::Points(Metric::Euclidean, points), order, Shape::default()).unwrap()
}

fn matrix(costs: &[f64], families: &[(usize, usize)]) -> Instance {
    Instance::new(Costs::Matrix(costs.into()), Family::consecutive(families.iter().copied()))
        .unwrap()
}

const TOUR: &str = "0  4 0 1 2 3";
/// The sets {1, ..., 5}, {2, ..., 5} and {3, 4, 5}, and a cut on each.
const CUTS: &str = "5 0 5 1 0 0 0 0  6 1 0  5 1 1 1  6 1 0  5 1 1 2  6 1 0";
/// In units of 1, with no multipliers but 10 for each of those.
const BOUND: &str = "4 0 0 1 1022  0 0 0 0 0 0  0 0 0  3 0 0 0 10 10 10";
/// The nodes in one aisle, with a cross-aisle at 15.
const FLOOR: &str = "2 1022 0 15  0 0 0 0 0 0  0 10 20 30 40 50";

fn frame(plain: &[u8], bound: f64) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(b"ftsp certificate 1\n".to_vec(), Default::default());
    encoder.write_all(plain).unwrap();
    let (mut file, mut checksum) = (encoder.finish().unwrap(), flate2::Crc::new());
    file.extend(bound.to_le_bytes());
    checksum.update(&file);
    [file, checksum.sum().to_le_bytes().into()].concat()
}

fn file(records: &str, bound: f64) -> Vec<u8> {
    let mut plain = Vec::new();
    for mut number in records.split_whitespace().map(|word| word.parse::<u64>().unwrap()) {
        while number >= 128 {
            plain.push(number as u8 | 128);
            number >>= 7;
        }
        plain.push(number as u8);
    }
    frame(&plain, bound)
}

fn check(instance: &Instance, file: &[u8]) -> Result<Verdict, Rejection> {
    verify(instance, Cursor::new(file), Limits::default())
}

fn on_the_line(records: &str, bound: f64) -> Result<Verdict, Rejection> {
    check(&line(), &file(&format!("{records} {TOUR}"), bound))
}

#[test]
fn either_kind_of_tree_proves_the_optimum_and_a_lower_bound_is_no_proof_of_it() {
    for records in [format!("1 0 {CUTS} {BOUND}"), format!("{FLOOR} 4 0 0 40 0")] {
        assert_eq!(on_the_line(&records, 60.0).unwrap().status, Status::Optimal);
        assert_eq!(on_the_line(&records, 60.0 - 1e-12).unwrap().status, Status::Feasible);
    }
    assert_eq!(on_the_line("", 0.0).unwrap().lower_bound, 0.0);
}

#[test]
fn the_step_of_the_costs_raises_a_bound_to_the_next_multiple_and_no_further() {
    let weaker =
        |last: u32| format!("1 0 {CUTS} {}", BOUND.replace("10 10 10", &format!("10 10 {last}")));
    assert!(on_the_line(&weaker(6), 60.0).is_ok());
    assert!(on_the_line(&weaker(5), 60.0).is_err());
}

#[test]
fn a_certificate_that_states_its_order_holds_however_the_families_are_listed() {
    let listed = |families: [(&[usize], usize); 2]| {
        let families = families.map(|(members, visits)| Family { members: members.into(), visits });
        Instance::new(line().costs().clone(), families.into()).unwrap()
    };
    let reversed = listed([(&[5, 3, 4], 1), (&[2, 1], 2)]);
    // The prize of 40 is for the family of nodes 3, 4 and 5.
    for (own, other, prizes) in [(line(), reversed.clone(), "0 40"), (reversed, line(), "40 0")] {
        let plain = file(&format!("{FLOOR} 4 0 {prizes} 0 {TOUR}"), 60.0);
        assert!(check(&own, &plain).is_ok() && check(&other, &plain).is_err());
        let ordered = with_family_order(plain.clone(), &own);
        for instance in [&own, &other] {
            assert_eq!(check(instance, &ordered).unwrap().status, Status::Optimal);
        }
        assert!(check(&listed([(&[1, 2], 2), (&[3, 4, 5], 0)]), &ordered).is_err());
        assert_eq!(with_family_order(ordered.clone(), &other), ordered);
        let damaged = plain[..plain.len() - 1].to_vec();
        assert_eq!(with_family_order(damaged.clone(), &own), damaged);
    }
}

/// A certificate of version 2 that has this count and these ranks, and ends there.
fn with_ranks(words: &[u32]) -> Result<Verdict, Rejection> {
    let mut file = b"ftsp certificate 2\n".to_vec();
    file.extend(words.iter().flat_map(|word| word.to_le_bytes()).chain(0f64.to_le_bytes()));
    let mut checksum = flate2::Crc::new();
    checksum.update(&file);
    check(&line(), &[file, checksum.sum().to_le_bytes().into()].concat())
}

/// Each cause, with a rejection that must give it.
fn rejections() -> Vec<(&'static str, Result<Verdict, Rejection>)> {
    let tours = |records: &str| on_the_line(&format!("1 0 {records}"), 60.0);
    let whole = file(&format!("1 0 {CUTS} {BOUND} {TOUR}"), 60.0);
    let changed = |place: usize| {
        let mut file = whole.clone();
        file[place] ^= 2;
        check(&line(), &file)
    };
    let within = |memory, is_over: &(dyn Fn() -> bool + Sync)| {
        let mut limits = Limits::default();
        (limits.memory, limits.is_over) = (memory, is_over);
        verify(&line(), Cursor::new(&whole), limits)
    };
    let pair = matrix(&[0., 1., 5., 1., 0., 9., 5., 9., 0.], &[(2, 1)]);
    let one_way = matrix(&[0., 1., 5., 5., 0., 1., 1., 5., 0.], &[(2, 2)]);
    let leg =
        |cell: usize| [0.2, 0.1][usize::from([1, 9].contains(&(cell / 10).abs_diff(cell % 10)))];
    let ring = matrix(&Vec::from_iter((0..100).map(leg)), &[(9, 9)]);
    let vast = Instance::new(
        Costs::Points(Metric::Rounded, vec![[0.0; 3]; 5001]),
        Family::consecutive([(5000, 1)]),
    )
    .unwrap();
    let points = Costs::Points(Metric::Rounded, vec![[0.0; 3]; 20_002]);
    let countless = Instance::new(points, Family::consecutive([(1, 1); 20_001])).unwrap();
    // {0, 1, 2, 3} can hold a tour, and {4, 5} need not be entered.
    let (holder, far, zeros) = ("5 0 4 0 0 0 0", "5 0 2 4 0", "0 0 0 0 0 0  0 0 0");
    let purchases = |records: &str, bound| check(&shop(1), &file(records, bound));
    let offers = [(0, 5.0), (1, 1.0)].map(|(node, price)| Offer { node, stock: 1, price }).into();
    let order = Order::new(vec![OrderLine { pieces: 1, offers }]);
    let far_shop =
        Instance::in_pieces(Costs::Matrix(vec![15.0; 4]), order, Shape::default()).unwrap();
    let (huge, open) = (1u64 << 61, "some tours are not ruled out");
    vec![
        ("it is not a certificate", changed(0)),
        ("its format is of a version that this ftsp does not know", changed(17)),
        ("its checksum shows it damaged or cut short", changed(whole.len() - 10)),
        ("it is cut short", check(&line(), &whole[..25])),
        ("it has another number of families", with_ranks(&[u32::MAX, 0, 1])),
        ("its order is not one of these families", with_ranks(&[2, 1, 1])),
        ("its order is not one of these families", with_ranks(&[2, 0, 2])),
        ("its order is not one of these families", with_ranks(&[2, 0])),
        ("the records break off", check(&line(), &file("1 0 5", 0.0))),
        ("a number is too long", check(&line(), &frame(&[128; 10], 0.0))),
        ("a number is out of its range", tours("5 0 1 6")),
        ("the time limit is reached", within(usize::MAX, &|| true)),
        ("the memory limit is reached", within(1000, &|| false)),
        ("the instance has more than 5,000 nodes", check(&vast, &file("0 2 0 1", 0.0))),
        ("the bound is not a cost", on_the_line("", f64::NAN)),
        ("the bound is not a cost", on_the_line("", -1.0)),
        ("no tree has begun", on_the_line("7", 0.0)),
        ("no tree has begun", on_the_line("8 8", 0.0)),
        ("the instance has no relaxation to pieces", purchases("8", 0.0)),
        ("the relaxation is beyond the limits of an order", check(&countless, &file("8", 0.0))),
        (open, on_the_line("", 60.0)),
        (open, tours(&format!("{CUTS} 3 0 0 3 {}", BOUND.replacen("4 0", "4 1", 1)))),
        (open, tours(&format!("{CUTS} {BOUND} 1 0"))),
        // The ring's ten legs of 0.1 add up to just under 1 in doubles.
        (
            open,
            check(
                &ring,
                &file(
                    &format!(
                        "1 0  4 0 0 1 1012 {} 0 0 0  0 10 0 2 1 3 4 5 6 7 8 9",
                        "102 ".repeat(10)
                    ),
                    1.0,
                ),
            ),
        ),
        (open, check(&pair, &file("0 2 0 2", 10.0))),
        // With its cross-aisle far away, the best walk stays within one segment.
        (
            open,
            check(
                &line(),
                &file(
                    &format!("{} 4 0 900 900 900  0 4 0 1 2 4", FLOOR.replace("15", "500")),
                    80.0,
                ),
            ),
        ),
        ("the tour is not of this instance", check(&line(), &file("0 3 0 1 2", 0.0))),
        (
            "the tour costs less than the bound",
            check(&matrix(&[0., 1., 1., 0.], &[(1, 0)]), &file("0 1 0", 1.0)),
        ),
        ("something follows the last record", check(&line(), &file(&format!("{TOUR} 0"), 0.0))),
        ("a tour of under three nodes has no tree", check(&pair, &file("1 0", 0.0))),
        ("the costs are not symmetric", check(&one_way, &file("1 0", 0.0))),
        ("a tree of tours has no such record", tours("8")),
        ("there is no such case", tours("3 1 0 3")),
        ("an edge's lower node must come first", tours("3 0 1 2 1")),
        ("a node's side may hold a whole tour", tours(&format!("{far} 6 0 0 1"))),
        ("one side may hold a whole tour", tours(&format!("{far} 6 1 0"))),
        ("one side may hold a whole tour", tours(&format!("{holder} 6 1 0"))),
        ("a family can do without its sharers", tours("5 0 1 4  5 0 1 5  6 2 1 1 0 0")),
        ("a shared set may hold a whole tour", tours(&format!("{holder} {far} 6 2 1 1 0 0"))),
        ("the entered set is not within the cut's", tours(&format!("5 0 1 3 {far} 6 3 0 1"))),
        ("an entered set may hold a whole tour", tours(&format!("{holder} 6 3 0 0"))),
        ("the set is not the nodes of one place", tours(&format!("{far} 6 5 0 4"))),
        ("the number of teeth is even", tours(&format!("{far} 6 6 0 0"))),
        ("a tooth's sides overlap", tours(&format!("{far} 6 6 0 1 0 0 4 5"))),
        ("a tooth may hold a whole tour", tours(&format!("{holder} {far} 6 6 0 1 1 0 0 4"))),
        ("a leader is not in its side", tours(&format!("5 0 1 3 {far} 6 6 0 1 1 0 2 4"))),
        (
            "a cut is of another branch",
            tours(&format!("{far} 3 0 2 0  6 3 0 0  4 1 0 0 {zeros} 1 0 1")),
        ),
        (
            "a cut is of another branch",
            tours(&format!("{far} 3 0 2 0  6 4 0 1  4 2 0 0 {zeros} 1 0 1")),
        ),
        (
            "a cut is of another branch",
            tours(&format!("{far} 3 0 3 0  5 0 1 3  6 4 0 1  4 2 0 0 {zeros} 1 0 1")),
        ),
        (
            "the multipliers could overflow",
            tours(&format!("4 0 0 0  {huge} {huge} 0 0 0 0  0 0 2  0")),
        ),
        (
            "the multipliers could overflow",
            tours(&format!("{CUTS} 4 0 0 0 {zeros} 2 0 0 {huge} 1")),
        ),
        ("the unit is too small for the bound", tours(&format!("4 0 0 1 0 {zeros} 0"))),
        ("the unit is too small for the walks", on_the_line(&FLOOR.replace("1022", "0"), 60.0)),
        ("the set does not part its pair", tours(&format!("{far} 6 7 0 4 5"))),
        ("a level below the base has no cuts", purchases("1 0  5 0 0  6 8 0 0 0 0 0", 80.0)),
        (
            "a stock cut's set may hold a whole tour",
            purchases("1 0  5 0 3 0 0 0  6 8 0 0 1 0 0", 80.0),
        ),
        // With all nodes complemented, nothing is left to cover.
        (
            "a stock cut's right-hand side is out of range",
            purchases("1 0  5 0 0  5 0 3 1 0 0  6 8 1 0 2 1999999999 0", 80.0),
        ),
        // The depot's own stock costs 5, and needs no travel.
        (
            "a route of few stops costs less than the bound",
            check(&far_shop, &file("0 2 0 1", 31.0)),
        ),
        (
            "the prizes could overflow",
            check(
                &shop(100_000),
                &file(&format!("2 1022 0 15  0 0 0 0  0 10 20 30  4 0 {} 0", 1u64 << 46), 0.0),
            ),
        ),
        ("a tree of walks has no such record", on_the_line(&format!("{FLOOR} 7"), 60.0)),
    ]
}

#[test]
fn each_fault_is_rejected_for_its_own_cause() {
    for (cause, outcome) in rejections() {
        assert_eq!(outcome.map(drop).map_err(|rejection| rejection.cause), Err(cause.into()));
    }
}

/// The only text in the verifier's code is its causes.
fn causes(path: &Path, found: &mut BTreeSet<String>) {
    if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| causes(&entry.unwrap().path(), found));
    }
    let text = std::fs::read_to_string(path).unwrap();
    let is_code = |line: &&str| {
        !["//", "#["].iter().any(|start| line.trim().starts_with(start)) && !line.contains("b\"")
    };
    found.extend(
        text.lines().filter(is_code).filter_map(|line| line.split('"').nth(1)).map(String::from),
    );
}

#[test]
fn every_check_has_such_a_fault() {
    let mut found = BTreeSet::new();
    causes(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut found);
    assert_eq!(found, rejections().into_iter().map(|(cause, _)| cause.into()).collect());
}

#[test]
fn a_file_that_is_cut_anywhere_or_has_any_bit_changed_is_rejected() {
    let whole = file(&format!("1 0 {CUTS} {BOUND} {TOUR}"), 60.0);
    for bit in 0..8 * whole.len() {
        let mut damaged = whole.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(check(&line(), &damaged).is_err() && check(&line(), &whole[..bit / 8]).is_err());
    }
}

#[test]
fn a_rejection_names_its_record() {
    let rejection = on_the_line(&format!("1 0 {CUTS} 6 6 0 2"), 60.0).unwrap_err();
    assert_eq!(rejection.to_string(), "at record 8: the number of teeth is even");
}
