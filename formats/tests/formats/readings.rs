//! Other forms of each kind of ambiguous file, and files that only look like them.

use ftsp_model::End;

use crate::support::{assert_blames, assert_optimum, chosen, labels, read};
use crate::tables::five;

const ALL_FIVE: f64 = 393.2684;
const ONE_OF_EACH: f64 = 131.6228;

#[test]
fn where_two_columns_could_be_meant_the_user_chooses() {
    for (header, form, reading, cost) in [
        ("x,y,lat,lon", "{x},{y},5{n}.5,9", "distance euclidean", ALL_FIVE),
        ("from_x,from_y,to_x,to_y", "{x},{y},1,{n}", "column x=from_x & column y=from_y", ALL_FIVE),
        ("x,y,X", "{x},{y},{n}", "column x=1", ALL_FIVE),
        ("x,y,family,item", "{x},{y},{f},i{n}", "column family=family", ONE_OF_EACH),
        ("x,y,family,demand,visits", "{x},{y},{f},0,1", "column demand=visits", ONE_OF_EACH),
        ("0,1", "{x}.0,{y}.0", "header 1", ALL_FIVE),
        ("", "{m} {x} {y} 7 0 100 9", "column x=2 & column y=3", ALL_FIVE),
        ("", "P{n},{m},{x},{y},7", "column x=3 & column y=4", ALL_FIVE),
    ] {
        assert_optimum(&chosen(five(header, form), reading), cost);
    }
    let legs = "from,to,km,minutes\nA,B,1,10\nB,A,2,20";
    assert_eq!(chosen(legs, "column cost=minutes").unit.unwrap(), "minutes");
}

#[test]
fn a_synonym_makes_alternatives_only_where_something_else_shows_it() {
    let rows = "Dock,0,0,\nA,3,4,bolts\nB,30,40,bolts";
    for heading in ["sku", "Product", "category", "group", "cluster"] {
        let table = format!("name,x,y,{heading}\n{rows}");
        assert_optimum(&chosen(&table, "column family=none"), 100.0);
        assert_optimum(&chosen(&table, &format!("column family={heading}")), 10.0);
        assert_optimum(&read(table.replace("0,0,\n", "0,0,depot\n")).unwrap(), 10.0);
        assert_optimum(&read(format!("cross-aisles: 0\n{table}")).unwrap(), 14.0);
        let demanded = format!("name,x,y,{heading},demand\n{rows},1");
        assert_optimum(&read(demanded).unwrap(), 10.0);
    }
    assert_optimum(&read(format!("depot: Dock\nbin,x,y,sku\n{rows}")).unwrap(), 10.0);
    let deliveries = "depot: Yard\nname,x,y,product\nYard,0,0,\nA,3,4,milk\nB,30,40,milk";
    assert_optimum(&chosen(deliveries, "column family=none"), 100.0);
    let joined = "name,x,y,family\nDock,0,0,depot\nA,3,4,nuts\nB,30,40,bolts + nuts";
    assert_optimum(&chosen(joined, "column family=family"), 100.0);
}

#[test]
fn a_first_row_in_a_family_is_the_depot_only_where_that_changes_nothing() {
    let table = "name,x,y,family\nA,0,0,f\nB,3,4,g\nC,30,40,g";
    assert_optimum(&read(table).unwrap(), 10.0);
    assert_optimum(&chosen(format!("end: anywhere\n{table}"), "depot A"), 5.0);
    assert_optimum(&chosen(format!("{table}\nD,30,41,f"), "depot none"), 2.0);
}

#[test]
fn orders_for_the_same_things_share_a_route_and_others_are_asked_about() {
    let table = "order,bin,x,y,sku\n,Dock,0,0,depot\n1,A,3,4,bolts\n2,A,3,4,bolts";
    assert_optimum(&read(table).unwrap(), 10.0);
    assert_optimum(&chosen(format!("{table}\n2,B,6,8,nuts"), "column order=none"), 20.0);
}

#[test]
fn rows_may_mark_both_ends() {
    for table in [
        "name,x,y,role\nA,3,4,\nB,6,8,END\nC,0,0,Start",
        "name,x,y,remark\nA,3,4,\nB,6,8,finish\nC,0,0,start",
        "name,x,y,is_start,is_end\nA,3,4,0,0\nB,6,8,0,1\nC,0,0,1,0",
        "name,x,y,family\nA,3,4,f\nB,6,8,end\nC,0,0,start",
        "name,x,y,type\nA,3,4,waypoint\nB,6,8,destination\nC,0,0,origin",
    ] {
        let named = read(table).unwrap();
        assert_eq!(
            (&*labels(&named), named.instance.shape().end),
            ("C A B", End::At(2)),
            "{table}"
        );
    }
    assert_optimum(&chosen("name,x,y\nA,3,4\nEnd,6,8\nStart,0,0", "end End"), 10.0);
    let two_depots = "name,x,y,type\nA,0,0,depot\nB,3,4,stop\nC,6,8,depot";
    assert_optimum(&chosen(two_depots, "depot A & end C"), 10.0);
}

#[test]
fn a_line_like_an_option_is_refused_and_a_title_is_not() {
    let with = |line: &str| read(five(&format!("{line}\nname,x,y"), "P{n},{x},{y}"));
    for line in [
        "vehicles = 2",
        "Max stops: 3",
        "return: no",
        "Avoid: P2",
        "Start location: P3",
        "blocked,6",
        "one way;0;6",
        "end anywhere",
        "costs: road.csv",
        "forklifts: 2",
        "Route end: P3",
        "Return to warehouse: no",
        "ends at P3",
        "capacity: 3 pallets per trip",
        "Route: open",
        "Vehicle count: 3",
        "Trucks: 3",
        "last stop: P3",
    ] {
        assert_blames(&with(line).expect_err(line), 1, "is not an option");
    }
    for line in [
        "Deliveries, week 12",
        "Start: 8:00",
        "End date: 2026-12-01",
        "Warehouse: Hamburg",
        "Acme Ltd: the northern round",
        "# blocked: 6",
        "End of day report",
        "Distance: km",
        "Distance: in metres",
        "Cost centre: 4100",
        "Status: open",
        "Last edited by: Anna Berg",
        "Truck: 12",
        "n=5",
        "From: Anna Berg",
        "https://example.org/data",
        "Distance matrix: Oslo",
    ] {
        assert_optimum(&with(line).expect(line), ALL_FIVE);
    }
}

#[test]
fn a_line_like_an_option_is_refused_though_its_place_is_named_like_a_unit() {
    for line in ["Start location: Yard", "Avoid: M"] {
        let table = format!("{line}\nname,x,y\nA,0,0\nYard,3,4\nM,9,9");
        assert_blames(&read(table).expect_err(line), 1, "is not an option");
    }
}

#[test]
fn degrees_are_never_measured_in_a_plane_unasked() {
    for points in [
        "139.69,35.68\n-0.13,51.51\n-122.42,37.77",
        "-74.0,40.7\n-73.9,40.8\n-73.8,40.6",
        "-9.14,38.72\n37.62,55.76\n2.35,48.85",
    ] {
        assert!(chosen(format!("x,y\n{points}"), "distance great-circle").on_globe);
        assert!(!read(format!("x (m),y (m)\n{points}")).unwrap().on_globe);
    }
    for points in [
        "0,0\n12.345,6.789\n5,8.660",
        "0.123456,0.654321\n0.9,0.1",
        "20,30\n21,31",
        "3.14159,71.2345\n88.8765,2.5432",
    ] {
        assert!(!read(format!("x,y\n{points}")).expect(points).on_globe);
    }
    let minutes = "distance: geo\nlat,lon\n48.85,2.35\n45.76,4.83";
    assert!(chosen(minutes, "distance great-circle").on_globe);
    let swapped = "lat,lon\n139.69,35.68\n135.5,34.69";
    assert_eq!(
        chosen(swapped, "column latitude=lon & column longitude=lat").display.unwrap()[0],
        [139.69, 35.68]
    );
    assert_eq!(read("lat,lon\n0,0\n0,90").unwrap().instance.cost(0, 1).round(), 10_008.0);
}

#[test]
fn thousands_are_read_where_the_other_numbers_show_them() {
    for (x, y) in [("\"1,250.5\"", "0"), ("\"1.250,5\"", "0"), ("1 250.5", "0"), ("1'250.5", "0")] {
        let named = read(format!("name,x,y\nA,0,0\nB,{x},{y}")).unwrap();
        assert_eq!(named.instance.cost(0, 1), 1250.5, "{x}");
    }
    for (table, cost) in [
        ("x;y\n0,5;0\n0,5;1.250", 1250.0),
        ("x\ty\n0.5\t0\n0.5\t1,250", 1250.0),
        ("x;y\n0,000;0,000\n0,000;1,250", 1.25),
        ("x;y\n0;0\n0;1,255", 1.255),
        ("x;y\n0;0\n0;1.250.000", 1_250_000.0),
    ] {
        assert_eq!(read(table).expect(table).instance.cost(0, 1), cost, "{table}");
    }
    assert_eq!(chosen("x,y\n0,840\n0,1.250", "decimal comma").instance.cost(0, 1), 410.0);
}

#[test]
fn a_total_is_no_place_and_a_filling_station_is() {
    let rows = "A,10,0\nB,13,4\nC,13,0\nD,10,4";
    for table in [
        format!("{rows}\nTotal,46,8"),
        format!("{rows}\nGrand Total,,"),
        format!("{rows}\nGesamtsumme,46,8"),
        format!("{rows}\n,46,8"),
        format!("Sum,46,8\n{rows}\nAverage,11.5,2"),
        "A,10,0\nB,13,4\nSubtotal,23,4\nC,13,0\nD,10,4\nSubtotal,23,4\nTOTAL,46,8".into(),
        "A,10,0\nB,13,4\nname,x,y\nC,13,0\nD,10,4".into(),
    ] {
        assert_eq!(labels(&read(format!("name,x,y\n{table}")).expect(&table)), "A B C D");
    }
    assert_eq!(labels(&read(format!("name,x,y\n{rows}\nTotal,12,3")).unwrap()), "A B C D Total");
    assert_blames(
        &read(format!("name,x,y\n{rows}\nTotal,59,12")).unwrap_err(),
        6,
        "may be a total",
    );
    assert_eq!(labels(&read("from,to,km\nA,B,1\nB,A,2\nTotal,,3").unwrap()), "A B");
    assert_eq!(labels(&read(",A,B,Total\nA,0,1,1\nB,2,0,2").unwrap()), "A B");
    assert_eq!(labels(&read(",A,Total\nA,0,1\nTotal,2,0").unwrap()), "A Total");
}

#[test]
fn legs_lead_back_only_where_the_file_shows_it() {
    let ring = "from,to,cost\nA,B,1\nB,C,2\nC,A,3";
    assert_eq!(chosen(ring, "legs two-way").instance.cost(0, 2), 3.0);
    assert_eq!(chosen(ring, "legs one-way").instance.cost(0, 2), f64::INFINITY);
    assert_eq!(chosen(format!("{ring}\nB,A,1"), "legs two-way").instance.cost(0, 2), 3.0);
    assert_eq!(
        chosen(",A,B,C\nA,,1,\nB,,,2\nC,3,,", "legs one-way").instance.cost(0, 2),
        f64::INFINITY
    );
    let marked = read("from,to,length,one-way\nA,B,1,yes\nB,C,2,no\nC,A,3,").unwrap().instance;
    assert_eq!(
        [marked.cost(1, 0), marked.cost(2, 1), marked.cost(0, 2)],
        [f64::INFINITY, 2.0, 3.0]
    );
    assert_blames(
        &read("source,target\n1,2\n2,3\n3,1").unwrap_err(),
        1,
        "no column holds their costs",
    );
}

#[test]
fn a_place_that_only_resembles_a_total_or_an_end_is_a_stop() {
    for (table, names) in [
        (
            "name,lat,lon\nYard,52.52,13.405\nTotal,52.4862,13.4244\nB,52.5412,13.3505",
            "Yard Total B",
        ),
        ("name,x,y\nA,0,0\nB,3,0\nC,0,4\nDim Sum,3,5", "A B C Dim Sum"),
        ("name,x,y\nA,0,0\nB,3,0\nC,0,4\nD,3,4", "A B C D"),
        ("name,x,y,type\nA,0,0,shop\nB,0,5,home\nC,0,9,destination", "A B C"),
        ("name,pos_x,pos_y,start,end\nA,0,0,8,17\nB,3,4,9,12", "A B"),
        ("Building,x,y,Service level\nHall,0,0,1\nMill,3,4,2", "Hall Mill"),
        (r#"[{"name":"A","x":0,"y":0,"status":"open","condition":"good"}]"#, "A"),
    ] {
        let named = read(table).expect(table);
        assert_eq!((&*labels(&named), named.instance.shape().end), (names, End::Start));
    }
    let unlisted = read("name,x,y\nA,1,2\nB,3,4\nC,6,1\nYhteensä,10,7").unwrap_err();
    assert_blames(&unlisted, 5, "may be a total");
    for name in ["Total Tools", ""] {
        let corner = read(format!("name,x,y\nA,0,0\nB,3,0\nC,0,4\n{name},3,4")).unwrap_err();
        assert_blames(&corner, 5, "may be a total");
    }
    assert_eq!(labels(&read(",A,B,Kaikki\nA,0,1,1\nB,2,0,2\nKaikki,2,1,3").unwrap()), "A B");
    assert_optimum(&read("end: 01-02-0003\nbin,x,y\n01-01-0001,0,0\n01-02-0003,0,9").unwrap(), 9.0);
    assert_blames(
        &read("end: 01:02\nbin,x,y\n01:01,0,0\n01:02,0,9").unwrap_err(),
        1,
        "not an option",
    );
}

#[test]
fn what_a_heading_says_of_units_and_directions_is_heeded() {
    let aisles =
        "cross-aisles: 0 2000\nbin,x (meters),y (centimetres)\nDock,0,0\nA,0,1900\nB,3,1900";
    assert_optimum(&read(aisles).unwrap(), 46.0);
    let legs = read("end: anywhere\ndepot: A\ndst_node,src_node,km\nB,A,1\nA,B,9").unwrap();
    assert_optimum(&legs, 1.0);
    assert_optimum(&read(",1.1,1.2,2.1\n1.1,0,14,31\n1.2,14,0,19\n2.1,31,19,0").unwrap(), 64.0);
    assert_optimum(&chosen(",A,B\nA,0,1.250\nB,2.300,0", "decimal comma"), 3550.0);
    let products = "bin,x,y,sku,category\nDock,0,0,,depot\nA,0,5,bolts,tools\nB,0,9,nuts,tools";
    assert_optimum(&read(products).unwrap(), 18.0);
    let trips = "id,lat,lon,dest_lat,dest_lon\nA,1.5,2.5,3.5,4.5\nB,1.5,2.5,5.5,6.5";
    assert_optimum(&chosen(trips, "column longitude=lon & column latitude=lat"), 0.0);
}

#[test]
fn places_far_apart_or_beside_a_failed_geocode_are_not_measured_in_a_plane() {
    let world = "name,wkt\nA,POINT (-0.1278 51.5074)\nB,POINT (-74.006 40.7128)\nC,POINT (-43.1729 -22.9068)";
    assert!(chosen(world, "column lon-lat=wkt").on_globe);
    let africa = "name,x,y\nLagos,3.3792,6.5244\nKano,8.592,12.0022\nMaiduguri,13.151,11.8311";
    assert!(chosen(africa, "distance great-circle").on_globe);
    for points in
        ["13.405,52.52\n13.4244,52.4862\n13.3505,52.5412", "430375,5290500\n430812,5291000"]
    {
        assert!(!chosen(format!("x,y\n{points}\n0,0"), "distance euclidean").on_globe);
    }
}
