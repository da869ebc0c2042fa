//! A day's files as warehouses export them, and those that have two readings or none.

use crate::support::*;

const STOCK: &str = "bin,sku,stock,x,y\nA1,bolts,4,0,2\nB1,bolts,9,3,8\nC1,nuts,5,6,3\n";
const ORDERS: &str = "order,sku,pieces\n1,bolts,3\n1,nuts,1\n2,bolts,3\n";
const FLOOR: &str = "cross-aisles: 0 10\ndepot: 0 0\n";

fn costs(texts: [&str; 3], options: &[(&str, &str)]) -> String {
    words(&answer(texts, options)["routes"], &["cost"]).join(" ")
}

#[test]
fn exports_give_the_result_of_the_clean_files() {
    assert_eq!(costs([STOCK, ORDERS, FLOOR], &[]), "22.0 22.0");
    for stock in [
        "Stock on Monday\n\nItem No.;Name;Storage Bin;Storage Location;Qty;X (m);Y (m)\nBOLTS;Bolt;A1;W;4;0,0;2\nBolts;Bolt;B1;W;9 pcs;3,0;8\n\nnuts;Nut;C1;W;5;6,0;3\n;;D1;W;;9,0;1\n",
        "bin,sku,qty,stock value,inventory date,x,y\nA1,bolts,4,500,2026-01-05,0,2\nB1,bolts,9,500,,3,8\nC1,nuts,5,500,,6,3\n",
        "location\tproduct\ton hand\tallocated\tx\ty\r\nA1\tbolts\t3\t0\t0\t2\r\nA1\tbolts\t1\t0\t0\t2\r\nB1\tbolts\t9\t0\t3\t8\r\nC1\tnuts\t5\t0\t6\t3\r\nTotal\t\t18\t\t\t\r\n",
    ] {
        assert_eq!(costs([stock, ORDERS, FLOOR], &[]), "22.0 22.0");
    }
    for orders in [
        "Sales Order No,Order Date,Material,Order Qty\n1.0,2026-01-05,bolts,3.0\n2,2026-01-05,bolts,3\n1,2026-01-05,NUTS,1\n",
        "Sales Document,Product,Demand,From Bin\n1,bolts,3,A1\n1,nuts,1,\n2,bolts,3,\n",
        "\u{feff}Orders\nORDER|SKU|QUANTITY\n1|bolts|2\n1|bolts|1\n1|nuts|1\n1|glue|0\n2|bolts|3\n",
    ] {
        assert_eq!(costs([STOCK, orders, FLOOR], &[]), "22.0 22.0");
    }
    for floor in [
        "Hall 2\n\n# The data name no depot, so it is at the first bin.\nCross Aisles: 0, 10\nStart: 0 0\n",
        "cross_aisles = [0, 10]\ndepot = \"0 0\"\n",
        "cross-aisles;0;10\nname;x;y\ndepot;0;0\n",
    ] {
        assert_eq!(costs([STOCK, ORDERS, floor], &[]), "22.0 22.0", "{floor}");
    }
    assert_eq!(costs([&format!("{FLOOR}{STOCK}"), ORDERS, ""], &[]), "22.0 22.0");
    assert_eq!(
        costs([STOCK, ORDERS, ""], &[("cross-aisles", "0 10"), ("depot", "0 0")]),
        "22.0 22.0"
    );
    let bins = format!("{FLOOR}bin,x,y\nA1,0,2\nB1,3,8\nC1,6,3\n");
    assert_eq!(
        costs(["bin,sku,stock\nA1,bolts,4\nB1,bolts,9\nC1,nuts,5\n", ORDERS, &bins], &[]),
        "22.0 22.0"
    );
}

#[test]
fn a_file_with_two_readings_is_refused_with_the_options_for_that_file() {
    let orders = "order,item,material,pieces\n1,10,bolts,3\n";
    assert_has(&refusal([STOCK, orders, FLOOR], &[]), "--column 'orders:sku=material'");
    for column in ["orders:sku=material", "sku=material"] {
        assert_eq!(costs([STOCK, orders, FLOOR], &[("column", column)]), "4.0");
    }
    for (orders, cause) in [
        ("order,sku,batch\n1,bolts,b1\n2,nuts,b1\n", "the same `batch` may share a route"),
        ("customer,sku\nAnn,bolts\nBo,nuts\n", "the same `customer` may share a route"),
        (
            "order,wave,cart,sku\n1,w,c1,bolts\n2,w,c2,nuts\n",
            "`wave`, `cart` could each be the wave",
        ),
        ("order,sku,n\n1,bolts,2\n", "no column is headed `pieces`"),
        ("order,sku,quantity remaining\n1,bolts,2\n", "no column is headed `pieces`"),
        ("order,sku,qty,demand\n1,bolts,2,3\n", "`qty`, `demand` could each be the pieces"),
        (
            "reference,product\nS1,bolts\nS1,nuts\nS2,nuts\n",
            "the same `reference` may share a route",
        ),
    ] {
        assert_has(&refusal([STOCK, orders, FLOOR], &[]), cause);
    }
    let walkways = "from,to,length\ndepot,A1,1\nA1,depot,1\nA1,C1,2\n";
    assert_has(
        &refusal([STOCK, ORDERS, walkways], &[]),
        "/floor.txt, line 1: some walkways are listed in both",
    );
    assert_eq!(costs([STOCK, ORDERS, walkways], &[("legs", "two-way")]), "6.0 2.0");
}

#[test]
fn the_faces_of_racks_are_not_taken_for_aisles() {
    let faces = [0.0, 1.5, 4.0, 5.5, 8.0, 9.5];
    let bins = (0..60).map(|bin| (bin, faces[bin % 6], 1 + bin / 6));
    let stock =
        String::from_iter(bins.clone().map(|(bin, x, y)| format!("b{bin},p{bin},1,{x},{y}\n")));
    let (stock, orders) = (format!("bin,sku,stock,x,y\n{stock}"), "order,sku\n1,p24\n1,p25\n");
    let floor = "cross-aisles: 0 11\ndepot: 0.75 0";
    assert_has(&refusal([&stock, orders, floor], &[]), "Give `--aisles '0.75 4.75 8.75'`");
    assert_eq!(costs([&stock, orders, floor], &[("aisles", "0.75 4.75 8.75")]), "10.0");
    assert_eq!(costs([&stock, orders, floor], &[("aisles", "each")]), "23.0");

    let labelled = "bin,sku,aisle,x,y\nL,p24,A,0,5\nR,p25,A,1.5,5\n";
    assert_has(&refusal([labelled, orders, floor], &[]), "Give `--aisles 0.75`");
    let turned = "bin,sku,aisle,x,y\na,p24,A,1,0\nb,p25,A,2,0\nc,p26,A,3,0\n";
    assert_has(&refusal([turned, orders, floor], &[]), "`--aisles-along x`");
}

#[test]
fn codes_may_count_racks_and_number_their_bays_like_houses() {
    let floor = "bin-pattern: W{rack:2}{odd-even-bay:2}{any}\naisle-pitch: 3\nbay-pitch: 1.2\ncross-aisles: 0 60\ndepot: 0 0";
    let day = answer(
        ["bin,sku\nw0305a,bolts\nW0406B,nuts\n", "order,sku\n1,bolts\n1,nuts\n", floor],
        &[],
    );
    assert_eq!(day["cost"], 13.2);
}

#[test]
fn a_line_above_the_stock_adds_to_the_floors_file_and_a_stray_code_is_no_distant_aisle() {
    let stock = format!("aisles: 0 3 6\nblocked: 0\n{STOCK}");
    assert_eq!(costs([&stock, "order,sku\n1,bolts\n", FLOOR], &[]), "22.0");
    let floor = format!("{FLOOR}bin-pattern: {{aisle}}-{{bay}}\naisle-pitch: 3\nbay-pitch: 1");
    let day = answer(["bin,sku\nB-1,bolts\nQC-1,nuts\n", ORDERS, &floor], &[]);
    assert_eq!(
        words(&day["off_floor"], &["bin", "reason"]),
        ["QC-1 it lies beyond the outermost aisle"]
    );
}

#[test]
fn a_fault_names_its_file_and_its_line() {
    for (floor, cause) in [
        ("cross-aisles: 0 10\n", "/stock.csv: nothing says where the routes start"),
        ("cross-aisles: 0 10\ndepot: Gate\n", "/floor.txt, line 2: no place is named `Gate`"),
        ("depot: 0 0\naisles: 0 3 6\n", "aisles need `cross-aisles`"),
        ("depot: 0 0\ncross-aisles: 0 ten\n", "/floor.txt, line 2: expected a number, found `ten`"),
        (
            "depot: 0 0\ncross-aisles: 0 10\nblocked: 3\n",
            "/floor.txt, line 3: `blocked` needs `aisles`",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\naisles: 0 3 6\nblocked: 4\n",
            "line 4: there is no aisle `4`",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\none-way: 3\n",
            "/floor.txt, line 3: `one-way: 3` is not an option",
        ),
        (
            "Blocked C\ndepot: 0 0\ncross-aisles: 0 10\n",
            "/floor.txt, line 1: `Blocked C` is not an option",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\naisles: 0 3 6\nblocked: 3@4,6",
            "line 4: a comma after `@`",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 to 9999 by 1\naisles: 0 to 9999 by 1",
            "more often than the limit",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\nnot aisle 3\n",
            "/floor.txt, line 3: this is not a floor",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\nlevel-cost: 2=5\n",
            "line 3: `level-cost` needs a column `level`",
        ),
        (
            "depot: 0 0\ncross-aisles: 0 10\naisles: 0 to 9 by 0\n",
            "line 3: `0 to 9 by 0` must make",
        ),
        (
            "depot: 0 0\ncross-aisles: 0\nbin-pattern: {aisle}\nbay-pitch: 1\naisle-pitch: 3",
            "line 3: `bin-pattern` takes",
        ),
        ("from,to,length\ndepot,A1,-1\n", "/floor.txt, line 2: the length `-1` must be"),
        ("from,to,length,one-way\ndepot,A1,1,north\n", "line 2: expected `yes` or `no`"),
        (
            "from,to,length,direction\ndepot,A1,1,both\n",
            "no route would heed the column `direction`",
        ),
        (
            "from,to,length\ndepot,J1,1\n",
            "/stock.csv, line 2: `A1` is not on the floor, and nor is any other",
        ),
    ] {
        assert_has(&refusal([STOCK, ORDERS, floor], &[]), cause);
    }
    for (stock, cause) in [
        (
            "bin,sku,stock,x,y\nA1,bolts,,0,2\n",
            "/stock.csv, line 2: this row does not say how many",
        ),
        (
            "bin,sku,stock,x,y\nA1,bolts,1,0,2\na1,nuts,1,0,3\n",
            "line 3: `a1` is already a bin on line 2",
        ),
        (
            "bin,sku,stock,available,x,y\nA1,bolts,4,2,0,2\n",
            "`stock`, `available` could each be the stock",
        ),
        (
            "bin,sku,stock,x,y\nA1,bolts,4,0,2\nB1,,9,3,8\n",
            "line 3: this row has stock, and names no product",
        ),
        (
            "plant,bin,sku,qty,x,y\nN,A1,bolts,4,0,2\nS,A1,bolts,4,0,2\n",
            "line 3: `A1` is also a bin of another `plant`",
        ),
        (
            "bin,sku,qty,status,x,y\nA1,bolts,4,On hold,0,2\n",
            "line 2: this stock is marked `On hold`",
        ),
        (
            "bin,sku,qty,UoM,x,y\nA1,bolts,4,EA,0,2\nB1,bolts,1,Box,3,8\n",
            "line 3: this row counts in `Box`",
        ),
        ("bin,ean,qty,x,y\nA1,4.00638E+12,4,0,2\n", "a spreadsheet has rounded the code"),
        ("bin,sku,stock\nA1,bolts,1\n", "/stock.csv, line 2: `A1` is not on the floor, and nor"),
        (
            "bin,thing,stock,x,y\nA1,bolts,1,0,2\n",
            "no column is headed `sku`. Give `--column 'stock:sku=thing'`",
        ),
    ] {
        assert_has(&refusal([stock, ORDERS, FLOOR], &[]), cause);
    }
    for (orders, cause) in [
        (
            "order,sku,pieces\n1,bolts,1\n,nuts,1\n",
            "/orders.csv, line 3: the `order` cell is empty",
        ),
        (
            "order,sku,pieces\n1,bolts,-1\n",
            "/orders.csv, line 2: `-1` under `pieces` is no whole number",
        ),
        ("wave,order,sku\nW,1,bolts\n,1,nuts\n", "line 3: some lines of the order `1` name a wave"),
        (
            "end: anywhere\norder,sku,pieces\n1,bolts,1\n",
            "/orders.csv: no route would heed `end` here",
        ),
    ] {
        assert_has(&refusal([STOCK, orders, FLOOR], &[]), cause);
    }
    assert_has(
        &refusal([STOCK, ORDERS, FLOOR], &[("column", "sku=Ref")]),
        "neither the stock nor the orders",
    );
}
