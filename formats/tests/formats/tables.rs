//! Tables as people and their programs write them.

use ftsp_model::{End, NamedInstance};

use crate::people::text;
use crate::support::{
    FOUR, WAREHOUSE, assert_blames, assert_edits_refused, assert_optimum, cheapest, chosen, edit,
    labels, read, read_beside,
};

/// A tour of all five costs 393.2684, and one of `a` and `b` 131.6228.
const FIVE: [(i32, i32, &str); 5] =
    [(0, 0, "depot"), (30, 40, "a"), (65, 80, "a"), (120, -40, "b"), (0, 50, "b")];

/// The five places under a header, in rows of a form such as `P{n},{x},{y},{f}`.
pub fn five(header: &str, form: &str) -> String {
    let row = |(n, (x, y, family)): (usize, &(i32, i32, &str))| {
        let numbers = [("{n}", n as i32), ("{m}", n as i32 + 1), ("{x}", *x), ("{y}", *y)];
        let row = form.replace("{f}", family);
        numbers.iter().fold(row, |row, (key, value)| row.replace(key, &value.to_string()))
    };
    let rows: Vec<_> = FIVE.iter().enumerate().map(row).collect();
    format!("{header}\n{}\n", rows.join("\n"))
}

/// Reads each table, and lists all that do not have these names and this optimum.
#[track_caller]
fn assert_tables(cases: &[(&str, &str, &str)], optimum: f64) {
    let outcome = |named: NamedInstance| (labels(&named), cheapest(&named).unwrap().cost());
    let failures = Vec::from_iter(cases.iter().filter_map(|&(header, form, names)| {
        let found = read(five(header, form)).map(outcome);
        let is_right =
            found.as_ref().is_ok_and(|it| it.0 == names && (it.1 - optimum).abs() < 5e-5);
        (!is_right).then(|| format!("{header:?} {form:?}: {found:?}"))
    }));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn only_the_places_are_required() {
    let (named, from_0, from_1) = ("P0 P1 P2 P3 P4", "0 1 2 3 4", "1 2 3 4 5");
    let cases = [
        ("x,y", "{x},{y}", from_1),
        ("name,x,y\n,m,m", "P{n},{x},{y}", named),
        ("name,x,y\n,-,-", "P{n},{x},{y}", named),
        ("name;x;y\n[-];[km];[km]", "P{n};{x};{y}", named),
        (
            "Pick list: Monday\nExported: 2026-12-01 08:00\nOrder,1001\nname,x,y",
            "P{n},{x},{y}",
            named,
        ),
        ("name,x,y,category", "P{n},{x},{y},c{n}", named),
        ("order,name,x,y,floor,z", "{m},P{n},{x},{y},2,0", named),
        ("name,x,y,demand,stock", "P{n},{x},{y},{m},{n}", named),
        ("Y;X", "{y},0;{x},0", from_1),
        ("# x,y", "{x}.0e+00,{y}", from_1),
        ("# x y", "{x}.000000e+00 {y}", from_1),
        (",x,y", "{n},{x},{y}", from_0),
        ("Unnamed: 0,x,y", "{n},{x},{y}", from_0),
        ("\"x\" \"y\"", "\"{m}\" {x} {y}", from_1),
        ("\"name\" \"x\" \"y\"", "\"{m}\" \"P{n}\" {x} {y}", named),
        ("    x   y", "P{n}  {x} {y}", named),
        ("id x y", "{n} {x} {y}", from_0),
        ("# id x y", "{n}.000e+00 {x} {y}", from_0),
        ("city x y", "San P{n} {x} {y}", "San P0 San P1 San P2 San P3 San P4"),
        ("CUST NO.\tXCOORD.\tYCOORD.\tDEMAND", "{n}\t{x}\t{y}\t1{n}", from_0),
        ("CityId,posX,posY", "{n},{x},{y}", from_0),
        ("Hospital,Easting,Northing", "P{n},{x},{y}", named),
        ("| stop | x_m | y_m |\n|---|---|---|", "| P{n} | {x} | {y} |", named),
        ("\"Stop\nname\",\"x\n(m)\",y", "P{n},{x},{y}", named),
        ("name,position", "P{n},\"({x}, {y})\"", named),
        ("name,WKT", "P{n},POINT ({x} {y})", named),
        ("name,x,y,type", "P{n},{x},{y},{f}", named),
        ("name,x,y,family", "P{n},{x},{y},", named),
        ("name,x,y,items", "P{n},{x},{y},2", named),
        ("", "{x} {y}", from_1),
        ("5", "{x}.0, {y}", from_1),
        (",0,1", "{n},{x},{y}", from_0),
        ("\"V1\",\"V2\"", "{x},{y}", from_1),
        ("", "{n}\t{x}\t{y}", from_0),
        ("Our five places", "P{n};{x},0;{y}", named),
        ("", "{x},{y},P{n}", named),
        ("", "P{n} {x} {y}", named),
        ("Customer locations", "{m} {x} {y}", from_1),
    ];
    assert_tables(&cases, 393.2684);
    assert_optimum(&read("[[0, 0], [3, 0],\n [3, 4]]").unwrap(), 12.0);
    assert_optimum(&read("0 0 0\n1 3 0\n2 3 4").unwrap(), 12.0);
    assert_optimum(&read("Old Town 0 0\nPort 3 0\nNew Town East 3 4").unwrap(), 12.0);
}

#[test]
fn families_go_by_many_headings_and_a_quantity_is_never_a_demand() {
    let cases = [
        ("bin,x,y,sku,qty", "P{n},{x},{y},{f},2"),
        ("Storage Bin;X;Y;Material No.;Quantity;Stock", "P{n};{x};{y};{f};5;{m}0"),
        ("location_id,x_coord,y_coord,product_id,on_hand_qty", "P{n},{x},{y},{f},2{n}"),
        ("node,x,y,cluster", "P{n},{x},{y},{f}"),
        ("name,location,x,y,item", "Item {f},P{n},{x},{y},{f}"),
        ("name,x,y,family,demand", "P{n},{x},{y},{f},#N/A"),
        ("name,x,y,category,sku", "P{n},{x},{y},tools,{f}"),
        ("name,x,y,sku,product", "P{n},{x},{y},{f},{f}"),
        ("name,x,y,family,group", "P{n},{x},{y},{f},g{n}"),
        ("", "P{n},{x},{y},{f},1"),
    ];
    assert_tables(&cases.map(|(header, form)| (header, form, "P0 P1 P2 P3 P4")), 131.6228);
    let pieces = edit(&text("table-sku-qty.csv"), "Qty", "demand").replace("a,1", "a,2");
    assert_edits_refused(&pieces, &[("a,2", "a,12", 3, "counts the places to visit")]);
}

#[test]
fn degrees_are_read_as_maps_print_them() {
    let tables = [
        "Latitude,Longitude\n-33.5,151.25\n10.75,-20.5",
        "stop_lon;stop_lat\n151,250;-33,500\n-20,500;10,750",
        "lat,lng\n33.5° S,151.25°E\nN 10.75,20.5 W",
        "lat,lon\n33°30'S,151°15′0″E\n10° 45' N,-20°30'",
        "\"Lat, Long\"\n\"-33.5,151.25\"\n\"10.75,-20.5\"",
        "name,lng/lat\nA,\"[151.25, -33.5]\"\nB,-20.5;10.75",
        "name;GPS\nA;33°30'S 151°15'E\nB;10.75° N, 20.5° W",
        "distance: great-circle\nname,geometry\nA,POINT (151.25 -33.5)\nB,POINT(-20.5 10.75)",
        "column: lon-lat=where\nname,where\nA,151.25 -33.5\nB,-20.5 10.75",
        "distance: great-circle\nA,-33.5,151.25\nB,10.75,-20.5",
    ];
    for table in &tables {
        let named = read(table).unwrap_or_else(|error| panic!("{table}\n{error}"));
        assert_eq!(named.display.unwrap(), [[151.25, -33.5], [-20.5, 10.75]], "{table}");
        assert!(named.on_globe, "{table}");
    }
    assert_edits_refused(tables[2], &[("33.5° S,151.25°E", "15.25°E,33.5° S", 2, "swapped")]);
}

#[test]
fn the_depot_is_marked_or_named_or_the_first_row() {
    let cases = [
        ("depot: b\nname,x,y\nA,0,0\nB,3,4", "B A"),
        ("Start,B,\nname,x,y\nA,0,0\nB,3,4", "B A"),
        ("name,x,y\nA,0,0\nDepot,3,4", "Depot A"),
        ("id,type,x,y\n7,customer,0,0\n9,Depot,3,4", "9 7"),
        ("id,x,y,is_depot\n7,0,0,FALSE\n9,3,4,TRUE", "9 7"),
        ("bin,x,y,sku\nA,0,0,bolts\nDock,3,4,NA", "Dock A"),
        ("bin,x,y,sku\nDock,3,4,\nA,0,0,bolts", "Dock A"),
    ];
    for (table, order) in cases {
        let named = read(table).unwrap();
        assert_eq!(labels(&named), order, "{table}");
        assert_optimum(&named, 10.0);
    }
    // What the first row holds is picked where the route starts.
    assert_optimum(&chosen("x,y,family\n0,0,a\n90,0,a\n3,4,b", "depot 1"), 10.0);
}

#[test]
fn lines_above_the_header_shape_the_route() {
    let rows = "name,x,y,family\nDock,0,0,depot\nA,3,4,a\nB,6,8,b\nC,9,12,b";
    let with = |lines: &str| read(format!("{lines}\n{rows}")).unwrap();
    assert_optimum(&with("end: anywhere"), 10.0);
    assert_optimum(&with("End,c,,"), 15.0);
    assert_optimum(&with("end: Dock"), 20.0);
    let to_exit = read(format!("end: Exit\n{rows}\nExit,12,16,")).unwrap();
    assert_eq!(to_exit.instance.shape().end, End::At(4));
    assert_optimum(&to_exit, 20.0);
    let no_depot = edit(rows, "Dock,0,0,depot\n", "");
    assert_optimum(&read(format!("depot: none\n{no_depot}")).unwrap(), 10.0);
    assert_optimum(&read(format!("depot,none\nend,anywhere\n{no_depot}")).unwrap(), 5.0);
    assert_optimum(&read("end: 3\n0 0\n3 4\n6 8\n9 12").unwrap(), 20.0);
    assert_edits_refused(
        rows,
        &[
            ("name", "end: Dokc\nname", 1, "no place is named `Dokc`"),
            ("name", "depot: none\nname", 1, "but `Dock` on line 3"),
            ("name", "depot: A\nname", 1, "but `Dock` on line 3"),
            ("name", "ends: anywhere\nname", 1, "is not an option"),
            ("name", "end: A\nend: B\nname", 2, "not two"),
        ],
    );
}

#[test]
fn the_published_formats_heed_an_end_and_a_matrix_beside_a_table_refuses_it() {
    let with_end = |text: &str| format!("end: anywhere\n{text}");
    for text in [FOUR, &text("tsplib-geom.tsp")] {
        assert_eq!(read(with_end(text)).unwrap().instance.shape().end, End::Anywhere);
        assert_blames(&read(format!("one-way: 1 2\n{text}")).unwrap_err(), 1, "not an option");
    }
    let beside = read_beside("name\nA\nB", with_end("0 1\n2 0"));
    assert_blames(&beside.unwrap_err(), 1, "belongs above the table");
}

#[test]
fn cross_aisles_are_listed_in_any_way() {
    let aisles = text("aisles.csv");
    let clean = read(&aisles).unwrap().instance.content_hash();
    for line in [
        "Cross aisles,0,20,,",
        "cross_aisles = 20, 0",
        "cross-aisles: 0,20",
        "cross-aisles;0;20,0",
        "cross-aisles: [0, 20]",
    ] {
        let named = read(edit(&aisles, "cross-aisles: 0 20", line)).unwrap();
        assert_eq!(named.instance.content_hash(), clean, "{line}");
    }
    let (one, semicolons) = (edit(&aisles, "0 20", "2.5"), edit(&aisles, "0 20", "2,5"));
    let semicolons = semicolons.replace(',', ";").replace("2;5", "2,5");
    assert_eq!(chosen(semicolons, "decimal comma").instance, read(one).unwrap().instance);
    let lacking = read(edit(&aisles, "cross-aisles: 0 20\n", "")).unwrap_err();
    assert_blames(&lacking, None, "aisles need `cross-aisles`");
    assert_edits_refused(
        &aisles,
        &[
            ("0 20", "", 2, "needs a value"),
            ("0 20", "0 back", 2, "expected a number"),
            (": aisles", ": manhattan", 2, "needs `distance: aisles`"),
        ],
    );
}

#[test]
fn rows_with_one_name_are_one_place_and_keep_their_own_columns() {
    let list = "line,bin,x (m),y (m),sku,qty\n1,Dock,0,0,depot,\n2,A1,3,4,bolts,5\n3,a1,3,4,nuts,7\n4,A1,3,4,nuts,1";
    let named = read(list).unwrap();
    assert_eq!((labels(&named).as_str(), named.unit.as_deref()), ("Dock A1", Some("m")));
    assert_eq!(named.columns.headings, ["line", "qty"]);
    let row = &named.columns.rows[2];
    assert_eq!((row.node, row.family, row.cells.join(" ").as_str()), (1, Some(1), "3 7"));
    assert_edits_refused(list, &[("a1,3", "a1,4", 4, "at other coordinates")]);

    let listed =
        read("bin,x,y,products\nDock,0,0,depot\nA1,3,4,\"bolts, nuts\"\nB1,1,0,nuts").unwrap();
    assert_optimum(&listed, 10.0);

    let towns = read("city,x,y\nAvon,0,0\nSalem,3,4\nSalem,6,8\nAvon,0,0").unwrap();
    assert_eq!(labels(&towns), "Avon Salem Salem (line 4)");
    assert_eq!(cheapest(&towns).unwrap().cost(), 20.0);
}

#[test]
fn what_cannot_be_told_apart_is_refused() {
    let cases = [
        ("name,x,y\n\"A,0,0\n\"B,3,4\nC,6,8", 2, "never closed"),
        ("x,y\n1,5,2\n2,5,3\n3,5,4", 2, "3 cells but the table has 2"),
        ("name,x,y\nA,0,0\nB,NA,NA", 3, "expected a number"),
        ("name,x,y", 1, "no rows"),
        ("bin,aisle,bay\nA,1,2\nB,2,7", 1, "heading of coordinates"),
        ("foo,bar\n1,2\n2,7\n5,5", 1, "none of `foo`, `bar`"),
        ("4\n0 0\n3 4\n6 8", 1, "counts 4 places, but 3"),
        ("0,12,30,25\n14,0,9,21\n33,8,0,11", 1, "with no header"),
        ("name,x,y,family\nDock,0,0,depot\nA,3,4,a\nB,6,8,NA", 4, "`family` cell is empty"),
    ];
    for (table, line, cause) in cases {
        assert_blames(&read(table).expect_err(table), line, cause);
    }
}

/// Two hashes as version 0.1.0 gave them.
const WAREHOUSE_HASH: &str = "5b715dcf65671d6bba100ef582211a0c13b9c08dcee29d90dc0a2e6b53429423";
const LINE_HASH: &str = "cddb71b49d4c6a0a3b6d1e95ef7a80a21d3030387a1fa8adcc744680072cce6d";

#[test]
fn a_table_in_the_manuals_own_headings_keeps_its_hash_whatever_else_it_holds() {
    let with_column = |heading: &str, cell: &str| {
        let (header, rows) = WAREHOUSE.split_once('\n').unwrap();
        format!(
            "{heading},{header}\n{}",
            rows.lines().map(|row| format!("{cell},{row}\n")).collect::<String>()
        )
    };
    let mut tables = vec![
        WAREHOUSE.to_owned(),
        WAREHOUSE.replace("paint", "NA"),
        WAREHOUSE.replace("name", "location"),
    ];
    for (heading, cell) in [
        ("id,bin", "1,A"),
        ("group,qty", "a,9"),
        ("stop_lat,stop_lon", "5,7"),
        ("is_depot,type", "1,depot"),
        ("from,to", "8,9"),
        ("gps", "4.5 6.5"),
    ] {
        tables.push(with_column(heading, cell));
    }
    for title in [
        "x, y",
        "# id, city, sku, lat, lon, qty",
        "Depot: Hamburg",
        "Start: 8:00",
        "Notes: none",
        "# name, family, demand",
    ] {
        tables.push(format!("{title}\n{WAREHOUSE}"));
    }
    for table in tables {
        let named = read(&table).unwrap_or_else(|error| panic!("{table}{error}"));
        assert_eq!(named.instance.content_hash().as_str(), WAREHOUSE_HASH, "{table}");
    }
    let line = read_beside(
        "name,family,demand\n1,depot\n2,f,2\n3,f\n4,f",
        "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0",
    )
    .unwrap();
    assert_eq!(line.instance.content_hash().as_str(), LINE_HASH);
}
