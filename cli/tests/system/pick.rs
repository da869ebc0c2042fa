//! `ftsp pick`, and floors in the other commands.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

const A4: [f64; 2] = [8.27, 11.69];
const LETTER: [f64; 2] = [8.5, 11.0];

/// A sandbox with the manual's three files.
fn with_the_manuals_day() -> Sandbox {
    let sandbox = Sandbox::empty();
    for name in ["stock.csv", "orders.csv", "floor.txt"] {
        sandbox.write(name, std::fs::read(repository(&format!("docs/day/{name}"))).unwrap());
    }
    sandbox
}

fn pick(sandbox: &Sandbox, more: &[&str]) -> Command {
    let mut command = sandbox.ftsp(&["pick", "--orders", "orders.csv", "--floor", "floor.txt"]);
    command.args(more).args(["--stock", "stock.csv"].iter().filter(|_| !more.contains(&"--stock")));
    command
}

fn open(sandbox: &Sandbox, file: &str) -> Browser {
    let mut browser = Browser::new();
    browser.open(&format!("file://{}", sandbox.path(file).display()));
    browser
}

#[test]
fn the_manuals_files_give_what_it_shows_and_a_page_that_prints_a_route_to_a_sheet() {
    let (sandbox, manual) =
        (with_the_manuals_day(), std::fs::read_to_string(repository("docs/picking.md")).unwrap());
    assert_has(&manual, &pick(&sandbox, &["--out", "today"]).ok());
    assert_has(&manual, &sandbox.read("today/routes/1001.csv"));
    assert_has(&manual, &sandbox.read("floor.txt"));
    assert_eq!(sandbox.read("today/picks.csv").lines().count(), 15);
    assert_has(&sandbox.read("today/stock-left.csv"), "bin,sku,stock\nA-03-1,bolts,10\n");

    let mut browser = open(&sandbox, "today/index.html");
    browser.assert_sound();
    assert_has(&browser.texts("#proof")[0], "3 of 3 routes proved shortest");
    assert_has(&browser.texts("#proof")[0], "given the stock that was left");
    assert_eq!(browser.texts("#s-shape, #by-name").len(), 2);
    assert_eq!(browser.texts("#r1 svg text"), browser.texts("#r1 td:first-child"));
    // Each point of the route lies on a walkway.
    let follows = "{ const [way, lanes] = ['#r1 .way', '.lanes'].map(it => document.querySelector(it));
                     [...Array(200).keys()].every(at => lanes.isPointInStroke(way.getPointAtLength(way.getTotalLength() * at / 200))) }";
    assert_eq!(browser.value(follows), true);
    assert_eq!([A4, LETTER].map(|paper| browser.printed_sheets(paper)), [4; 2]);
}

#[test]
fn a_long_wave_still_fits_its_sheet_and_the_users_text_stays_text() {
    let sandbox = with_the_manuals_day();
    let sku = |line: usize| {
        if line == 0 { "=1+<script>alert(1)</script>".into() } else { format!("P{line:05}") }
    };
    let lot = |line| format!("{}-{:02}-1,{},9\n", 1 + line % 12, 1 + line % 13, sku(line));
    sandbox.write("stock.csv", format!("bin,sku,stock\n{}", String::from_iter((0..150).map(lot))));
    let waves = [("../<b>", 20), ("W2", 48), ("W3", 150)];
    let lines = waves.iter().flat_map(|&(wave, count)| {
        (0..count).map(move |it| format!("{wave},{},{}\n", it % 7, sku(it)))
    });
    sandbox.write("orders.csv", format!("wave,order,sku\n{}", String::from_iter(lines)));
    pick(&sandbox, &["--out", "today"]).ok();
    assert_has(&sandbox.read("today/routes/____b_.csv"), ",'=1+<script>");
    let mut browser = open(&sandbox, "today/index.html");
    browser.assert_sound();
    assert_eq!(browser.texts("script, nav b"), [""; 0]);
    assert_eq!(browser.texts("nav a"), waves.map(|wave| wave.0));
    assert_eq!([A4, LETTER].map(|paper| browser.printed_sheets(paper)), [4; 2]);
}

#[test]
fn what_is_not_filled_exits_with_1_after_the_rest_is_saved_and_bad_input_with_2() {
    let sandbox = with_the_manuals_day();
    sandbox.write("orders.csv", "order,sku,pieces\n1,rope,9\n2,string,1\n");
    let (json, message) = pick(&sandbox, &["--out", "today", "--json"]).exits(1);
    assert_has(
        &message,
        "orders.csv, line 3: order `2` lacks 1 of 1 × `string`: the product is unknown",
    );
    assert_has(&message, "error: 2 lines cannot be filled. The rest is routed");
    let route = &serde_json::from_str::<Value>(&json).unwrap()["routes"][0];
    assert_eq!(
        format!("{} {} {}", route["order"], route["cost"], route["status"]),
        r#""1" 32.0 "optimal""#
    );
    assert_eq!(route["picks"][0]["pieces"], 8);
    assert_has(&sandbox.read("today/unfilled.csv"), "1,rope,,9,1,too little stock is left,2\n");
    assert_eq!(
        open(&sandbox, "today/index.html").texts("#unfilled td:nth-child(3)"),
        ["rope", "string"]
    );
    for arguments in
        [["--threads", "0"], ["--effort", "0"], ["--out", "orders.csv/x"], ["--blocked", "A"]]
    {
        pick(&sandbox, &arguments).refused();
    }
}

#[test]
fn a_plan_replaces_the_earlier_one_but_never_an_input_or_a_file_of_the_users() {
    let sandbox = with_the_manuals_day();
    pick(&sandbox, &["--out", "today"]).ok();
    sandbox.write("orders.csv", "order,sku,pieces\n2001,bolts,10\n");
    let left = ["--stock", "today/stock-left.csv", "--out"];
    assert_has(&pick(&sandbox, &left).arg("today").refused(), "stock-left.csv: it is an input");
    pick(&sandbox, &left).arg("tomorrow").ok();
    assert_has(&sandbox.read("tomorrow/stock-left.csv"), "A-03-1,bolts,0\n");
    pick(&sandbox, &["--out", "today"]).ok();
    assert_eq!(sandbox.path("today/routes").read_dir().unwrap().count(), 1);
    sandbox.write("today/picks.csv", "mine");
    assert_has(&pick(&sandbox, &["--out", "today"]).refused(), "picks.csv");
    assert_eq!(sandbox.read("today/picks.csv"), "mine");
}

#[test]
fn solve_and_campaigns_take_a_floor_and_their_pictures_follow_its_walkways() {
    let sandbox = Sandbox::empty();
    let walkways = "from,to,length (m),one-way,x1,y1,x2,y2\ndepot,J,10,,0,0,10,0\nJ,A,4,yes,,,,\nA,K,6,yes,,,10,10\n\
                    K,B,10,yes,,,0,10\nB,depot,10,yes,,,,\n";
    sandbox.write("hall.csv", walkways);
    sandbox.write("order.csv", "bin,sku\nA,bolts\nB,nuts\n");
    let answer = sandbox
        .ftsp(&[
            "solve",
            "order.csv",
            "--floor",
            "hall.csv",
            "--plot",
            "a.svg",
            "--proof",
            "a.proof",
        ])
        .ok();
    assert_has(&answer, "depot > A > B");
    assert_has(
        &sandbox.ftsp(&["verify", "order.csv", "a.proof", "--floor", "hall.csv"]).ok(),
        "40",
    );
    assert_has(
        &sandbox
            .ftsp(&["solve", "order.csv", "--floor", "hall.csv", "--out", "hall.csv"])
            .refused(),
        "own file",
    );
    sandbox.write(
        "c.toml",
        campaign("c", "order.csv", "method = 'pbc'") + "[read]\nfloor = 'hall.csv'\n",
    );
    sandbox.ftsp(&["run", "c.toml"]).ok();
    sandbox.ftsp(&["best", "order", "--out", "b.svg"]).ok();
    for picture in ["a.svg", "b.svg"] {
        let length = "{ const route = document.querySelector('.route'); Math.round(route.getTotalLength() / route.getBBox().width * 100) }";
        assert_eq!(open(&sandbox, picture).value(length), 400, "{picture}");
    }
}
