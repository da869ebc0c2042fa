//! What a day's plan makes of waves, named bins, shortages and the two baselines.

use ftsp_warehouse::{Answer, Observer, PlanError, PlanSettings};

use crate::support::*;

const FLOOR: &str =
    "bin-pattern: {aisle}-{bay}\naisle-pitch: 3\nbay-pitch: 1\ncross-aisles: 0 10\ndepot: 0 0\n";
const STOCK: &str = "bin,sku,stock\nA-02,bolts,4\nB-08,bolts,9\nC-03,nuts,5\nC-03,glue,1\n";
const PICK: [&str; 4] = ["order", "bin", "sku", "pieces"];

#[test]
fn a_wave_shares_a_route_and_an_order_in_none_has_its_own() {
    let orders = "wave,order,sku,pieces\nW,1,bolts,3\n,2,nuts,1\nW,3,bolts,1\n";
    let day = answer([STOCK, orders, FLOOR], &[]);
    assert_eq!(words(&day["routes"], &["order", "cost"]), ["W 4.0", "2 18.0"]);
    assert_eq!(words(&day["routes"][0]["picks"], &PICK), ["1 A-02 bolts 3", "3 A-02 bolts 1"]);
    let apart = answer([STOCK, orders, FLOOR], &[("column", "wave=none")]);
    assert_eq!(words(&apart["routes"], &["order"]), ["1", "2", "3"]);
}

#[test]
fn a_line_that_names_its_bin_is_picked_there_before_the_others_choose() {
    let orders =
        "order,sku,pieces,bin\n1,bolts,1,B-08\n2,bolts,3,\n2,bolts,3,a-02\n3,nuts,1,A-02\n";
    let day = answer([STOCK, orders, FLOOR], &[]);
    assert_eq!(words(&day["routes"][0]["picks"], &PICK), ["1 B-08 bolts 1"]);
    let mut picks = words(&day["routes"][1]["picks"], &PICK);
    picks.sort();
    assert_eq!(picks, ["2 A-02 bolts 3", "2 B-08 bolts 3"]);
    assert_eq!(words(&day["unfilled"], &["line", "reason"]), ["5 too little is left in the bin"]);
}

#[test]
fn what_cannot_be_filled_is_named_with_its_line_and_the_rest_is_routed() {
    let stock = format!("{STOCK}STAGE,nuts,50\nRETURNS,paint,1\n");
    let orders = "order,sku,pieces,bin\n1,glue,3,\n1,rope,1,\n2,nuts,6,\n2,bolts,1,Z9\n";
    let day = answer([&stock, orders, FLOOR], &[]);
    assert_eq!(words(&day["routes"], &["order", "cost"]), ["1 18.0", "2 18.0"]);
    let unfilled = [
        "2 2 too little stock is left",
        "3 1 the product is unknown to the stock",
        "4 1 the stock that is left is blocked, or not on the floor",
        "5 1 the bin is not on the floor: its code does not fit the `bin-pattern`",
    ];
    assert_eq!(words(&day["unfilled"], &["line", "missing", "reason"]), unfilled);
    assert_eq!(
        words(&day["off_floor"], &["bin", "line", "is_wanted"]),
        ["STAGE 6 true", "RETURNS 7 false"]
    );
}

#[test]
fn a_table_of_bins_alone_serves_lines_that_name_theirs() {
    let bins = "location,x,y\nL1,1,4\nL2,5,4\n";
    let orders = "wave,reference,pieces,location\n9,shoe,6,L1\n9,boot,1,L2\n9,sock,1,\n";
    let day = answer([bins, orders, "cross-aisles: 0 20\naisles: 3\ndepot: 3 0"], &[]);
    assert_eq!(words(&day["routes"], &["order", "cost"]), ["9 8.0"]);
    assert_eq!(words(&day["unfilled"], &["sku"]), ["sock"]);
}

#[test]
fn the_baselines_walk_the_same_bins_in_s_shape_and_by_name() {
    let costs = |bins: &[&str], floor: &str| {
        let stock = String::from_iter(bins.iter().map(|bin| format!("{bin},{bin},1\n")));
        let orders = String::from_iter(bins.iter().map(|bin| format!("1,{bin}\n")));
        let day = answer(
            [&format!("bin,sku,stock\n{stock}"), &format!("order,sku\n{orders}"), floor],
            &[],
        );
        words(&day["routes"], &["cost", "s_shape", "by_name"]).concat()
    };
    // With an odd number of aisles, the last is left as it was entered.
    assert_eq!(costs(&["A-1", "B-1", "C-1"], FLOOR), "18.0 34.0 18.0");
    assert_eq!(costs(&["A-9", "B-1", "C-9", "D-1"], FLOOR), "42.0 58.0 58.0");
    let two_blocks = FLOOR.replace("0 10", "0 10 20");
    assert_eq!(costs(&["A-11", "B-11", "C-1"], &two_blocks), "36.0 52.0 36.0");
}

#[test]
fn a_route_that_is_not_proved_says_so_and_is_the_same_every_time() {
    let lots =
        (0..300).map(|lot| format!("{}-{},p{},1\n", 1 + lot * 7 % 20, 1 + lot * 13 % 41, lot % 60));
    let stock = format!("bin,sku,stock\n{}", String::from_iter(lots));
    let orders =
        format!("order,sku\n{}", String::from_iter((0..60).map(|sku| format!("1,p{sku}\n"))));
    let floor = "bin-pattern: {aisle}-{bay}\nbay-pitch: 1\naisles: 0 to 57 by 3\ncross-aisles: 0 42\none-way-up: odd\ndepot: 0 0";
    let (day, mut settings) =
        (read([&stock, &orders, floor], &[]).unwrap(), PlanSettings::default());
    settings.effort = 0.001;
    let [one, other] = [(); 2].map(|()| {
        serde_json::to_value(Answer::new(&ftsp_warehouse::plan(&day, settings, &()).unwrap()))
            .unwrap()
    });
    assert_eq!(one["routes"][0]["status"], "feasible");
    assert_eq!(one, other);
}

#[test]
fn an_observer_can_stop_the_planning() {
    struct Impatient;
    impl Observer for Impatient {
        fn should_stop(&self) -> bool {
            true
        }
    }
    let day = read([STOCK, "order,sku\n1,bolts\n2,nuts\n", FLOOR], &[]).unwrap();
    assert!(matches!(
        ftsp_warehouse::plan(&day, PlanSettings::default(), &Impatient),
        Err(PlanError::Stopped)
    ));
}
