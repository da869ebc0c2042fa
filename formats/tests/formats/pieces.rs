//! Orders in pieces: as tables, in the published formats, and as routes.

use ftsp_formats::{RouteFormat, write_json, write_route};
use ftsp_model::NamedInstance;

use crate::support::{assert_blames, assert_optimum, cheapest, chosen, read, read_with};

/// A is 5 from the dock, and B is 50 from it, straight past A.
fn table(headings: &str, near: &str, far: &str) -> String {
    format!("bin,x,y,sku,{headings}\nDock,0,0,depot\nA,3,4,f,{near}\nB,30,40,f,{far}")
}

fn is_in_pieces(named: &NamedInstance) -> bool {
    named.instance.order().is_some()
}

#[test]
fn stock_and_pieces_go_by_their_usual_headings() {
    for (headings, near, far, cost) in [
        ("stock,pieces", "10,10", "50,10", 10.0),
        ("stock,pieces", "9,10", "50,", 100.0),
        ("STOCK,Pieces", ",10", "50,10", 10.0),
        ("pieces", "4", "", 10.0),
        ("pieces", "0", "0", 0.0),
        ("on hand,qty", "4,10", "6,10", 100.0),
        ("Qty on hand,Order qty", "9 pcs,10 pcs", "50 pcs,", 100.0),
        ("Available,Quantity", "-3,1", "1,1", 100.0),
        ("Bestand,Menge", "\"1,200\",1100", "5000.0,1100", 10.0),
        ("in stock", "no", "yes", 100.0),
        ("inventory", "0 pcs", "5 pcs", 100.0),
    ] {
        let named = read(table(headings, near, far)).expect(headings);
        assert!(is_in_pieces(&named), "{headings}");
        assert_optimum(&named, cost);
    }
}

#[test]
fn a_table_whose_numbers_cannot_change_its_route_stays_in_visits() {
    let plain = read(table("note", "a", "b")).unwrap().instance;
    for (headings, near, far) in [
        ("qty", "4", ""),
        ("qty,price", "4,9", "4,1"),
        ("Available", "1", "9"),
        ("min stock", "0", "0"),
        ("demand,stock,qty", "1,9,9", "1,9,9"),
        ("stock,qty", "2.5,1.5", "9,1.5"),
    ] {
        assert_eq!(read(table(headings, near, far)).expect(headings).instance, plain, "{headings}");
    }
}

#[test]
fn prices_count_only_beside_pieces_or_where_the_user_names_them() {
    let cost = |headings, options| {
        let named = read_with(table(headings, "20,10,12", "20,10,1"), options).unwrap();
        cheapest(&named).unwrap().cost()
    };
    assert_eq!(cost("stock,pieces,price", ""), 110.0);
    assert_eq!(cost("stock,pieces,Price (EUR)", ""), 110.0);
    assert_eq!(cost("stock,pieces,price", "rate 2"), 140.0);
    assert_eq!(cost("stock,pieces,price", "column price=none"), 10.0);
    assert_eq!(cost("stock,pieces,unit price", ""), 10.0);
    assert_eq!(cost("stock,qty,price", ""), 10.0);
    assert_eq!(cost("stock,qty,unit cost", "column price=unit cost"), 110.0);
    assert_eq!(cost("u,v,cost", "column price=cost"), 22.0);
    assert_optimum(
        &read(format!("rate: 0.5\n{}", table("pieces,price", "2,€ 1.50", "2,€9"))).unwrap(),
        8.0,
    );
}

#[test]
fn what_leaves_an_order_in_doubt_is_refused_for_its_cause() {
    for (headings, near, far, line, cause) in [
        ("stock,pieces", "4,10", "3,10", 3, "does not suffice: `f` lacks 3 of its 10 pieces"),
        ("on hand,qty", "4,10", "3,10", 3, "`f` lacks 3 of its 10 pieces"),
        ("stock,pieces", "4,4", "6,6", 4, "is 6 here and 4 on line 3"),
        ("stock,pieces", "4.5,5", "6,5", 3, "no whole number"),
        ("stock,pieces", "2 boxes,5", "6,5", 3, "expected a number of pieces"),
        ("stock,pieces", "4,-5", "6,-5", 3, "no whole number"),
        ("pieces", "1000000001", "", 3, "more than the limit"),
        ("pieces,price", "1,2", "1,", 4, "has no price"),
        ("pieces,price", "1,2", "1,-1", 4, "must be a number from 0"),
        ("pieces,price", "1,$2", "1,€2", 4, "another currency"),
        ("pieces,demand", "5,1", "5,1", 1, "counts visits"),
        ("stock,pieces", "4,1\nC,9,9,g,4,", "6,1", 4, "`g` has nothing under `pieces`"),
    ] {
        assert_blames(&read(table(headings, near, far)).unwrap_err(), Some(line), cause);
    }
    assert_blames(
        &read_with(table("note", "a", "b"), "rate 2").unwrap_err(),
        None,
        "order in pieces",
    );
}

#[test]
fn a_quantity_that_may_be_each_place_s_own_is_asked_about() {
    assert_optimum(&chosen(table("quantity", "0", "50"), "column pieces=none"), 10.0);
    assert_optimum(&chosen(table("pick qty", "5", "5"), "column pieces=none"), 10.0);
    assert_optimum(&chosen(table("stock,pick qty", "4,5", "9,5"), "column pieces=pick qty"), 100.0);
    assert_optimum(
        &chosen(table("demand,stock,qty", "1,4,9", "1,9,9"), "column demand=none"),
        100.0,
    );
}

#[test]
fn rows_at_one_place_are_lots_unless_they_may_be_lines_of_an_export() {
    let twice = |headings| table(headings, "5,10\nA,3,4,f,5,10", "50,10");
    assert_optimum(&read(twice("stock,pieces")).unwrap(), 10.0);
    assert_optimum(&chosen(twice("on hand,qty"), "column stock=on hand"), 10.0);
}

const TPP: &str = "NAME : \nTYPE : TPP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n\
    NODE_COORD_SECTION :\n1 0 0\n2 2 2\n3 30 40\nDEMAND_SECTION :\n2\n1 10\n2 1\n\
    OFFER_SECTION :\n1 0\n2 2  2 7 1 1 20 10\n3 1  1 1 8\nEOF\n";

#[test]
fn tpplib_s_distances_are_rounded_down_and_its_prices_count() {
    assert_optimum(&read(TPP).unwrap(), (2 + 47 + 50 + 7 + 8 + 40).into());
    assert_optimum(&read_with(TPP, "rate 10 & end anywhere").unwrap(), 227.0);
    for (old, new, line, cause) in [
        ("3 1  1 1 8\n", "", 15, "node 3 has no offers"),
        ("3 1  1 1 8", "3 2  1 1 8", 16, "its number of offers"),
        ("3 1  1 1 8", "3 1  3 1 8", 16, "no product `3`"),
        ("2 1\nOFFER", "OFFER", 11, "product 2 has no demand"),
    ] {
        assert_blames(&read(TPP.replace(old, new)).unwrap_err(), Some(line), cause);
    }
}

#[test]
fn a_prize_collecting_file_is_one_family_and_an_orienteering_file_is_refused() {
    let file = "NAME: three\nTYPE: OP\nTPYE: PCTSP\nDIMENSION: 3\nPRIZE_LIMIT: 7\nEDGE_WEIGHT_TYPE: EUC_2D\n\
        NODE_COORD_SECTION\n1 0 0\n2 2 2\n3 30 40\nNODE_SCORE_SECTION\n1 1\n2 6\n3 9\nDEPOT_SECTION\n1\n-1\nEOF\n";
    assert_optimum(&read(file).unwrap(), 6.0);
    assert_optimum(&read(file.replace("LIMIT: 7", "LIMIT: 8")).unwrap(), 100.0);
    assert_blames(
        &read(file.replace("PRIZE_LIMIT", "COST_LIMIT")).unwrap_err(),
        Some(2),
        "`OP` is not supported",
    );
    assert_blames(
        &read(file.replace("\n1\n-1", "\n2\n-1")).unwrap_err(),
        Some(16),
        "must be node 1",
    );
}

#[test]
fn the_route_s_csv_and_a_program_s_json_say_how_many_of_what() {
    let named = read(table("stock,pieces,price", "4,10,1\nA,3,4,g,,2,0.5", "50,10,2")).unwrap();
    let tour = ftsp_model::Tour::new(&named.instance, vec![0, 1, 2]).unwrap();
    let (mut csv, mut json) = (Vec::new(), Vec::new());
    write_route(&mut csv, RouteFormat::Csv, &named, &tour).unwrap();
    let expected = "stop,name,picks,amounts,leg,purchase,total,x,y,stock,price\n0,Dock,,,0,0,0,0,0,,\n\
        1,A,f; g,4; 2,5,5,10,3,4,4; ,1; 0.5\n2,B,f,6,45,12,67,30,40,50,2\n3,Dock,,,50,0,117,0,0,,\n";
    assert_eq!(String::from_utf8(csv).unwrap(), expected);
    write_json(&mut json, &named.instance).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let offers = [serde_json::json!({"node": 1, "stock": 2, "price": 0.5})];
    assert_eq!(
        json["families"][1],
        serde_json::json!({"members": [1], "pieces": 2, "offers": offers})
    );
}
